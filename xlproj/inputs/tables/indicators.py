"""Reading yearly indicators of small areas."""

from pathlib import Path

from xlproj.inputs.files.sources import Source
from xlproj.inputs.options import ReadOptions
from xlproj.inputs.tables.measures import MeasureReading, MeasureTable


def read_indicators(source: Path | Source, options: ReadOptions | None = None) -> MeasureTable:
    """Read every yearly series of each area: births, deaths, enrolment, voters."""
    reading = MeasureReading(source, options, needs_year=True, areas_across=True)
    default = reading.indicator_name()
    frame = reading.take(lambda name: name or default, by_age=False, missing="reading.no_table")
    return reading.table(frame, [], first_age=None)
