"""Lee-Carter on series that hold an epidemic, and on fertility."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import reference, under_headings
from tests.udfs.functions.test_mortality import AGES, FALL, RATES
from udfs import LEE_CARTER_E0, LEE_CARTER_FIT, LEE_CARTER_FORECAST
from xlproj import DoubtfulResult, InputError
from xlproj.errors import collecting_doubts

ADULT = np.array(AGES)[:, None] >= 15
BIRTHS = np.array([0.07, 0.1, 0.09, 0.06, 0.03, 0.008, 0])


def history(years, shocks, noise=0.0, seed=0):
    """Steadily falling rates, raised at ages 15+ by each year's shock."""
    raised = 1 + ADULT * [shocks.get(year, 0) for year in years]
    chance = np.random.default_rng(seed).normal(0, noise, len(years))
    return RATES[:, None] * np.exp(chance - np.outer(FALL, np.subtract(years, 2000))) * raised


def doubts_of(function, *arguments):
    with collecting_doubts() as doubts:
        function(*arguments)
    return " ".join(doubts)


@pytest.mark.parametrize(
    ("years", "shocks"),
    [
        (range(1990, 2011), {2010: 0.25}),
        (range(1990, 2011), {1990: 0.25}),
        (range(1990, 2011), {1999: 0.2, 2000: 0.3}),
        (range(2000, 2022), {2020: 0.12, 2021: 0.35}),
        (range(2000, 2024), {2020: 0.12, 2021: 0.35, 2022: 0.08}),
        ([1991, 2000, 2005, 2010], {2010: 0.25}),
        ([2000, 2010, 2020.5], {2020.5: 0.12}),
    ],
)
def test_shocks_are_named_and_leaving_them_out_restores_the_trend(years, shocks):
    years = list(years)
    named = "; ".join(map(str, shocks))
    noisy = history(years, shocks, noise=0.005)
    assert doubts_of(LEE_CARTER_FIT, noisy, years).startswith(f"The rates of {named} are far")
    left_out = [int(year) for year in shocks]
    found = LEE_CARTER_FORECAST(2050, history(years, shocks), years, leave_out=left_out)
    assert_allclose(found, history([2050], {}))


def test_life_expectancy_without_the_shock():
    years = list(range(2000, 2022))
    calm = LEE_CARTER_E0(2050, AGES, history(years, {}), years, leave_out=[[None], [""]])
    found = LEE_CARTER_E0(2050, AGES, history(years, {2021: 0.25}), years, leave_out=2021)
    assert found[1][2] == pytest.approx(calm[1][2])


def test_two_dates_cannot_show_a_shock_so_the_pandemic_is_doubted():
    with pytest.warns(DoubtfulResult, match="rests on 2021, in the pandemic"):
        LEE_CARTER_FIT(history([2010, 2021], {}), [2010, 2021])


def test_chance_is_seldom_taken_for_a_shock():
    years = list(range(1995, 2020))
    series = (history(years, {}, noise=0.03, seed=seed) for seed in range(100))
    assert sum(bool(doubts_of(LEE_CARTER_FIT, each, years)) for each in series) <= 3


@pytest.mark.parametrize("length", [10, 20, 55])
def test_a_last_year_raised_by_a_quarter_is_found_in_the_united_states(length):
    real = reference("us_mx_1933_1987").set_index("age")
    for end in range(length, 56):
        rates, years = real.to_numpy()[:, end - length : end], 1933 + np.arange(end - length, end)
        assert length < 20 or not doubts_of(LEE_CARTER_FIT, rates, years)
        raised = rates * (1 + 0.25 * np.outer(real.index >= 15, years == years[-1]))
        assert str(years[-1]) in doubts_of(LEE_CARTER_FIT, raised, years)


def test_the_uns_series_for_brazil_has_no_shock():
    for _, rows in reference("wpp2019_brazil_mx").groupby("sex"):
        rates = rows.iloc[:, 2:].to_numpy()
        assert not doubts_of(LEE_CARTER_FIT, rates, 1952.5 + 5 * np.arange(rates.shape[1]))


def test_fertility_with_no_births_at_45_is_forecast_without_a_word_on_mortality():
    change = np.array([-0.04, -0.03, -0.02, 0, 0.01, 0.01, 0])
    rates = BIRTHS[:, None] * np.exp(np.outer(change, [0, 5, 10, 30]))
    arguments = (2030, rates[:, :3], [2000, 2005, 2010])
    with pytest.warns(DoubtfulResult, match="rises without end in 2"):
        assert_allclose(LEE_CARTER_FORECAST(*arguments), rates[:, 3:])
    doubts = doubts_of(LEE_CARTER_FORECAST, *arguments, 0.9).lower()
    assert "only 3 dates" in doubts
    assert not any(word in doubts for word in ("mortal", "death"))
    assert under_headings(LEE_CARTER_FIT(*arguments[1:])).ax.isna().tolist() == [False] * 6 + [True]


def test_an_end_age_that_is_sometimes_zero_keeps_its_last_rate():
    rates = np.outer(BIRTHS, [1, 0.9])
    rates[-1, -1] = 0.001
    with pytest.warns(DoubtfulResult, match="keep their last rates"):
        found = LEE_CARTER_FORECAST(2020, rates, [2000, 2010])
    assert_allclose(np.ravel(found), [*BIRTHS[:-1] * 0.81, 0.001])


@pytest.mark.parametrize("age", [0, -1])
def test_a_death_rate_of_zero_at_an_end_is_still_refused(age):
    rates = history([2000, 2010], {})
    rates[age, 0] = 0
    with pytest.raises(InputError, match="no logarithm"):
        LEE_CARTER_FIT(rates, [2000, 2010])


@pytest.mark.parametrize(
    ("years", "message"), [(2012, "no date in 2012"), (2010, "Fewer than two")]
)
def test_refusals(years, message):
    with pytest.raises(InputError, match=message):
        LEE_CARTER_FIT(history([2000, 2010], {}), [2000, 2010], years)
