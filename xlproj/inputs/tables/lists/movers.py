"""The people who moved between areas from one census to the next."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files.sources import Source
from xlproj.inputs.labels import words
from xlproj.inputs.labels.areas import Area, parse_area
from xlproj.notices import Notice
from xlproj.spelling import fold

_ENDS = (r"orige[mn]|origin|from|de", r"destino|destination|to|para")


@dataclass(frozen=True)
class Move:
    """The people who went from one area to another. `place` is the cell, for messages."""

    origin: Area
    destination: Area
    people: float
    place: str


@dataclass(frozen=True)
class Movers:
    """The moves that one file lists, with the name and checksum that a result records."""

    source: str
    checksum: str
    moves: list[Move]
    notices: list[Notice] = field(default_factory=list)

    def summary(self) -> str:
        """Say in one line what was read, for the user to check."""
        return t(
            "project.movers_summary", source=self.source, people=sum(m.people for m in self.moves)
        )


def read_movers(source: Source) -> Movers:
    """Read the columns `origin` and `destination`, and a third with the number of people."""
    grid = source.grids[0]
    rows = np.flatnonzero(grid.ids.any(axis=1)).tolist()
    for header in rows:
        headings = {c: fold(text) for c, text in enumerate(grid.row_texts(header)) if text}
        ends = [c for form in _ENDS for c, text in headings.items() if re.fullmatch(form, text)]
        if len(ends) == 2 and len(headings) == 3:
            break
    else:
        raise InputError(t("project.movers_header", place=grid.name))
    (count,) = set(headings) - set(ends)

    moves = []
    for row in rows[rows.index(header) + 1 :]:
        origin, destination = (grid.row_texts(row)[column] for column in ends)
        if words.is_footer(origin):
            break
        people = grid.whole_numbers[grid.ids[row, count]]
        if not (origin and destination and people >= 0):
            raise InputError(t("project.move_incomplete", place=grid.place(row, count)))
        moves.append(
            Move(parse_area(origin), parse_area(destination), people, grid.place(row, ends[0]))
        )
    return Movers(source.name, source.checksum, moves)
