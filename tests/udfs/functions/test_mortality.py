import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import reference, under_headings
from udfs import (
    LEE_CARTER_E0,
    LEE_CARTER_FIT,
    LEE_CARTER_FORECAST,
    LIFE_TABLE,
    LIFE_TABLE_NLX,
    LX_LIMIT,
    LX_LOGIT,
    LX_TARGET,
)
from xlproj import DoubtfulResult, InputError
from xlproj.methods.lee_carter import fit_lee_carter

AGES = [0, 1, *range(5, 90, 5)]
RATES = np.array([0.02, *(4e-4 + 4e-5 * np.exp(0.095 * (np.array(AGES[1:]) + 2.5)))])
YEARS = [2000, 2005, 2010]
FALL = np.linspace(0.04, 0.01, len(AGES))
HISTORY = RATES[:, None] * np.exp(-np.outer(FALL, [0, 5, 10]))


def table(*arguments, **options):
    return under_headings(LIFE_TABLE(*arguments, **options))


def test_austria_with_its_own_nax():
    box = reference("austria1992_box31")
    age, deaths, people, nax = box[["age", "D", "N", "a"]].to_numpy().T
    given = table(age, deaths, exposure=people, nax=nax)
    assert_allclose(
        given[["nqx", "lx", "nLx", "Tx", "ex"]], box[["q", "lx", "L", "T", "e"]], rtol=1e-6
    )
    by_rule = table(age, deaths, "M", exposure=people)
    assert_allclose(by_rule.nax[:2], box.a[:2], rtol=1e-6)
    assert_allclose(by_rule.ex, box.e, atol=0.025)


def test_tables_made_with_other_rules_for_nax():
    un, pas = reference("un1982_p34"), reference("pas_ltpopdth")
    assert_allclose(table(un.age.tolist(), un.nMx.tolist(), "M").ex, un.ex, atol=0.02)
    ours = table(pas.age.tolist(), pas.deaths.tolist(), "M", exposure=pas.exposure.tolist())
    assert_allclose(ours.ex[1:15], pas.ex[1:15], atol=0.03)  # PAS replaces q0 by a given 0.1


def test_the_uns_life_expectancies_for_brazil():
    rates, levels = reference("wpp2019_brazil_mx"), reference("wpp2019_brazil_indicators")
    for sex, rows in rates.groupby("sex"):
        ours = [
            table(rows.age.tolist(), rows[period].tolist(), sex).ex[0] for period in levels.period
        ]
        assert_allclose(ours, levels[f"e0{sex}"], atol=0.06)


@pytest.mark.parametrize(("kind", "column"), [("nqx", "nqx"), ("lx", "lx")])
def test_every_kind_gives_the_same_table(kind, column):
    first = table(AGES, RATES, "F")
    again = table(AGES, first[column].tolist(), "F", kind, open_ex=1 / RATES[-1])
    assert_allclose(again, first, rtol=1e-8)


def test_an_open_group_without_ex_follows_gompertz():
    fine = np.arange(0, 130, 0.01)
    alive = np.exp(-3e-4 * np.expm1(0.1 * fine))
    with pytest.warns(DoubtfulResult, match="estimated"):
        estimated = table(AGES, np.interp(AGES, fine, alive), kind="lx").ex.iloc[-1]
    assert estimated == pytest.approx(alive[8500:].sum() / alive[8500] / 100, rel=0.03)


@pytest.mark.filterwarnings("ignore:values. the last group")
@given(st.lists(st.just(0) | st.just(0.6) | st.floats(0, 2), min_size=18, max_size=18))
def test_any_rates_give_a_coherent_table(closed):
    result = table(AGES, [*closed, 0.3], radix=1)
    assert result.nqx.between(0, 1).all()
    assert (result.nax[:-1] <= np.diff(AGES)).all()
    assert result.nax.min() > 0
    assert result.ndx.sum() == pytest.approx(1)
    assert_allclose(result.ndx, result.nMx * result.nLx, atol=1e-12)


def test_a_rate_of_0_6_at_80_and_a_rate_of_zero():
    with pytest.warns(DoubtfulResult, match="the groups before it"):
        result = table(AGES, [*RATES[:3], 0, *RATES[4:-2], 0.6, 0.7])
    assert 1 - np.exp(-3) <= result.nqx.iloc[-2] < 1
    assert result.nLx[3] == pytest.approx(5 * result.lx[3])


@pytest.mark.parametrize("first", [1, 5, 15, 60])
def test_a_table_may_start_at_any_age(first):
    """Against a Gompertz law, integrated on a fine grid."""
    ages = [age for age in AGES if age >= first]
    fine = np.arange(first + 0.005, 130, 0.01)
    alive = np.exp(-5e-4 * (np.exp(0.09 * fine) - np.exp(0.09 * first)))
    starts = 100 * (np.array(ages) - first)
    lived = np.add.reduceat(alive, starts) / 100
    lx = np.exp(-5e-4 * (np.exp(0.09 * np.array(ages)) - np.exp(0.09 * first)))
    ex = lived[::-1].cumsum()[::-1] / lx
    rates = -np.diff(lx, append=0) / lived
    for found in (table(ages, rates), table(ages, lx, kind="lx", open_ex=ex[-1])):
        assert_allclose(found.ex, ex, atol=0.01)
        assert_allclose(found.lx, 1e5 * lx, rtol=0.002)
    forecast = LEE_CARTER_E0(2010, ages, np.column_stack([rates * 1.1, rates]), [2000, 2010])
    assert under_headings(forecast)[f"e{first}"][0] == pytest.approx(ex[0], abs=0.01)


def test_an_adult_table_that_was_cut_is_doubted():
    with pytest.warns(DoubtfulResult, match="people aged 70"):
        LIFE_TABLE(AGES[5:16], RATES[5:16])


def test_age_labels_and_five_year_groups():
    assert LIFE_TABLE_NLX(["0", "1-4", "5 a 9 anos", "10-14", "15+"], [1, 4, 3, 2, 9]) == [
        [5],
        [3],
        [2],
        [9],
    ]


def test_logits_by_hand():
    assert_allclose(
        LX_LOGIT(2020, [[100, 100], [50, 80], [20, 50]], [2000, 2010]), [[100], [1600 / 17], [80]]
    )
    path = LX_LIMIT([2000, 2025, 2050, 2090], [1, 0.5, 0.2], 2000, [1000, 900, 800], 2050)
    assert_allclose(path, [[1] * 4, [0.5, 0.75, 0.9, 0.9], [0.2, 0.5, 0.8, 0.8]])


def test_a_target_life_expectancy_is_met():
    now, limit = table(AGES, RATES), table(AGES, [*RATES[:-1] / 2, RATES[-1]])
    lx = LX_TARGET(78, now.lx.tolist(), now.ex[0], limit.lx.tolist(), limit.ex[0])
    assert table(AGES, lx, kind="lx", open_ex=1 / RATES[-1]).ex[0] == pytest.approx(78, abs=0.01)


def test_lee_carter_on_the_united_states():
    rates, published = (
        reference("us_mx_1933_1987").set_index("age"),
        reference("leecarter_published.json"),
    )
    fit = under_headings(LEE_CARTER_FIT(rates.to_numpy(), list(range(1933, 1988))))
    replication, paper = published["rodriguez_svd"], published["lee_carter_1992"]
    assert_allclose(fit.ax[:19], replication["ax"], atol=0.0012)
    assert_allclose(fit.bx[:5], replication["bx_first5"], atol=3e-4)
    assert_allclose(fit.kt[:5], replication["kt_first5"], atol=0.03)
    assert fit.Drift[0] == pytest.approx(paper["drift"], abs=0.005)
    assert fit["Standard deviation"][0] == pytest.approx(fit.kt.diff().std())


@pytest.mark.filterwarnings("ignore:values. the last group")
def test_lee_carter_with_abridged_ages_and_uneven_years():
    truth = RATES[:, None] * np.exp(-np.outer(FALL, [13, 30]))
    assert_allclose(LEE_CARTER_FORECAST([2013, 2030], HISTORY, YEARS), truth)
    assert_allclose(LEE_CARTER_FORECAST([2013, 2030], HISTORY[:, :2], YEARS[:2], 0.5, True), truth)
    uneven = np.column_stack([HISTORY[:, :2], truth[:, 0]])
    assert_allclose(LEE_CARTER_FORECAST(2030, uneven, [2000, 2005, 2013]), truth[:, 1:])
    e0 = under_headings(LEE_CARTER_E0(2030, AGES, HISTORY[:, :2], YEARS[:2]))
    assert list(e0) == ["Year", "kt", "e0"]
    assert e0.e0[0] == pytest.approx(table(AGES, truth[:, 1]).ex[0])


def test_the_forecast_starts_from_the_last_observed_rates():
    noisy = HISTORY * np.random.default_rng(0).uniform(0.98, 1.02, HISTORY.shape)
    assert_allclose(LEE_CARTER_FORECAST(2010, noisy, YEARS), noisy[:, -1:])


@pytest.mark.filterwarnings("ignore:The rates of")
def test_intervals_cover_a_simulated_walk_seen_in_uneven_years():
    generator = np.random.default_rng(1)
    seen = np.cumsum(np.tile([1, 2, 5], 12))
    covered = []
    for _ in range(600):
        k = np.cumsum(generator.normal(-0.3, 0.5, 160))
        rates = RATES * np.exp(np.outer(k[seen], FALL))
        low, high = (
            fit_lee_carter(rates, seen * 1.0).k(np.array([150.0]), q)[0] for q in (0.1, 0.9)
        )
        covered.append(low < (k[150] - k[seen].mean()) * FALL.sum() < high)
    assert np.mean(covered) == pytest.approx(0.8, abs=0.04)


def test_simulated_paths_have_the_intervals_quantiles():
    generator = np.random.default_rng(2)
    k = np.cumsum(generator.normal(-0.3, 0.5, 20))
    model = fit_lee_carter(RATES * np.exp(np.outer(k, FALL)), np.arange(20.0))
    years = np.array([21.5, 49.0])
    paths = model.simulate_k(years, generator.standard_normal((3, 40_000)))
    assert_allclose(np.quantile(paths, 0.9, axis=1), model.k(years, 0.9), atol=0.04)


@pytest.mark.filterwarnings("ignore:values. the last group")
def test_the_interval_of_life_expectancy():
    history = HISTORY * [1, 0.97, 1]
    with pytest.warns(DoubtfulResult, match="only 3 dates"):
        row, worst = (
            under_headings(LEE_CARTER_E0(2030, AGES, history, YEARS, "F", 0.8)),
            LEE_CARTER_FORECAST(2030, history, YEARS, 0.9),
        )
    assert row["Lower limit"][0] < row.e0[0] < row["Upper limit"][0]
    assert row["Lower limit"][0] == pytest.approx(table(AGES, worst, "F").ex[0])


def test_rising_mortality_warns():
    with pytest.warns(DoubtfulResult, match="rises without end"):
        LEE_CARTER_FORECAST(2030, HISTORY[:, ::-1], YEARS)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (LIFE_TABLE_NLX, (AGES[2:], RATES[2:]), "starts at 5"),
        (LIFE_TABLE, (np.add(AGES, 2000), RATES), "not an age"),
        (LIFE_TABLE, ([*AGES[:-1], "85-89"], RATES), "closed group"),
        (LIFE_TABLE, (AGES, RATES, "F", "nqx"), "so it is closed"),
        (LIFE_TABLE, (AGES[:9], RATES[:9]), "must be open"),
        (LIFE_TABLE, (AGES, [*RATES[:-1], 0]), "must be open"),
        (LIFE_TABLE, (AGES, RATES * 1000), "per thousand"),
        (LIFE_TABLE, (AGES, RATES[1:]), "18 values"),
        (LIFE_TABLE, (AGES, RATES, "F", "lx"), "can only fall"),
        (LIFE_TABLE, (AGES, RATES, "F", "nMx", None, [2.5] * 19), "nax, position 1"),
        (LIFE_TABLE, (AGES, RATES, "F", "nMx", None, None, 5), "open_ex with nqx"),
        (LX_LOGIT, (2100, [[1, 1], [0.9, 0.9], [0.5, 0.8]], [2000, 2010]), "more survivors"),
        (LX_LIMIT, (2030, [1, 0.5], 0, [1, 0.9], 2050), "lx_year"),
        (LX_TARGET, (90, [1, 0.5], 70, [1, 0.9], 85), "not between"),
        (LEE_CARTER_FIT, (HISTORY * (np.arange(19) != 3)[:, None], YEARS), "row 4, column 1.*Pool"),
        (LEE_CARTER_FIT, (HISTORY.T, YEARS), "ages down"),
        (LEE_CARTER_FIT, (HISTORY, YEARS[::-1]), "rising order"),
        (LEE_CARTER_FIT, (HISTORY[:, [0, 0, 0]], YEARS), "no common trend"),
        (LEE_CARTER_FORECAST, (2030, HISTORY[:, :2], YEARS[:2], 0.9), "three dates"),
        (LEE_CARTER_FORECAST, (2030, HISTORY, YEARS, 0), "between 0 and 1"),
        (LEE_CARTER_FORECAST, (20, HISTORY, YEARS), "before the last"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
