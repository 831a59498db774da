"""The stages that make the ages meet the totals and the parent, and then whole people."""

import numpy as np

from xlproj.methods.biproportional import fit_around, fit_sexes_and_ages
from xlproj.methods.checks import Floats, Integers
from xlproj.methods.scaling import whole_people, whole_table
from xlproj.runs.areas.ages import Ages
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.totals import Totals


def fit(totals: Totals | None, ages: Ages) -> Floats:
    """Years × units × sexes × ages, adding up to each unit's total and to each of the parent's."""
    if ages.values.shape[1] == 1:
        return ages.parents[:, None]
    if totals is None:
        return ages.values
    if ages.values.shape[-1] == 1:
        return totals.values[:, :, None, None]
    if ages.held is None:
        return np.array(list(map(fit_sexes_and_ages, ages.values, totals.values, ages.parents)))
    return np.array(list(map(fit_around, ages.held, ages.values, totals.values, ages.parents)))


def round_people(family: Family, fitted: Floats, ages: Ages) -> Integers:
    """Areas × years × sexes × ages, with any rest last, in whole people that keep the parent.

    Single ages are so many that rounding each alone would move a village's total, so they keep
    the areas' totals too.
    """
    by_area = np.array(list(map(family.by_area, fitted))) if family.is_pooled else fitted
    if ages.held is None:
        return np.stack(list(map(whole_people, by_area, ages.parents)), axis=1)
    whole = whole_table(by_area.reshape(*by_area.shape[:2], -1))
    return whole.reshape(by_area.shape).swapaxes(0, 1)
