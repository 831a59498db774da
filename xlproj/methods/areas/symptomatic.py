"""Current population from symptomatic indicators (Foz, section 21.10; FEE 4.1 and Anexo 3).

`then` and `now` are areas × indicators, at the census and at the date of the estimate. Each method
gives provisional values, to be scaled to the parent's total.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.methods.areas.area_totals import require_people
from xlproj.methods.checks import (
    Floats,
    require_count,
    require_non_negative,
    require_positive,
    require_same_size,
)
from xlproj.methods.scaling import ratio, scale_to_parent

_HUBER = 1.345 / 0.6745


class Fit(NamedTuple):
    """A regression's coefficients, and the share of the variance that it explains."""

    coefficients: Floats
    r_squared: float


def least_squares(x: Floats, y: Floats, robust: bool = False) -> Fit:
    """Regress `y` on the columns of `x`, which has a row per area. No constant is added.

    `robust` gives Huber's weights to outliers, such as an area whose registration changed.
    """
    if len(y) <= x.shape[1]:
        raise InputError(t("trends.too_few_areas", areas=len(y), coefficients=x.shape[1]))
    roots = np.ones(len(y))
    for _ in range(20 if robust else 1):
        coefficients = np.linalg.lstsq(x * roots[:, None], y * roots)[0]
        misses = np.abs(y - x @ coefficients)
        roots = np.sqrt(np.minimum(1, ratio(_HUBER * np.median(misses), misses, if_empty=1.0)))
    unexplained = ratio((misses**2).sum(), ((y - y.mean()) ** 2).sum())
    return Fit(coefficients.astype(float), 1 - float(unexplained))


def shares(values: Floats) -> Floats:
    """Give each area's share of its column's total; 0 where that total is zero."""
    return ratio(values, values.sum(axis=0))


def share_ratios(then: Floats, now: Floats) -> Floats:
    """Divide each area's share now by its share then; the result is 1 where it had none."""
    return ratio(shares(now), shares(then), if_empty=1.0)


def pro_rata(population: Floats, then: Floats, now: Floats) -> Floats:
    """Each area has the share of the people that it has of the indicators (FEE, eq. 1)."""
    return np.asarray(shares(now).mean(axis=1))


def proportional(population: Floats, then: Floats, now: Floats) -> Floats:
    """Each area grows as its indicators did (FEE, eq. 2)."""
    return np.asarray(shares(population[:, None] * share_ratios(then, now)).mean(axis=1))


def vital_rates(population: Floats, then: Floats, now: Floats) -> Floats:
    """Estimate each area from the change in its shares of the births and of the deaths.

    This is Bogue's method, with equal weights for the two (FEE, eq. 3).
    """
    require_count("at_census", then.T, 2, t("trends.births_deaths"))
    return ratio_mean(population, then, now)


def ratio_mean(population: Floats, then: Floats, now: Floats) -> Floats:
    """Multiply each area's census count by the mean of its indicators' `share_ratios`.

    That is the mean of the single-indicator estimates (eq. 21.53).
    """
    return np.asarray(population * share_ratios(then, now).mean(axis=1))


def ratio_median(population: Floats, then: Floats, now: Floats) -> Floats:
    """Multiply each area's census count by the median of its indicators' `share_ratios`."""
    return np.asarray(population * np.median(share_ratios(then, now), axis=1))


def regression(population: Floats, then: Floats, now: Floats) -> Floats:
    """Fit the census counts to the indicators then, and apply that fit to the indicators now.

    The regression goes through the origin (eq. 21.51).
    """
    return now @ least_squares(then, population).coefficients


def regression_on_shares(population: Floats, then: Floats, now: Floats) -> Floats:
    """Do as `regression`, but on each area's shares in place of its counts (eq. 21.52)."""
    return regression(shares(population), shares(then), shares(now))


def ratio_correlation_terms(ratios: Floats, dummies: Sequence[Floats]) -> Floats:
    """Build the table that the ratio-correlation method regresses on, with a row per area.

    Its columns are a constant, the indicators' share ratios, and any dummies (FEE 4.1.1.2).
    """
    return np.column_stack([np.ones(len(ratios)), ratios, *dummies])


def ratio_correlation(
    population: Floats, ratios: Floats, dummies: Sequence[Floats], coefficients: Floats
) -> Floats:
    """Each area's share changes as the regression between the censuses says it should."""
    return np.asarray(population * (ratio_correlation_terms(ratios, dummies) @ coefficients))


def fit_ratio_correlation(
    earlier: Floats, later: Floats, then: Floats, now: Floats, dummies: Sequence[Floats]
) -> Fit:
    """Learn how the areas' shares of people followed their shares of the indicators.

    Here `then` and `now` are the indicators at the `earlier` and at the `later` census.
    """
    require_same_size(earlier=earlier, later=later)
    require_positive(earlier=earlier, later=later)
    terms = ratio_correlation_terms(share_ratios(then, now), dummies)
    return least_squares(terms, share_ratios(earlier, later))


def to_parent(provisional: Floats, population: Floats, parent_total: float) -> Floats:
    """Scale provisional estimates to the parent's total, refusing any that is negative."""
    require_non_negative(population=population)
    require_positive(parent_total=parent_total)
    return scale_to_parent(require_people(provisional), parent_total)


def blend(estimate: Floats, projection: Floats, years_after: float) -> Floats:
    """Mix an estimate with a projection, trusting the estimate more as the census ages.

    FEE's weights are 1:4, 2:3, 3:2 and 4:1 in the years after a census; from the fifth year on, the
    estimate stands alone.
    """
    weight = float(np.clip(years_after / 5, 0, 1))
    return weight * estimate + (1 - weight) * projection


METHODS: dict[str, Callable[[Floats, Floats, Floats], Floats]] = {
    "ratio-median": ratio_median,
    "ratio-mean": ratio_mean,
    "pro-rata": pro_rata,
    "proportional": proportional,
    "vital-rates": vital_rates,
    "regression": regression,
    "regression-shares": regression_on_shares,
}
