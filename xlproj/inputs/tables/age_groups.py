"""Choosing, among overlapping age labels, groups that cover every age exactly once."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from xlproj.catalogue import t
from xlproj.inputs.labels.year_sex_age import ALL_AGES, BARE, OPEN, UNKNOWN_AGE, Age

_YEAR, _FIVE_YEARS = 12, 60


def close_bare_ages(ages: Iterable[Age]) -> dict[Age, Age]:
    """Give each plain number its end: the next one's start, or no end for the highest."""
    ages = [age for age in ages if age not in (ALL_AGES, UNKNOWN_AGE)]
    bare = sorted(age for age in ages if age.end == BARE)
    labelled = [age for age in ages if age.end != BARE]
    starts = sorted({age.start for age in ages})
    following = dict(pairwise([*starts, OPEN]))
    # Beside "5-9" a plain 6 is one year; beside "80+" alone it may start a group.
    are_single_years = any(age.end != OPEN and age.start >= _FIVE_YEARS for age in labelled)
    widths = [following[age.start] - age.start for age in bare]
    closed = {}
    for position, age in enumerate(bare):
        narrowest_later = min(widths[position:])
        previous = widths[position - 1] if position else OPEN
        # Groups never narrow with age, so a wide step before a narrow one is a gap.
        width = min(widths[position], max(narrowest_later, _YEAR))
        if widths[position] > max(_FIVE_YEARS, previous) and following[age.start] != OPEN:
            width = min(width, max(previous, _FIVE_YEARS)) if position == len(bare) - 2 else width
        end = OPEN if following[age.start] == OPEN else age.start + width
        closed[age] = Age(age.start, age.start + _YEAR if are_single_years else end)
    return closed


def with_exact_ends(ages: list[Age]) -> list[Age]:
    """Life tables write `0-1`, `1-5` for exact ages: a group ends where the next one starts.

    `0-1` is also met before `1-4`. Any other overlap is left as it is.
    """
    starts = {age.start for age in ages}
    closed = [age for age in ages if age.end not in (BARE, OPEN)]
    exact = [a for a in closed if a.end - _YEAR in starts - {a.start} and a.end not in starts]
    if len(exact) < len(closed):
        exact = [age for age in exact if age == Age(0, 2 * _YEAR)]
    return [Age(age.start, age.end - _YEAR) if age in exact else age for age in ages]


def describe_gap(gap: Age) -> str:
    """Word missing ages for a message, in months if they are not whole years."""
    if gap.end == OPEN or not (gap.start % _YEAR or gap.end % _YEAR):
        return str(gap)
    if gap == Age(0, 1):
        return t("reading.first_month")
    return t("reading.months", first=gap.start, last=gap.end)


def cover(span: Age, costs: Mapping[Age, float]) -> list[Age] | None:
    """The cheapest groups that follow one another across `span`, or `None` if there is a gap."""
    best: dict[int, tuple[float, list[Age]]] = {span.start: (0.0, [])}
    for age in sorted(costs):
        if age.start in best and age.start < age.end <= span.end:
            cost, path = best[age.start]
            if age.end not in best or cost + costs[age] < best[age.end][0]:
                best[age.end] = (cost + costs[age], [*path, age])
    return best[span.end][1] if span.end in best else None


def preference(age: Age) -> float:
    """A cost for `cover`: five-year groups first, then finer ones, and a high open age."""
    width = age.end - age.start
    if width == _FIVE_YEARS and age.start % _FIVE_YEARS == 0:
        return 0.0
    return 1.0 if width < _FIVE_YEARS else 10.0 * (width - _FIVE_YEARS / 2)


def gaps(ages: Iterable[Age]) -> list[Age]:
    """The stretches of life that none of the groups covers."""
    missing, reached = [], 0
    for age in [*sorted(ages), Age(OPEN, OPEN)]:
        if age.start > reached:
            missing.append(Age(reached, age.start))
        reached = max(reached, age.end)
    return missing
