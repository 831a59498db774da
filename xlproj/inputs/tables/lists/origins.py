"""The table of origins: which older areas each new area was carved from."""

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

_ORIGIN_HEADING = re.compile(r"\b(orige[mn]s?|origins?|from|desmembrado|mae|old|antig[oa])\b")


@dataclass(frozen=True)
class Origin:
    """A new area and one older area that gave it land. The places are their cells, for messages."""

    area: Area
    origin: Area
    place: str
    origin_place: str


@dataclass(frozen=True)
class Origins:
    """The origins that one file lists, with the name and checksum that a result records."""

    source: str
    checksum: str
    pairs: list[Origin]
    notices: list[Notice] = field(default_factory=list)

    def summary(self) -> str:
        """Say in one line what was read, for the user to check."""
        return t("reading.origins_summary", source=self.source, count=len(self.pairs))


def read_origins(source: Source) -> Origins:
    """Read the columns `area` and `origin`; a cell may list several origins, with `;` between."""
    grid = source.grids[0]
    rows = np.flatnonzero(grid.ids.any(axis=1)).tolist()
    for header in rows:
        headings = {c: fold(text) for c, text in enumerate(grid.row_texts(header)) if text}
        old = [column for column, text in headings.items() if _ORIGIN_HEADING.search(text)]
        new = [column for column in headings if column not in old]
        if old and new:
            break
    else:
        raise InputError(t("reading.origins_header", place=grid.name))

    pairs = []
    for row in rows[rows.index(header) + 1 :]:
        texts, place = grid.row_texts(row), grid.place(row, new[0])
        if words.is_footer(texts[new[0]]):
            break
        if not (texts[new[0]] and texts[old[0]]):
            raise InputError(t("reading.origin_incomplete", place=place))
        for origin in re.split(r"\s*;\s*|(?<=\d{6})[, ]+(?=\d{6})", texts[old[0]]):
            pairs.append(
                Origin(
                    parse_area(texts[new[0]]), parse_area(origin), place, grid.place(row, old[0])
                )
            )
    return Origins(source.name, source.checksum, pairs)
