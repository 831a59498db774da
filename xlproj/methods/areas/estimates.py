"""The pieces of an estimate that pools the areas of many parents, comparing each with its own.

`families` has, for each parent, the rows of its areas. Other rows come out as zero.
"""

from collections.abc import Sequence

import numpy as np

from xlproj.methods.areas import area_totals, symptomatic
from xlproj.methods.checks import Flags, Floats, Indices
from xlproj.methods.scaling import ratio

Families = Sequence[Indices]


def shares_within(values: Floats, families: Families) -> Floats:
    """Each area's share of its parent's sum, in every column."""
    result = np.zeros_like(values)
    for rows in families:
        result[rows] = symptomatic.shares(values[rows])
    return result


def centred_within(values: Floats, families: Families, among: Indices) -> Floats:
    """How far each of the rows `among` is from their mean in its parent."""
    result = np.zeros_like(values)
    for rows in (np.intersect1d(family, among) for family in families):
        if rows.size:
            result[rows] = values[rows] - values[rows].mean(axis=0)
    return result


def trends_within(earlier: Floats, later: Floats, interval: int, families: Families) -> Floats:
    """The yearly growth, relative to its parent's, that each area is likely to keep."""
    rates = np.zeros(len(later))
    for rows in families:
        if interval and earlier[rows].any() and later[rows].any():
            rates[rows] = area_totals.lasting_rates(earlier[rows], later[rows], interval)
    return rates


def filled_per_head(
    values: Floats, missing: Flags, people: Floats, families: Families, if_none: float = 0.0
) -> Floats:
    """Give an area without a figure the others' rate per head, or `if_none` if none has one."""
    values = values.copy()
    for rows in families:
        known, absent = rows[~missing[rows]], rows[missing[rows]]
        values[absent] = people[absent] * ratio(values[known].sum(), people[known].sum(), if_none)
    return np.nan_to_num(values)


def account(
    earlier: Floats,
    later: Floats,
    interval: int,
    ahead: float,
    families: Families,
    increase: Floats | None = None,
    past_increase: Floats | None = None,
) -> Floats:
    """The census, plus births less deaths since, with the lasting part of past migration.

    `increase` is births less deaths in the `ahead` years since the census, and `past_increase` the
    same between the censuses. Without them the whole past trend stands in.
    """
    years = area_totals.trend_years(np.array(ahead))
    if increase is None or (past_increase is None and interval):
        return np.asarray(later * np.exp(years * trends_within(earlier, later, interval, families)))
    moved = 0 if past_increase is None else later - earlier - past_increase
    without_moves = later * np.exp(-ratio(2 * moved, earlier + later))
    rates = trends_within(without_moves * (earlier > 0), later, interval, families)
    return np.asarray(np.maximum(later + increase, later / 2) * np.exp(years * rates))


def fit_growth(
    terms: Floats, earlier: Floats, later: Floats, families: Families, among: Indices
) -> symptomatic.Fit:
    """Regress the log growth between two censuses on `terms`, within parents, for `among`."""
    growth = np.log(np.where(earlier * later > 0, ratio(later, earlier), 1))
    x, y = (centred_within(each, families, among)[among] for each in (terms, growth))
    return symptomatic.least_squares(x, y, robust=True)


def grown(census: Floats, terms: Floats, coefficients: Floats, families: Families) -> Floats:
    """The census, grown as `fit_growth`'s coefficients say of the `terms` since."""
    centred = centred_within(terms, families, np.concatenate(families))
    return np.asarray(census * np.exp(centred @ coefficients))


def share_out(growth: Floats, base: area_totals.Base, trend: Floats | None = None) -> Floats:
    """The units' totals in each year, from their estimated `growth` against each other.

    Nothing is known of the rest's indicators, so the `trend` says how much it takes.
    """
    shares = symptomatic.shares(base.later[: len(growth), None] * growth)
    if not base.has_rest:
        return shares * base.parent_totals
    rest = (area_totals.auto_totals(base) if trend is None else trend)[-1]
    return np.vstack([shares * (base.parent_totals - rest), rest])


def then_projected(growth: Floats, projected: Floats, base: area_totals.Base) -> Floats:
    """Totals that follow `growth` in the first years, and from its last the `projected` changes."""
    last = growth.shape[1] - 1
    since = ratio(projected, projected[:, last, None], if_empty=1.0)[: len(growth), last + 1 :]
    return share_out(np.hstack([growth, growth[:, -1:] * since]), base, projected)
