import numpy as np
from numpy.testing import assert_allclose

from xlproj.methods.areas import estimates
from xlproj.methods.areas.area_totals import Base

FAMILIES = [np.array([0, 1]), np.array([2, 3])]


def test_each_area_is_compared_with_its_own_parent():
    values = np.array([1.0, 3, 10, 40, 7])
    assert_allclose(estimates.shares_within(values, FAMILIES), [0.25, 0.75, 0.2, 0.8, 0])
    centred = estimates.centred_within(values, FAMILIES, np.array([0, 1, 2]))
    assert_allclose(centred, [-1, 1, 0, 0, 0])


def test_a_missing_figure_is_the_neighbours_rate():
    values, people = np.array([10, np.nan, 90, 30]), np.array([1000.0, 500, 1000, 1000])
    filled = estimates.filled_per_head(values, np.isnan(values), people, FAMILIES)
    assert_allclose(filled, [10, 5, 90, 30])


def test_without_migration_the_account_adds_births_less_deaths():
    earlier, later = np.array([100.0, 200, 300, 400]), np.array([110.0, 190, 330, 400])
    increase = np.array([4.0, -3, 9, 0])
    result = estimates.account(earlier, later, 10, 4, FAMILIES, increase, later - earlier)
    assert_allclose(result, [114, 187, 339, 400])


def test_the_regression_ignores_what_differs_between_parents():
    terms = np.array([[0.1], [0.3], [-0.2], [0.4]])
    earlier = np.full(4, 1000.0)
    later = earlier * np.exp(0.5 * terms[:, 0] + [0.2, 0.2, -0.1, -0.1])
    fit = estimates.fit_growth(terms, earlier, later, FAMILIES, np.arange(4))
    assert_allclose(fit.coefficients, [0.5])


def test_estimated_shares_apply_on_the_parents_level():
    # The first area was undercounted by half, and the indicators say that nothing changed.
    base = Base(np.ones(2), np.array([200.0, 100]), np.array([330.0]), 10, np.array([2.0]))
    totals = estimates.share_out(np.ones((2, 1)), base)
    assert_allclose(totals, [[220], [110]])


def test_a_projection_goes_on_from_the_last_estimate():
    base = Base(np.ones(2), np.array([100.0, 100]), np.full(2, 200.0), 10, np.array([2.0, 5]))
    totals = estimates.then_projected(
        np.array([[1.5], [1]]), np.array([[90, 120.0], [110, 110]]), base
    )
    assert_allclose(totals, [[120, 400 / 3], [80, 200 / 3]])
