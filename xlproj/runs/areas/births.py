"""The stage that sizes the cohorts born since the census by their registered births."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlproj.methods.areas import signs, young_cohorts
from xlproj.methods.areas.levels import pooled
from xlproj.methods.scaling import ratio
from xlproj.runs.areas.ages import Ages
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.plan import Plan
from xlproj.runs.areas.totals import Totals


def follow_births(
    family: Family, ages: Ages, totals: Totals | None, years: Sequence[int], plan: Plan
) -> Ages:
    """The same table with other children. Only `auto`'s single ages can tell the cohorts apart."""
    if plan.births is None or ages.held is None or totals is None:
        return ages
    counts, last = family.counts, family.counts.years[1]
    own = pooled(plan.births.values[counts.rows], counts.units)
    unknown = np.full((int(family.has_rest), own.shape[1]), np.nan)
    births, _ = signs.without_jumps(
        signs.Series(plan.births.years, np.vstack([own, unknown])), last
    )
    ratios = young_cohorts.own_ratios(ages.start.sum(axis=1), births, last)
    sizes, values = ages.start.sum(axis=(1, 2)), ages.values.copy()
    for table, held, sums, year in zip(values, ages.held, totals.values, years, strict=True):
        households = np.maximum(sums - held.sum(axis=(1, 2)), 0)
        table *= ratio(households, table.sum(axis=(1, 2)))[:, None, None]
        sized = table.sum(axis=1)
        growth = np.log((sums + 1) / (sizes + 1))
        table *= young_cohorts.factors(
            sized, growth, ratios, births, last, year, young_cohorts.SETTINGS
        )[:, None]
    return replace(ages, values=values)
