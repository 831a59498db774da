"""Which method each stage of the main job uses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlproj.catalogue import t
from xlproj.errors import InputError, warn
from xlproj.inputs.tables.lists.special import Establishment, SpecialTable
from xlproj.methods.areas import area_totals
from xlproj.methods.areas.area_totals import Base
from xlproj.methods.areas.signs import Series
from xlproj.methods.checks import Floats
from xlproj.notices import Notice
from xlproj.runs.areas.align import Aligned, Counts
from xlproj.runs.areas.level import Family
from xlproj.runs.declarations.settings import AreaSettings

TotalsMethod = Callable[[Base, Counts], Floats]
"""Gives units × years."""

# DCC multiplies every area's past change by the parent's future growth over its past growth.
_MOST_LEVERAGE = 3


class Coefficient(NamedTuple):
    """One figure of the regression behind a year's estimate."""

    year: int
    term: str
    value: float
    parent: str = ""  # if each parent has its own


class Estimated(NamedTuple):
    """What the indicators say of one family."""

    growth: Floats  # since the census, against each other: units × years, without the rest
    coefficients: Sequence[Coefficient] = ()
    notices: Sequence[Notice] = ()


class Estimate(NamedTuple):
    """How `auto` follows indicators. `growth` takes a family, its households, and years."""

    until: int  # the last year that they reach
    growth: Callable[[Family, tuple[Floats, Floats], Sequence[int]], Estimated]
    gain: float  # its errors after ten years, over a projection's


@dataclass(frozen=True)
class Plan:
    """Where the totals come from, and where the sexes and ages."""

    totals: TotalsMethod | None  # None: from the cohorts alone
    ages: str = "auto"
    is_auto: bool = False  # the totals are `auto`'s, which follow the ages and special populations
    birth_age: int = 0
    coverage: str = "auto"
    finds_special: bool = True
    notices: Sequence[Notice] = ()  # about the inputs that the plan was made from
    declared: Mapping[str, Sequence[Establishment]] = field(default_factory=dict)  # by area
    estimate: Estimate | None = None
    births: Series | None = None  # registered, for all the job's areas


def plan_for(
    settings: AreaSettings, totals: TotalsMethod | None = None, notices: Sequence[Notice] = ()
) -> Plan:
    """The plan that the settings name. `totals` stands for a method that needs other inputs."""
    by_cohorts = settings.method.startswith("cohort-ratios")
    return Plan(
        totals=None if by_cohorts else totals or _from_censuses(settings.method),
        ages=settings.method if by_cohorts else settings.ages,
        is_auto=settings.method == "auto" and totals is None,
        birth_age=settings.birth_age,
        coverage=settings.coverage,
        finds_special=settings.find_special == "auto",
        notices=notices,
    )


def with_special(plan: Plan, aligned: Aligned, table: SpecialTable | None) -> Plan:
    """The plan with the analyst's own prisons, garrisons and campuses, if it can use them."""
    if table is None:
        return plan
    if not (plan.is_auto if aligned.open_age is None else plan.ages == "auto"):
        unused = Notice(t("special.unusable", source=table.source))
        return replace(plan, notices=[*plan.notices, unused])
    declared: dict[str, list[Establishment]] = {}
    for row in table.rows:
        key = aligned.censuses.index.find(row.area, row.place)
        if key is None:
            raise InputError(t("project.move_absent", place=row.place, area=str(row.area)))
        declared.setdefault(key, []).append(row)
    return replace(plan, declared=declared)


def _from_censuses(method: str) -> TotalsMethod:
    def totals(base: Base, counts: Counts) -> Floats:
        projected = area_totals.METHODS[method](base)
        leverage = area_totals.dcc_leverage(base)
        if method == "dcc" and leverage > _MOST_LEVERAGE * max(1.0, base.periods[-1]):
            year = int(counts.years[1] + base.ahead[-1])
            warn(t("project.leverage", leverage=leverage, year=year))
        return projected

    return totals
