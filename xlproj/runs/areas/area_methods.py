"""The small-area methods, applied to a family."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import warn
from xlproj.methods.areas import area_totals, cohort_ratios
from xlproj.methods.areas.area_totals import Base
from xlproj.methods.biproportional import fit_biproportional
from xlproj.methods.checks import Floats
from xlproj.methods.interpolation import interpolate_linear
from xlproj.methods.scaling import area_shares, scale_to_parent
from xlproj.runs.areas.family import Counts, Family

TotalsMethod = Callable[[Base, Counts], Floats]
"""Gives comparable areas × years."""

# Chosen on the states with odd codes; tests/benchmarks/tuning.py repeats the choice.
DAMPING, TOTALS_WEIGHT = 0.8, 0.5
# DCC multiplies every area's past change by the parent's future growth over its past growth.
_MOST_LEVERAGE = 3
# Zeros in a seed would keep an area from ever having people of that age.
_LEAST_SEED = 1e-3


@dataclass(frozen=True)
class Plan:
    """Where the totals come from, and where the sexes and ages."""

    totals: TotalsMethod | None  # None: from the cohorts alone
    ages: str = "auto"
    totals_weight: float = 1.0  # of `totals`, against the cohorts' own
    birth_age: int = 0
    damping: float = DAMPING


@dataclass(frozen=True)
class Projection:
    """`values` is years × units × sexes × ages; `factors` is K, units × sexes × (ages − 1)."""

    values: Floats
    factors: Floats | None = None
    floored: dict[int, int] = field(default_factory=dict)  # unit -> first year below zero


def plan_for(method: str, ages: str, birth_age: int, totals: TotalsMethod | None = None) -> Plan:
    if method.startswith("cohort-ratios"):
        return Plan(None, method, birth_age=birth_age)
    weight = TOTALS_WEIGHT if method == ages == "auto" and totals is None else 1.0
    return Plan(totals or _from_censuses(method), ages, weight, birth_age)


def project_family(family: Family, counts: Counts, years: Sequence[int], plan: Plan) -> Projection:
    parents = np.array([family.parent.at(year) for year in years])
    if len(family.later) == 1:
        return Projection(parents[:, None], np.ones_like(family.later[:, :, 1:]))
    seeds, factors = np.array([family.later] * len(years)), None
    has_ages = family.later.shape[2] > 1
    if has_ages and plan.ages != "biproportional":
        seeds, factors = _by_cohort_ratios(family, years, plan)
    if plan.totals is None:
        return Projection(seeds, factors)

    totals, floored = _totals(family, counts, years, plan.totals)
    if not has_ages:
        return Projection(totals[:, :, None, None], floored=floored)
    totals = plan.totals_weight * totals + (1 - plan.totals_weight) * seeds.sum(axis=(2, 3))
    fitted = [
        fit_biproportional(
            np.maximum(seed, _LEAST_SEED).reshape(len(seed), -1), rows, parent.ravel(), 1e-9
        )
        for seed, rows, parent in zip(seeds, totals, parents, strict=True)
    ]
    return Projection(np.reshape(fitted, seeds.shape), factors, floored)


def growth_factors(family: Family, shrink: bool) -> Floats:
    factors = np.empty((len(family.later), 2, family.later.shape[2] - 1))
    own = len(factors) - family.has_rest
    for sex in range(2):
        earlier, later = family.earlier[:, sex], family.later[:, sex]
        whole = (earlier.sum(axis=0), later.sum(axis=0))
        # The rest is no typical area: its size would make the others' differences look like chance.
        for units, shrunk in ((slice(own), shrink), (slice(own, None), False)):
            factors[units, sex] = cohort_ratios.growth_factors(
                earlier[units], later[units], *whole, family.interval, shrunk
            )
    factors[own:] = 1 + family.rest_trust * (factors[own:] - 1)
    factors[family.is_new] = 1.0
    return factors


def comparable_totals(family: Family) -> tuple[Floats, Floats]:
    """The two censuses' totals, a new area being given the past in which it grew as its parent."""
    earlier, later = family.earlier.sum(axis=(1, 2)), family.later.sum(axis=(1, 2))
    whole = earlier.sum()
    as_parent = later * whole / later.sum()
    supposed = np.where(family.is_new, as_parent, 0.0)
    continuing = np.where(later > 0, earlier, 0.0)
    if family.has_rest and not family.is_new[-1]:
        supposed[-1] = np.interp(family.rest_trust, [0, 1], [as_parent[-1], continuing[-1]])
        continuing[-1] = 0
    return supposed + scale_to_parent(continuing, max(whole - supposed.sum(), 0)), later


def _from_censuses(method: str) -> TotalsMethod:
    def totals(base: Base, counts: Counts) -> Floats:
        projected = area_totals.METHODS[method](base)
        leverage = (base.parent_totals[-1] - base.later.sum()) / (
            (base.later - base.earlier).sum() or 1
        )
        if method == "dcc" and leverage > _MOST_LEVERAGE * max(1.0, base.periods[-1]):
            warn(
                t("project.leverage", leverage=leverage, year=int(counts.years[1] + base.ahead[-1]))
            )
        return projected

    return totals


def _totals(
    family: Family, counts: Counts, years: Sequence[int], method: TotalsMethod
) -> tuple[Floats, dict[int, int]]:
    """Years × units, never negative, and the units that had to be raised to zero."""
    earlier, later = comparable_totals(family)
    parent_totals = np.array([family.parent.at(year).sum() for year in years])
    if not family.parent.covers(family.years[1]):
        gap = family.parent.rough_total(family.years[1]) / later.sum() - 1
        warn(t("project.gap_as_growth", year=family.years[1], gap=gap))
    # A rounding error is no reversal of growth.
    asked = np.where(np.isclose(parent_totals, later.sum(), rtol=1e-12), later.sum(), parent_totals)
    ahead = np.array(years, float) - family.years[1]
    values = method(
        Base(earlier, later, asked, family.interval or 1, ahead, family.has_rest), counts
    )
    negative = (values < 0) & (later[:, None] > 0)
    floored = {
        int(unit): years[negative[unit].argmax()] for unit in np.flatnonzero(negative.any(axis=1))
    }
    return scale_to_parent(np.maximum(values, 0) * (later[:, None] > 0), parent_totals).T, floored


def _by_cohort_ratios(family: Family, years: Sequence[int], plan: Plan) -> tuple[Floats, Floats]:
    factors = growth_factors(family, shrink=plan.ages != "cohort-ratios")
    step_years = np.arange(family.years[1], max(years) + 5, 5, dtype=float)
    powers = np.ones(len(step_years) - 1)
    if plan.ages == "auto":
        factors = factors**plan.damping
        powers = np.diff(area_totals.trend_years(step_years - step_years[0])) / 5
    fertility = cohort_ratios.relative_fertility(family.later)
    if family.has_rest:  # its children are largely the undercount
        fertility[-1] = 1 + family.rest_trust * (fertility[-1] - 1)
    steps = [family.later]
    for year, power in zip(step_years[1:], powers, strict=True):
        parent = family.parent.at(year)
        steps.append(
            cohort_ratios.step_cohort_ratios(
                steps[-1], factors**power, fertility, parent, plan.birth_age
            )
        )
    # Between the steps it is the shares that move smoothly; the parent has its own cohort waves.
    shares = np.array(list(map(area_shares, steps)))
    values = [
        interpolate_linear(year, step_years, shares) * family.parent.at(year) for year in years
    ]
    return np.array(values), factors
