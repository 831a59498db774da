"""The children born since a census, from their registered births.

Registers are uneven: a town with a maternity ward gains births that belong to its neighbours, and
remote places lose some. So each area's births are first multiplied by its own ratio of the children
that the census counted to the births of those same cohorts.
"""

from typing import NamedTuple

import numpy as np

from xlproj.methods.areas.signs import Series
from xlproj.methods.checks import Floats
from xlproj.methods.scaling import ratio


class Settings(NamedTuple):
    """How far the births are believed."""

    trust: float  # in a cohort's births, at age 0, against the projection of the ages
    fading: float  # the share of that trust which is lost with each year of age
    own_ratio: float  # the part of the area's own ratio that lasts
    growth: float  # how far a cohort has grown with its area since it was born


# Chosen on the states with odd codes; tests/benchmarks/fit_births.py repeats the choice.
SETTINGS = Settings(trust=0.7, fading=0.05, own_ratio=0.8, growth=0.3)
_COMPARED_AGES = 5
# With this many births, chance and a real difference of ratio are about equally likely.
_EVEN_BIRTHS = 100
_WIDEST_RATIO = 2.0
_LINGERS = 0.8  # what the next cohort keeps of the gap of the last ones that were registered


def cohort_births(births: Series, born: Floats) -> Floats:
    """Areas × cohorts: the births of the twelve months up to mid-year of each year `born`.

    NaN where the register does not reach that far.
    """
    if not births.years.size:
        return np.full((len(births.values), len(born)), np.nan)
    eye = np.eye(len(births.years))
    weights = np.array([np.interp(born - 0.5, births.years, each) for each in eye])
    is_covered = (born >= births.years[0] + 1) & (born <= births.years[-1] + 1)
    return np.where(is_covered, births.values @ weights, np.nan)


def own_ratios(children: Floats, births: Series, census: int) -> Floats:
    """The log of each area's counted children per registered birth, against that of them all.

    `children` is the census as areas × single ages. Without births before it, the ratios are 0.
    """
    registered = cohort_births(births, census - np.arange(_COMPARED_AGES, dtype=float))
    is_known = ~np.isnan(registered)
    counted, born = (
        (each * is_known).sum(axis=1)
        for each in (children[:, :_COMPARED_AGES], np.nan_to_num(registered))
    )
    expected = born * ratio(counted.sum(), born.sum())
    logs = np.clip(
        np.log((counted + 1) / (expected + 1)), *np.log([1 / _WIDEST_RATIO, _WIDEST_RATIO])
    )
    return np.asarray(logs * born / (born + _EVEN_BIRTHS))


def factors(
    projected: Floats,
    growth: Floats,
    ratios: Floats,
    births: Series,
    census: int,
    year: int,
    settings: Settings,
) -> Floats:
    """What to multiply areas × single ages by in `year`, so that the young follow their births.

    `growth` is each area's log growth since the census, and `ratios` its `own_ratios`.
    """
    ages = np.arange(min(year - census, projected.shape[1] - 1))
    result = np.ones_like(projected)
    registered = cohort_births(births.until(year), (year - ages).astype(float))
    has_figures, is_covered = ~np.isnan(births.values[:, 0]), ~np.isnan(registered).all(axis=0)
    if not is_covered.any():
        return result
    since_birth = np.outer(growth, ages / (year - census))
    expected = (registered + 0.5) * np.exp(
        settings.own_ratio * ratios[:, None] + settings.growth * since_birth
    )
    gaps = np.zeros(expected.shape)
    cells = np.ix_(has_figures, is_covered)
    own, young = expected[cells], projected[:, ages][cells] + 0.5
    gaps[cells] = np.log(own / own.sum(axis=0) * young.sum(axis=0) / young)
    youngest = int(is_covered.argmax())
    lingering = _LINGERS ** (youngest - ages[:youngest])
    gaps[:, :youngest] = np.outer(gaps[:, is_covered][:, :3].mean(axis=1), lingering)
    result[:, ages] = np.exp(gaps * settings.trust * (1 - settings.fading) ** ages)
    return result
