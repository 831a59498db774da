"""Worksheet functions for the level and the age pattern of fertility."""

import numpy as np

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.methods import fertility, gompertz
from xlproj.methods.checks import Floats


@worksheet_function
def LOGISTIC_TFT(
    years: Cells, known_tft: Cells, known_years: Cells, lower: Cells, upper: Cells
) -> float | Rows:
    tft = fertility.logistic_tft(
        cells.table("years", years),
        cells.vector("known_tft", known_tft),
        cells.vector("known_years", known_years),
        cells.number("lower", lower),
        cells.number("upper", upper),
    )
    return cells.shaped_like(years, tft)


@worksheet_function
def GOMPERTZ_FX(
    rates: Cells, tft: Cells = None, standard: Cells = "zaba", cumulative: Cells = False
) -> Rows:
    model = _fit(rates, tft, standard)
    if cells.flag("cumulative", cumulative):
        return cells.along(rates, gompertz.cumulative_fertility(model, _standard(standard))[1:])
    return cells.along(rates, gompertz.gompertz_rates(model, _standard(standard)))


@worksheet_function
def GOMPERTZ_FIT(rates: Cells, tft: Cells = None, standard: Cells = "zaba") -> Rows:
    return cells.along(rates, np.array(_fit(rates, tft, standard)))


@worksheet_function
def GOMPERTZ_RATES(alpha: Cells, beta: Cells, tft: Cells, standard: Cells = "zaba") -> Rows:
    model = gompertz.Gompertz(
        cells.number("alpha", alpha), cells.number("beta", beta), cells.number("tft", tft)
    )
    return cells.column(gompertz.gompertz_rates(model, _standard(standard)))


@worksheet_function
def FERTILITY_PROJECT(
    years: Cells, tft: Cells, known_rates: Cells, known_years: Cells, method: Cells = "gompertz"
) -> Rows:
    wanted = cells.vector("years", years)
    rates = fertility.project_pattern(
        wanted,
        cells.one_or_each("tft", tft, len(wanted)),
        cells.series("known_rates", known_rates),
        cells.vector("known_years", known_years),
        cells.choice("method", method, {name: name for name in fertility.PATTERN_METHODS}),
    )
    return cells.rows(rates.T)


def _fit(rates: Cells, tft: Cells, standard: Cells) -> gompertz.Gompertz:
    level = None if tft is None else cells.number("tft", tft)
    return gompertz.fit_gompertz(cells.vector("rates", rates), level, _standard(standard))


def _standard(standard: Cells) -> Floats:
    if cells.is_single(standard):
        return cells.choice("standard", standard, gompertz.STANDARDS)
    return cells.vector("standard", standard)
