"""Worksheet functions for curves through known points."""

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.methods import curves

_KINDS = {kind: kind for kind in curves.CURVES} | {
    "exponencial": "exponential",
    "logística": "logistic",
    "logistica": "logistic",
}


@worksheet_function
def CURVE(
    years: Cells,
    known: Cells,
    known_years: Cells,
    kind: Cells,
    lower: Cells = 0,
    upper: Cells = None,
) -> float | Rows:
    values = curves.curve(
        cells.table("years", years),
        cells.vector("known", known),
        cells.vector("known_years", known_years),
        cells.choice("kind", kind, _KINDS),
        cells.number("lower", lower),
        None if upper is None else cells.number("upper", upper),
    )
    return cells.shaped_like(years, values)


@worksheet_function
def LOGISTIC_FIT(
    known: Cells,
    known_years: Cells,
    lower: Cells = 0,
    upper: Cells = None,
    free_limits: Cells = False,
) -> Rows:
    fit = curves.fit_logistic(
        cells.vector("known", known),
        cells.vector("known_years", known_years),
        cells.number("lower", lower),
        None if upper is None else cells.number("upper", upper),
        cells.flag("free_limits", free_limits),
    )
    return cells.labelled(fit._asdict())
