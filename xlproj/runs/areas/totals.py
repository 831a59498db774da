"""The third stage: how many people each unit will have."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import warn
from xlproj.methods.areas.area_totals import Base, without_negatives
from xlproj.methods.areas.levels import comparable_totals
from xlproj.methods.checks import Floats
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.plan import Plan


@dataclass(frozen=True)
class Totals:
    """`values` is years × units, never negative, and adds up to the parent."""

    values: Floats
    floored: dict[int, int]  # for a unit that the method took below zero, the first such year


def project_totals(family: Family, years: Sequence[int], plan: Plan) -> Totals | None:
    """`None` if the totals are to be the sums of the ages, or one unit is the whole parent."""
    if plan.totals is None or len(family.later) == 1:
        return None
    earlier, later = comparable_totals(family.earlier, family.later, family.rest_trust)
    parent, (first, last) = family.counts.parent, family.counts.years
    parent_totals = np.array([parent.at(year).sum() for year in years])
    if not parent.covers(last):
        warn(t("project.gap_as_growth", year=last, gap=parent.rough_total(last) / later.sum() - 1))
    # A rounding error is no reversal of growth.
    asked = np.where(np.isclose(parent_totals, later.sum(), rtol=1e-12), later.sum(), parent_totals)
    ahead = np.array(years, float) - last
    base = Base(earlier, later, asked, last - first or 1, ahead, family.has_rest)
    values, negative = without_negatives(plan.totals(base, family.counts), later, parent_totals)
    units = np.flatnonzero(negative.any(axis=1)).tolist()
    return Totals(values.T, {unit: years[negative[unit].argmax()] for unit in units})
