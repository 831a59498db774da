"""The fifth and sixth stages: make the ages meet the totals and the parent, in whole people."""

from collections.abc import Sequence

import numpy as np

from xlproj.methods.biproportional import fit_sexes_and_ages
from xlproj.methods.checks import Floats, Integers
from xlproj.methods.scaling import whole_people
from xlproj.runs.areas.ages import Ages
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.plan import Plan
from xlproj.runs.areas.totals import Totals


def fit(
    family: Family, years: Sequence[int], totals: Totals | None, ages: Ages, plan: Plan
) -> Floats:
    """Years × units × sexes × ages, adding up to each unit's total and to each of the parent's."""
    if totals is None:
        return ages.values
    if ages.values.shape[-1] == 1:
        return totals.values[:, :, None, None]
    own = ages.values.sum(axis=(2, 3))
    sums = plan.totals_weight * totals.values + (1 - plan.totals_weight) * own
    parents = map(family.counts.parent.at, years)
    return np.array(list(map(fit_sexes_and_ages, ages.values, sums, parents)))


def round_people(family: Family, years: Sequence[int], fitted: Floats) -> Integers:
    """Areas × years × sexes × ages, with any rest last, in whole people that keep the parent."""
    by_year = [
        whole_people(family.by_area(values), family.counts.parent.at(year))
        for year, values in zip(years, fitted, strict=True)
    ]
    return np.stack(by_year, axis=1)
