"""The fifth stage: how many people each unit will have."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError, warn
from xlproj.methods.areas.area_totals import Base, with_momentum, without_negatives
from xlproj.methods.areas.estimates import then_projected
from xlproj.methods.areas.levels import comparable_totals
from xlproj.methods.checks import Floats
from xlproj.runs.areas.ages import Ages
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.plan import Estimated, Plan
from xlproj.runs.areas.special import Special


@dataclass(frozen=True)
class Totals:
    """`values` is years × units, never negative, and adds up to the parent."""

    values: Floats
    floored: dict[int, int]  # for a unit that the method took below zero, the first such year
    estimated: Estimated | None = None


def project_totals(
    family: Family, special: Special, ages: Ages, years: Sequence[int], plan: Plan
) -> Totals | None:
    """`None` if the totals are to be the sums of the ages, or one unit is the whole parent."""
    if plan.totals is None or len(family.later) == 1:
        return None
    # A named method keeps its figures, so only `auto` leaves special populations out of the trend.
    # Any method follows those that are declared to open or close.
    censuses = (
        family.earlier - special.earlier * plan.is_auto,
        family.later - special.later * plan.is_auto,
    )
    earlier, later = comparable_totals(*censuses, family.rest_trust)
    parent, (first, last) = family.counts.parent, family.counts.years
    held = special.totals(years) - (0 if plan.is_auto else special.totals([last]))
    parent_totals = np.array([parent.at(year).sum() for year in years]) - held.sum(axis=0)
    if (parent_totals < 0).any():
        raise InputError(t("special.above_parent", year=years[parent_totals.argmin()]))
    if not parent.covers(last):
        gap = parent.rough_total(last) / family.later.sum() - 1
        warn(t("project.gap_as_growth", year=last, gap=gap))
    # A rounding error is no reversal of growth.
    asked = np.where(np.isclose(parent_totals, later.sum(), rtol=1e-12), later.sum(), parent_totals)
    ahead = np.array(years, float) - last
    base = Base(earlier, later, asked, last - first or 1, ahead, family.has_rest)
    projected = plan.totals(base, family.counts)
    if plan.is_auto and ages.momentum is not None:
        projected = with_momentum(projected, ages.momentum, base)
    estimated = None
    if plan.estimate and (known := [year for year in years if year <= plan.estimate.until]):
        estimated = plan.estimate.growth(family, censuses, known)
        projected = then_projected(estimated.growth, projected, base)
    values, negative = without_negatives(projected, later, parent_totals)
    units = np.flatnonzero(negative.any(axis=1)).tolist()
    floored = {unit: years[negative[unit].argmax()] for unit in units}
    return Totals(np.maximum(values + held, 0).T, floored, estimated)
