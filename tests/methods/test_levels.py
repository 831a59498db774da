import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from xlproj.methods.areas import levels


def cells(*rows):
    """Areas of one sex."""
    return np.array(rows, float).reshape(len(rows), 1, -1)


def test_a_unit_is_split_as_the_census_was_and_an_empty_cell_by_size():
    census, units = cells([30, 0], [5, 5], [10, 0]), np.array([0, 1, 0])
    assert_allclose(levels.pooled(census, units), cells([40, 0], [5, 5]))
    split = levels.split_units(cells([80, 8], [7, 7], [9, 9]), census, units, has_rest=True)
    assert_allclose(split, cells([60, 6], [7, 7], [20, 2], [9, 9]))


def test_the_rest_is_never_negative():
    assert_allclose(levels.with_rest(cells([3, 9]), np.array([[10, 8]])), cells([3, 9], [7, 0]))


@pytest.mark.parametrize(("share", "trust"), [(0.1, 1), (0.5, 1), (0.75, 0.25), (1, 0)])
def test_a_small_rest_is_little_trusted(share, trust):
    assert levels.trust_in_rest(share) == pytest.approx(trust)


def test_each_census_gets_its_own_correction_or_else_the_later_ones():
    earlier, later, parent = cells(40, 60), cells(50, 150), np.array([[220.0]])
    assert_allclose(levels.on_parents_level(earlier, later, None, parent)[0], cells(44, 66))
    own = levels.on_parents_level(earlier, later, np.array([[105.0]]), parent)
    assert_allclose(own, [cells(42, 63), cells(55, 165)])


def test_a_new_unit_grew_as_the_parent():
    earlier, _ = levels.comparable_totals(cells(60, 40, 0), cells(100, 60, 40))
    assert_allclose(earlier, [48, 32, 20])


def test_a_rest_without_trust_grew_as_the_parent():
    earlier, _ = levels.comparable_totals(cells(90, 10), cells(150, 50), rest_trust=0)
    assert_allclose(earlier, [75, 25])


@given(st.integers(0, 10**6))
def test_splitting_undoes_pooling(seed):
    random = np.random.default_rng(seed)
    census = random.poisson(random.choice([0.3, 50]), (6, 2, 4)).astype(float)
    units = np.unique(random.integers(0, 4, 6), return_inverse=True)[1]
    assert_allclose(levels.split_units(levels.pooled(census, units), census, units, False), census)
