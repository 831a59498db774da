"""One parent and its areas, made ready for any small-area method."""

from dataclasses import dataclass

import numpy as np

from xlproj.brazil import territory
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files.grid import Indices
from xlproj.inputs.labels.areas import Area
from xlproj.methods.checks import Flags, Floats
from xlproj.methods.scaling import ratio, scale_to_parent
from xlproj.notices import Notice
from xlproj.runs.areas.parents import Parent

# A census falls this far short of a corrected projection only if areas are missing from it.
_LEAST_COVERAGE = 0.9
_WIDEST_GAP = 1.25
_RELIABLE_REST = 0.5


@dataclass(frozen=True)
class Counts:
    """Two censuses of a parent's areas as counted, each areas × sexes × ages."""

    areas: dict[str, Area]
    years: tuple[int, int]
    earlier: Floats
    later: Floats
    units: Indices  # each area's comparable area
    whole: tuple[Floats, Floats] | None  # the parent's own counts, if the censuses have them


@dataclass(frozen=True)
class Family:
    """Comparable areas that add up to their parent, each census units × sexes × ages.

    With `has_rest`, the last unit is the part of the parent that the user did not bring.
    """

    parent: Parent
    years: tuple[int, int]
    earlier: Floats
    later: Floats
    has_rest: bool
    rest_trust: float = 1.0  # how far the rest keeps its own trend, rather than the parent's

    @property
    def interval(self) -> int:
        return self.years[1] - self.years[0]

    @property
    def is_new(self) -> Flags:
        return np.asarray(~self.earlier.any(axis=(1, 2)) & self.later.any(axis=(1, 2)))


def prepare_family(counts: Counts, parent: Parent, coverage: str, notices: list[Notice]) -> Family:
    """Pool areas whose boundaries changed, add the rest of the parent, and scale to the parent."""
    earlier, later = (pooled(census, counts.units) for census in (counts.earlier, counts.later))
    first_year, last_year = counts.years
    has_rest = _is_partial(counts, parent, coverage)
    rest_trust = 1.0
    if has_rest:
        earlier[~later.any(axis=(1, 2))] = 0  # left out of the later file, so part of the rest
        wholes = counts.whole or _parent_at_censuses(counts, parent, notices)
        earlier, later = (
            np.concatenate([census, np.maximum(whole - census.sum(axis=0), 0)[None]])
            for census, whole in zip((earlier, later), wholes, strict=True)
        )
        share = counts.later.sum() / later.sum()
        if not counts.whole:
            # The rest is a difference, so it holds all the undercount. When it is small, its
            # "trend" is mostly that, and would take over the parent in a few steps.
            rest_trust = min(1.0, (1 - share) / _RELIABLE_REST) ** 2
        key = "project.partial_counted" if counts.whole else "project.partial"
        text = t(key, parent=str(parent.area), share=share, year=last_year)
        notices.append(Notice(text, is_warning=not counts.whole))

    # A projection corrects for undercount. Unless the censuses are put on its level,
    # the gap is shared out as if it were growth.
    if parent.covers(last_year):
        correction = ratio(parent.at(last_year), later.sum(axis=0), if_empty=1.0)
        later = scale_to_parent(later, parent.at(last_year))
        if parent.covers(first_year):
            earlier = scale_to_parent(earlier, parent.at(first_year))
        else:
            earlier = earlier * correction
    return Family(parent, counts.years, earlier, later, has_rest, rest_trust)


def split_units(projected: Floats, counts: Counts, has_rest: bool) -> Floats:
    """Share each comparable area among its areas as the latest census did."""
    whole = pooled(counts.later, counts.units)[counts.units]
    sizes = ratio(*(census.sum(axis=(1, 2), keepdims=True) for census in (counts.later, whole)))
    shares = np.where(whole > 0, ratio(counts.later, whole), sizes)
    areas = projected[counts.units] * shares
    return np.concatenate([areas, projected[-1:]]) if has_rest else areas


def pooled(census: Floats, units: Indices) -> Floats:
    """Areas (first axis) added up into their comparable areas."""
    sums = np.zeros((units.max() + 1, *census.shape[1:]))
    if len(sums) == len(units):  # each is one area
        sums[units] = census
    else:
        np.add.at(sums, units, census)
    return sums


def _is_partial(counts: Counts, parent: Parent, coverage: str) -> bool:
    year = counts.years[1]
    counted, expected = float(counts.later.sum()), parent.rough_total(year)
    figures = {"parent": str(parent.area), "year": year, "counted": counted, "total": expected}
    # A parent known only for distant years says little about the census year.
    distance = max(parent.years[0] - year, 0) if len(parent.years) == 1 else 0
    slack = 1.02**distance
    if not counted or counted > expected * _WIDEST_GAP * slack:
        raise InputError(t("project.parent_too_small" if counted else "project.nobody", **figures))
    too_few = counted * _WIDEST_GAP * slack < expected
    if coverage == "complete" and too_few and parent.covers(year):
        raise InputError(t("project.parent_too_large", **figures))
    if coverage != "auto":
        return coverage == "partial"
    if counts.whole:
        return counted < float(counts.whole[1].sum()) * 0.9999

    present = [
        area
        for area, people in zip(counts.areas.values(), counts.later, strict=True)
        if people.any()
    ]
    known = parent.state and territory.municipality_count(parent.state, year)
    # Under a fifth of a state's number, they may as well be its regions.
    if known and len(present) >= known / 5 and all(area.state for area in present):
        if len(present) < known:
            return counted < expected * 0.9999
        if too_few:
            raise InputError(t("project.parent_too_large", **figures))
        return False
    if counted < expected * _LEAST_COVERAGE <= counted * slack:
        raise InputError(
            t(
                "project.coverage_unclear",
                first=parent.years[0],
                **{"parent": figures["parent"], "year": year},
            )
        )
    return counted < expected * _LEAST_COVERAGE


def _parent_at_censuses(
    counts: Counts, parent: Parent, notices: list[Notice]
) -> tuple[Floats, Floats]:
    """The parent at both censuses, from which the rest follows by subtraction."""
    for year in counts.years:
        if not parent.covers(year):
            if parent.values.shape[2] > 1 or len(parent.years) < 2:
                raise InputError(t("project.rest_needs_years", parent=str(parent.area), year=year))
            notices.append(Notice(t("project.parent_extended", parent=str(parent.area), year=year)))
    earlier, later = (
        parent.at(year) * ratio(parent.rough_total(year), parent.at(year).sum())
        for year in counts.years
    )
    return earlier, later
