"""Worksheet functions that share a parent's total among its areas."""

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.methods.areas import growth_shares, shares


@worksheet_function
def DCC(earlier: Cells, later: Cells, parent_totals: Cells) -> Rows:
    return cells.rows(
        growth_shares.constant_growth_share(
            cells.vector("earlier", earlier),
            cells.vector("later", later),
            cells.vector("parent_totals", parent_totals),
        )
    )


@worksheet_function
def DCC_FIT(earlier: Cells, later: Cells) -> Rows:
    return cells.rows(
        growth_shares.growth_coefficients(
            cells.vector("earlier", earlier), cells.vector("later", later)
        )
    )


@worksheet_function
def LOGISTIC_SHARES(
    earlier: Cells,
    later: Cells,
    parent_totals: Cells,
    census_years: Cells,
    years: Cells,
    lower: Cells = 0,
    upper: Cells = 1,
    move_limits: Cells = False,
) -> Rows:
    earlier_counts = cells.vector("earlier", earlier)
    arguments = (
        earlier_counts,
        cells.vector("later", later),
        cells.vector("parent_totals", parent_totals),
        cells.vector("census_years", census_years),
        cells.vector("years", years),
        cells.one_or_each("lower", lower, len(earlier_counts)),
        cells.one_or_each("upper", upper, len(earlier_counts)),
    )
    if cells.flag("move_limits", move_limits):
        return cells.rows(shares.closed_by_limits(*arguments))
    return cells.rows(shares.logistic_shares(*arguments).population)
