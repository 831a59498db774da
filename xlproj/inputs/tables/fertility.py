"""Reading fertility rates by the mother's age."""

import re
from pathlib import Path

import pandas as pd

from xlproj.catalogue import t
from xlproj.inputs.files.sources import Source
from xlproj.inputs.options import ReadOptions
from xlproj.inputs.tables.measures import MeasureReading, MeasureTable
from xlproj.spelling import fold

_BIRTHS = re.compile(r"\b(nasci\w*|births?|nacimientos|nacidos|filhos)\b")
_RATE = re.compile(r"\b(taxas?|tasas?|rates?)\b")
_FERTILITY = re.compile(r"\b(tefs?|asfr|n?fx|fecundidade?|fertility)\b")
_PER_THOUSAND = re.compile(r"‰|\b(por|per) (mil|thousand|1 ?000)\b")


def read_fertility(source: Path | Source, options: ReadOptions | None = None) -> MeasureTable:
    """Read births per woman and year by age, from rates per woman or per thousand."""
    reading = MeasureReading(source, options, needs_year=False)
    frame = reading.take(
        reading.only("rate", _FERTILITY), by_age=True, missing="reading.no_fertility"
    )
    reading.refuse(frame, frame["value"] < 0, "reading.negative")
    if _counts_births(reading, frame):
        reading.refuse(frame, frame["value"] > 1, "reading.births_not_rates")
    reading.refuse(frame, frame["value"] > 1000, "reading.not_a_rate")
    if frame["value"].max() > 1:
        # Percentages of total fertility also pass 1, and would give a tenth of a child or so.
        if frame["value"].max() < 35 and not _PER_THOUSAND.search(fold(reading.all_text)):
            reading.refuse(frame, frame["value"] > 1, "reading.not_a_rate")
        frame["value"] /= 1000
        reading.note(t("reading.per_thousand", name="rate"))
    return reading.table(frame, ["age"], first_age=None)


def _counts_births(reading: MeasureReading, frame: pd.DataFrame) -> bool:
    def says_rate(text: str) -> bool:
        return any(pattern.search(text) for pattern in (_RATE, _FERTILITY, _PER_THOUSAND))

    headings, titles = fold(" ".join(reading.categories)), fold(reading.titles)
    if says_rate(headings) or _PER_THOUSAND.search(titles):
        return False
    are_whole = not (frame["value"] % 1 > 0).any()
    return bool(_BIRTHS.search(headings)) or (are_whole and not says_rate(titles))
