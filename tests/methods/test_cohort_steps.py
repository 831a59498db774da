import numpy as np
from numpy.testing import assert_allclose

from xlproj.methods.areas.cohort_steps import cohort_shares, unit_factors


def flat(*sizes):
    return np.multiply.outer(np.array(sizes, float), np.ones((2, 12)))


def test_k_is_the_root_of_ten_years_relative_growth_and_one_for_a_new_unit():
    factors = unit_factors(flat(1000, 1000, 0), flat(1210, 640, 150), 10, shrink=False)
    assert_allclose(factors, flat(1.1, 0.8, 1)[..., 1:])


def test_the_rest_keeps_only_the_trusted_part_of_its_trend():
    factors = unit_factors(flat(1000, 1000), flat(790, 1210), 10, shrink=False, rest_trust=0.5)
    assert_allclose(factors[1], 1.05)


def test_shares_move_in_a_straight_line_to_each_step():
    factors = flat(3, 1)[..., 1:]
    shares = cohort_shares(flat(100, 100), factors, flat(200), np.array([0.0, 2, 5]))
    assert_allclose(shares[:, 0, 1, 6], [0.5, 0.6, 0.75])
    assert_allclose(shares.sum(axis=1), 1)
