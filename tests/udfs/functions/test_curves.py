import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import book
from udfs import CURVE, FERTILITY_PROJECT, LOGISTIC_FIT
from xlproj import DoubtfulResult, InputError

TIMOR = book("timor_leste_fertility")
SURVEYS, DATES = TIMOR[["dhs_2010.0", "dhs_2016.5"]].to_numpy(), [2010, 2016.5]


def logistic(years, lower=0):
    return lower + 900 / (1 + np.exp(-0.06 * (np.array(years) - 1985)))


def test_cabo_verde():
    fit = dict(LOGISTIC_FIT([435_079, 502_382], [2000, 2010], 50_000, 750_000))
    assert fit["A"] == pytest.approx(80.101478, abs=1e-6)
    assert fit["B"] == pytest.approx(-0.04015130, abs=1e-8)
    in_2020 = CURVE(2020, [435_079, 502_382], [2000, 2010], "logística", 50_000, 750_000)
    assert in_2020 == pytest.approx(
        50_000 + 700_000 / (1 + np.exp(80.101478 - 0.0401513 * 2020)), rel=1e-5
    )


def test_each_curve_by_hand():
    assert CURVE(2020, [100, 150], [2000, 2010], "linear") == pytest.approx(200)
    assert CURVE(2020, [100, 150], [2000, 2010], "exponential") == pytest.approx(225)
    assert CURVE(3, np.exp([-4, -2]), [1, 2], "gompertz", 0, 1) == pytest.approx(np.exp(-1))
    assert CURVE(3, [0, 3, 0], [0, 1, 2], "linear") == pytest.approx(1)


@given(st.sampled_from(["logistic", "gompertz"]), st.floats(1.1, 8.9), st.floats(1.1, 8.9))
def test_a_bounded_curve_meets_its_points_and_keeps_within_its_limits(kind, first, second):
    values = np.ravel(CURVE([2000, 2010, 1000, 3000], [first, second], [2000, 2010], kind, 1, 9))
    assert_allclose(values[:2], [first, second])
    assert 1 <= values.min() <= values.max() <= 9


def test_three_points_give_fees_closed_form():
    q1, q2, q3 = 1 / np.array([5_366_720, 6_664_891, 7_773_837])
    fit = dict(LOGISTIC_FIT([1 / q1, 1 / q2, 1 / q3], [1960, 1970, 1980]))
    assert fit["Upper limit"] == pytest.approx((q1 + q3 - 2 * q2) / (q1 * q3 - q2**2))
    assert -fit["B"] == pytest.approx(np.log((q1 - q2) / (q2 - q3)) / 10)


@pytest.mark.parametrize("years", [[1980, 1991, 2000], [2022, 1970, 1980, 1991, 2000, 2010]])
def test_uneven_years_recover_the_curve(years):
    assert_allclose([x for _, x in LOGISTIC_FIT(logistic(years), years)], [0, 900, 119.1, -0.06])


def test_four_points_recover_both_limits():
    years = [1980, 1991, 2000, 2010]
    fit = LOGISTIC_FIT(logistic(years, 250), years, free_limits=True)
    assert_allclose([x for _, x in fit], [250, 1150, 119.1, -0.06], rtol=1e-6)


def test_timor_lestes_pattern_for_2022():
    rates = np.ravel(FERTILITY_PROJECT(2022.5, 2.932, SURVEYS, DATES))
    assert_allclose(rates, TIMOR["projected_2022.5"], atol=5.1e-4)
    assert 5 * rates.sum() == pytest.approx(2.932)


def test_gompits_follow_equation_21_13():
    shares = SURVEYS.cumsum(axis=0)[:-1] / SURVEYS.sum(axis=0)
    rates = np.ravel(FERTILITY_PROJECT(2023, 3, SURVEYS, DATES, "gompit"))
    assert_allclose(
        5 * rates.cumsum()[:-1] / 3, np.exp(np.log(shares[:, 1]) ** 2 / np.log(shares[:, 0]))
    )


def test_a_limit_pattern_is_reached_and_kept():
    rates = FERTILITY_PROJECT([2010, 2016.5, 2050], [5.675, 4.205, 4.205], SURVEYS, DATES, "limit")
    assert_allclose(rates, SURVEYS[:, [0, 1, 1]])


# FEE's Tabela 2: the periods 2000-05 to 2015-20, and the limit.
TABELA_2 = (
    np.array(
        [
            [505, 455, 419, 393, 320],
            [1051, 1036, 1021, 1008, 960],
            [1230, 1209, 1189, 1172, 1110],
            [925, 875, 835, 804, 710],
            [434, 387, 352, 328, 260],
            [120, 98, 83, 73, 50],
            [0, 0, 0, 0, 0],
        ]
    )
    / 10_000
)


def test_fees_tabela_2():
    years, tft = [2007.5, 2012.5, 2017.5], [2.03, 1.95, 1.89]
    known = TABELA_2[:, [0, -1]]
    found = FERTILITY_PROJECT(years, tft, known, [2002.5, 2100], "limit-tft")
    assert_allclose(found, TABELA_2[:, 1:4], atol=1.5e-4)
    # By date, the printed pace is that of a limit reached in about 25 years.
    found = FERTILITY_PROJECT(years, tft, known, [2002.5, 2027.5], "limit")
    assert_allclose(found, TABELA_2[:, 1:4], atol=7e-4)


@pytest.mark.parametrize("method", ["gompit", "limit", "limit-tft"])
@given(st.sets(st.sampled_from([(0, 0), (0, 1), (6, 0), (6, 1)])))
def test_zeros_at_either_end_are_ordinary(method, zeros):
    known = SURVEYS.copy()
    for cell in zeros:
        known[cell] = 0
    ends = 5 * known.sum(axis=0)
    tft = [ends[0], ends.mean(), ends[1], 3]
    found = np.array(FERTILITY_PROJECT([2010, 2013.25, 2016.5, 2020], tft, known, DATES, method))
    assert_allclose(found[:, [0, 2]], known, atol=1e-12)
    assert_allclose(5 * found.sum(axis=0), tft)
    assert (found >= 0).all()
    assert not found[~known.any(axis=1)].any()


def test_a_pattern_carried_too_far_warns():
    with pytest.warns(DoubtfulResult, match="extreme"):
        FERTILITY_PROJECT(2090, 2, SURVEYS, DATES)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (CURVE, (2020, [1, 2], [2000, 2000], "linear"), "two different dates"),
        (CURVE, (2020, [0, 2], [2000, 2010], "exponential"), "position 1"),
        (CURVE, (2020, [1, 2], [2000, 2010], "logistic"), "needs an upper"),
        (CURVE, (2020, [1, 2], [2000, 2010], "linear", 0, 5), "has no limits"),
        (CURVE, (2020, [1, 5], [2000, 2010], "gompertz", 0, 5), "position 2"),
        (LOGISTIC_FIT, ([1, 2], [1, 2]), "three different dates"),
        (LOGISTIC_FIT, ([1, 2, 4], [1, 2, 3]), "falling rate"),
        (LOGISTIC_FIT, ([1, 2, 5], [1, 2, 3]), "falling rate"),
        (LOGISTIC_FIT, ([1, 3, 2], [1, 2, 3]), "one way"),
        (LOGISTIC_FIT, ([1, 5, 6, 10], [1, 2, 3, 4], 0, None, True), "these four points"),
        (FERTILITY_PROJECT, (2020, 2, SURVEYS * 1000, DATES), "per thousand"),
        (FERTILITY_PROJECT, (2020, 2, SURVEYS * 0, DATES, "limit"), "youngest and oldest"),
        (
            FERTILITY_PROJECT,
            (2020, 2, SURVEYS[:, [0, 0]], DATES, "limit-tft"),
            "to fall, or to rise",
        ),
        (FERTILITY_PROJECT, (1900, 2, SURVEYS, DATES), "negative rates"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
