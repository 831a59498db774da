"""Worksheet functions that estimate population from symptomatic indicators."""

import numpy as np

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.catalogue import t
from xlproj.methods.areas import area_totals, symptomatic
from xlproj.methods.checks import Floats, require_count, require_non_negative, require_same_size


@worksheet_function
def SYMPTOMATIC_ESTIMATE(
    population: Cells,
    at_census: Cells,
    current: Cells,
    parent_total: Cells,
    method: Cells = "ratio-median",
    weights: Cells = None,
) -> Rows:
    counted = cells.vector("population", population)
    then, now = _indicators(len(counted), at_census=at_census, current=current)
    chosen = cells.choice("method", method, symptomatic.METHODS)
    if weights is None:
        provisional = chosen(counted, then, now)
    else:
        provisional = symptomatic.weighted(chosen, counted, then, now, _weights(weights, now))
    return cells.along(
        population,
        symptomatic.to_parent(provisional, counted, cells.number("parent_total", parent_total)),
    )


@worksheet_function
def SYMPTOMATIC_AGES(
    population: Cells, at_census: Cells, current: Cells, parent_totals: Cells
) -> Rows:
    return cells.rows(
        symptomatic.by_age_group(
            cells.table("population", population),
            cells.table("at_census", at_census),
            cells.table("current", current),
            cells.vector("parent_totals", parent_totals),
        )
    )


@worksheet_function
def RATIO_CORRELATION(
    earlier: Cells,
    later: Cells,
    at_earlier: Cells,
    at_later: Cells,
    current: Cells,
    parent_total: Cells,
    dummies: Cells = None,
) -> Rows:
    counted = cells.vector("later", later)
    fit = _fit(earlier, later, at_earlier, at_later, dummies)
    then, now = _indicators(len(counted), at_later=at_later, current=current)
    provisional = symptomatic.ratio_correlation(
        counted,
        symptomatic.share_ratios(then, now),
        _dummies(len(counted), dummies),
        fit.coefficients,
    )
    return cells.along(
        later,
        symptomatic.to_parent(provisional, counted, cells.number("parent_total", parent_total)),
    )


@worksheet_function
def RATIO_CORRELATION_FIT(
    earlier: Cells, later: Cells, at_earlier: Cells, at_later: Cells, dummies: Cells = None
) -> Rows:
    fit = _fit(earlier, later, at_earlier, at_later, dummies)
    values = cells.column(np.append(fit.coefficients, fit.r_squared))
    names = [*(f"a{index}" for index in range(len(fit.coefficients))), "R²"]
    return [[name, value] for name, (value,) in zip(names, values, strict=True)]


@worksheet_function
def RATIO_CORRELATION_APPLY(
    population: Cells,
    at_census: Cells,
    current: Cells,
    parent_total: Cells,
    coefficients: Cells,
    dummies: Cells = None,
    scaled: Cells = True,
) -> Rows:
    counted, total = (
        cells.vector("population", population),
        cells.number("parent_total", parent_total),
    )
    estimate = symptomatic.apply_ratio_correlation(
        counted,
        symptomatic.share_ratios(*_indicators(len(counted), at_census=at_census, current=current)),
        _dummies(len(counted), dummies),
        cells.vector("coefficients", coefficients),
        total,
    )
    if cells.flag("scaled", scaled):
        estimate = symptomatic.to_parent(estimate, counted, total)
    return cells.along(population, estimate)


@worksheet_function
def ESTIMATE_BLEND(estimate: Cells, projection: Cells, census_year: Cells, year: Cells) -> Rows:
    estimated, projected = (
        cells.vector("estimate", estimate),
        cells.vector("projection", projection),
    )
    require_same_size(estimate=estimated, projection=projected)
    (ahead,) = area_totals.years_ahead(
        cells.number("census_year", census_year), np.array([cells.number("year", year)]), "year"
    )
    return cells.along(estimate, symptomatic.blend(estimated, projected, ahead))


def _fit(
    earlier: Cells, later: Cells, at_earlier: Cells, at_later: Cells, dummies: Cells
) -> symptomatic.Fit:
    first, second = cells.vector("earlier", earlier), cells.vector("later", later)
    then, now = _indicators(len(first), at_earlier=at_earlier, at_later=at_later)
    return symptomatic.fit_ratio_correlation(
        first, second, then, now, _dummies(len(first), dummies)
    )


def _weights(weights: Cells, now: Floats) -> Floats:
    if cells.is_single(weights):
        return cells.choice("weights", weights, {"1/cv": symptomatic.inverse_variation})(now)
    return cells.vector("weights", weights)


def _dummies(areas: int, dummies: Cells) -> list[Floats]:
    return [] if dummies is None else _indicators(areas, dummies=dummies)


def _indicators(areas: int, **ranges: Cells) -> list[Floats]:
    """Areas × indicators; one indicator may come as a row."""
    tables = {name: cells.table(name, given) for name, given in ranges.items()}
    tables = {name: x.T if x.shape == (1, areas) else x for name, x in tables.items()}
    for name, table in tables.items():
        require_count(name, table, areas, t("trends.one_per_area"))
    require_same_size(**tables)
    require_non_negative(**tables)
    return list(tables.values())
