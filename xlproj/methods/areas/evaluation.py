"""How wrong a projection was, once a census has shown it."""

from typing import NamedTuple

import numpy as np

from xlproj.methods.checks import Floats, Integers, require_non_negative, require_same_size
from xlproj.methods.scaling import ratio

# The lower bounds of the size classes, in people at the latest census.
SIZE_CLASSES = (0, 5_000, 10_000, 20_000, 50_000, 100_000)
FEWEST_ERRORS = 30


class Errors(NamedTuple):
    """Percentages, but for `squares` and `count_compared`."""

    medape: float
    mape: float
    mean_error: float
    within_5: float
    within_10: float
    squares: float
    count_compared: int


def error_measures(projected: Floats, observed: Floats) -> Errors:
    """Sum up the errors of a projection against what was observed.

    Cells in which nobody was counted have no percentage error, and enter only `squares`.
    """
    require_same_size(projected=projected, observed=observed)
    require_non_negative(projected=projected, observed=observed)
    squares = float(((projected - observed) ** 2).sum())
    errors = 100 * (projected[observed > 0] / observed[observed > 0] - 1)
    if not errors.size:
        return Errors(np.nan, np.nan, np.nan, np.nan, np.nan, squares, 0)
    sizes = np.abs(errors)
    within_5, within_10 = (100 * float((sizes <= limit + 1e-9).mean()) for limit in (5, 10))
    means = float(np.median(sizes)), float(sizes.mean()), float(errors.mean())
    return Errors(*means, within_5, within_10, squares, errors.size)


def size_class(population: Floats) -> Integers:
    """Which of `SIZE_CLASSES` each population falls in."""
    return np.digitize(population, SIZE_CLASSES[1:]).astype(np.int64)


def median_errors(projected: Floats, observed: Floats) -> Floats:
    """The median signed percentage error in each column; NaN if nobody was counted in it."""
    errors = (100 * (x[n > 0] / n[n > 0] - 1) for x, n in zip(projected.T, observed.T, strict=True))
    return np.array([np.median(each) if each.size else np.nan for each in errors])


def bias_by_age(projected: Floats, observed: Floats) -> Floats:
    """For areas × sexes × ages, the median signed error of each age's share of its area.

    Shares leave out the error of the area's total, so this is the fault of the ages alone.
    """
    by_age = (each.sum(axis=1) for each in (projected, observed))
    return median_errors(*(ratio(each, each.sum(axis=1, keepdims=True)) for each in by_age))
