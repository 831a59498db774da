"""What the user can tell the reader when a file does not say it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers to what a file leaves open. By default the reader works it out."""

    sheet: str | None = None
    year: float | None = None  # for a table that names none
    area: str | None = None  # likewise
    select: str | None = None  # text in the label of the variable or category to read
    decimal: str | None = None  # "." or ","
    repeated: str | None = None  # "first" or "last": which of two differing values stands
    gaps_are_zero: bool = False
    totals: bool = False  # ignore sexes and ages
    single_ages: bool = False  # keep them where the file also has the groups that they add up to
