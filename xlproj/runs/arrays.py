"""Population tables as the arrays that the methods take, and as input sheets."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.inputs.areas import state_named
from xlproj.inputs.table import NO_AGE, PopulationTable
from xlproj.methods.checks import Floats


def five_year_reach(rows: pd.DataFrame) -> int:
    """The age up to which `rows` has both sexes in five-year groups in every year; else 0."""
    if rows.empty or not np.asarray(rows["sex"]).all():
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


def wide_rows(table: PopulationTable) -> list[list[object]]:
    """A table as an input sheet has it: ages across, and a block for each set of age groups."""
    has_parents = any(area.parent for area in table.areas.values())
    areas, rows = table.areas, table.rows
    if table.larger:  # a state's own row lets a file with part of the state be corrected
        states = {key: area for key, area in table.larger.areas.items() if state_named(area)}
        areas = states | areas
        rows = pd.concat([table.larger.rows[table.larger.rows["area"].isin(list(states))], rows])
    has_names = any(area.name not in ("", key) for key, area in areas.items())
    sheet: list[list[object]] = []
    header: list[object] = []
    for year in table.years:
        wide = rows[rows["year"] == year].pivot(
            index=["area", "sex"], columns="age", values="population"
        )
        ages = wide.columns.astype(int).tolist()
        labels = [
            t("report.area"),
            *[t("report.name")] * has_names,
            *[t("project.parent")] * has_parents,
        ]
        labels += [t("report.year"), t("report.sex")]
        wanted: list[object] = [
            *labels,
            *([t("report.population")] if ages == [NO_AGE] else age_labels(ages)),
        ]
        if wanted != header:
            sheet.append(header := wanted)
        sexes = {sex: sex_label(sex) for sex in ("F", "M", "")}
        for (key, sex), people in zip(wide.index.tolist(), wide.to_numpy().tolist(), strict=True):
            area = areas[key]
            sheet.append(
                [
                    key,
                    *[area.name] * has_names,
                    *[area.parent] * has_parents,
                    year,
                    sexes[sex],
                    *people,
                ]
            )
    return sheet


def age_labels(bounds: Sequence[int]) -> list[str]:
    """`0-4`, `5-9` ... `80+` for lower bounds of which the last is open."""
    closed = pairwise(bounds)
    return [f"{a}-{b - 1}" if b - a > 1 else str(a) for a, b in closed] + [f"{bounds[-1]}+"]


def sex_label(sex: str) -> str:
    return t(f"report.sex_{sex or 'T'}")
