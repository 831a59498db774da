"""Cell values to arrays, and arrays back to cell values, for every worksheet function."""

import datetime
import math
import re
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias, TypeVar

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.headings import beside_labels, under_headings
from xlproj.inputs.labels.numerals import parse_numeral
from xlproj.methods.checks import Floats, place, refuse

Cells: TypeAlias = object
"""What a spreadsheet delivers: one value, or a list of rows."""
Rows: TypeAlias = list[list[float | str]]
Choice = TypeVar("Choice")

# COM delivers an error cell as 0x800A0000 plus Excel's error number, as a signed integer.
# xlwings names the older errors, but #SPILL! and its successors arrive as these numbers.
_ERROR_NUMBERS = range(-2146826288, -2146826188)
_AGE_LABEL = re.compile(r"(\d+) ?(?:[-–a] ?(\d+)|\+|(?:e|ou) mais)(?: anos)?")
_MOST_PERIODS = 1000
_TRUTHS = {"true": True, "verdadeiro": True, "false": False, "falso": False}


def is_omitted(cells: Cells) -> bool:
    """Whether an argument was left out, or points at one blank cell."""
    grid = _grid(cells)
    return len(grid) == 1 and len(grid[0]) == 1 and _is_blank(grid[0][0])


def is_blank_range(cells: Cells) -> bool:
    """Whether an argument has nothing in any of its cells."""
    return all(_is_blank(value) for row in _grid(cells) for value in row)


def is_error_number(value: float) -> bool:
    """Whether a number is one of the codes by which COM delivers an error cell, such as #N/A."""
    return _ERROR_NUMBERS.start <= value < _ERROR_NUMBERS.stop


def is_single(cells: Cells) -> bool:
    """Whether the argument is one value, alone or as a range of one cell."""
    grid = _grid(cells)
    return len(grid) == 1 and len(grid[0]) == 1


def is_row(cells: Cells) -> bool:
    """Whether the argument has just one row, as a single value also does."""
    return len(_grid(cells)) == 1


def table(name: str, cells: Cells) -> Floats:
    """The numbers of a range, without the wholly blank rows at its end (cells, in one row)."""
    grid = _grid(cells)
    if len({len(row) for row in grid}) > 1:
        raise InputError(t("cells.ragged", name=name))
    shape = (len(grid), len(grid[0]))
    if len(grid) == 1:
        while grid[0] and _is_blank(grid[0][-1]):
            grid[0].pop()
    while grid and all(map(_is_blank, grid[-1])):
        grid.pop()
    if not grid:
        raise InputError(t("cells.empty", name=name))

    numbers = np.empty((len(grid), len(grid[0])))
    for row, values in enumerate(grid):
        for column, value in enumerate(values):
            try:
                numbers[row, column] = _number(value)
            except InputError as error:
                raise InputError(f"{place(name, shape, (row, column))}: {error}") from None
    return numbers


def vector(name: str, cells: Cells) -> Floats:
    """The numbers of one row or one column."""
    numbers = table(name, cells)
    grid = _grid(cells)
    if len(grid) > 1 and len(grid[0]) > 1:
        raise InputError(t("cells.not_a_vector", name=name, rows=len(grid), columns=len(grid[0])))
    return numbers.ravel()


def series(name: str, cells: Cells) -> Floats:
    """Series × ages from a column for each series, or from one row."""
    numbers = table(name, cells)
    return numbers if is_row(cells) else numbers.T


def ages(cells: Cells) -> Floats:
    """The groups' first ages, from numbers or from labels such as 1-4 and 80+."""
    grid = _grid(cells)
    labels = [value for row in grid for value in row if not _is_blank(value)]
    if labels and (last := _AGE_LABEL.fullmatch(str(labels[-1]).strip())) and last[2]:
        raise InputError(t("cells.last_age_closed", label=last[0]))

    def first_age(value: object) -> object:
        label = _AGE_LABEL.fullmatch(value.strip()) if isinstance(value, str) else None
        return int(label[1]) if label else value

    return vector("ages", [list(map(first_age, row)) for row in grid])


def with_first_row_optional(cells: Cells) -> Cells:
    """The range with zeros for the blanks of a first row that is not used, if more follows."""
    first, *others = _grid(cells)
    if all(_is_blank(value) for row in others for value in row):
        return cells
    return [[0 if _is_blank(value) else value for value in first], *others]


def without_blank_columns(cells: Cells) -> Cells:
    """The range without the wholly blank columns at its end, which leave room for more dates."""
    grid = _grid(cells)
    used = [at for row in grid for at, value in enumerate(row) if not _is_blank(value)]
    return [row[: max(used, default=0) + 1] for row in grid]


def periods(cells: Cells) -> int:
    """Read the argument `periods`: a whole number of steps, from 1 to `_MOST_PERIODS`."""
    count = whole_number("periods", cells)
    refuse("periods", count, not 1 <= count <= _MOST_PERIODS, "cells.periods", most=_MOST_PERIODS)
    return count


def one_or_each(name: str, cells: Cells, count: int) -> Floats:
    """A vector, or one cell's number `count` times."""
    return np.full(count, number(name, cells)) if is_single(cells) else vector(name, cells)


def number(name: str, cells: Cells) -> float:
    """Read an argument that must be one cell with a number. Messages call it `name`."""
    _only_cell(name, cells)
    return float(table(name, cells)[0, 0])


def whole_number(name: str, cells: Cells) -> int:
    """Read one cell as an integer, refusing a fraction rather than rounding it."""
    value = number(name, cells)
    refuse(name, value, not value.is_integer(), "cells.not_whole")
    return int(value)


def flag(name: str, cells: Cells) -> bool:
    """Read one cell as true or false: a logical value, 1 or 0, or the word in either language."""
    value = _only_cell(name, cells)
    if isinstance(value, str):
        value = _TRUTHS.get(value.strip().lower(), value)
    if value not in (0, 1):
        raise InputError(t("cells.not_a_flag", name=name, value=value))
    return bool(value)


def choice(name: str, cells: Cells, choices: Mapping[str, Choice]) -> Choice:
    """Look up one cell's text in `choices`, whose keys are lower case; the cell's case is free."""
    value = _only_cell(name, cells)
    key = str(value).strip().lower()
    if key not in choices:
        raise InputError(t("cells.not_a_choice", name=name, value=value, names=", ".join(choices)))
    return choices[key]


def rows(values: Floats) -> Rows:
    """Turn an array into rows for the cells, a vector into one row. NaN and infinity are errors."""
    _require_finite(values)
    result: Rows = np.atleast_2d(values).astype(float).tolist()
    return result


def column(values: Floats) -> Rows:
    """Turn a vector into one column of cells."""
    return rows(values[:, None])


def headed(columns: Mapping[str, Floats]) -> Rows:
    """Lay out columns of finite numbers side by side, under a row of their headings."""
    _require_finite(np.concatenate(list(columns.values())))
    return under_headings(columns)


def labelled(values: Mapping[str, float]) -> Rows:
    """Lay out finite numbers one to a row, each after its translated label."""
    _require_finite(np.array(list(values.values())))
    return beside_labels(values)


def along(cells: Cells, values: Floats) -> Rows:
    """A vector for the cells, lying the way the argument `cells` does."""
    return rows(values) if is_row(cells) else column(values)


def shaped_like(cells: Cells, values: Floats) -> float | Rows:
    """The table computed from `table(cells)`; a plain number if `cells` was a plain value."""
    result = rows(values)
    return result if _is_sequence(cells) else float(result[0][0])


def _require_finite(values: Floats) -> None:
    """xlwings would show NaN as an innocent blank, so it is an error."""
    if not np.isfinite(values).all():
        raise InputError(t("cells.not_finite_result"))


def _grid(cells: Any) -> list[list[object]]:
    if not _is_sequence(cells):
        return [[cells]]
    if len(cells) and all(map(_is_sequence, cells)):
        return [list(row) for row in cells]
    return [list(cells)]


def _is_sequence(cells: Cells) -> bool:
    return isinstance(cells, list | tuple) or (isinstance(cells, np.ndarray) and cells.ndim > 0)


def _only_cell(name: str, cells: Cells) -> object:
    if not is_single(cells):
        raise InputError(t("cells.not_one_cell", name=name))
    return _grid(cells)[0][0]


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _number(value: object) -> float:
    if _is_blank(value):
        raise InputError(t("cells.blank"))
    if isinstance(value, str):
        return _number_from_text(value)
    if isinstance(value, datetime.date | datetime.time):
        raise InputError(t("cells.date"))
    if isinstance(value, bool | np.bool_) or not isinstance(value, Real | Decimal):
        raise InputError(t("cells.text", value=value))
    result = float(value)
    if not math.isfinite(result) or is_error_number(result):
        raise InputError(t("cells.error"))
    return result


def _number_from_text(text: str) -> float:
    if text.startswith("#"):
        raise InputError(f"{text}; {t('cells.error')}")
    numeral = parse_numeral(text)
    if numeral is None:
        raise InputError(t("cells.text", value=text[:40]))
    if numeral.certain is None:
        raise InputError(t("cells.ambiguous", value=text))
    return numeral.certain
