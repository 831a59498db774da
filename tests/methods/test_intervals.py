import numpy as np
import pytest
from numpy.testing import assert_allclose

from xlproj.methods.areas import evaluation, intervals
from xlproj.methods.areas.intervals import GroupErrors, TotalErrors


@pytest.mark.parametrize(("from_trend", "expected"), [(0, [0, 0.5, 1, 2]), (1, [0, 0.25, 1, 4])])
def test_chance_widens_as_the_root_of_time_and_a_trend_in_proportion(from_trend, expected):
    errors = TotalErrors((), 0, from_trend)
    assert_allclose(intervals.widening(np.array([0, 3, 12, 48.0]), errors), expected)


def test_a_steep_trend_either_way_widens_the_interval():
    errors, growth = TotalErrors([0.1] * 5, 0.5, 0), np.array([0, 0.06, -0.06])
    widths = intervals.total_widths(np.full(3, 9e3), growth, np.array([12.0]), errors)
    assert_allclose(widths.ravel(), [0.1, 0.2, 0.2])


def test_a_groups_parts_add_as_squares():
    people, totals = np.array([[100.0]]), np.array([[0.03]])
    widths = intervals.group_widths(
        people, (60, 99), totals, np.array([12.0]), GroupErrors(1, 0.04, 1.2)
    )
    assert_allclose(widths, 0.13)


def test_the_misfit_of_normal_errors_is_their_known_quantile():
    counted = 1000 * np.exp(np.random.default_rng(0).normal(0, 0.1, 20_000))
    found = intervals.misfit(np.full(20_000, 1000.0), counted, np.full(20_000, 0.1))
    assert found == pytest.approx(1.2816, abs=0.03)


def test_bias_by_age_ignores_the_error_of_the_total():
    counted = np.full((3, 2, 2), 100.0)
    assert_allclose(evaluation.bias_by_age(2 * counted * [1.1, 0.9], counted), [10, -10])
