"""Brazil's municipalities with unchanged boundaries, for the accuracy benchmark and its tests."""

from dataclasses import replace
from functools import cache

import pandas as pd

from tests.support import data_file
from xlproj.inputs.tables.indicators import read_indicators
from xlproj.inputs.tables.population import read_population
from xlproj.methods.areas.evaluation import error_measures
from xlproj.runs.areas.censuses import join_censuses
from xlproj.runs.areas.job import project_areas
from xlproj.runs.backtest.hindcast import hide_last_census
from xlproj.runs.declarations.settings import AreaSettings
from xlproj.runs.estimate.job import estimate_areas


@cache
def _read(name):
    return read_population(data_file(f"backtest/{name}.csv"))


def totals(*years):
    return [_read("totals").in_year(year) for year in years]


def by_age():
    return [_read(f"sex_age_{year}") for year in (2000, 2010, 2022)]


@cache
def vital_events():
    return read_indicators(data_file("backtest/births_deaths.csv"))


def hindcast(censuses):
    return hide_last_census(join_censuses(censuses), set())


def half_of_the_states(censuses, odd):
    return [replace(c, rows=c.rows[c.rows.area.str[:2].astype(int) % 2 == odd]) for c in censuses]


def counts(year):
    return totals(year)[0].rows.set_index("area").population


def ibge_errors():
    """IBGE's official 2021 estimate, scaled to the states' 2022 counts."""
    counted = counts(2022)
    official = pd.read_csv(data_file("brazil/mun_ibge_estimates.csv"), dtype={"code7": str})
    estimate, state = official.set_index("code7").est2021[counted.index], counted.index.str[:2]
    scaled = (
        estimate
        * counted.groupby(state).transform("sum")
        / estimate.groupby(state).transform("sum")
    )
    return error_measures(scaled.to_numpy(), counted.to_numpy())


def cell_errors_with_split_sexes():
    """`auto` on the 2022 cells, when the earlier census is given without its sexes."""
    full = hindcast(by_age())
    first = full.known.by_year[2000]
    rows = first.rows.groupby(["area", "year", "age"]).population.sum().reset_index()
    known = replace(
        full.known, by_year=full.known.by_year | {2000: replace(first, rows=rows.assign(sex=""))}
    )
    projected = replace(full, known=known).project(split_sexes=True)
    return error_measures(projected.people.values[:, 0], full.counted(projected))


def interval_coverage(*years, estimated=False):
    """The percentage of the 2022 counts inside the intervals that these censuses give."""
    parents = hindcast(totals(2000, 2010, 2022)).parents.table
    settings = AreaSettings([2022], coverage="complete")
    if estimated:
        result = estimate_areas(totals(*years), parents, vital_events(), settings)
    else:
        result = project_areas(totals(*years), parents, settings)
    rows = result.population.astype({"area": str}).set_index("area")
    return 100 * counts(2022)[rows.index].between(rows.low, rows.high).mean()
