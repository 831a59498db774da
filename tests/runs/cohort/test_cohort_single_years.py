"""One-year steps by single age."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.runs.cohort.cohort_inputs import (
    ABRIDGED,
    BASE,
    NLX,
    NMX,
    RATES,
    base,
    life,
    moves,
    people,
    run,
    sheet,
    typed,
)
from tests.runs.cohort.test_cohort_migration import ONES, flows, regions
from tests.support import read_text
from xlproj.inputs.tables.fertility import read_fertility
from xlproj.methods import yearly_rates

AGES = np.arange(91)
SINGLES = np.random.default_rng(1).integers(5000, 15_000, (2, 91)).astype(float)
OWN = {"base": read_text(typed("population", {("RN", 2010): SINGLES}, AGES), single_ages=True)}


def test_a_year_by_hand_keeps_the_bases_own_single_ages():
    nLx = np.append(0.99 ** (AGES[:-1] + 1), 0.99**91 / 0.2) * np.ones((2, 1))
    rates = "\n".join(["age|asfr", *(f"{age}|{0.9 * (age == 30)}" for age in range(15, 50))])
    tables = OWN | {
        "life_table": life("nLx", {2010: nLx}, AGES),
        "fertility": read_text(rates, read_fertility),
    }
    start, end = people(run([2010, 2011], tables, step=1, single_ages=True))[0]
    assert_array_equal(start, SINGLES)
    assert_allclose(end[:, 1:90], 0.99 * SINGLES[:, :89], atol=1.5)
    births = 0.9 * (SINGLES[0, 30] + 0.99 * SINGLES[0, 29]) / 2
    assert_allclose(end[:, 0], births * 0.99 * np.array([1, 1.04]) / 2.04, atol=1.5)
    assert_allclose(end[:, 90], SINGLES[:, 89:].sum(axis=1) * 4.95 / 5.95, atol=1.5)


def test_five_year_steps_say_that_they_smooth_the_bases_single_ages():
    assert any("--step" in n.text for n in run([2015], OWN, single_ages=True).notices)


@pytest.mark.parametrize("ages", [ABRIDGED, np.arange(0, 95, 5)])
def test_an_abridged_table_is_split_into_its_own_curve(ages):
    fine = np.arange(0.005, 120, 0.01)
    lived = np.exp(-0.001 * fine - 3e-5 / 0.095 * np.expm1(0.095 * fine)) / 100
    grouped, singles = (np.add.reduceat(lived, 100 * bounds) for bounds in (ages, AGES))
    found = yearly_rates.person_years(ages.astype(float), grouped, 1)
    assert_allclose(found[:80], singles[:80], rtol=0.001)
    assert_allclose(found, singles, rtol=0.005)
    assert_allclose(np.add.reduceat(found, ages), grouped)


def test_the_books_rates_give_nearly_the_same_as_in_five_years():
    result = run([2015, 2040], step=1)
    ours, fives = people(result)[0], people(run([2015, 2040]))[0]
    assert_allclose(ours.sum(axis=(1, 2)), fives.sum(axis=(1, 2)), rtol=0.003)
    assert_allclose(ours[0, :, :17], fives[0, :, :17], rtol=0.01)
    row = sheet(result, "Indicators").iloc[0]
    assert row["Total fertility"] == pytest.approx(5 * RATES.sum())
    assert row["Life expectancy, men"] == pytest.approx(NLX[1].sum() / 1e5, abs=0.001)
    parts = sheet(result, "Components")
    assert (len(parts), parts.End.iloc[-1]) == (30, ours[-1].sum())


def test_five_years_of_migration_by_age_come_to_the_same():
    closed = people(run(step=1))[0, 0]
    by_rates = people(run(tables={"migration": moves(RN=ONES / 10)}, step=1))[0, 0]
    assert_allclose(by_rates[:, 2:], 1.1 * closed[:, 2:], atol=2)
    peak = np.zeros_like(BASE)
    peak[:, 12] = 5000
    result = run(tables={"migration": moves(RN=peak)}, step=1, migration_kind="counts")
    assert sheet(result, "Components")["Net migration"].sum() == 10_000
    moved = (people(result)[0, 0] - closed).sum(axis=0)
    assert moved @ np.arange(19) / moved.sum() == pytest.approx(12, abs=0.02)


def test_flows_and_the_pool_compound_to_their_five_year_shares():
    a, b, c = people(regions(step=1))[:, 0, :, 2:]
    pool = {
        "out_migration": moves(Alfa=0.3 * ONES, Beta=0 * ONES, Gama=0 * ONES),
        "in_migration": moves(Alfa=0 * ONES, Beta=10 * ONES, Gama=20 * ONES),
    }
    for tables in ({"flows": flows(Alfa_Beta=0.1, Alfa_Gama=0.2)}, pool):
        found = people(regions(tables=tables, step=1))[:, 0, :, 2:]
        assert_allclose(found, [0.7 * a, b + 0.1 * a, c + 0.2 * a], atol=3)


def test_models_scenarios_and_bands_go_by_single_years_too():
    history = {1990: NMX * 1.5, 2000: NMX * 1.1, 2010: NMX}
    tables = {"life_table": life("nMx", history, ABRIDGED), "base": base(RN=BASE)}
    options = {"mortality_model": "lee-carter", "scenarios": True, "simulations": 200}
    options |= {"fertility_model": "logistic", "tft_lower": 1.4, "tft_target": 1.5}
    yearly, fives = (
        run([2030], tables, step=step, tft_year=2030, vary="all", **options) for step in (1, 5)
    )
    for title, tolerance in (("Scenarios", 0.01), ("Bands", 0.04)):
        ours, theirs = (sheet(each, title).iloc[0, 4:].astype(float) for each in (yearly, fives))
        assert_allclose(ours, theirs, rtol=tolerance)
