import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from tests.support import book, by_sex, down, reference, under_headings
from udfs import (
    COHORT_COMPONENT,
    COHORT_INTERPOLATE,
    COHORT_PROJECT,
    INTRINSIC_R,
    LESLIE_MATRIX,
    SPRAGUE,
    SURVIVAL_RATIOS,
)
from xlproj import DoubtfulResult, InputError

TABLE = book("table_21_6")
INPUTS = {
    "population": by_sex(TABLE, "pop2010"),
    "nLx": by_sex(TABLE, "nLx"),
    "rates": TABLE.TEF.dropna().tolist(),
    "migration": by_sex(TABLE, "TLM"),
    "srb": 1.04,
}


def test_table_21_6_rounded_at_each_step():
    with pytest.warns(DoubtfulResult, match="136%.*ages 80, 85, 90"):
        projected = COHORT_COMPONENT(**INPUTS, rounded=True)
    assert_array_equal(projected, by_sex(TABLE, "pop2015"))
    assert np.sum(projected) == 3_471_900


def test_table_21_6_unrounded():
    with pytest.warns(DoubtfulResult):
        assert_allclose(COHORT_COMPONENT(**INPUTS), by_sex(TABLE, "pop2015"), atol=1.35)


def test_no_migration_gives_the_closed_population_on_any_radix():
    closed = COHORT_COMPONENT(**INPUTS | {"migration": None, "nLx": INPUTS["nLx"] / 1e5}, radix=1)
    assert_allclose(closed[1:], by_sex(TABLE, "pop2015_fechada")[1:], atol=0.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"population": INPUTS["population"][:, :1]}, "two columns"),
        ({"nLx": INPUTS["nLx"][:-1]}, "population has 19 × 2 values, but nLx has 18 × 2"),
        ({"nLx": INPUTS["nLx"] / 1e5}, "own radix"),
        ({"nLx": INPUTS["nLx"][::-1]}, "nLx, row 2, column 1.*more would survive"),
        ({"migration": [[None, None]] * 19}, "migration is blank"),
        ({"migration": INPUTS["migration"] * 100}, "migration, row 5, column 2: -1.005"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(InputError, match=message):
        COHORT_COMPONENT(**INPUTS | change)


SURVIVAL = np.array(SURVIVAL_RATIOS(INPUTS["nLx"]))
PROJECT = {key: INPUTS[key] for key in ("population", "rates", "srb")} | {"survival": SURVIVAL}


def last_period(rows):
    return np.array(rows[1:])[:, -2:]


def test_a_life_table_one_group_longer_follows_equation_21_20():
    P, L = np.add.reduceat(INPUTS["population"], range(18)), INPUTS["nLx"]
    projected = COHORT_COMPONENT(P, L, INPUTS["rates"])
    assert_allclose(projected[-1], P[16] * L[17] / L[16] + P[17] * L[18] / (L[17] + L[18]))


def test_ages_0_and_1_to_4_apart_do_not_pass_for_a_longer_table():
    apart = np.vstack([INPUTS["nLx"][:1] * [[0.2], [0.8]], INPUTS["nLx"][1:]])
    with pytest.raises(InputError, match="add ages 0 and 1-4"):
        COHORT_COMPONENT(**INPUTS | {"nLx": apart})


def test_only_the_first_row_of_migration_may_be_blank():
    migration = [[None, ""], *INPUTS["migration"][1:].tolist()]
    with pytest.warns(DoubtfulResult):
        projected = COHORT_COMPONENT(**INPUTS | {"migration": migration}, rounded=True)
    assert_array_equal(projected, by_sex(TABLE, "pop2015"))
    with pytest.raises(InputError, match="migration, row 1"):
        COHORT_PROJECT(**PROJECT, periods=1, migration=migration, kind="counts")
    migration[1][0] = None
    with pytest.raises(InputError, match="migration, row 2, column 1"):
        COHORT_COMPONENT(**INPUTS | {"migration": migration})


def test_survival_ratios_and_one_period_are_table_21_6():
    assert_allclose(SURVIVAL[1:], by_sex(TABLE, "nSx")[:-1], atol=5e-8)
    with pytest.warns(DoubtfulResult) as doubts:
        rows = COHORT_PROJECT(**PROJECT, periods=2, migration=INPUTS["migration"])
    assert "applied again" in str(doubts[-1].message)
    assert_allclose(
        under_headings(rows)[["Women +5", "Men +5"]], by_sex(TABLE, "pop2015"), atol=1.35
    )


def test_fees_tabela_3_as_survival_ratios():
    """The ratios of 2000-05, women and men, taken as printed (FEE 3.1.1)."""
    women = [97969, 99798, 99909, 99886, 99826, 99774, 99714, 99604, 99406, 99039, 98443, 97567]
    men = [95647, 99456, 99711, 99587, 99335, 99208, 99159, 99005, 98639, 97884, 96478, 94268]
    women += [96027, 93044, 87377, 77908, 54684]
    men += [91146, 86619, 79602, 69317, 48734]
    ratios = np.column_stack([women, men]) / 1e5
    rates = [0.0505, 0.1051, 0.1230, 0.0925, 0.0434, 0.0120, 0]
    found = np.array(COHORT_PROJECT(np.full((17, 2), 1000), ratios, rates, 1)[1:])[:, 1:]
    assert_allclose(found[1:-1], 1000 * ratios[1:-1])
    assert_allclose(found[-1], [2 * 546.84, 2 * 487.34])


def test_sweden_closed_and_open():
    box = reference("sweden1993_box61")
    women, survival = (
        box[["p93", "p93"]].to_numpy(),
        SURVIVAL_RATIOS(box[["nLx", "nLx"]].to_numpy()),
    )
    closed = under_headings(COHORT_PROJECT(women, survival, box.asfr.tolist(), 2))
    assert_allclose(closed[["Women +5", "Women +10"]], box[["p98", "p03"]], atol=1.5)
    migrants = box[["net_migrants"] * 2].to_numpy()
    opened = last_period(COHORT_PROJECT(women, survival, box.asfr.tolist(), 1, migrants, "halves"))
    assert_allclose(opened[1:, 0], box.p98_open[1:], atol=1)
    assert opened[0, 0] == pytest.approx(box.p98_open[0], abs=2)


def test_each_period_may_have_its_own_rates():
    worse, fewer = SURVIVAL * 0.9, np.array(INPUTS["rates"]) / 2
    first = last_period(COHORT_PROJECT(**PROJECT, periods=1))
    rates = np.column_stack([INPUTS["rates"], fewer])
    both = COHORT_PROJECT(INPUTS["population"], np.hstack([SURVIVAL, worse]), rates, 2, srb=1.04)
    assert_allclose(
        last_period(both), last_period(COHORT_PROJECT(first, worse, fewer, 1, srb=1.04))
    )


@pytest.mark.parametrize("width", [1, 5])
def test_a_long_projection_reaches_the_leslie_eigenvector_and_lotkas_r(width):
    ages = np.arange(width / 2, 100, width)
    nLx = width * 1e5 * np.exp(-np.outer(0.002 * ages + (ages / 80) ** 6, [1, 1.3]))
    mothers = (ages > 15) & (ages < 50)
    rates = 0.17 * np.exp(-(((ages[mothers] - 28) / 9) ** 2))
    survival = SURVIVAL_RATIOS(nLx, group_width=width)
    values, vectors = np.linalg.eig(LESLIE_MATRIX(survival, rates, group_width=width))
    leading = vectors[:, values.real.argmax()].real
    rows = COHORT_PROJECT(np.ones_like(nLx), survival, rates, 1000 // width, group_width=width)
    final = last_period(rows).T.ravel()
    assert_allclose(final / final.sum(), leading / leading.sum(), rtol=1e-8)
    # Lotka's equation puts births at the midpoint, the matrix at both ends of the period.
    lotka = INTRINSIC_R(nLx[mothers, 0], rates)
    assert np.log(values.real.max()) / width == pytest.approx(lotka, abs=5e-7 * width**2)


def test_the_leslie_matrix_of_us_women():
    box = reference("preston_ch7.json")["box72_us1991"]
    matrix = LESLIE_MATRIX(SURVIVAL_RATIOS(down(box["nLx"]), 1), np.array(box["maternity"]) * 2.05)
    values, vectors = np.linalg.eig(matrix)
    leading = vectors[:, values.real.argmax()].real
    assert values.real.max() == pytest.approx(box["leslie_lambda"], abs=1e-8)
    assert_allclose(leading / leading.sum(), box["c_stable_leslie"], atol=1e-8)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"migration": np.full((19, 2), -9000), "kind": "counts"}, "period 1.*age 90"),
        ({"migration": np.full((19, 2), -9000), "kind": "halves"}, "period 1.*age 90"),
        ({"migration": np.full((19, 2), 0.01), "kind": "counts"}, "look like rates"),
        ({"migration": np.full((19, 2), 12)}, "per thousand"),
        ({"survival": INPUTS["nLx"]}, "SURVIVAL_RATIOS"),
        ({"survival": SURVIVAL[1:]}, "births' ratio first"),
        ({"survival": np.tile(SURVIVAL, 2)}, "each of the 3"),
        ({"rates": [66, 88, 80, 60, 30, 9, 1]}, "per thousand"),
        ({"periods": 2050}, "not the final year"),
        ({"group_width": 0}, "Give 5, or 1"),
    ],
)
def test_refusals_over_many_periods(change, message):
    with pytest.raises(InputError, match=message):
        COHORT_PROJECT(**PROJECT | {"periods": 3} | change)


def test_sprague_is_demotools():
    singles = np.ravel(SPRAGUE(down(reference("sprague_input")["pop"])))
    assert_allclose(singles, reference("sprague_output")["pop"], atol=1e-8)


def test_sprague_is_exact_for_a_cubic():
    singles = 1000 + np.arange(40.0) ** 3 / 50 - 9 * np.arange(40)
    assert_allclose(SPRAGUE([*singles.reshape(-1, 5).sum(axis=1), 7]), [[*singles, 7]])


@given(
    st.just([500, 400, 300, 100, 5, 1, 1])
    | st.lists(st.integers(0, 10**6), min_size=6, max_size=21)
)
def test_sprague_keeps_each_group_and_is_never_negative(groups):
    singles = np.ravel(SPRAGUE(groups))
    assert singles.min() >= 0
    assert_allclose(np.add.reduceat(singles, range(0, len(singles), 5)), groups, atol=1e-6)


@pytest.mark.parametrize("elapsed", range(6))
def test_interpolation_follows_a_large_cohort(elapsed):
    def singles(year):
        ages = np.arange(80) + 0.5
        return 1000 * np.exp(-0.004 * ages) * (1 + 0.5 * np.exp(-(((ages - year - 35) / 12) ** 2)))

    start, end = ([*singles(year).reshape(-1, 5).sum(axis=1), 99] for year in (0, 5))
    between = COHORT_INTERPOLATE(start, end, elapsed)
    assert_allclose(between, [[*singles(elapsed), 99]], rtol=0.003)
