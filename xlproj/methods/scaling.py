"""Making areas add up to their parent: in proportion, and in whole people."""

import numpy as np
from numpy.typing import ArrayLike

from xlproj.methods.checks import Floats, Integers


def ratio(numerator: ArrayLike, denominator: ArrayLike, if_empty: float = 0.0) -> Floats:
    """Divide, giving `if_empty` where the denominator is zero."""
    result = np.full(np.broadcast(numerator, denominator).shape, if_empty)
    np.divide(numerator, denominator, out=result, where=np.not_equal(denominator, 0))
    return result


def area_shares(population: Floats) -> Floats:
    """Each area's share of every cell. A cell empty in all areas is shared by the areas' sizes."""
    sizes = population.sum(axis=tuple(range(1, population.ndim)), keepdims=True)
    weights = np.where(population.any(axis=0), population, sizes)
    return ratio(weights, weights.sum(axis=0), if_empty=1 / len(population))


def scale_to_parent(population: Floats, parent: ArrayLike) -> Floats:
    """Scale the areas (first axis) so that every cell adds up to the parent's."""
    return np.asarray(area_shares(population) * np.asarray(parent, dtype=float))


def round_half_up(values: ArrayLike) -> Floats:
    """Round counts as a spreadsheet does; numpy would round halves to even."""
    rounded: Floats = np.floor(np.asarray(values, dtype=float) + 0.5)
    return rounded


def whole_people(population: Floats, parent: ArrayLike) -> Integers:
    """Share the parent, rounded, among the areas (first axis) by largest remainders.

    Equal remainders favour the area that comes first.
    """
    totals = round_half_up(parent)
    exact = scale_to_parent(population, totals)
    whole = np.floor(exact)
    order = np.argsort(whole - exact, axis=0, kind="stable")
    rank = np.empty_like(order)
    np.put_along_axis(rank, order, np.indices(order.shape)[0], axis=0)
    rounded: Floats = whole + (rank < totals - whole.sum(axis=0))
    return rounded.astype(np.int64)


def whole_cells(population: Floats) -> Integers:
    """Round sexes × ages (the last two axes) so that each population keeps its rounded total."""
    cells = np.moveaxis(population.reshape(*population.shape[:-2], -1), -1, 0)
    return np.moveaxis(whole_people(cells, cells.sum(axis=0)), 0, -1).reshape(population.shape)
