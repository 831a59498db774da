"""Migration between censuses, against a population followed on a fine grid of ages."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import under_headings
from udfs import MIGRATION_INTERCENSAL
from xlproj import DoubtfulResult, InputError

AGE = np.arange(0.05, 130, 0.1)
NET = "Net migration in five years"


def alive(age):
    return np.exp(-0.001 * age - 3e-5 / 0.095 * np.expm1(0.095 * age))


def grouped(values, width=5):
    return np.add.reduceat(values, range(0, 901, 10 * width)) / 10


def born(year):
    """Births per year, with the first census at 0: rising to a peak 20 years before it."""
    return 1000 * np.exp(-(((year + 20) / 70) ** 2))


def census(year):
    return born(year - AGE) * alive(AGE)


NLX = 1e5 * grouped(alive(AGE))


def estimate(interval, later, width=5):
    births = born(AGE[: 10 * interval]).reshape(-1, 10).mean(axis=1)
    censuses = grouped(census(0)), grouped(later, width)
    return under_headings(MIGRATION_INTERCENSAL(*censuses, NLX, NLX, None, interval, births))


@pytest.mark.parametrize("interval", [5, 9, 10, 11, 12, 20])
def test_a_closed_population_has_no_migrants(interval):
    found = estimate(interval, census(interval))
    *closed, oldest = found[NET] / found["Forward projection"]
    assert_allclose(closed, 0, atol=0.005)
    assert abs(oldest) < 0.06  # its ages are taken to be the life table's
    assert_allclose(found[NET][:10], 0, atol=1)  # in cohorts of 5,000


def test_migrants_over_twelve_years_are_found_in_their_cohorts():
    """Midway, 300 arrive of those aged 20-24 at the first census, and 60 of the first children."""
    arrivals = 60 * ((AGE > 32) & (AGE < 37)) + 12 * ((AGE > 7) & (AGE < 12))
    later = census(12) + arrivals * alive(AGE) / alive(AGE - 6)
    found = estimate(12, later, width=1).set_index("Age")[NET] * 12 / 5
    assert found.index[:4].tolist() == ["Born in years 11 to 12", "Born in years 6 to 10", 0, 5]
    assert found.index[-1] == 80
    expected = dict.fromkeys(found.index[:-1], 0) | {25: 300, 0: 60}
    assert found[:-1].to_dict() == pytest.approx(expected, abs=8)
    assert found[25] == pytest.approx(300, abs=1)
    assert found[0] == pytest.approx(60, abs=0.5)
    # From five-year groups the migrants spill into the next cohorts, but none is lost.
    assert estimate(12, later)[NET][:12].sum() * 12 / 5 == pytest.approx(360, abs=3)


def test_children_over_five_years_by_hand():
    survival = NLX[0] / 5e5
    _, children, *_ = MIGRATION_INTERCENSAL(NLX, NLX, NLX, NLX, None, 5, 450_000)
    net = (NLX[0] - 450_000 * survival + 50_000) / 2
    assert children == pytest.approx([0, 450_000 * survival, 500_000, net])


def test_births_of_both_sexes_are_doubted():
    with pytest.warns(DoubtfulResult, match="this sex alone"):
        MIGRATION_INTERCENSAL(NLX, NLX, NLX, NLX, None, 12, [2e5] * 12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((2022,), "5 to 20 years apart"), ((12, 1e6), "Give 12, one for each year.*or 3")],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        MIGRATION_INTERCENSAL(NLX, NLX, NLX, NLX, None, *arguments)
