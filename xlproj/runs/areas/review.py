"""The last stage: what the reader of a projection should be told about it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlproj.brazil.boundary_changes import DIVIDED_IN_2013
from xlproj.catalogue import t
from xlproj.methods.areas.levels import new_units
from xlproj.methods.checks import Floats
from xlproj.methods.scaling import ratio
from xlproj.notices import Notice, some_of
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.special import Special
from xlproj.runs.areas.totals import Totals

# Yearly growth relative to the parent's, beyond which a trend rarely lasts.
_FASTEST_DIVERGENCE = 0.03
_WIDEST_UNDERCOUNT = 0.1


def review(
    family: Family,
    special: Special,
    years: Sequence[int],
    totals: Totals | None,
    fitted: Floats,
    doubts: list[str],
) -> list[Notice]:
    """The notices of one parent and its areas. `doubts` are those that the methods raised.

    It looks at the `fitted` people before any control, and without any declared opening or
    closing, as neither is a trend.
    """
    counts, floored = family.counts, totals.floored if totals else {}
    parent = str(counts.parent.area)
    general = [*family.notices, *(Notice(f"{parent}: {doubt}") for doubt in doubts)]
    if family.has_rest and (year := floored.get(len(family.later) - 1)):
        general.append(Notice(t("project.rest_floored", parent=parent, year=year)))
    if totals and totals.estimated:
        general += totals.estimated.notices
    start = family.by_area(family.later).sum(axis=(1, 2))
    declared = special.changes(len(start), counts.years[1], years)
    growth = ratio(fitted.sum(axis=(2, 3)).T - declared, start[:, None], if_empty=1.0)
    return [*general, *_about_areas(family, years, growth, floored)]


def _about_areas(
    family: Family, years: Sequence[int], growth: Floats, floored: dict[int, int]
) -> list[Notice]:
    """`growth` is each area's population in each of `years`, over that at the latest census."""
    counts = family.counts
    first, last = counts.years
    parent_growth = np.array([counts.parent.at(year).sum() for year in years]) / family.later.sum()
    divergence = np.abs(np.log(np.maximum(ratio(growth, parent_growth, if_empty=1.0), 1e-9)))
    limits = np.minimum(_FASTEST_DIVERGENCE * np.maximum(np.array(years) - last, 1), np.log(2))
    too_steep = divergence > limits
    unit_sizes, is_new = np.bincount(counts.units), new_units(family.earlier, family.later)
    is_revised = counts.revised.get(first, np.zeros(len(counts.areas), bool))
    notices = []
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
        elif not counts.present[position]:
            notices.append(
                Notice(t("project.vanished", name=str(area), first=first, last=last), key)
            )
        elif is_new[unit]:
            notices.append(Notice(t("project.new_area", year=first), key))
        elif area.code in DIVIDED_IN_2013 and first < 2013 <= last and not is_revised[position]:
            pair = {"area": DIVIDED_IN_2013[area.code], "origin": area.code}
            notices.append(Notice(t("project.lost_territory", **pair), key))
        if not counts.later[position].any():
            continue
        if unit in floored:
            notices.append(Notice(t("project.floored", year=floored[unit]), key))
        elif too_steep[position].any():
            at = int(too_steep[position].argmax())
            change = {"change": growth[position, at] - 1, "parent_change": parent_growth[at] - 1}
            notices.append(
                Notice(t("project.fast_change", first=last, last=years[at], **change), key)
            )
    return [replace(each, name=counts.areas[each.area].name) for each in notices]


def review_levels(families: Sequence[Family]) -> list[Notice]:
    """Say how far the parents, and so the results, stand from the census's own level."""
    year, gaps = families[0].counts.years[1], {}
    for family in families:
        counts = family.counts
        if counts.parent.covers(year) and (counts.whole or not family.has_rest):
            census = (counts.whole[1] if counts.whole else counts.later).sum()
            if abs(gap := counts.parent.rough_total(year) / census - 1) >= 0.005:
                gaps[str(counts.parent.area)] = gap
    if not gaps:
        return []
    widest = sorted(gaps, key=lambda parent: -abs(gaps[parent]))
    listed = some_of([t("project.gap", parent=parent, gap=gaps[parent]) for parent in widest], 27)
    is_wide = abs(gaps[widest[0]]) > _WIDEST_UNDERCOUNT
    return [Notice(t("project.level", year=year, gaps=listed), is_warning=is_wide)]
