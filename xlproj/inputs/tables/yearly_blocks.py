"""Life tables stacked year under year, whose sexes are named only at the top of the sheet.

IBGE's projection of 2018 has a sheet for each state. Men, women and both stand side by side, and
each year's tables start at a cell "Ano:".
"""

import re
from dataclasses import replace

import numpy as np

from xlproj.inputs.files.grid import Grid, Kind
from xlproj.inputs.files.sources import Source
from xlproj.spelling import fold

_SEX_TITLE = re.compile(r"tabuas? .*(homens|mulheres|ambos|total).*")


def with_sexes_repeated(source: Source) -> Source:
    """Name the sex over every year's table, so that each can be read alone. No cell moves."""
    return replace(source, grids=[_repeated(grid) for grid in source.grids])


def _repeated(grid: Grid) -> Grid:
    texts = np.flatnonzero(grid.kinds == Kind.TEXT)
    marks = np.isin(grid.ids, [at for at in texts if grid.text(at).lower() == "ano:"])
    for column in np.flatnonzero(marks.sum(axis=0) > 1):
        first, *later = np.flatnonzero(marks[:, column])
        above = [at for at in grid.ids[:first, column] if _SEX_TITLE.fullmatch(fold(grid.text(at)))]
        if len(above) == 1:
            grid = grid.with_cells(grid.ids.copy())
            free = [row - 1 for row in later if not grid.ids[row - 1, column]]
            grid.ids[free, column] = above[0]
    return grid
