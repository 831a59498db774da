"""A family's censuses and its parent in single ages, with the special populations apart."""

from dataclasses import dataclass

import numpy as np

from xlproj.methods.areas import graduation, levels
from xlproj.methods.areas.graduation import by_single_age, within_groups
from xlproj.methods.areas.yearly_ages import moved_up
from xlproj.methods.checks import Flags, Floats
from xlproj.methods.interpolation import interpolate_linear
from xlproj.methods.scaling import ratio, round_half_up
from xlproj.methods.single_ages import regroup, sprague, whole_within_groups
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.parents import Parent
from xlproj.runs.areas.special import Special

_LARGEST_RIPPLE = 3  # thin old ages can be many times their smooth size


@dataclass(frozen=True)
class Census:
    """Units × sexes × single ages. `households` are all who are not `special`."""

    households: Floats
    special: Floats
    ripples: Floats  # sexes × ages: all the households' large and small cohorts, over a curve
    is_heaped: Flags  # the units whose adults' ages were smoothed


def in_single_ages(family: Family, special: Special, which: int) -> Census:
    """The earlier (0) or the later (1) census: as counted where it can be, else graduated."""
    groups, held = ((family.earlier, special.earlier), (family.later, special.later))[which]
    households = np.maximum(groups - held, 0)
    shape = _smooth(family.counts.parent, family.counts.years[which], households.sum(axis=0))
    smooth, peaks = graduation.graduate(households, shape), np.zeros((len(groups), *shape.shape))
    has_peak = held.any(axis=(1, 2))
    peaks[has_peak] = sprague(held[has_peak])
    if (singles := family.counts.singles[which]) is None:
        return Census(smooth, peaks, _ripples(smooth, shape), np.zeros(len(groups), bool))

    counted = np.zeros_like(smooth)  # the rest has no counts
    counted[: len(groups) - family.has_rest] = levels.pooled(singles.values, family.counts.units)
    everybody = graduation.counted_or_else(groups, counted, singles.known, smooth + peaks)
    is_heaped = graduation.is_heaped(counted, singles.known) & counted.any(axis=(1, 2))
    everybody[is_heaped] = graduation.without_heaping(everybody[is_heaped])
    peaks[has_peak] = np.minimum(
        within_groups(held[has_peak], np.maximum(everybody - smooth, 0)[has_peak]),
        everybody[has_peak],
    )
    return Census(everybody - peaks, peaks, _ripples(everybody - peaks, shape), is_heaped)


def held_in(year: int, special: Special, later: Census, census_year: int, areas: int = 0) -> Floats:
    """The special populations of that year, at the ages that the census or their row gave them.

    They go by unit or, given their number, by `areas`.
    """
    people = np.zeros((areas or len(later.special), *later.special.shape[1:]))
    ages = np.arange(people.shape[-1])
    for each in special.held:
        at = each.area if areas else each.unit
        if each.is_open(year) and each.is_open(census_year):
            part = by_single_age(ratio(each.people, special.later[each.unit]))
            people[at] += part * later.special[each.unit]
        elif each.is_open(year):
            within = (ages >= each.ages[0]) & (ages <= each.ages[1])
            people[at] += within_groups(each.people, np.tile(1.0 * within, (2, 1)))
    return people


def parent_in(
    parent: Parent, year: int, ahead: int, later: Census, held: Floats, kept: Floats
) -> Floats:
    """The parent's sexes × single ages in whole people, which keep its five-year groups.

    Where it has no single ages, it gets the census's large and small cohorts, `ahead` years older.
    """
    groups, peaks = round_half_up(parent.at(year)), held.sum(axis=0)
    households = np.maximum(groups - regroup(peaks), 0)
    pattern = graduation.graduate_in_series(year, parent.years, parent.split)
    pattern *= 1 + moved_up(later.ripples, ahead, kept)
    pattern = within_groups(households, pattern) + peaks
    if parent.singles:
        given = interpolate_linear(year, parent.years, parent.singles.values)
        pattern = graduation.counted_or_else(groups, given, parent.singles.known, pattern)
    return whole_within_groups(pattern, groups)


def _ripples(households: Floats, curve: Floats) -> Floats:
    return np.minimum(ratio(households.sum(axis=0), curve, if_empty=1.0) - 1, _LARGEST_RIPPLE)


def _smooth(parent: Parent, year: int, groups: Floats) -> Floats:
    """A curve through `groups`, which are the parent's or most of them."""
    if not parent.covers(year):
        return sprague(groups)
    return within_groups(groups, graduation.graduate_in_series(year, parent.years, parent.split))
