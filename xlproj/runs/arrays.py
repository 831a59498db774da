"""Population tables as the arrays that the methods take."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from xlproj.inputs.tables.table import NO_AGE
from xlproj.methods.checks import Floats


def five_year_reach(rows: pd.DataFrame, by_sex: bool = True) -> int:
    """The age up to which `rows` has five-year groups in every year; 0 if it lacks needed sexes."""
    if rows.empty or (by_sex and not np.asarray(rows["sex"]).all()):
        return 0
    reaches = []
    ages = rows["age"].to_numpy()
    for in_year in rows.groupby("year").indices.values():
        bounds, reach = set(np.unique(ages[in_year]).tolist()), 0
        while reach + 5 in bounds:
            reach += 5
        reaches.append(reach)
    return min(reaches)


def by_sex_and_age(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that have both."""
    has_both = (rows["age"].to_numpy() != NO_AGE) & (np.asarray(rows["sex"]) != "")
    return rows if has_both.all() else rows[has_both]


def to_array(rows: pd.DataFrame, by: str, keys: Sequence[object], open_age: int | None) -> Floats:
    """`keys` of the column `by` × sexes × five-year groups; × 1 × 1 if `open_age` is `None`.

    A key without rows gets zeros.
    """
    labels = np.asarray(rows[by])
    starts = np.flatnonzero(np.append(len(labels) > 0, labels[1:] != labels[:-1]))
    known = {key: index for index, key in enumerate(keys)}
    found = np.array([known.get(label, len(keys)) for label in labels[starts].tolist()], np.intp)
    # Rows come in runs of one key. Those of other keys go to one more place, which is dropped.
    position = np.repeat(found, np.diff(starts, append=len(labels)))
    shape = (len(keys), 1, 1) if open_age is None else (len(keys), 2, open_age // 5 + 1)
    if open_age is not None:
        group = np.minimum(rows["age"].to_numpy(), open_age) // 5
        position = (position * 2 + (np.asarray(rows["sex"]) == "M")) * shape[2] + group
    size = math.prod(shape)
    return np.bincount(position, rows["population"], size)[:size].reshape(shape).astype(float)
