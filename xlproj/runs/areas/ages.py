"""The fourth stage: how each unit's people will be spread over sexes and ages."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlproj.methods.areas import area_totals, cohort_steps
from xlproj.methods.checks import Floats
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.plan import Plan


@dataclass(frozen=True)
class Ages:
    """`values` is years × units × sexes × ages; `factors` is K, units × sexes × (ages − 1)."""

    values: Floats
    factors: Floats | None = None


def project_ages(family: Family, years: Sequence[int], plan: Plan) -> Ages:
    """A first table for each year, which does not yet have the units' totals."""
    parent, (first, last) = family.counts.parent, family.counts.years
    parents = np.array([parent.at(year) for year in years])[:, None]
    if len(family.later) == 1:
        return Ages(parents, np.ones_like(family.later[:, :, 1:]))
    if family.later.shape[2] == 1 or plan.ages == "biproportional":
        return Ages(np.array([family.later] * len(years)))

    shrink = plan.ages != "cohort-ratios"
    factors = cohort_steps.unit_factors(
        family.earlier, family.later, last - first, shrink, family.rest_trust
    )
    steps = np.arange(0, max(years) - last + 5, 5, dtype=float)
    powers = np.ones(len(steps) - 1)
    if plan.ages == "auto":
        factors = factors**plan.damping
        powers = np.diff(area_totals.trend_years(steps)) / 5
    shares = cohort_steps.cohort_shares(
        family.later,
        [factors**power for power in powers],
        [parent.at(last + step) for step in steps[1:]],
        np.array(years, float) - last,
        plan.birth_age,
        family.rest_trust,
    )
    return Ages(shares * parents, factors)
