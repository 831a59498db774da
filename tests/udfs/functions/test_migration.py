import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import dblquad

from tests.support import book, by_sex, down, reference, under_headings
from udfs import (
    COHORT_COMPONENT,
    MIGRANT_POOL,
    MIGRATION_BALANCE,
    MIGRATION_BY_AGE,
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
    rows = MULTIREGIONAL(people, deaths / people, births / people, moves, 8, every_period=True)
    published = np.array([expected["pop_slovenia"], expected["pop_rest"]])[:, :-1, 1:9]
    assert rows[0][1:4] == ["Region 1 +5", "Region 2 +5", "Region 1 +10"]
    assert_allclose(
        np.array(rows[1:-1])[:, 1:].reshape(-1, 8, 2), published.transpose(1, 2, 0), atol=1.5
    )


DEATHS = np.outer(np.geomspace(0.001, 0.2, 19), [1, 1.2])
BIRTHS = np.outer(np.pad(RATES, (3, 9)), [1, 1.3])
MOVES = np.tile([0, 0.02, 0.005, 0], (19, 1))


def test_both_sexes_in_regions():
    def alone(people, deaths, births, moves):
        return np.array(MULTIREGIONAL(people, deaths, births, moves, 1))

    men, theirs = PEOPLE[:, ::-1], (1.5 * DEATHS, 2 * MOVES)
    both = np.array(MULTIREGIONAL(PEOPLE, DEATHS, BIRTHS, MOVES, 1, men, *theirs, 1.04))
    assert_allclose(both[:, :2], alone(PEOPLE, DEATHS, BIRTHS / 2.04, MOVES))
    assert_allclose(both[1:, 2:], alone(men, theirs[0], 0 * BIRTHS, theirs[1])[1:])
    # The boys are born to the women, and then die and move as males do.
    births = 2.5 * (BIRTHS * (PEOPLE + both[:, :2])).sum(axis=0) * 1.04 / 2.04
    exits = np.diag(theirs[0][0] + [0.04, 0.01]) - [[0, 0.01], [0.04, 0]]
    assert_allclose(both[0, 2:], np.linalg.solve(np.eye(2) + 2.5 * exits, births))


def test_changing_rates_are_one_period_after_another():
    first, second = (DEATHS, BIRTHS, MOVES), (0.7 * DEATHS, 0.5 * BIRTHS, 3 * MOVES)
    midway = np.array(MULTIREGIONAL(PEOPLE, *first, 1, PEOPLE, 2 * DEATHS))
    end = MULTIREGIONAL(midway[:, :2], *second, 1, midway[:, 2:], 2 * DEATHS)
    blocks = [np.hstack(pair) for pair in zip(first, second, strict=True)]
    headings, *rows = MULTIREGIONAL(PEOPLE, *blocks, 2, PEOPLE, 2 * DEATHS, None, None, True)
    assert_allclose(np.array(rows)[:, 1:], np.hstack([midway, end]))
    assert headings[-1] == "Region 2, Men +10"
    with pytest.raises(InputError, match=r"nMx has 4 column.*or 6"):
        MULTIREGIONAL(PEOPLE, *blocks, 3)
    with pytest.raises(InputError, match="men and men_nMx together"):
        MULTIREGIONAL(PEOPLE, *first, 1, PEOPLE)


def test_a_total_is_spread_by_the_rates_that_each_cohort_lived_through():
    def rate(age, _):
        peak = 0.06 * np.exp(-0.1 * (age - 20) - np.exp(-0.4 * (age - 20)))
        return 0.02 * np.exp(-0.1 * age) + peak + 0.003

    lived = [
        dblquad(rate, x, x + 5, lambda a: max(a - 5, 0), lambda a: a)[0] for x in range(0, 95, 5)
    ]
    weights = PEOPLE * np.array(lived)[:, None]
    assert_allclose(MIGRATION_BY_AGE(-900, PEOPLE), -900 * weights / weights.sum(), rtol=0.002)


def test_totals_by_sex_and_a_given_schedule():
    found = MIGRATION_BY_AGE([70, -10], [[100, 100], [200, 0]], [[0.1], [0.3]])
    assert_allclose(found, [[10, -10], [60, 0]])
    with pytest.raises(InputError, match="no sex and age has both"):
        MIGRATION_BY_AGE([70, -10], [[100, 100], [200, 0]], [[0], [0.3]])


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
