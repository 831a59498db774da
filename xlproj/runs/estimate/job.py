"""Current population from indicators such as births, deaths, enrolment and voters."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.inputs.tables.measures import MeasureTable
from xlproj.inputs.tables.origins import Origins
from xlproj.inputs.tables.special import SpecialTable
from xlproj.inputs.tables.table import PopulationTable
from xlproj.methods.areas import estimates, symptomatic
from xlproj.methods.areas.area_totals import Base
from xlproj.methods.areas.levels import pooled
from xlproj.methods.checks import Floats
from xlproj.notices import Notice, note
from xlproj.runs.areas.align import Aligned, Counts, align
from xlproj.runs.areas.censuses import join_censuses
from xlproj.runs.areas.delivery import deliver
from xlproj.runs.areas.indicators import Indicators
from xlproj.runs.areas.intervals import with_intervals
from xlproj.runs.areas.parents import ParentTable
from xlproj.runs.areas.plan import Plan, plan_for, with_special
from xlproj.runs.areas.stages import Projected, run_stages
from xlproj.runs.declarations.settings import AreaSettings
from xlproj.runs.estimate.estimators import Coefficient, Estimator
from xlproj.runs.results.result import Result, Table, given


def estimate_areas(
    census: Sequence[PopulationTable],
    parent: PopulationTable,
    indicators: MeasureTable,
    settings: AreaSettings,
    origins: Origins | None = None,
    special: SpecialTable | None = None,
) -> Result:
    """Estimate every area of the latest census, in years for which there are indicators."""
    censuses = join_censuses(census, settings.state)
    aligned = align(censuses, ParentTable(parent), settings, origins, needs_trend=False)
    series = Indicators(indicators, aligned)
    plan, fits = estimate_plan(aligned, settings, series)
    estimated = run_stages(aligned, with_special(plan, aligned, special))
    inputs = [*census, parent, *given(indicators, origins, special)]
    result = deliver("estimate", aligned, estimated, settings, inputs)
    result = replace(
        result,
        settings=result.settings | {t("settings.dummies.label"): settings.dummies},
        notices=[*result.notices, *_gaps(aligned, series, estimated)],
    )
    result = _with_coefficients(result, fits) if fits else result
    # The textbook estimates err more than the projections that the intervals come from.
    has_interval = settings.method == "auto" and len(censuses.by_year) > 1
    return with_intervals(result, aligned, estimated, None) if has_interval else result


def estimate_plan(
    aligned: Aligned, settings: AreaSettings, indicators: Indicators
) -> tuple[Plan, list[Coefficient]]:
    """The main job's plan with the estimate as its totals, and the coefficients behind it."""
    estimator = Estimator(aligned, indicators, settings.dummies)
    provisional = np.column_stack([estimator.estimate(settings.method, y) for y in aligned.years])
    by_cohorts = _by_cohorts(aligned, settings) if settings.method == "blend" else None

    def totals(base: Base, counts: Counts) -> Floats:
        shares = symptomatic.shares(pooled(provisional[counts.rows], counts.units))
        if by_cohorts is not None:
            others = symptomatic.shares(pooled(by_cohorts[counts.rows], counts.units))
            shares = np.column_stack(list(map(symptomatic.blend, shares.T, others.T, base.ahead)))
        counted = pooled(counts.later.sum(axis=(1, 2)), counts.units)
        return estimates.share_out(shares, counted, base)

    return plan_for(settings, totals, [*indicators.notices, *estimator.notices]), estimator.fits


def _by_cohorts(aligned: Aligned, settings: AreaSettings) -> Floats:
    """The projection that FEE blends an estimate with, as areas × years."""
    method = "auto" if aligned.open_age is None else "cohort-ratios-eb"
    plan = plan_for(AreaSettings(aligned.years, method=method, coverage=settings.coverage))
    people = run_stages(aligned, plan).people
    totals = np.zeros((len(aligned.areas), len(aligned.years)))
    totals[aligned.rows_of(list(people.areas))] = people.totals
    return totals


def _with_coefficients(result: Result, fits: list[Coefficient]) -> Result:
    columns = [t("report.year"), t("estimate.term"), t("report.value")]
    frame = pd.DataFrame(fits, columns=columns).astype({columns[0]: str})
    table = Table(t("estimate.fit"), t("estimate.fit_about"), frame, decimals=3, key="coefficients")
    terms = "; ".join(
        t("estimate.coefficient", name=each.term, value=each.value)
        for each in fits
        if each.year == result.people.years[-1]
    )
    notices = [*result.notices, note(f"{t('estimate.fit')}: {terms}.")]
    return replace(result, notices=notices, tables=[table, *result.tables])


def _gaps(aligned: Aligned, indicators: Indicators, estimated: Projected) -> list[Notice]:
    living, year, notices = estimated.people.areas, aligned.years[-1], []
    for series in indicators.series:
        if not series.window(year, (*aligned.census_years, year)).any():
            notices.append(Notice(t("estimate.stale", name=series.name, year=year)))
        notices += [
            Notice(t("estimate.area_without", name=series.name), key, name=living[key].name)
            for key in compress(aligned.areas, series.missing)
            if key in living
        ]
    if any(each.family.has_rest for each in estimated.outcomes):
        notices.append(Notice(t("estimate.partial")))
    return notices
