import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.runs.cohort.cohort_inputs import ABRIDGED, NMX, life, run, sheet, warnings
from xlproj import InputError


def lee_carter(shock, **settings):
    history = {year: NMX * np.exp(-0.02 * (year - 2010)) for year in range(2004, 2011)}
    history[2010] = NMX * (1 + shock * (ABRIDGED >= 15))
    tables = {"life_table": life("nMx", history, ABRIDGED)}
    return run([2030], tables, mortality_model="lee-carter", **settings)


def test_a_shock_year_is_named_and_can_be_left_out():
    assert "The rates of 2010 are far from the trend" in str(warnings(lee_carter(0.25)))
    calm, mended = lee_carter(0), lee_carter(0.25, leave_out=[2010])
    assert "far from the trend" not in str(warnings(mended))
    found, truth = (sheet(each, "Indicators").filter(like="Life") for each in (mended, calm))
    assert_allclose(found, truth, atol=1e-5)
    with pytest.raises(InputError, match="no date in 2020"):
        lee_carter(0, leave_out=[2020])
