"""The accuracy that the manual promises, on Brazil's 2022 census."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.benchmarks import brazil
from xlproj.methods.areas.evaluation import BRAZIL_BANDS, error_measures
from xlproj.runs.backtest.hindcast import own_error_bands
from xlproj.runs.declarations.settings import AreaSettings
from xlproj.runs.estimate.job import estimate_areas


def medape(censuses, method):
    hindcast = brazil.hindcast(censuses)
    projected = hindcast.project(method)
    return error_measures(projected.people.values[:, 0], hindcast.counted(projected)).medape


def test_totals_beat_ibges_estimate():
    assert brazil.ibge_errors().medape == pytest.approx(5.79, abs=0.005)
    assert medape(brazil.totals(2000, 2010, 2022), "auto") <= 5.70


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("constant-shares", 7.92),
        ("exponential-shares", 7.62),
        ("dpmc", 7.07),
        ("csp-vsg", 6.14),
        ("dcc", 5.93),
    ],
)
def test_textbook_methods_agree_with_an_independent_implementation(method, expected):
    assert medape(brazil.totals(2000, 2010, 2022), method) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("years", [(2000, 2010), (1991, 2000, 2010)])
def test_births_and_deaths_improve_on_that(years):
    parents = brazil.hindcast(brazil.totals(2000, 2010, 2022)).parents.table
    result = estimate_areas(
        brazil.totals(*years), parents, brazil.vital_events(), AreaSettings([2022])
    )
    rows = result.population.set_index("area").population
    assert (
        error_measures(rows.to_numpy(), brazil.counts(2022)[rows.index].to_numpy()).medape <= 5.25
    )


def test_cells_by_sex_and_age():
    plain, bayes, auto = (
        medape(brazil.by_age(), m) for m in ("cohort-ratios", "cohort-ratios-eb", "auto")
    )
    assert auto < bayes < plain
    assert auto <= 7.60
    assert medape(brazil.half_of_the_states(brazil.by_age(), odd=0), "auto") <= 7.60


@pytest.mark.parametrize("years", [(2000, 2010), (1991, 2000, 2010)])
def test_intervals_hold_about_four_in_five(years):
    assert 75 <= brazil.interval_coverage(*years) <= 85


def test_an_earlier_census_without_sexes_still_meets_the_goal_for_cells():
    assert brazil.cell_errors_with_split_sexes().medape <= 7.60


def test_an_estimates_interval_errs_on_the_wide_side():
    assert 80 <= brazil.interval_coverage(2000, 2010, estimated=True) <= 90


def test_the_built_in_errors_are_those_of_2000_to_2010():
    hindcast = brazil.hindcast(brazil.totals(1991, 2000, 2010, 2022))
    bands = own_error_bands(hindcast.aligned(hindcast.settings()), hindcast.settings())
    assert_allclose(bands.quantiles, BRAZIL_BANDS.quantiles, atol=1e-3)
    assert np.all(BRAZIL_BANDS.quantiles[:, 0] < 0)
