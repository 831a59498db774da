import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import book, down
from udfs import DCC, DCC_FIT, LOGISTIC_SHARES
from xlproj import DoubtfulResult, InputError

ANGICOS = book("table_21_4")
CENSUSES = (down(ANGICOS.pop1991), down(ANGICOS.pop2000))


def test_table_21_7():
    table, state = book("table_21_7"), book("table_21_7_state")
    projected = np.array(DCC(down(table.pop2000), down(table.pop2010), down(state.popRN)))
    # The book rounds each share to five decimals, so its columns miss the state's total.
    assert_allclose(projected, table[state.ano.astype(str)], atol=3.45)
    assert_allclose(projected.sum(axis=0), state.popRN, rtol=1e-12)


def test_the_coefficients_of_table_21_7():
    table = book("table_21_7")
    a, b = np.transpose(DCC_FIT(table.pop2000.tolist(), table.pop2010.tolist()))
    assert_allclose(a, table.ai, atol=1e-5)
    assert_allclose(b, table.bi, atol=15)  # the book's come from its rounded ai


def test_a_shrinking_parent_is_shared_too():
    # The two shrinking municipalities of Table 21.2.
    assert_allclose(DCC([[2941, 11447]], [[2650, 8006]], 7633), [[2414], [5219]], atol=0.5)


def test_a_parent_that_did_not_grow():
    with pytest.raises(InputError, match="did not grow"):
        DCC([[0.1, 0.2]], [[0.3, 0]], 50)


def test_a_negative_population_is_refused():
    with pytest.raises(InputError, match=r"position 2 a negative population \(-50\)"):
        DCC([[100, 100]], [[200, 50]], 350)


def test_reversed_growth_warns():
    with pytest.warns(DoubtfulResult, match="reverses"):
        assert DCC([[100, 100]], [[130, 110]], 200) == [[100], [100]]


def test_table_21_4():
    projected = LOGISTIC_SHARES(*CENSUSES, 49711, [[1991, 2000]], 2010, 0.02, 0.84)
    assert_allclose(projected, down(ANGICOS.pop2010), atol=0.5)


def test_moving_the_upper_limits_closes_the_shares():
    """Footnote 5 on Table 21.4: the limit that each area's result implies must be the same."""
    table = book("table_21_4")
    counts = table.pop1991.tolist(), table.pop2000.tolist()
    found = LOGISTIC_SHARES(*counts, [1, 1], [1991, 2000], [2000, 2009], 0.02, 0.84, True)
    first = table.pop1991.to_numpy() / table.pop1991.sum()
    assert_allclose(np.sum(found, axis=0), 1)
    assert_allclose(np.array(found)[:, 0], table.pop2000 / table.pop2000.sum())
    # FEE Anexo 2 gives the ceiling of a logistic curve through three evenly spaced points.
    q1, q2, q3 = 1 / (np.array([first, *np.transpose(found)]) - 0.02)
    ceilings = 0.02 + (q1 + q3 - 2 * q2) / (q1 * q3 - q2**2)
    assert_allclose(ceilings, ceilings[0], rtol=1e-7)
    assert 0.23 < ceilings[0] < 0.84


def test_limits_that_cannot_close_the_shares():
    with pytest.raises(InputError, match="no one factor"):
        LOGISTIC_SHARES([90, 5, 5], [50, 25, 25], 100, [2000, 2010], 2030, 0, 1, True)


def test_logistic_shares_pass_through_both_censuses_whatever_the_limits():
    lower, upper = down(np.linspace(0, 0.04, 8)), down(np.linspace(0.3, 1, 8))
    years = [[1991, 2000]]
    projected = LOGISTIC_SHARES(*CENSUSES, [[53108, 50932]], years, years, lower, upper)
    assert_allclose(projected, ANGICOS[["pop1991", "pop2000"]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1991, 2000]], 2010, 0.05, 0.84), "earlier, position 3: the area's share"),
        (([[1991, 2000]], 2010, 2, 84), "as a fraction"),
        (([[2000, 1991]], 2010), "not in order"),
        (([[1991, 2000]], [[2010, 2020]]), "parent_totals has 1 values, but years has 2"),
        (([[1991, 2000]], 2010, down([0.02] + [None] * 7)), "but lower has 1"),
    ],
)
def test_logistic_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        LOGISTIC_SHARES(*CENSUSES, 49711, *arguments)


def test_logistic_shares_warn_when_the_adjustment_passes_a_limit():
    # The first area nears its ceiling while the second collapses, so the shares sum to under 1.
    with pytest.warns(DoubtfulResult, match="position 1 .* in 2030, outside its limits 0 and 0.62"):
        LOGISTIC_SHARES([50, 50], [60, 40], 100, [2000, 2010], 2030, 0, [0.62, 1])
