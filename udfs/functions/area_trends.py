"""Worksheet functions for the other small-area projections, and for their errors."""

import numpy as np

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.methods.areas import area_totals, cohort_ratios, evaluation, intervals
from xlproj.methods.areas.area_totals import Base
from xlproj.methods.checks import Floats, require_count, require_non_negative, require_same_size


@worksheet_function
def AREA_TOTALS(
    earlier: Cells,
    later: Cells,
    parent_totals: Cells,
    census_years: Cells,
    years: Cells,
    method: Cells = "auto",
) -> Rows:
    project = cells.choice("method", method, area_totals.METHODS)
    base = _base(earlier, later, parent_totals, census_years, years)
    return cells.rows(area_totals.require_people(project(base)))


@worksheet_function
def PROJPEQ(
    earlier: Cells,
    later: Cells,
    parent_totals: Cells,
    census_years: Cells,
    years: Cells,
    natural_rates: Cells,
    future_rates: Cells = None,
    attraction: Cells = None,
) -> Rows:
    base = _base(earlier, later, parent_totals, census_years, years)
    projected = area_totals.projpeq(
        base,
        cells.vector("natural_rates", natural_rates),
        _by_area_and_year("future_rates", future_rates, base),
        _by_area_and_year("attraction", attraction, base),
    )
    return cells.rows(area_totals.require_people(projected))


@worksheet_function
def GROWTH_MATRIX(population: Cells, matrix: Cells, parent_totals: Cells, periods: Cells) -> Rows:
    return cells.rows(
        area_totals.growth_matrix(
            cells.vector("population", population),
            cells.table("matrix", matrix),
            cells.vector("parent_totals", parent_totals),
            cells.vector("periods", periods),
        )
    )


@worksheet_function
def COHORT_RATIOS(
    earlier: Cells,
    later: Cells,
    parent_steps: Cells,
    interval: Cells = 10,
    shrink: Cells = False,
    rates: Cells = None,
    birth_age: Cells = 0,
    end_age: Cells = 45,
) -> Rows:
    return cells.rows(
        cohort_ratios.project_table(
            cells.table("earlier", earlier),
            cells.table("later", later),
            cells.table("parent_steps", parent_steps),
            cells.number("interval", interval),
            cells.flag("shrink", shrink),
            None if rates is None else cells.series("rates", rates),
            cells.whole_number("birth_age", birth_age),
            cells.whole_number("end_age", end_age),
        )
    )


@worksheet_function
def ERROR_MEASURES(projected: Cells, observed: Cells, detailed: Cells = False) -> Rows:
    pair = (
        cells.table("projected", projected).squeeze(),
        cells.table("observed", observed).squeeze(),
    )
    errors = evaluation.error_measures(*pair)
    values = cells.column(np.array(errors, float))
    rows: Rows = [
        [t(f"backtest.column.{name}"), value]
        for name, (value,) in zip(errors._fields, values, strict=True)
    ]
    if cells.flag("detailed", detailed):
        rows += cells.labelled(evaluation.error_spread(*pair)._asdict())
    return rows


@worksheet_function
def AREA_INTERVAL(projected: Cells, later: Cells, census_year: Cells, year: Cells) -> Rows:
    people, sizes = cells.vector("projected", projected), cells.vector("later", later)
    require_same_size(projected=people, later=sizes)
    dates = np.array([cells.number("census_year", census_year), cells.number("year", year)])
    require_non_negative(projected=people, later=sizes)
    ahead = area_totals.years_ahead(dates[0], dates[1:], "year")
    return cells.rows(intervals.limits_by_size(people, sizes, ahead[0]))


def _by_area_and_year(name: str, given: Cells, base: Base) -> Floats | None:
    """Areas × years, from that table, a column for the areas, a row for the years, or one cell."""
    if given is None:
        return None
    table, areas, years = cells.table(name, given), len(base.later), len(base.ahead)
    for candidate in (table, table.T)[: 1 + (1 in table.shape)]:
        if candidate.shape[0] in (1, areas) and candidate.shape[1] in (1, years):
            return np.broadcast_to(candidate, (areas, years))
    raise InputError(t("trends.by_area_and_year", name=name, areas=areas, years=years))


def _base(
    earlier: Cells, later: Cells, parent_totals: Cells, census_years: Cells, years: Cells
) -> Base:
    censuses = cells.vector("census_years", census_years)
    require_count("census_years", censuses, 2, t("totals.two_censuses"))
    return Base(
        cells.vector("earlier", earlier),
        cells.vector("later", later),
        cells.vector("parent_totals", parent_totals),
        censuses[1] - censuses[0],
        area_totals.years_ahead(censuses[1], cells.vector("years", years)),
    )
