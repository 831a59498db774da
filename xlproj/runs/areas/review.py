"""What the reader of a small-area projection should be told about it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlproj.brazil.boundary_changes import DIVIDED_IN_2013
from xlproj.catalogue import t
from xlproj.methods.checks import Floats
from xlproj.methods.scaling import ratio
from xlproj.notices import Notice, some_of
from xlproj.runs.areas.area_methods import Projection
from xlproj.runs.areas.family import Counts, Family

# Yearly growth relative to the parent's, beyond which a trend rarely lasts.
_FASTEST_DIVERGENCE = 0.03
_WIDEST_UNDERCOUNT = 0.1


def about_areas(
    counts: Counts,
    family: Family,
    projection: Projection,
    present: Sequence[bool],
    growth: Floats,
    years: Sequence[int],
) -> list[Notice]:
    """`growth` is each area's population in each of `years`, over that at the latest census."""
    first, last = counts.years
    parent_growth = np.array([family.parent.at(year).sum() for year in years]) / family.later.sum()
    divergence = np.abs(np.log(np.maximum(ratio(growth, parent_growth, if_empty=1.0), 1e-9)))
    limits = np.minimum(_FASTEST_DIVERGENCE * np.maximum(np.array(years) - last, 1), np.log(2))
    too_steep = divergence > limits
    unit_sizes, is_new = np.bincount(counts.units), family.is_new
    notices = []
    if family.has_rest and (year := projection.floored.get(len(family.later) - 1)):
        notices.append(Notice(t("project.rest_floored", parent=str(family.parent.area), year=year)))
    for position, (key, area) in enumerate(counts.areas.items()):
        unit = int(counts.units[position])
        if unit_sizes[unit] > 1:
            others = [
                str(a)
                for a, u in zip(counts.areas.values(), counts.units, strict=True)
                if u == unit and a != area
            ]
            notices.append(
                Notice(t("project.pooled", names=some_of(others)), key, is_warning=False)
            )
        elif not present[position]:
            notices.append(
                Notice(t("project.vanished", name=str(area), first=first, last=last), key)
            )
        elif is_new[unit]:
            notices.append(Notice(t("project.new_area", year=first), key))
        elif area.code in DIVIDED_IN_2013 and first < 2013 <= last:
            pair = {"area": DIVIDED_IN_2013[area.code], "origin": area.code}
            notices.append(Notice(t("project.lost_territory", **pair), key))
        if not counts.later[position].any():
            continue
        if unit in projection.floored:
            notices.append(Notice(t("project.floored", year=projection.floored[unit]), key))
        elif too_steep[position].any():
            at = int(too_steep[position].argmax())
            change = {"change": growth[position, at] - 1, "parent_change": parent_growth[at] - 1}
            notices.append(
                Notice(t("project.fast_change", first=last, last=years[at], **change), key)
            )
    return [
        replace(each, name=counts.areas[each.area].name) if each.area else each for each in notices
    ]


def level_notices(corrections: dict[str, float], year: int) -> list[Notice]:
    """Say how far the parents, and so the results, stand from the census's own level."""
    gaps = {
        parent: factor - 1 for parent, factor in corrections.items() if abs(factor - 1) >= 0.005
    }
    if not gaps:
        return []
    widest = sorted(gaps, key=lambda parent: -abs(gaps[parent]))
    listed = some_of([t("project.gap", parent=parent, gap=gaps[parent]) for parent in widest], 27)
    is_wide = abs(gaps[widest[0]]) > _WIDEST_UNDERCOUNT
    return [Notice(t("project.level", year=year, gaps=listed), is_warning=is_wide)]
