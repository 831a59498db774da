"""Worksheet functions for migration, and for regions that exchange migrants."""

import numpy as np

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.catalogue import t
from xlproj.methods import intercensal, migration, multiregional
from xlproj.methods.checks import require_non_negative, require_same_size


@worksheet_function
def MIGRATION_INTERCENSAL(
    earlier: Cells,
    later: Cells,
    nLx: Cells,
    later_nLx: Cells,
    radix: Cells = 100_000,
    interval: Cells = 10,
    births: Cells = None,
) -> Rows:
    estimate = intercensal.intercensal_migration(
        cells.vector("earlier", earlier),
        cells.vector("later", later),
        cells.vector("nLx", nLx),
        cells.vector("later_nLx", later_nLx),
        cells.number("radix", radix),
        cells.number("interval", interval),
        None if births is None else cells.vector("births", births),
    )
    columns = {
        t(f"labels.{name}"): getattr(estimate, name) for name in ("forward", "reverse", "net")
    }
    rows = cells.headed({t("report.age"): estimate.ages, **columns})
    for row, age in zip(rows[1:], estimate.ages[estimate.ages < 0], strict=False):
        last = min(5 - age, np.ceil(cells.number("interval", interval)))
        row[0] = t("labels.born_in", first=1 - age, last=last)
    return rows


@worksheet_function
def MIGRATION_PATH(
    years: Cells, migrants: Cells, start_year: Cells, end_year: Cells, final_share: Cells = 0
) -> Rows:
    level = migration.fading(
        cells.vector("years", years),
        cells.number("start_year", start_year),
        cells.number("end_year", end_year),
        cells.number("final_share", final_share),
    )
    return cells.rows(np.outer(cells.vector("migrants", migrants), level))


@worksheet_function
def ROGERS_CASTRO(ages: Cells, parameters: Cells) -> float | Rows:
    rates = migration.rogers_castro(
        cells.table("ages", ages), cells.vector("parameters", parameters)
    )
    return cells.shaped_like(ages, rates)


@worksheet_function
def MIGRATION_BALANCE(
    population: Cells, growth: Cells, rates: Cells, periods: Cells, remedy: Cells
) -> Rows:
    path, imbalances = migration.project_totals(
        cells.vector("population", population),
        cells.vector("growth", growth),
        cells.vector("rates", rates),
        cells.periods(periods),
        cells.choice("remedy", remedy, {name: name for name in migration.REMEDIES}),
    )
    regions = {t("labels.region", number=at): values for at, values in enumerate(path.T, 1)}
    numbers = {t("cohort_run.period"): np.ones_like(imbalances).cumsum()}
    return cells.headed(numbers | regions | {t("labels.imbalance"): imbalances})


@worksheet_function
def MIGRANT_POOL(population: Cells, leaving: Cells, attraction: Cells) -> Rows:
    people, shares = cells.table("population", population), cells.table("leaving", leaving)
    weights = cells.table("attraction", attraction)
    require_same_size(population=people, leaving=shares)
    require_non_negative(population=people)
    if cells.is_row(population):
        people, shares, weights = people.T, shares.T, weights.T
    migration.require_pool(shares, weights)
    net = migration.migrant_pool(people, shares, weights)
    return cells.rows(net.T if cells.is_row(population) else net)


@worksheet_function
def MULTIREGIONAL(
    population: Cells, nMx: Cells, rates: Cells, moves: Cells, periods: Cells
) -> Rows:
    people = cells.table("population", population)
    return cells.rows(
        multiregional.project_regions(
            people,
            cells.table("nMx", nMx),
            cells.table("rates", rates),
            migration.moves_by_origin(cells.table("moves", moves), people.shape[1]),
            cells.periods(periods),
        )
    )
