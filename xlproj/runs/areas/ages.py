"""The fourth stage: how each unit's people will be spread over sexes and ages."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xlproj.catalogue import t
from xlproj.methods.areas import cohort_steps, graduation, yearly_ages
from xlproj.methods.areas.age_weights import WEIGHTS
from xlproj.methods.checks import Floats
from xlproj.methods.scaling import ratio, scale_to_parent
from xlproj.notices import Notice, note, some_of
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.plan import Plan
from xlproj.runs.areas.single_ages import Census, held_in, in_single_ages, parent_in
from xlproj.runs.areas.special import Special


@dataclass(frozen=True)
class Ages:
    """A first table for each year, which does not yet have the units' totals."""

    values: Floats  # years × units × sexes × ages, without those `held`
    parents: Floats  # years × sexes × ages
    start: Floats  # the latest census, in the same ages
    factors: Floats | None = None  # K: units × sexes × five-year groups but the last
    # Of `auto` only, whose ages are single years:
    held: Floats | None = None  # the special populations, shaped as `values`
    held_by_area: Floats | None = None  # where units are several areas: the census, then the years
    momentum: Floats | None = None  # units × years: how far its ages alone change a unit's share
    notices: list[Notice] = field(default_factory=list)


def project_ages(family: Family, special: Special, years: Sequence[int], plan: Plan) -> Ages:
    """By single ages for `auto`, and by five-year groups for the textbook methods."""
    parent, (first, last) = family.counts.parent, family.counts.years
    parents = np.array([parent.at(year) for year in years])
    if family.later.shape[2] == 1 or plan.ages == "biproportional":
        values = parents[:, None] if len(family.later) == 1 else [family.later] * len(years)
        return Ages(np.array(values), parents, family.later)

    shrink = plan.ages != "cohort-ratios"
    factors = cohort_steps.unit_factors(
        family.earlier, family.later, last - first, shrink, family.rest_trust
    )
    if plan.ages == "auto":
        return _year_by_year(family, special, years, factors)
    steps = [parent.at(year) for year in range(last + 5, max(years) + 5, 5)]
    ahead = np.array(years, float) - last
    shares = cohort_steps.cohort_shares(
        family.later, factors, steps, ahead, plan.birth_age, family.rest_trust
    )
    return Ages(shares * parents[:, None], parents, family.later, factors)


def patterns_of(family: Family, earlier: Census, later: Census) -> yearly_ages.Patterns:
    """What the censuses say of each unit's ages. A rest that is mostly undercount keeps its own."""
    is_typical, fixed = np.ones(len(family.later), bool), np.zeros(len(family.later))
    if family.rest_trust is not None:
        is_typical[-1], fixed[-1] = False, 1 - family.rest_trust
    first, last = family.counts.years
    return yearly_ages.find_patterns(
        earlier.households, later.households, last - first, is_typical, fixed
    )


def _year_by_year(
    family: Family,
    special: Special,
    years: Sequence[int],
    factors: Floats,
) -> Ages:
    parent, last = family.counts.parent, family.counts.years[1]
    earlier, later = (in_single_ages(family, special, which) for which in (0, 1))
    kept = yearly_ages.kept_in_a_year(later.households.shape[-1], WEIGHTS)
    held = np.array([held_in(year, special, later, last) for year in years])
    parents = np.array(
        [parent_in(parent, y, y - last, later, h, kept) for y, h in zip(years, held, strict=True)]
    )
    households = np.maximum(parents - held.sum(axis=1), 0)
    sizes = ratio(later.households.sum(axis=(1, 2)), later.households.sum())
    ahead = [year - last for year in years]
    relative = yearly_ages.relative_sizes(patterns_of(family, earlier, later), ahead, WEIGHTS)
    values = np.empty_like(held)
    for at, each in enumerate(relative):
        values[at] = scale_to_parent(each * sizes[:, None, None], households[at])

    start = later.households + later.special
    if parent.covers(last):
        start = scale_to_parent(start, parent_in(parent, last, 0, later, later.special, kept))
    shares = ratio(values.sum(axis=(2, 3)).T, households.sum(axis=(1, 2)))
    momentum = ratio(shares, sizes[:, None], if_empty=1.0)
    by_area = None
    if family.is_pooled and special.held:
        areas = len(family.counts.areas) + family.has_rest
        by_area = np.array([held_in(year, special, later, last, areas) for year in (last, *years)])
    return Ages(
        values, parents, start, factors, held, by_area, momentum, _heaping(family, earlier, later)
    )


def _heaping(family: Family, *censuses: Census) -> list[Notice]:
    counts, notices = family.counts, []
    for year, census in zip(counts.years, censuses, strict=True):
        areas = zip(counts.areas.values(), census.is_heaped[counts.units], strict=True)
        if names := [str(area) for area, is_heaped in areas if is_heaped]:
            fields = {"year": year, "names": some_of(names), "age": graduation.FIRST_HEAPED_AGE}
            notices.append(note(t("project.heaping", **fields)))
    return notices
