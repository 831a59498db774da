"""The methods for totals that need more than censuses: ProjPeq, and the growth matrix."""

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.tables.measures import MeasureTable
from xlproj.inputs.tables.movers import Movers
from xlproj.methods.areas import area_totals
from xlproj.methods.areas.area_totals import Base
from xlproj.methods.checks import Floats
from xlproj.methods.scaling import ratio
from xlproj.notices import Notice
from xlproj.runs.areas.area_job import AreaJob
from xlproj.runs.areas.area_methods import TotalsMethod
from xlproj.runs.areas.family import Counts, pooled
from xlproj.runs.areas.indicators import Indicators
from xlproj.runs.results.result import given


def structural_method(
    method: str, job: AreaJob, indicators: MeasureTable | None, movers: Movers | None
) -> TotalsMethod | None:
    """`None` if `method` is not one of these."""
    if method == "projpeq":
        if indicators is None:
            raise InputError(t("project.needs_indicators"))
        return _projpeq(job, Indicators(indicators, job))
    if method == "growth-matrix":
        if movers is None:
            raise InputError(t("project.needs_movers"))
        return _growth_matrix(job, movers)
    for unused in given(indicators, movers):
        job.notices.append(Notice(t("project.unused_input", source=unused.source)))
    return None


def _projpeq(job: AreaJob, indicators: Indicators) -> TotalsMethod:
    first, last = job.census_years
    births, deaths = indicators.require_vital(first, last)
    increase = (births.between(first, last, last) - deaths.between(first, last, last)) / (
        last - first
    )
    people = (job.counts[0] + job.counts[1]).sum(axis=(1, 2)) / 2

    def totals(base: Base, counts: Counts) -> Floats:
        rows = [job.position[key] for key in counts.areas]
        known = ~np.isnan(increase[rows])
        events, exposed = (
            pooled(np.where(known, x[rows], 0), counts.units) for x in (increase, people)
        )
        # Areas without figures, and the rest of the parent, get the others' rate.
        usual = float(ratio(events.sum(), exposed.sum()))
        return area_totals.projpeq(
            base, np.append(ratio(events, exposed, usual), [usual] * base.has_rest)
        )

    return totals


def _growth_matrix(job: AreaJob, movers: Movers) -> TotalsMethod:
    moves = []
    for move in movers.moves:
        origin, destination = (
            job.censuses.index.find(area, move.place) for area in (move.origin, move.destination)
        )
        if not (origin and destination):
            area = move.destination if origin else move.origin
            raise InputError(t("project.move_absent", place=move.place, area=str(area)))
        moves.append((origin, destination, move.people))

    def totals(base: Base, counts: Counts) -> Floats:
        unit = dict(zip(counts.areas, counts.units.tolist(), strict=True))
        moved = np.zeros((len(base.later), len(base.later)))
        for origin, destination, people in moves:
            if origin in unit and destination in unit and unit[origin] != unit[destination]:
                moved[unit[destination], unit[origin]] += people
        stayers = base.later - moved.sum(axis=1)
        if (stayers < 0).any():
            area = next(counts.areas[key] for key in unit if unit[key] == stayers.argmin())
            raise InputError(t("project.too_many_movers", source=movers.source, area=str(area)))
        matrix = ratio(moved + np.diag(stayers), base.earlier)
        return area_totals.growth_matrix(base.later, matrix, base.parent_totals, base.periods)

    return totals
