import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import book, by_sex, down, reference, under_headings
from udfs import (
    COHORT_COMPONENT,
    MIGRANT_POOL,
    MIGRATION_BALANCE,
    MIGRATION_INTERCENSAL,
    MIGRATION_PATH,
    MULTIREGIONAL,
    ROGERS_CASTRO,
)
from xlproj import InputError

TABLE = book("table_21_6")
PEOPLE, NLX, RATES = by_sex(TABLE, "pop2010"), by_sex(TABLE, "nLx"), TABLE.TEF.dropna().tolist()
REGIONS = ([125_000, 75_000, 50_000], [0.03, 0.01, -0.01], [0.01, -0.01, -0.01], 3)


def test_migrants_who_arrive_midway_are_found_again():
    later_nLx = NLX * np.linspace(1, 0.8, 19)[:, None]
    arrivals = np.arange(19.0)[:, None] * 100 * (np.arange(19) < 17)[:, None]
    midway = COHORT_COMPONENT(PEOPLE, NLX, RATES) + arrivals
    later = np.array(COHORT_COMPONENT(midway, later_nLx, RATES))
    found = under_headings(
        MIGRATION_INTERCENSAL(PEOPLE[:, 0], later[:, 0], NLX[:, 0], later_nLx[:, 0])
    )
    assert found.Age.tolist() == list(range(5, 90, 5))
    assert_allclose(found["Net migration in five years"], arrivals[1:18, 0] / 2, atol=1e-6)


def test_fading():
    path = MIGRATION_PATH([1990, 2003, 2015, 2030], [-100, 40], 1991, 2015, 0.5)
    assert_allclose(path, [[-100, -75, -50, -50], [40, 30, 20, 20]])


@pytest.mark.parametrize("name", ["fundamental", "demotools_example"])
def test_rogers_castro(name):
    parameters, values = (
        reference("rogers_castro_params"),
        reference("rogers_castro_values").dropna(subset=name),
    )
    rates = ROGERS_CASTRO(values.age.tolist(), parameters.value[parameters.set == name].tolist())
    assert_allclose(rates[0], values[name])


def test_the_books_three_regions():
    left = under_headings(MIGRATION_BALANCE(*REGIONS, "external"))
    assert_allclose(left.Imbalance, [0, 60, 122], atol=0.5)
    assert_allclose(left.iloc[-1, 1:4], [140_608, 75_000, 47_060], atol=0.5)
    for remedy, migrants in (("largest", 1240), ("proportional", 1240), ("counts", 1250)):
        second = under_headings(MIGRATION_BALANCE(*REGIONS, remedy))["Region 1"][1]
        assert second == pytest.approx(130_000 + 3900 + migrants)


@given(
    st.lists(st.floats(-0.1, 0.1), min_size=4, max_size=4),
    st.sampled_from(["largest", "proportional"]),
)
def test_balanced_migration_keeps_the_total(rates, remedy):
    path = under_headings(MIGRATION_BALANCE([900, 300, 200, 100], [0] * 4, rates, 3, remedy))
    assert_allclose(path.filter(like="Region").sum(axis=1), 1500)


def test_the_pool_by_hand():
    arguments = ([1000, 500, 100], [0.1, 0.2, 0], [1, 1, 2])
    assert_allclose(MIGRANT_POOL(*arguments), [[-50, -50, 100]])
    assert_allclose(MIGRANT_POOL(*map(down, arguments)), down([-50, -50, 100]))


def test_yugoslavia():
    data, expected = reference("yugoslavia1961_input"), reference("yugoslavia1961_expected.json")
    people, deaths, births, to_first, to_second = (
        by_sex(data, name) for name in ("population", "deaths", "births", "to_SL", "to_RYU")
    )
    moves = np.stack([to_first / people, to_second / people], axis=2).reshape(-1, 4)
    for periods in (1, 8):
        projected = np.array(
            MULTIREGIONAL(people, deaths / people, births / people, moves, periods)
        )
        published = np.array([expected["pop_slovenia"], expected["pop_rest"]])[:, :, periods].T
        # Willekens and Rogers feed the open group from 80-84 alone.
        assert_allclose(projected[:-1], published[:-1], atol=1.5)


def test_regions_with_equal_rates_add_up_to_one_region():
    deaths = np.tile(np.append(np.geomspace(0.001, 0.1, 16), [0.6, 0.7, 0.8])[:, None], 2)
    births, moves = (
        np.tile(np.pad(RATES, (3, 9))[:, None] / 2, 2),
        np.tile([0, 0.002, 0.005, 0], (19, 1)),
    )
    apart = np.array(MULTIREGIONAL(PEOPLE, deaths, births, moves, 4))
    together = MULTIREGIONAL(
        down(PEOPLE.sum(axis=1)), deaths[:, :1], births[:, :1], moves[:, :1], 4
    )
    assert apart.min() > 0
    assert_allclose(apart.sum(axis=1), np.ravel(together))


def test_a_stationary_population_stays_so_in_its_open_group():
    m, alive = 0.02, (0.95 / 1.05) ** np.arange(12)
    nLx = np.append(2.5 * (alive[:-1] + alive[1:]), alive[-1] / m)
    births = np.eye(12)[5] / nLx[5]
    assert_allclose(
        MULTIREGIONAL(down(nLx), down([m] * 12), down(births), down([0] * 12), 3), down(nLx)
    )


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (MIGRATION_BALANCE, (*REGIONS[:2], [10, -10, -10], 3, "largest"), "per thousand"),
        (MIGRATION_BALANCE, (*REGIONS[:3], 200, "counts"), "position 3.*falls to"),
        (MIGRANT_POOL, ([10, 10], [3, 3], [1, 1]), "more than everybody"),
        (MIGRANT_POOL, ([10, 10], [0.1, 0.1], [0, 0]), "no region receives"),
        (MIGRATION_PATH, (2020, 5, 2030, 2010), "later year"),
        (MIGRATION_INTERCENSAL, (*PEOPLE.T, *NLX.T / 1e5), "own radix"),
        (ROGERS_CASTRO, (20, [1] * 6), "Give 7"),
        (MULTIREGIONAL, (PEOPLE, *[PEOPLE * 0] * 3, 1), "each origin and destination"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
