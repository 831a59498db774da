"""The texts' variants of the small-area methods: fertility by age, paths, weights and errors."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import down
from udfs import (
    COHORT_RATIOS,
    DUCHESNE_K,
    ERROR_MEASURES,
    PROJPEQ,
    RATIO_CORRELATION_APPLY,
    SYMPTOMATIC_AGES,
    SYMPTOMATIC_ESTIMATE,
)
from xlproj import DoubtfulResult, InputError

RATES = np.array([0.0505, 0.1051, 0.1230, 0.0925, 0.0434, 0.0120, 0.001])
EARLIER, LATER = np.random.default_rng(0).uniform(800, 1200, (2, 3, 24))
PARENT = LATER.sum(axis=0, keepdims=True) * 1.05
TRENDS = ([100, 300], [150, 310], [500, 560], [2000, 2010], [2015, 2030], [0.02, 0.01])
VITAL = ([100, 100], [[10, 4], [10, 4]], [[30, 6], [10, 4]], 400)


@pytest.mark.parametrize(("birth_age", "end_age"), [(0, 45), (20, 40), (25, 50)])
def test_duchesnes_births_follow_equations_21_45_to_21_50(birth_age, end_age):
    found = np.array(COHORT_RATIOS(EARLIER, LATER, PARENT, 10, False, RATES, birth_age, end_age))
    women = slice(3, end_age // 5)
    children = LATER[:, 0] + LATER[:, 12]
    index = children / LATER[:, women].sum(axis=1) / (children.sum() / LATER[:, women].sum())
    own_tft = index * 5 * RATES.sum()
    own_rates = np.outer(own_tft, RATES / (5 * RATES.sum()))
    births = (5 * own_rates * (LATER + found)[:, 3:10] / 2).sum(axis=1)
    for first, share in ((0, 1 / 2.05), (12, 1.05 / 2.05)):
        k = np.array(DUCHESNE_K(EARLIER[:, first : first + 12], LATER[:, first : first + 12]))
        surviving = births * share * 0.98 * (k[:, birth_age // 5] if birth_age else k[:, 0] ** 0.5)
        assert_allclose(found[:, first], surviving / surviving.sum() * PARENT[0, first])


def test_each_step_may_have_its_own_fertility():
    def children(*patterns):
        steps = PARENT.repeat(2, axis=0)
        return np.array(COHORT_RATIOS(EARLIER, LATER, steps, rates=np.transpose(patterns)))

    mixed, late = children(RATES, RATES[::-1]), children(RATES[::-1], RATES[::-1])
    assert_allclose(mixed[:, 0], late[:, 0])
    assert_allclose(mixed[:, 1], children(RATES, RATES)[:, 1])
    assert not np.allclose(mixed[:, 1], late[:, 1])


def test_projpeq_with_paths_agrees_with_its_equation_step_by_step():
    """The parent grows by 1% a year throughout, and dP/dt = (a + b·parent)·P is summed up."""
    earlier, later = np.array([100.0, 300]), np.array([150, 400 * np.exp(0.1) - 150])
    rates, pull = np.array([[0.015, 0.0], [0.01, 0.005]]), np.array([[1, 0.5], [0.8, 0]])
    time = np.arange(-9.9995, 20, 0.001)
    parent = later.sum() * np.exp(0.01 * time)
    b = (np.log(later / earlier) - 10 * np.log([1.02, 1.01])) / parent[time < 0].sum() * 1000
    stretch = (time[time > 0] > 5).astype(int)
    speed = np.log1p(rates[:, stretch]) + b[:, None] * pull[:, stretch] * parent[time > 0]
    growth = later[:, None] * np.expm1(speed.cumsum(axis=1)[:, [4999, -1]] / 1000)
    totals = later.sum() * np.exp([0.05, 0.2])
    expected = later[:, None] + growth / growth.sum(axis=0) * (totals - later.sum())
    assert_allclose(PROJPEQ(earlier, later, totals, *TRENDS[3:], rates, pull), expected, rtol=1e-6)


def test_projpeqs_paths_may_be_a_column_a_row_or_a_cell():
    assert_allclose(PROJPEQ(*TRENDS, down(TRENDS[-1]), 1), PROJPEQ(*TRENDS))
    assert_allclose(PROJPEQ(*TRENDS, None, [[1, 0]]), PROJPEQ(*TRENDS, None, [[1, 0], [1, 0]]))


def test_projpeq_with_no_growth_of_its_own_keeps_the_shares():
    assert_allclose(PROJPEQ(*TRENDS, 0, 0), np.outer([150, 310], [500, 560]) / 460)


def test_bogues_weights_by_hand():
    """Births alone give 150 and 50, and deaths 120 and 80. Their CVs are 1/2 and 1/5."""
    found = SYMPTOMATIC_ESTIMATE(*VITAL, "vital-rates", "1/CV")
    assert_allclose(found, [[2 * (2 * 150 + 5 * 120) / 7, 2 * (2 * 50 + 5 * 80) / 7]])
    a = 0.4292 / (0.4292 + 0.3837)  # FEE's, in Anexo 3
    found = SYMPTOMATIC_ESTIMATE(*VITAL, "vital-rates", [0.4292, 0.3837])
    assert found[0][0] == pytest.approx(2 * (150 * a + 120 * (1 - a)))


@pytest.mark.parametrize("method", ["vital-rates", "ratio-mean", "proportional", "pro-rata"])
def test_equal_weights_change_nothing(method):
    plain = SYMPTOMATIC_ESTIMATE(*VITAL, method)
    assert_allclose(SYMPTOMATIC_ESTIMATE(*VITAL, method, [3, 3]), plain)


@given(st.integers(0, 10_000))
def test_indicators_in_proportion_to_their_ages_give_the_truth(seed):
    random = np.random.default_rng(seed)
    then, now, per_head = random.uniform(10, 1000, (3, 5, 4))
    coverage = random.uniform(0.5, 1, 4)
    indicators = then * per_head, now * per_head
    assert_allclose(SYMPTOMATIC_AGES(then, *indicators, now.sum()), now)
    found = SYMPTOMATIC_AGES(then, indicators[0] * coverage, indicators[1], now.sum(axis=0))
    assert_allclose(found, now)


def test_an_age_group_with_no_events_grows_as_the_parent():
    with pytest.warns(DoubtfulResult, match="population, position 2"):
        found = SYMPTOMATIC_AGES(down([100, 10, 100]), down([5, 1, 5]), down([10, 0, 20]), 630)
    assert_allclose(found, down([200, 30, 400]))


def test_fees_tabela_4_applied_by_hand():
    """One area's shares of births, deaths, pupils and voters change by 1.2, 1, 1.1 and 0.9."""
    arguments = ([600, 400], [[50] * 4] * 2, [[60, 50, 55, 45], [40, 50, 45, 55]], 2000)
    model_1 = [-0.050, 0.019, -0.034, 0.494, 0.518]
    raw = np.array([1200 * 0.9484, 800 * 0.9456])
    assert_allclose(RATIO_CORRELATION_APPLY(*arguments, model_1, None, False), [raw])
    assert_allclose(RATIO_CORRELATION_APPLY(*arguments, model_1), [raw / raw.sum() * 2000])
    model_2 = [0.012, 0.007, 0.009, 0.399, 0.474, 0.054, 0.073]
    found = RATIO_CORRELATION_APPLY(*arguments, model_2, [[1, 1], [0, 1]], False)
    assert_allclose(found, [[1200 * 1.0219, 800 * 0.9801]])
    with pytest.warns(DoubtfulResult, match="constant comes first"):
        RATIO_CORRELATION_APPLY(*arguments, np.multiply(model_1, 10))


def test_the_spread_of_errors_by_hand():
    found = ERROR_MEASURES([80, 90, 95, 100, 104, 110, 121, 7], [100] * 7 + [0], True)
    variance = (400 + 100 + 25 + 0 + 16 + 100 + 441) / 6
    assert [x for _, x in found[7:]] == pytest.approx(
        [variance**0.5, 21, -20, 41, 1, 1, 1, 2, 1, 1]
    )


def test_the_extremes_of_fees_tabela_5():
    counted = [[1_351_741, 3_188_917, 454_061], [1_302_986, 3_278_670, 611_423]]
    projected = [[1_352_236, 3_171_260, 404_326], [1_303_130, 3_247_051, 530_484]]
    found = dict(ERROR_MEASURES(projected, counted, True))
    assert found["Highest error (%)"] == pytest.approx(0.04, abs=0.005)
    assert found["Lowest error (%)"] == pytest.approx(-13.24, abs=0.005)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (COHORT_RATIOS, (EARLIER, LATER, PARENT, 10, False, RATES * 1000), "per thousand"),
        (COHORT_RATIOS, (EARLIER, LATER, PARENT, 10, False, RATES * 0), "above zero"),
        (COHORT_RATIOS, (EARLIER, LATER, PARENT, 10, False, None, 30), "0, 20 or 25"),
        (COHORT_RATIOS, (*(x[:, :20] for x in (EARLIER, LATER, PARENT)), 10, 0, RATES), "45-49"),
        (PROJPEQ, (*TRENDS, [[12, 8]]), "divide it by 1000"),
        (PROJPEQ, (*TRENDS, [[0, 0, 0]]), "2 areas and 2 years"),
        (PROJPEQ, (*TRENDS[:4], [2030, 2015], TRENDS[5], 0), "rising order"),
        (SYMPTOMATIC_ESTIMATE, (*VITAL, None, [1, 2]), "weights goes with"),
        (SYMPTOMATIC_ESTIMATE, (*VITAL[:2], VITAL[1], 400, "ratio-mean", "1/cv"), "the same in"),
        (SYMPTOMATIC_AGES, (VITAL[1], VITAL[1], VITAL[2], [1, 2, 3]), "one for each age group"),
        (RATIO_CORRELATION_APPLY, (*VITAL, [0, 0.5, 0.5, 0.85]), "Give 3.*without R²"),
        (ERROR_MEASURES, (1, 1, True), "at least two"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
