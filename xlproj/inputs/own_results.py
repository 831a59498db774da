"""Reading a population from any file, including one of xlproj's own result workbooks."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from xlproj.catalogue import in_every_language
from xlproj.inputs.files import Source, open_source
from xlproj.inputs.grid import Grid
from xlproj.inputs.options import ReadOptions
from xlproj.inputs.population import read_population
from xlproj.inputs.table import PopulationTable

HEADER_ROW = 3  # of a result's table, from zero


def read_people(source: Path | Source, options: ReadOptions | None = None) -> PopulationTable:
    """Of a result, read only the people: other sheets hold births, limits or scenarios."""
    if isinstance(source, Path):
        source = open_source(source, options.sheet if options else None)
    first_sheets = [grid.sheet for grid in source.grids[:2]]
    is_result = (
        len(source.grids) > 2
        and set(first_sheets) & set(in_every_language("report.totals"))
        and source.grids[-1].sheet in in_every_language("report.method")
    )
    if is_result:
        parts = _parts_of(source, "report.ages") or _parts_of(source, "report.totals")
        source = replace(source, grids=[_joined(parts)])
    return read_population(source, options)


def _parts_of(source: Source, title_key: str) -> list[Grid]:
    """A table's sheet, and those that continue it."""
    titles = in_every_language(title_key)
    return [grid for grid in source.grids if grid.sheet.rstrip("0123456789 ") in titles]


def _joined(parts: list[Grid]) -> Grid:
    if len(parts) == 1:
        return parts[0]
    first, *others = (np.array(part.values, object)[part.ids] for part in parts)
    rows = np.concatenate([first, *(cells[HEADER_ROW + 1 :] for cells in others)])
    return Grid(rows.tolist(), parts[0].source, parts[0].sheet)
