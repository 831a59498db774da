"""Worksheet functions for life tables and their projection."""

import math

import numpy as np

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.headings import under_headings
from xlproj.methods import lee_carter, life_table, mortality_paths
from xlproj.methods.checks import Floats, require_positive, require_same_size

_SEXES = {"f": "F", "m": "M", "t": ""}
_COLUMNS = {name: name for name in ("nmx", "nqx", "lx")}


@worksheet_function
def LIFE_TABLE(
    ages: Cells,
    values: Cells,
    sex: Cells = "t",
    kind: Cells = None,
    exposure: Cells = None,
    nax: Cells = None,
    open_ex: Cells = None,
    radix: Cells = 100_000,
) -> Rows:
    table = _life_table(ages, values, sex, kind, exposure, nax, open_ex)
    births = cells.number("radix", radix)
    require_positive(radix=births)
    rates = {"nMx": table.nMx, "nax": table.nax, "nqx": table.nqx}
    counts = {"lx": table.lx, "ndx": table.ndx, "nLx": table.nLx, "Tx": table.Tx}
    scaled = {name: births * column for name, column in counts.items()}
    return cells.headed({t("report.age"): table.ages, **rates, **scaled, "ex": table.ex})


@worksheet_function
def LIFE_TABLE_NLX(ages: Cells, nLx: Cells) -> Rows:
    bounds, person_years = cells.ages(ages), cells.series("nLx", nLx)
    life_table.require_ages(bounds, nLx=person_years)
    grouped = life_table.five_year_groups(bounds, person_years)
    life_table.warn_of_closed_end("nLx", grouped)
    return cells.rows(grouped.T)


@worksheet_function
def LX_LOGIT(years: Cells, known_lx: Cells, known_years: Cells) -> Rows:
    known = cells.series("known_lx", known_lx)
    lx = mortality_paths.logit_trend(
        cells.vector("years", years), known, cells.vector("known_years", known_years)
    )
    return cells.rows(lx.T * known[-1, 0])


@worksheet_function
def LX_LIMIT(years: Cells, lx: Cells, lx_year: Cells, limit_lx: Cells, limit_year: Cells) -> Rows:
    known = cells.vector("lx", lx)
    path = mortality_paths.towards_limit(
        cells.vector("years", years),
        known,
        cells.number("lx_year", lx_year),
        cells.vector("limit_lx", limit_lx),
        cells.number("limit_year", limit_year),
    )
    return cells.rows(path.T * known[0])


@worksheet_function
def LX_TARGET(
    targets: Cells, lx: Cells, expectancy: Cells, limit_lx: Cells, limit_expectancy: Cells
) -> Rows:
    known = cells.vector("lx", lx)
    path = mortality_paths.with_life_expectancy(
        cells.vector("targets", targets),
        known,
        cells.number("expectancy", expectancy),
        cells.vector("limit_lx", limit_lx),
        cells.number("limit_expectancy", limit_expectancy),
    )
    return cells.rows(path.T * known[0])


@worksheet_function
def LEE_CARTER_FIT(nMx: Cells, known_years: Cells, leave_out: Cells = None) -> Rows:
    rows = under_headings(_lee_carter(nMx, known_years, leave_out).parameters())
    # A rate of zero has no ax.
    return [["" if cell == -math.inf else cell for cell in row] for row in rows]


@worksheet_function
def LEE_CARTER_FORECAST(
    years: Cells,
    nMx: Cells,
    known_years: Cells,
    quantile: Cells = 0.5,
    from_fitted: Cells = False,
    leave_out: Cells = None,
) -> Rows:
    model = _lee_carter(nMx, known_years, leave_out)
    k = model.k(cells.vector("years", years), cells.number("quantile", quantile))
    return cells.rows(model.rates(k, cells.flag("from_fitted", from_fitted)).T)


@worksheet_function
def LEE_CARTER_E0(
    years: Cells,
    ages: Cells,
    nMx: Cells,
    known_years: Cells,
    sex: Cells = "t",
    level: Cells = 0.95,
    leave_out: Cells = None,
) -> Rows:
    columns = _lee_carter(nMx, known_years, leave_out).life_expectancy(
        cells.vector("years", years),
        cells.ages(ages),
        cells.choice("sex", sex, _SEXES),
        cells.number("level", level),
    )
    return cells.headed(columns)


def _lee_carter(nMx: Cells, known_years: Cells, leave_out: Cells) -> lee_carter.LeeCarter:
    return lee_carter.fit_lee_carter(
        cells.table("nMx", cells.without_blank_columns(nMx)).T,
        cells.vector("known_years", known_years),
        [] if cells.is_blank_range(leave_out) else cells.vector("leave_out", leave_out).tolist(),
    )


def _life_table(
    ages: Cells, values: Cells, sex: Cells, kind: Cells, exposure: Cells, nax: Cells, open_ex: Cells
) -> life_table.LifeTable:
    bounds, given = cells.ages(ages), cells.vector("values", values)
    if kind is None:
        if exposure is None and given[-1] == 1:
            raise InputError(t("mortality.kind_needed"))
        kind = "nMx"
    chosen, column = cells.choice("sex", sex, _SEXES), cells.choice("kind", kind, _COLUMNS)
    if (open_ex is not None) if column == "nmx" else (exposure is not None or nax is not None):
        raise InputError(t("mortality.wrong_kind"))
    if column != "nmx":
        years_left = None if open_ex is None else cells.number("open_ex", open_ex)
        build = life_table.from_survivors if column == "lx" else life_table.from_probabilities
        table = build(bounds, given, chosen, years_left)
        return table if years_left is None else _with_end_checked("open_ex", table)
    if exposure is not None:
        given = _rates(given, cells.vector("exposure", exposure))
    lived = None if nax is None else cells.vector("nax", nax)
    return _with_end_checked("values", life_table.from_rates(bounds, given, chosen, lived))


def _with_end_checked(name: str, table: life_table.LifeTable) -> life_table.LifeTable:
    if (fives := np.flatnonzero(table.ages % 5 == 0)).size:
        ages, nLx = table.ages[fives[0] :], table.nLx[fives[0] :]
        life_table.warn_of_closed_end(name, life_table.five_year_groups(ages, nLx), int(ages[0]))
    return table


def _rates(deaths: Floats, exposure: Floats) -> Floats:
    require_same_size(values=deaths, exposure=exposure)
    require_positive(exposure=exposure)
    return deaths / exposure
