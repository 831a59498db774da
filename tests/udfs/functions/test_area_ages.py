import json
from math import sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import data_file, down
from udfs import BIPROPORTIONAL, DUCHESNE_K
from xlproj import DoubtfulResult, InputError

EARLIER, LATER = [100, 90, 80, 50, 30], [95, 99, 121, 72, 64]
PARENT = ([[1000, 1000, 1000, 600, 400]], [[900, 950, 1000, 900, 1000]])


def test_k_over_ten_years_by_hand():
    r0, r5, pooled = 1.21 / 1.0, 0.8 / 0.9, (64 / 160) / 0.5
    k5, k10 = (sqrt(r0) + sqrt(r5)) / 2, (sqrt(r5) + sqrt(pooled)) / 2
    expected = [k5, k5, k10, sqrt(pooled)]
    assert_allclose(DUCHESNE_K([EARLIER], [LATER], *PARENT), [expected])
    assert_allclose(DUCHESNE_K(down(EARLIER), down(LATER), *PARENT), down(expected))


def test_k_over_five_years_by_hand():
    expected = [0.99 / 0.95, 121 / 90, 0.9 / 0.9, 64 / 80]
    assert_allclose(DUCHESNE_K([EARLIER], [LATER], *PARENT, 5), [expected])


def test_twelve_years_move_the_earlier_census_geometrically():
    def moved(earlier, later):
        return np.array(earlier) ** (10 / 12) * np.array(later) ** (2 / 12)

    over_ten = DUCHESNE_K(moved([EARLIER], [LATER]), [LATER], moved(*PARENT), PARENT[1])
    assert_allclose(DUCHESNE_K([EARLIER], [LATER], *PARENT, 12), over_ten)


def test_empirical_bayes_by_hand():
    # First cohort: E = 100 and 300, R = 1.3 and 0.9, so s² = 0.03, A = 0.025, c = 5/7 and 15/17.
    # Second: R = 1.01 and 0.99 differ less than chance would make them, so A = 0.
    earlier, later = [[100, 50, 50], [300, 50, 50]], [[1, 130, 101], [1, 270, 99]]
    expected = [[1 + 0.3 * 5 / 7, 1], [1 - 0.1 * 15 / 17, 1]]
    assert_allclose(DUCHESNE_K(earlier, later, None, None, 5, True), expected)


@pytest.mark.parametrize("interval", [5, 9, 10])
@pytest.mark.parametrize("shrink", [False, True])
def test_an_empty_area_gets_one_and_leaves_the_others_alone(interval, shrink):
    earlier, later = [EARLIER, LATER], [LATER, EARLIER]
    alone = DUCHESNE_K(earlier, later, None, None, interval, shrink)
    factors = DUCHESNE_K([*earlier, [0] * 5], [*later, [0] * 5], None, None, interval, shrink)
    assert_allclose(factors, [*alone, [1] * 4])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([EARLIER], [LATER, LATER]), "earlier has 1 × 5 values, but later has 2 × 5"),
        (([EARLIER], [LATER], PARENT[0]), "Give both"),
        (([EARLIER], [LATER], [[1, 2]], [[1, 2]]), "parent_earlier has 2 values. Give 5"),
        (([EARLIER], [LATER], None, None, 0), "interval: cohorts cannot"),
        (([EARLIER[:3]], [LATER[:3]]), "at least 4"),
        (([EARLIER, [1, -2, 3, 4, 5]], [LATER, LATER]), "earlier, row 2, column 2: -2 is neg"),
    ],
)
def test_k_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        DUCHESNE_K(*arguments)


def test_biproportional_agrees_with_mipfp():
    case = json.loads(data_file("reference/ipf_4x4.json").read_text())
    fitted = BIPROPORTIONAL(case["seed"], [case["row_totals"]], [case["col_totals"]])
    assert_allclose(fitted, case["fitted"], atol=1e-8)


def test_an_all_zero_area_and_fractional_margins():
    fitted = BIPROPORTIONAL([[1, 1], [0, 0], [1, 1]], [[0.1, 0, 0.2]], [[0.15, 0.15]])
    assert_allclose(fitted, [[0.05, 0.05], [0, 0], [0.1, 0.1]])


@given(st.integers(0, 10_000), st.integers(1, 6), st.integers(1, 6))
def test_the_fit_is_the_one_table_that_rescales_the_seed(seed, height, width):
    random = np.random.default_rng(seed)
    start = random.uniform(0.1, 100, (height, width))
    truth = start * random.uniform(0.1, 9, (height, 1)) * random.uniform(0.1, 9, width)
    assert_allclose(BIPROPORTIONAL(start, truth.sum(axis=1), truth.sum(axis=0)), truth, rtol=1e-8)


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        ([1_000_001, 900_000], [950_000, 950_000]),
        ([1_001_000, 900_000], [950_000, 950_000]),
        ([600.3, 399.8], [500.1, 499.9]),
    ],
)
def test_margins_that_differ_by_rounding_are_reconciled(rows, columns):
    with pytest.warns(DoubtfulResult, match="Rounding can explain"):
        fitted = BIPROPORTIONAL([[1, 1], [1, 1]], rows, columns)
    assert_allclose(fitted, np.outer(rows, columns) / sum(columns))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 2], [3, 4]], [1_000_003, 900_000], [950_000, 950_000]), "no table has both"),
        (([[1, 2], [3, 4]], [[40, 60]], [[50, 51]]), "adds up to 100 and column_totals to 101"),
        (([[1, 0], [0, 1]], [[10, 20]], [[20, 10]]), "cannot be met"),
        (([[1, 2], [3, 4]], [[40, 60]], [[50, 50]], None, 1), "raise max_iterations"),
        (([[1, 2], [0, 0]], [[40, 60]], [[50, 50]]), "row_totals, position 2: the total is 60"),
        (([[1, 2], [3, 4]], [[40, 30, 30]], [[50, 50]]), "row_totals has 3 values. Give 2"),
        (([[1, 2], [3, 4]], [[40, 60]], [[50, 50]], 0.5), "bad fit"),
    ],
)
def test_biproportional_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        BIPROPORTIONAL(*arguments)


def test_a_parent_smaller_than_its_areas_is_refused():
    areas = [[100] * 5, [50] * 5]
    with pytest.raises(InputError, match=r"parent_later, position 3: 120 is less than the areas"):
        DUCHESNE_K(areas, areas, [150] * 5, [150, 150, 120, 150, 150])
