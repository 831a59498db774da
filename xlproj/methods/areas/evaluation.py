"""How wrong a projection was, and from that how wrong the next may be."""

from typing import NamedTuple

import numpy as np

from xlproj.methods.checks import Floats, Integers, require_non_negative, require_same_size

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


class ErrorBands(NamedTuple):
    """The 10% and 90% quantiles of ln(counted / projected), by size class, at `horizon` years."""

    quantiles: Floats
    horizon: float


# `auto` from Brazil's 1991 and 2000 censuses against that of 2010; a test recomputes them.
BRAZIL_BANDS = ErrorBands(
    np.array(
        [
            [-0.116, 0.185],
            [-0.114, 0.169],
            [-0.13, 0.14],
            [-0.107, 0.104],
            [-0.074, 0.075],
            [-0.071, 0.07],
        ]
    ),
    10,
)


def error_measures(projected: Floats, observed: Floats) -> Errors:
    """Cells in which nobody was counted have no percentage error, and enter only `squares`."""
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
    return np.digitize(population, SIZE_CLASSES[1:]).astype(np.int64)


def error_bands(sizes: Floats, projected: Floats, observed: Floats, horizon: float) -> ErrorBands:
    """A class with too few areas takes the areas nearest to it in size."""
    errors = np.log(np.maximum(observed, 0.5) / np.maximum(projected, 0.5))
    classes, quantiles = size_class(sizes), []
    for index, bound in enumerate(SIZE_CLASSES):
        members = np.flatnonzero(classes == index)
        if len(members) < FEWEST_ERRORS:
            distance = np.abs(np.log(np.maximum(sizes, 1) / max(1.5 * bound, SIZE_CLASSES[1] / 2)))
            members = np.argsort(distance, kind="stable")[:FEWEST_ERRORS]
        quantiles.append(np.quantile(errors[members], [0.1, 0.9]))
    return ErrorBands(np.array(quantiles), horizon)


def interval(
    projected: Floats, sizes: Floats, ahead: Floats, bands: ErrorBands
) -> tuple[Floats, Floats]:
    """The 80% interval of areas × years, which always holds the projection itself.

    Its width grows as the square root of the horizon.
    """
    low, high = bands.quantiles[size_class(sizes)].T
    widening = np.sqrt(ahead / bands.horizon)
    lowest, highest = (
        np.outer(np.minimum(low, 0), widening),
        np.outer(np.maximum(high, 0), widening),
    )
    return projected * np.exp(lowest), projected * np.exp(highest)
