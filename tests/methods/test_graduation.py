import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from xlproj.methods.areas import graduation
from xlproj.methods.single_ages import regroup, sprague

AGES = np.arange(81)


@pytest.mark.parametrize(
    ("people", "index"), [(1000 - 9 * AGES, 0), (AGES % 10 == 0, 90), (AGES % 5 == 0, 80)]
)
def test_myers_index_at_its_known_values(people, index):
    assert graduation.myers_index(people * 1.0) == pytest.approx(index, abs=0.1)


def test_chance_in_a_village_is_no_heaping():
    villages = np.random.default_rng(0).poisson(6, (300, 2, 81)).astype(float)
    assert not graduation.is_heaped(villages, np.arange(17) < 16).any()


def test_an_area_like_its_parent_gets_the_parents_single_ages():
    parent = np.random.default_rng(0).uniform(500, 900, (2, 81))
    assert_allclose(graduation.graduate(regroup(parent)[None] / 10, parent)[0], parent / 10)


@given(st.integers(0, 10**6))
def test_graduating_keeps_every_group_and_nothing_is_negative(seed):
    random = np.random.default_rng(seed)
    groups = random.poisson(random.choice([0, 2, 900], (3, 2, 12))).astype(float)
    singles = graduation.graduate(groups, sprague(groups.sum(axis=0)))
    assert singles.min() >= 0
    assert_allclose(regroup(singles), groups, atol=1e-9)


def test_following_the_cohorts_beats_sprague_at_the_youngest_ages():
    births = 1000 * np.exp(np.random.default_rng(0).normal(0, 0.02, 140).cumsum())
    truth = np.array([[births[100 + year - AGES]] * 2 for year in range(40)])
    years, split = np.arange(40.0), sprague(regroup(truth))
    followed = np.array([graduation.graduate_in_series(year, years, split) for year in years])
    errors = [np.abs(each / truth - 1)[:30, :, 0].mean() for each in (followed, split)]
    assert errors[0] < 0.7 * errors[1]
