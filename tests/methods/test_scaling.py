import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from xlproj.methods.scaling import scale_to_parent, whole_runs, whole_table


@given(st.integers(0, 10**6), st.sampled_from([1, 2, 7, 200]), st.sampled_from([0.3, 5, 1e6]))
def test_a_rounded_table_keeps_both_its_margins(seed, areas, size):
    random = np.random.default_rng(seed)
    cells = random.poisson(size * areas, 40)
    exact = scale_to_parent(random.exponential(1, (areas, 40)) ** 3, cells)
    whole = whole_table(exact)
    assert whole.min() >= 0
    assert_array_equal(whole.sum(axis=0), cells)
    assert np.abs(whole.sum(axis=1) - exact.sum(axis=1)).max() < 1
    assert np.abs(whole - exact).max() < 2


def test_a_whole_table_is_left_as_it_is():
    table = np.random.default_rng(0).poisson(3, (2, 30, 12))
    assert_array_equal(whole_table(table * (1 - 1e-12)), table)


def test_equal_halves_are_shared_evenly():
    assert whole_table(np.full((4, 6), 0.5)).sum(axis=1).tolist() == [3] * 4


def test_runs_of_thin_ages_keep_their_sums():
    assert whole_runs(np.full((1, 10), 0.2)).reshape(2, 5).sum(axis=1).tolist() == [1, 1]
