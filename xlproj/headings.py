"""Sexes, ages and figures under their headings, the same in a cell and on a sheet."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, zip_longest

from xlproj.catalogue import t
from xlproj.methods.checks import Floats


def age_labels(bounds: Sequence[int]) -> list[str]:
    """`0-4`, `5-9` ... `80+` for lower bounds of which the last is open."""
    closed = pairwise(bounds)
    return [f"{a}-{b - 1}" if b - a > 1 else str(a) for a, b in closed] + [f"{bounds[-1]}+"]


def sex_label(sex: str) -> str:
    """Word the sex F or M in the user's language; an empty one means both together."""
    return t(f"report.sex_{sex or 'T'}")


def under_headings(columns: Mapping[str, Floats]) -> list[list[float | str]]:
    """Columns under their headings; a shorter one ends in empty texts."""
    values = [column.astype(float).tolist() for column in columns.values()]
    return [list(columns), *map(list, zip_longest(*values, fillvalue=""))]


def beside_labels(values: Mapping[str, float]) -> list[list[float | str]]:
    """Each value beside its label, which is in the catalogue under `labels.NAME`."""
    return [[t(f"labels.{name}"), float(value)] for name, value in values.items()]
