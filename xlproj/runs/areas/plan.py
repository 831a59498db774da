"""Which method each stage of the main job uses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xlproj.catalogue import t
from xlproj.errors import warn
from xlproj.methods.areas import area_totals
from xlproj.methods.areas.area_totals import Base
from xlproj.methods.checks import Floats
from xlproj.notices import Notice
from xlproj.runs.areas.align import Counts
from xlproj.runs.declarations.settings import AreaSettings

TotalsMethod = Callable[[Base, Counts], Floats]
"""Gives units × years."""

# Chosen on the states with odd codes; tests/benchmarks/tuning.py repeats the choice.
DAMPING, TOTALS_WEIGHT = 0.8, 0.5
# DCC multiplies every area's past change by the parent's future growth over its past growth.
_MOST_LEVERAGE = 3


@dataclass(frozen=True)
class Plan:
    """Where the totals come from, and where the sexes and ages."""

    totals: TotalsMethod | None  # None: from the cohorts alone
    ages: str = "auto"
    totals_weight: float = 1.0  # of `totals`, against the cohorts' own
    birth_age: int = 0
    coverage: str = "auto"
    notices: Sequence[Notice] = ()  # about the inputs that `totals` was made from
    damping: float = DAMPING


def plan_for(
    settings: AreaSettings, totals: TotalsMethod | None = None, notices: Sequence[Notice] = ()
) -> Plan:
    """The plan that the settings name. `totals` stands for a method that needs other inputs."""
    method, common = settings.method, (settings.birth_age, settings.coverage, notices)
    if method.startswith("cohort-ratios"):
        return Plan(None, method, 1.0, *common)
    weight = TOTALS_WEIGHT if method == settings.ages == "auto" and totals is None else 1.0
    return Plan(totals or _from_censuses(method), settings.ages, weight, *common)


def _from_censuses(method: str) -> TotalsMethod:
    def totals(base: Base, counts: Counts) -> Floats:
        projected = area_totals.METHODS[method](base)
        leverage = area_totals.dcc_leverage(base)
        if method == "dcc" and leverage > _MOST_LEVERAGE * max(1.0, base.periods[-1]):
            year = int(counts.years[1] + base.ahead[-1])
            warn(t("project.leverage", leverage=leverage, year=year))
        return projected

    return totals
