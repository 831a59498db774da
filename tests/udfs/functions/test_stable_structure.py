import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import down, reference, under_headings
from udfs import (
    LIFE_TABLE,
    LIFE_TABLE_NLX,
    MOMENTUM,
    REPRODUCTION,
    STABLE_AGES,
    STABLE_DEATH_RATES,
    STABLE_POPULATION,
    VARIABLE_R,
)
from xlproj import InputError
from xlproj.examples import GUINEA_BISSAU_NLX, GUINEA_BISSAU_RATES

# A Gompertz-Makeham law on a fine grid, where sums stand for the book's integrals.
AGE = np.arange(0.005, 130, 0.01)
HAZARD = 0.002 + 4e-5 * np.exp(0.095 * AGE)
ALIVE = np.exp(-0.002 * AGE - 4e-5 / 0.095 * np.expm1(0.095 * AGE))
RATES = np.array(GUINEA_BISSAU_RATES) / 2


def grouped(values, width=5, open_age=95):
    return np.add.reduceat(values, range(0, 100 * open_age + 1, 100 * width)) / 100


NLX = grouped(ALIVE) * 1e5


def test_guinea_bissau():
    def measures(factor):
        return dict(REPRODUCTION(GUINEA_BISSAU_NLX, np.array(GUINEA_BISSAU_RATES) * factor, 1.03))

    found = measures(1)
    assert found["Intrinsic rate r"] == pytest.approx(0.02946231, abs=1e-8)
    assert found["Stable mean age of mothers (22.13)"] == pytest.approx(27.41, abs=0.005)
    assert found["Generation length, ln(NRR)/r"] == pytest.approx(28.13, abs=0.005)
    by_hand = np.log(6.699 * 351_511 / 500_000 / 2.03) / 27.5
    assert found["r by approximation (22.35)"] == pytest.approx(by_hand)
    assert found["Gross reproduction rate"] == pytest.approx(6.699 / 2.03)
    assert measures(1.2)["Intrinsic rate r"] == pytest.approx(0.0362, abs=1e-4)
    assert measures(0.5)["Intrinsic rate r"] == pytest.approx(0.0047, abs=1e-4)
    replacing = measures(1 / found["Net reproduction rate"])
    assert 28 < replacing["Generation length, ln(NRR)/r"] < 29.5


def test_egypt():
    box = reference("preston_ch7.json")["box71_egypt"]
    found = dict(REPRODUCTION(box["nLx"], np.array(box["maternity"]) * 2.05, radix=1))
    assert found["Net reproduction rate"] == pytest.approx(box["NRR"])
    assert found["Stable mean age of mothers (22.13)"] == pytest.approx(
        box["mean_age_stable"], abs=1e-5
    )


def test_the_united_states():
    box = reference("preston_ch7.json")["box72_us1991"]
    found = dict(STABLE_POPULATION(box["nLx"], np.array(box["maternity"]) * 2.05, radix=1))
    assert found["Intrinsic rate r"] == pytest.approx(box["r"], abs=1e-9)
    assert found["Birth rate"] == pytest.approx(box["b"], rel=2e-5)
    (shares,) = STABLE_AGES(box["nLx"], box["r"], radix=1)
    assert_allclose(shares[:-1], box["c_stable_lotka"][:-1], atol=3e-6)
    # The reference puts the open group a whole life expectancy above its first age.
    assert shares[-1] == pytest.approx(box["c_stable_lotka"][-1], abs=2e-5)


@pytest.mark.parametrize("factor", [0.4, 0.7, 1.5])
def test_measures_agree_with_the_integrals(factor):
    found = dict(STABLE_POPULATION(NLX, RATES, fertility_factor=factor))
    r = found["Intrinsic rate r"]
    assert r == pytest.approx(dict(REPRODUCTION(NLX[3:10], RATES * factor))["Intrinsic rate r"])
    people = ALIVE * np.exp(-r * AGE)
    working = people[1500:6500].sum()
    assert found["Birth rate"] == pytest.approx(100 / people.sum(), rel=0.002)
    assert found["Death rate"] == pytest.approx(np.average(HAZARD, weights=people), abs=6e-5)
    assert found["Mean age of the living"] == pytest.approx(
        np.average(AGE, weights=people), abs=0.08
    )
    assert found["Mean age at death"] == pytest.approx(
        np.average(AGE, weights=people * HAZARD), abs=0.3
    )
    assert found["Dependency ratio, per 100"] == pytest.approx(
        100 * (people.sum() / working - 1), rel=0.003
    )


@pytest.mark.parametrize("r", [-0.017, 0.01, 0.03])
@pytest.mark.parametrize("open_age", [65, 80, 90])
def test_the_open_group_agrees_with_the_integral(open_age, r):
    people = grouped(ALIVE * np.exp(-r * AGE), open_age=open_age)
    (shares,) = STABLE_AGES(grouped(ALIVE, open_age=open_age), r, radix=1)
    assert shares[-1] == pytest.approx(people[-1] / people.sum(), rel=0.007)


def test_table_22_7_gives_the_closed_groups_of_table_22_4():
    """The life table is not printed, but the two structures share one, at r of 3.73% and −2.17%."""
    growing = [1800, 1490, 1236, 1025, 849, 703, 583, 482, 399, 329, 270, 220, 177, 140, 108, 80]
    shrinking = [196, 218, 242, 270, 301, 334, 372, 414, 460, 509, 561, 614, 664, 708, 735, 725]
    nLx = np.minimum.accumulate(growing * np.exp(0.0373 * np.arange(0, 80, 5))) / 1800 * 4.95
    (shares,) = STABLE_AGES([*nLx, 9], -0.0217, radix=1)
    assert_allclose(np.divide(shares[:-1], shares[0]), np.divide(shrinking, 196), rtol=0.01)


def test_the_approximate_birth_rate_has_the_right_slope():
    found = dict(STABLE_POPULATION(NLX, RATES, fertility_factor=0.66))
    gap = found["Birth rate"] - 1 / found["Life expectancy at birth"]
    assert abs(found["Birth rate by approximation (22.18)"] - found["Birth rate"]) < abs(gap) / 100


@given(st.floats(-0.01, 0.002))
def test_a_neutral_fall_in_mortality_moves_only_r_and_deaths(fall):
    before, after = (dict(STABLE_POPULATION(NLX, RATES, mortality_fall=k)) for k in (0, fall))
    assert after["Intrinsic rate r"] == pytest.approx(before["Intrinsic rate r"] + fall)
    assert after["Death rate"] == pytest.approx(before["Death rate"] - fall)
    assert after["Mean age of the living"] == pytest.approx(before["Mean age of the living"])


def test_two_sexes_are_weighted_by_their_births():
    shares = np.array(STABLE_AGES(np.column_stack([NLX, NLX]), 0.01, 1.1))
    assert_allclose(shares.sum(axis=0), [1 / 2.1, 1.1 / 2.1])


def test_momentum_of_western_asia():
    box = reference("preston_ch7.json")["box73_western_asia"]
    # The box gives only sums above age 50, which is all that the formula needs.
    nLx = [*box["nLx"], 4, 4, 4, box["e0"] - sum(box["nLx"]) - 12]
    women = [*box["N"], 0, 0, 0, box["N_total"] - sum(box["N"])]
    found = dict(MOMENTUM(women, nLx, np.array(box["maternity"][3:]) * 2.05, radix=1))
    assert found["Momentum by formula"] == pytest.approx(box["momentum_female"])
    assert found["Momentum by projection"] == pytest.approx(box["momentum_female"], abs=1e-3)


def test_momentum_of_brazil_in_2015():
    deaths, period = reference("wpp2019_brazil_mx"), "2015-2020"
    tables = [
        under_headings(LIFE_TABLE(rows.age.tolist(), rows[period].tolist(), sex))
        for sex, rows in deaths.groupby("sex")
    ]
    nLx = LIFE_TABLE_NLX(tables[0].Age.tolist(), np.column_stack([table.nLx for table in tables]))
    people = reference("wpp2019_brazil_pop")["2015"].to_numpy().reshape(2, -1).T
    rates = reference("wpp2019_brazil_pasfr")[period].to_numpy() / 500
    assert_allclose([x for _, x in MOMENTUM(people, nLx, rates)], 1.221, atol=1e-3)


def test_a_stationary_population_has_no_momentum():
    assert_allclose([x for _, x in MOMENTUM(NLX * 3, NLX, RATES)], 1)


def test_variable_r_needs_no_stability():
    # Births whose logarithm is a parabola in time: growth then varies linearly with age.
    women = grouped(ALIVE * np.exp(0.005 * AGE - 3e-4 * AGE**2))
    growth = -0.005 + 6e-4 * np.arange(2.5, 100, 5)
    assert_allclose(STABLE_AGES(NLX, growth)[0][:16], (women / women.sum())[:16], rtol=0.015)
    rates = RATES * 2.05 / (women[3:10] @ RATES)  # so that one girl is born now
    found, truth = dict(VARIABLE_R(women, growth, rates)), dict(REPRODUCTION(NLX[3:10], rates))
    assert found["Net reproduction rate"] == pytest.approx(
        truth["Net reproduction rate"], rel=0.003
    )
    assert found["Intrinsic rate r"] == pytest.approx(truth["Intrinsic rate r"], abs=1e-4)
    assert found["Mean growth of the young (22.47)"] == pytest.approx(
        truth["Intrinsic rate r"], abs=7e-4
    )


@pytest.mark.parametrize("r", [-0.01, 0.025])
def test_death_rates_of_a_stable_population(r):
    singles = grouped(ALIVE * HAZARD, 1) / grouped(ALIVE, 1)
    people = ALIVE * np.exp(-r * AGE)
    expected = (grouped(people * HAZARD) / grouped(people))[1:-1]
    assert_allclose(STABLE_DEATH_RATES(list(range(96)), singles, r)[0][1:], expected, rtol=5e-5)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (STABLE_POPULATION, (GUINEA_BISSAU_NLX, RATES), "use REPRODUCTION"),
        (STABLE_POPULATION, (NLX / 1e5, RATES), "own radix"),
        (STABLE_POPULATION, (NLX, RATES * 0), "no births"),
        (STABLE_POPULATION, (NLX, RATES, 1.05, 1e5, 0), "fertility_factor"),
        (STABLE_POPULATION, (NLX, RATES, 1.05, 1e5, 1, 0.03), "smaller mortality_fall"),
        (STABLE_DEATH_RATES, ([60, 65, 70, 75], [0.01, 0.02, 0.03, 0.1], 0), "from birth"),
        (STABLE_AGES, (NLX, 2.5), "0.01 for 1%"),
        (MOMENTUM, (down(NLX[1:]), NLX, RATES), "same size"),
        (VARIABLE_R, (NLX[3:10], RATES / 100, RATES), "from 0-4"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
