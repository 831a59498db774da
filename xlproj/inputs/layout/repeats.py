"""Cells that give the same thing twice."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.layout.observations import DIMENSIONS
from xlproj.inputs.layout.sheets import Gathered
from xlproj.notices import Notice


def drop_repeats(
    frame: pd.DataFrame,
    gathered: Gathered,
    keep: str | None,
    subject: Callable[["pd.Series[int]"], str],
) -> pd.DataFrame:
    """Keep one of each; values that differ are an error unless `keep` is "first" or "last"."""
    codes = np.zeros(len(frame), np.int64)
    for ids in (frame[dimension].to_numpy() for dimension in DIMENSIONS):
        codes *= ids.max(initial=0) + 2
        codes += ids + 1
    if np.diff(np.sort(codes)).all():  # sorting is quicker than hashing
        return frame
    key = pd.Series(codes, frame.index)
    # A cell without a number yields to one that has it.
    frame = frame[frame["value"].notna() | ~key.isin(key[frame["value"].notna()])]
    key = key[frame.index]
    differs = (frame["value"] - frame["value"].groupby(key).transform("first")).abs() > 1e-6
    if differs.any() and not keep:
        second = frame[differs].iloc[0]
        first = frame[key == key[differs].iloc[0]].iloc[0]
        cells = gathered.cells
        by_name = not gathered.areas[int(second["area"])].code
        cause = "reading.same_name" if by_name else "reading.repeated"
        raise InputError(
            t(
                "reading.repeated_sheets" if first["grid"] != second["grid"] else cause,
                subject=subject(second),
                place=cells.place(second),
                value=cells.text(second),
                other_place=cells.place(first),
                other_value=cells.text(first),
            )
        )
    repeated = key.duplicated("last" if keep == "last" else "first")
    if count := int((repeated & frame["value"].notna()).sum()):
        gathered.notices.append(
            Notice(t("reading.repeats_dropped", count=count), "", bool(differs.any()))
        )
    return frame[~repeated]
