import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import book, down
from udfs import GOMPERTZ_FIT, GOMPERTZ_FX, GOMPERTZ_RATES, LOGISTIC_TFT
from xlproj import DoubtfulResult, InputError

TIMOR = book("timor_leste_fertility")
FIRST, SECOND = down(TIMOR["dhs_2010.0"]), down(TIMOR["dhs_2016.5"])
SURVEYS = ([[5.675, 4.205]], [[2010, 2016.5]], 1.8, 7)


def test_timor_leste_total_fertility():
    tft = LOGISTIC_TFT(down(np.arange(2017.5, 2048, 5)), *SURVEYS)
    # The book rounds a and b first, and so prints 1.88454 as 1.884.
    assert_allclose(tft, down([3.964, 2.932, 2.309, 2.011, 1.884, 1.833, 1.813]), atol=6e-4)


def test_rio_grande_do_sul_between_two_periods():
    # Jardim (2003), Tabela 2.
    tft = LOGISTIC_TFT([[1, 2]], [[2.13, 1.89]], [[0, 3]], 1.71, 7)
    assert_allclose(tft, [[2.03, 1.95]], atol=5e-3)


def test_one_year_gives_a_number_and_far_years_give_the_limits():
    assert LOGISTIC_TFT(2010, *SURVEYS) == pytest.approx(5.675)
    assert_allclose(LOGISTIC_TFT([[-1e6, 1e6]], *SURVEYS), [[7, 1.8]])


def test_more_points_are_fitted_by_least_squares_on_the_logit():
    # Logits 0, 1, 5 at times -1, 0, 1 have the least-squares line 2 + 2.5 t.
    known = 1 + 6 / (1 + np.exp([0, 1, 5]))
    tft = LOGISTIC_TFT(2002, [known], [[1999, 2000, 2001]], 1, 7)
    assert tft == pytest.approx(1 + 6 / (1 + np.exp(7)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[5.6, 1.7]], [[2010, 2016]], 1.8, 7), "known_tft, position 2: 1.7 is not strictly"),
        (([[7, 4]], [[2010, 2016]], 1.8, 7), "known_tft, position 1"),
        (([[5, 4]], [[2010, 2010]], 1.8, 7), "two different dates"),
        (([[5, 4]], [[2010, 2016]], 7, 1.8), "lower limit first"),
        (([[5, 4, 3]], [[2010, 2016]], 1.8, 7), "known_tft has 3 values, but known_years has 2"),
    ],
)
def test_logistic_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        LOGISTIC_TFT(2020, *arguments)


@pytest.mark.parametrize(
    ("rates", "tft", "standard", "expected"),
    [
        (FIRST, 5.675, None, [-0.35305, 1.01200, 5.675]),
        (SECOND, 4.205, None, [-0.27255, 1.12649, 4.205]),
        (FIRST, 5.675, "Booth", [-0.35316, 1.01209, 5.675]),
        (SECOND, 4.205, "booth", [-0.27258, 1.12652, 4.205]),
        (SECOND, None, "zaba", [-0.27511, 1.13577, 4.14328]),
    ],
)
def test_table_20_4(rates, tft, standard, expected):
    assert_allclose(GOMPERTZ_FIT(rates, tft, standard), down(expected), atol=6e-6)


def test_timor_leste_rates_for_2022():
    rates = GOMPERTZ_RATES(-0.1982, 1.2322, 2.932)
    assert_allclose(rates, down(TIMOR["projected_2022.5"]), atol=5e-4)


def test_fitted_rates_and_cumulative_fertility_follow_the_formula():
    standard = np.array([-1.7521, -0.69130, 0.02564, 0.70000, 1.47872, 2.62602, 4.80970])
    cumulative = 4.205 * np.append(np.exp(-np.exp(0.27255 - 1.12649 * standard)), 1)
    row = [TIMOR["dhs_2016.5"].tolist()]
    assert_allclose(GOMPERTZ_FX(row, 4.205), [np.diff(cumulative) / 5], atol=1e-5)
    assert_allclose(GOMPERTZ_FX(SECOND, 4.205, [standard], True), down(cumulative[1:]), atol=2e-5)


@given(st.floats(-1, 0.6), st.floats(0.8, 2), st.floats(0.7, 8))
def test_the_fit_needs_no_starting_guess(alpha, beta, tft):
    fitted = GOMPERTZ_FIT(GOMPERTZ_RATES(alpha, beta, tft))
    assert_allclose(fitted, down([alpha, beta, tft]), atol=1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SECOND[:6],), "rates has 6 values. Give 7"),
        ((down(1000 * TIMOR["dhs_2016.5"]),), "divide them by 1000"),
        ((down([0] * 7),), "fewer than three"),
        ((SECOND, 0), "tft: 0 cannot be used"),
        ((SECOND, 42), "No Gompertz curve with tft 42"),
        ((SECOND, None, "brass"), "one of: zaba, booth"),
        ((SECOND, None, [[1, 2, 3, 3, 4, 5, 6]]), "standard, position 4"),
    ],
)
def test_gompertz_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        GOMPERTZ_FIT(*arguments)


def test_doubtful_fits_warn():
    with pytest.warns(DoubtfulResult, match="add up to 4.205"):
        GOMPERTZ_FX(SECOND, 3)
    with pytest.warns(DoubtfulResult, match="misses the rates"):
        GOMPERTZ_FX([[0.01, 0.2, 0.02, 0.2, 0.02, 0.1, 0.0]])
