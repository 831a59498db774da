"""`auto`'s ages on made-up towns, whose right answer is plain, and on real ones."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import xlproj
from tests.runs.made_up import notices, people, table
from tests.support import data_file
from xlproj.methods.single_ages import regroup
from xlproj.runs.areas.job import project_areas
from xlproj.runs.declarations.settings import AreaSettings


def towns(count=4, ages=17, size=500):
    return np.full((count, 2, ages), float(size))


def project(earlier, later, years, parent=None, **settings):
    """From 2010 and 2022. By default the parent stays as it was in 2022."""
    names = [f"Town {letter}" for letter in "ABCDEFGH"[: len(later)]]
    censuses = [table({2010: earlier}, names), table({2022: later}, names)]
    parent = later.sum(axis=0) if parent is None else parent
    parents = table({2022: [parent], 2060: [parent]}, "P")
    return project_areas(censuses, parents, AreaSettings(years, **settings))


@pytest.mark.parametrize("find_special", ["auto", "off"])
@pytest.mark.parametrize("count", [2, 8])
@pytest.mark.parametrize("peak", [(1.2, 1.3, 1.2), (1.5, 3, 2), (4, 4, 4)])
def test_a_peak_that_both_censuses_show_stays(peak, count, find_special):
    census = towns(count)
    census[0, 1, 3:6] *= peak
    result = project(census, census, list(range(2023, 2038)), find_special=find_special)
    assert_allclose(result.people.values, np.repeat(census[:, None], 15, axis=1), rtol=0.06)


def test_a_large_cohort_moves_up_a_year_at_a_time():
    earlier, later = towns(ages=81, size=100), towns(ages=81, size=100)
    later[0, :, 3], later[0, :, 6] = 150, 60
    values = project(
        earlier, later, list(range(2022, 2028)), regroup(later.sum(0)), single_ages=True
    )
    children = values.people.values[0].sum(axis=1)[:, :15]
    assert_array_equal(children[0], later[0].sum(axis=0)[:15])
    assert children.argmax(axis=1).tolist() == [3, 4, 5, 6, 7, 8]
    assert children.argmin(axis=1).tolist() == [6, 7, 8, 9, 10, 11]
    assert children[3, 6] > 1.3 * 200


def test_a_single_age_that_both_censuses_show_large_stays_at_that_age():
    census = towns(ages=81, size=100)
    census[0, :, 12] = 160  # a boarding school
    stays = project(census, census, [2027], single_ages=True).people.values[0, 0, 0]
    moves = project(regroup(towns(ages=81, size=100)), census, [2027], single_ages=True)
    assert (stays.argmax(), moves.people.values[0, 0, 0].argmax()) == (12, 17)


@pytest.mark.parametrize("as_groups", list(np.ndindex(2, 2, 2)))
def test_single_ages_are_used_in_any_mix(as_groups):
    random = np.random.default_rng(5)
    earlier, later = random.poisson(200, (2, 4, 2, 81)).astype(float)
    inputs = [earlier, later, later.sum(axis=0)]
    given = [regroup(x) if grouped else x for x, grouped in zip(inputs, as_groups, strict=True)]
    result = project(*given[:2], [2022, 2030], given[2], single_ages=True)
    assert np.array_equal(people(result, 2022), later) != bool(as_groups[1])
    assert_array_equal(regroup(people(result, 2030).sum(axis=0)), regroup(inputs[2]))
    if not as_groups[2]:
        assert_array_equal(people(result, 2030).sum(axis=0), inputs[2])
    assert ("used as counted" in notices(result)) != bool(as_groups[1])


def test_a_file_with_groups_and_the_youngest_single_ages_gives_those():
    groups = {f"{age}-{age + 4}": 500 for age in range(0, 60, 5)} | {"60+": 500}
    singles = dict(zip([f"{age} anos" for age in range(5)], [80, 140, 100, 90, 90], strict=True))
    labels = [(town, year, sex) for town in "AB" for year in (2010, 2022) for sex in "FM"]
    census = pd.DataFrame(labels, columns=["area", "year", "sex"]).assign(**groups, **singles)
    parent = census.groupby(["year", "sex"])[list(groups)].sum()
    rows = xlproj.project(census=census, parent=parent, years=2022, single_ages=True).population
    assert rows.population[:5].tolist() == [80, 140, 100, 90, 90]
    assert len(xlproj.read(census)) + 8 * 4 == len(xlproj.read(census, single_ages=True))


def test_heaping_is_smoothed_among_adults_only_and_said():
    census = towns(ages=81, size=100)
    census[..., 30:80:5] = 200
    census[0, :, 5] = 150
    result = project(regroup(census), census, [2022], regroup(census.sum(0)), single_ages=True)
    assert_allclose(people(result, 2022)[..., 45:65], 120, atol=1)
    assert people(result, 2022)[0, 0, 4:7].tolist() == [100, 150, 100]
    assert "In 2022 adults' ages are heaped" in notices(result)


def test_births_follow_the_women_who_come_to_be_mothers():
    earlier, later = towns(), towns()
    earlier[0, 0, 0:2] *= 1.4
    later[0, 0, 2:4] *= 1.4
    result = project(earlier, later, [2024, 2037], find_special="off")
    soon, then = (people(result, year)[:2, :, 0].sum(axis=1) for year in (2024, 2037))
    assert then[0] / then[1] > soon[0] / soon[1] + 0.05


def test_yearly_paths_have_no_kink_at_five_years():
    random = np.random.default_rng(2)
    earlier, later = towns(size=100_000) * random.uniform(0.85, 1.15, (2, 4, 2, 17))
    values = project(earlier, later, list(range(2022, 2039))).people.values
    bends = np.abs(np.diff(values, 2, axis=1)).mean(axis=(0, 2, 3))
    assert bends[4::5].mean() < 2 * np.delete(bends, np.s_[4::5]).mean()


@given(st.integers(0, 10**6), st.sampled_from([10, 17, 46, 81]), st.sampled_from(["auto", "vsg"]))
def test_one_result_whatever_is_asked(seed, ages, method):
    random = np.random.default_rng(seed)
    earlier, later = random.poisson(
        random.choice([0, 0.4, 20, 700], (2, 5, 1, ages)), (2, 5, 2, ages)
    )
    earlier[:, 0, 5] += 1
    later[:, 0, 5] += 1

    def run(years, **more):
        return people(
            project(earlier, later, years, method=method, coverage="complete", **more), 2031
        )

    singles = run([2031], single_ages=True)
    assert singles.min() >= 0
    assert_array_equal(regroup(singles), run([2023, 2031, 2050]))
    assert_array_equal(singles.sum(axis=(1, 2)), run([2031], totals=True).ravel())
    parent = later.sum(axis=0)
    assert_array_equal(singles.sum(axis=0) if ages > 17 else regroup(singles.sum(axis=0)), parent)


def test_the_planning_groups_have_intervals_that_widen():
    result = project(towns(), towns(), [2022, 2026, 2034])
    rows = xlproj.Result(result, []).tables["planning"].query("Area == 'Town A'")
    low, middle, high = (
        rows[f"Ages 6 to 14{end}"] for end in (": lower limit", "", ": upper limit")
    )
    assert (low.iloc[0], high.iloc[0]) == (1800, 1800)
    assert (high / low).is_monotonic_increasing
    assert (high / middle).iloc[-1] > (result.limits["high"] / result.people.totals)[0, -1]


def test_alagoas_keeps_its_counted_children_and_they_grow_up():
    path, parent = map(
        data_file,
        ["brazil/al_censuses_single_ages.csv", "brazil/uf_projection_rev2024_sex_age.csv"],
    )
    rows = xlproj.project(
        census=path, parent=parent, years=[2022, 2025], single_ages=True
    ).population
    result = rows.population.to_numpy().reshape(102, 2, 2, -1)
    counted = pd.read_csv(path).query("year == 2022").sort_values(["area", "sex"])
    counted = counted.iloc[:, 3:18].to_numpy().reshape(102, 2, 3, 5)
    state = pd.read_csv(parent).query("area == 'AL' and year == 2022").sort_values("sex")
    level = state.iloc[:, 3:6].to_numpy() / counted.sum(axis=(0, 3))
    expected = (counted * level[..., None]).reshape(102, 2, 15)
    assert_allclose(result[:, 0, :, :15], expected, atol=1.5, rtol=0.002)

    def bumps(children):
        return np.diff(np.log(children.sum(axis=1)), 2).ravel()

    assert np.corrcoef(bumps(result[:, 0, :, :12]), bumps(result[:, 1, :, 3:15]))[0, 1] > 0.95
