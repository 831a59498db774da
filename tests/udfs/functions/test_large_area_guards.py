"""Slips in the large-area functions' arguments, short intervals, and variants of fertility."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.runs.cohort.cohort_inputs import ABRIDGED, BASE, NLX, NMX, RATES
from tests.support import reference
from udfs import (
    COHORT_BANDS,
    COHORT_COMPONENT,
    COHORT_PROJECT,
    COHORT_SCENARIOS,
    FERTILITY_PROJECT,
    LIFE_TABLE,
    MIGRATION_INTERCENSAL,
    STABLE_POPULATION,
    SURVIVAL_RATIOS,
)
from xlproj import DoubtfulResult, InputError
from xlproj.errors import collecting_doubts
from xlproj.methods import life_table

PROJECTION = (BASE.T.tolist(), SURVIVAL_RATIOS(NLX.T.tolist()), RATES.tolist(), 1)


def is_doubted(nLx):
    with collecting_doubts() as doubts:
        life_table.warn_of_closed_end("", nLx)
    return bool(doubts)


def test_the_uns_tables_are_doubted_only_when_cut():
    for sex, rows in reference("wpp2019_brazil_mx").groupby("sex"):
        ages = rows.age.to_numpy(float)
        for nMx in rows.iloc[:, 2:].to_numpy().T:
            nLx = life_table.five_year_groups(ages, life_table.from_rates(ages, nMx, sex).nLx)
            for last in range(50, 90, 5):
                groups, kept = last // 5 + 1, ages <= last
                cut = life_table.unchecked_from_rates(ages[kept], nMx[kept], sex)
                assert not is_doubted(np.add.reduceat(nLx, np.arange(groups)))
                assert last > 80 or is_doubted(nLx[:groups])
                assert last > 70 or is_doubted(life_table.five_year_groups(cut.ages, cut.nLx))


def test_a_cut_table_in_a_cell():
    with pytest.warns(DoubtfulResult, match="values: the last group leaves people aged 75"):
        LIFE_TABLE(ABRIDGED[:17].tolist(), NMX[0, :17].tolist())
    with pytest.warns(DoubtfulResult, match="nLx: the last group leaves people aged 80"):
        SURVIVAL_RATIOS(NLX[0, :17].tolist())


def test_probabilities_need_their_kind():
    ages, values = ABRIDGED.tolist(), [*NMX[0, :-1], 1]
    with pytest.raises(InputError, match="Set kind to nqx"):
        LIFE_TABLE(ages, values)
    assert LIFE_TABLE(ages, values, None, "nMx")[-1][-1] == pytest.approx(1)


def test_mortality_cannot_fall_below_zero():
    nLx = 1e5 * -np.diff(np.exp(-0.02 * np.arange(0, 105, 5)), append=0) / 0.02  # a rate of 0.02
    STABLE_POPULATION(nLx.tolist(), RATES.tolist(), mortality_fall=0.005)
    with pytest.raises(InputError, match=r"lowest death rate, 0.02,"):
        STABLE_POPULATION(nLx.tolist(), RATES.tolist(), mortality_fall=0.021)


def test_a_rate_of_minus_one():
    with pytest.raises(InputError, match="whole cohort"):
        COHORT_COMPONENT(BASE.T.tolist(), NLX.T.tolist(), RATES.tolist(), [[-1, -1]] * 19)


def test_known_rates_are_named():
    with pytest.raises(InputError, match=r"^known_rates, row 1, column 1"):
        FERTILITY_PROJECT(2030, 1.5, np.outer(RATES, [1200, 1000]).tolist(), [[2010, 2020]])


def test_migration_between_censuses_five_years_apart():
    """A stationary population, but for 100 arrivals counted at 25-29."""
    nLx, later = NLX[0].tolist(), NLX[0] + 100 * (np.arange(19) == 5)
    _, *rows = MIGRATION_INTERCENSAL(nLx, later.tolist(), nLx, nLx, None, 5)
    expected = dict.fromkeys(range(5, 95, 5), 0) | {25: 50 + 50 * nLx[4] / nLx[5]}
    assert {row[0]: row[-1] for row in rows} == pytest.approx(expected, abs=1e-6)


def test_variants_scale_the_first_periods_children():
    population = np.array(COHORT_PROJECT(*PROJECTION)[1:])[:, 1:]
    total, children = population.sum(), population[0].sum()
    gap = children * 0.25 / (5 * RATES.sum())
    assert_allclose(COHORT_SCENARIOS(*PROJECTION)[1], [1, total - gap, total, total + gap])
    factors = np.exp(0.03 * np.sqrt(2.5) * np.array([-1.96, -1.2816, 0, 1.2816, 1.96]))
    found = np.array(COHORT_BANDS(*PROJECTION, simulations=10_000)[1][1:])
    assert_allclose((found - total) / children + 1, factors, atol=0.004)
    with pytest.raises(InputError, match="simulations"):
        COHORT_BANDS(*PROJECTION, simulations=5)
