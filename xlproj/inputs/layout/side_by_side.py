"""Tables set side by side, each with its own column of labels."""

from itertools import pairwise

import numpy as np

from xlproj.inputs.files.grid import Grid
from xlproj.inputs.labels import words
from xlproj.inputs.labels.words import Role
from xlproj.inputs.layout.blocks import Block, find_blocks
from xlproj.inputs.layout.columns import sort_columns


def find_panels(grid: Grid) -> list[tuple[Grid, list[Block]]]:
    """The sheet's tables, in a copy of the grid for each strip of columns that stands alone."""
    blocks = find_blocks(grid)
    starts = _repeated_corners(grid, blocks[0]) if blocks else []
    if len(starts) < 2:
        return [(grid, blocks)]
    panels = []
    for start, end in pairwise([*starts, grid.ids.shape[1]]):
        panel = grid.strip(start, end)
        for row in (*blocks[0].titles, *blocks[0].footnotes):
            if not panel.ids[row].any():  # a title over the first table is over them all
                panel.ids[row, 0] = grid.ids[row, starts[0]]
        panels.append((panel, find_blocks(panel)))
    is_whole = (
        own and all(sort_columns(panel, own[0].headers, own[0].body)) for panel, own in panels
    )
    return panels if all(is_whole) else [(grid, blocks)]


def _repeated_corners(grid: Grid, block: Block) -> list[int]:
    """The columns that repeat the first heading, if that is the heading of labels."""
    margin = int(grid.ids[[*block.headers, *block.body[:50]]].any(axis=0).argmax())
    for row in reversed(block.headers):
        corner = grid.ids[row, margin]
        if words.heading_role(grid.text(corner)) in (Role.AREA, Role.CODE, Role.AGE, Role.YEAR):
            return np.flatnonzero(grid.ids[row] == corner).tolist()
    return []
