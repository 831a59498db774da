"""The format for programs: UTF-8 and commas, the same in every language."""

from collections.abc import Callable
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from xlproj.inputs.tables.measures import MeasureTable
from xlproj.inputs.tables.table import NO_AGE, PopulationTable
from xlproj.reports.bulk_text import Field, field_of, joined, number_field
from xlproj.reports.output import write_whole


def table_rows(table: PopulationTable | MeasureTable) -> pd.DataFrame:
    """A table that was read, with the areas' names and, if they have any, their parents."""
    rows = table.rows.copy()
    rows.insert(1, "name", rows["area"].map({key: area.name for key, area in table.areas.items()}))
    if any(area.parent for area in table.areas.values()):
        rows["parent"] = rows["area"].map({key: area.parent for key, area in table.areas.items()})
    return rows


def write_csv(rows: pd.DataFrame, path: Path) -> None:
    """Write the rows under their column names, with empty cells where there is no figure."""
    ends = [","] * (len(rows.columns) - 1) + ["\n"]
    fields = [_field(rows[name], end) for name, end in zip(rows.columns, ends, strict=True)]
    header = ",".join(map(_text, rows.columns)) + "\n"
    write_whole(path, chain([header.encode()], joined(fields)))


def _field(column: "pd.Series[Any]", end: str) -> Field:
    values = column.dtype.categories if isinstance(column.dtype, pd.CategoricalDtype) else column
    write: Callable[[Any], str] = _number if pd.api.types.is_numeric_dtype(values) else _text
    nothing = NO_AGE if column.name == "age" else None
    if column.name == "population" and (whole := number_field(column.to_numpy(), "", end, end)):
        return whole
    return field_of(column, lambda value: end if value == nothing else write(value) + end, end)


def _number(value: float) -> str:
    text = str(int(value)) if value == int(value) else repr(value)
    # Read back, 1.234 could be a thousand and more; 1.2340 cannot.
    return text + "0" if text[-4:-3] == "." and not text.startswith("0") else text


def _text(value: str) -> str:
    # Excel would run such a name as a formula. xlproj's reader takes the apostrophe off again.
    if value.startswith(("=", "+", "-", "@")):
        value = "'" + value
    if any(character in value for character in ',"\n\r'):
        return '"' + value.replace('"', '""') + '"'
    return value
