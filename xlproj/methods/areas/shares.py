"""Small-area totals from each area's share of the parent's population (Foz, section 21.7.2)."""

from dataclasses import dataclass

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError, warn
from xlproj.methods.checks import (
    Floats,
    refuse,
    require_count,
    require_non_negative,
    require_positive,
    require_same_size,
)
from xlproj.methods.curves import falling_logistic


@dataclass(frozen=True)
class LogisticShares:
    """The projected population and the steps that lead to it, each with a row per area.

    They are the columns of Foz's Table 21.4.
    """

    census_positions: Floats  # (1) and (2): the share's place between its limits, 0 to 1
    census_logits: Floats  # (3) and (4)
    logits: Floats  # (5), a column per year from here on
    positions: Floats  # (6)
    shares: Floats  # (7), before they are made to sum to 1
    population: Floats


def logistic_shares(
    earlier: Floats,
    later: Floats,
    parent_totals: Floats,
    census_years: Floats,
    years: Floats,
    lower: Floats,
    upper: Floats,
) -> LogisticShares:
    """Carry each area's share along a logistic curve between its limits (eq. 21.36, 21.37)."""
    require_same_size(earlier=earlier, later=later, lower=lower, upper=upper)
    require_same_size(parent_totals=parent_totals, years=years)
    require_count("census_years", census_years, 2, t("totals.two_censuses"))
    require_positive(earlier=earlier, later=later)
    require_non_negative(parent_totals=parent_totals, lower=lower)
    refuse("upper", upper, upper > 1, "totals.limit_above_one")
    if census_years[1] <= census_years[0]:
        raise InputError(t("totals.census_order"))
    for name, counts in (("earlier", earlier), ("later", later)):
        share = counts / counts.sum()
        refuse(name, share, (share <= lower) | (share >= upper), "totals.share_outside_limits")

    floor, span = lower[:, None], (upper - lower)[:, None]
    counts = np.column_stack([earlier, later])
    census_positions = (counts / counts.sum(axis=0) - floor) / span
    census_logits = np.log(1 / census_positions - 1) / 2
    periods_ahead = (years - census_years[1]) / (census_years[1] - census_years[0])
    logits = census_logits[:, 1:] + np.diff(census_logits) * periods_ahead
    positions = falling_logistic(2 * logits)
    shares = floor + span * positions
    adjusted = shares / shares.sum(axis=0)
    if (
        outside := np.argwhere((adjusted < floor - 1e-12) | (adjusted > floor + span + 1e-12))
    ).size:
        area, year = outside[0]
        found = {"position": area + 1, "year": years[year], "share": adjusted[area, year]}
        warn(t("totals.adjusted_outside_limits", lower=lower[area], upper=upper[area], **found))
    population = adjusted * parent_totals
    return LogisticShares(census_positions, census_logits, logits, positions, shares, population)
