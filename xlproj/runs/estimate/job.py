"""Current population from indicators such as births, deaths, enrolment and voters."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.inputs.tables.measures import MeasureTable
from xlproj.inputs.tables.origins import Origins
from xlproj.inputs.tables.table import PopulationTable
from xlproj.methods.areas import area_totals, symptomatic
from xlproj.methods.areas.area_totals import Base
from xlproj.methods.checks import Floats
from xlproj.methods.scaling import ratio
from xlproj.notices import Notice
from xlproj.runs.areas.area_job import AreaJob
from xlproj.runs.areas.area_methods import Plan, plan_for
from xlproj.runs.areas.censuses import join_censuses
from xlproj.runs.areas.family import Counts, pooled
from xlproj.runs.areas.indicators import Indicators
from xlproj.runs.areas.intervals import with_intervals
from xlproj.runs.areas.parents import ParentTable
from xlproj.runs.declarations.settings import AreaSettings
from xlproj.runs.estimate.estimators import Estimator
from xlproj.runs.results.result import Result, Table, given


def estimate_areas(
    census: Sequence[PopulationTable],
    parent: PopulationTable,
    indicators: MeasureTable,
    settings: AreaSettings,
    origins: Origins | None = None,
) -> Result:
    censuses = join_censuses(census, settings.state)
    job = AreaJob(censuses, ParentTable(parent), settings, origins, needs_trend=False)
    estimator = Estimator(job, Indicators(indicators, job), settings.dummies)
    estimated = job.run(estimate_plan(estimator, settings.method))
    _notice_gaps(job, estimator.indicators)
    tables = estimated.tables
    if estimator.fits:
        columns = [t("report.year"), t("estimate.term"), t("report.value")]
        frame = pd.DataFrame(estimator.fits, columns=columns).astype({columns[0]: str})
        tables = [Table(t("estimate.fit"), t("estimate.fit_about"), frame, decimals=3), *tables]
        terms = "; ".join(
            t("estimate.coefficient", name=n, value=v)
            for y, n, v in estimator.fits
            if y == job.years[-1]
        )
        job.notices.append(Notice(f"{t('estimate.fit')}: {terms}.", is_warning=False))
    result = job.result("estimate", estimated, [*census, parent, indicators, *given(origins)])
    record = result.settings | {t("settings.dummies.label"): settings.dummies}
    result = replace(result, settings=record, tables=tables)
    # The textbook estimates err more than the projections that the intervals come from.
    has_interval = settings.method == "auto" and len(censuses.by_year) > 1
    return with_intervals(result, job, estimated, None) if has_interval else result


def estimate_plan(estimator: Estimator, method: str) -> Plan:
    job = estimator.job
    provisional = np.column_stack([estimator.estimate(method, year) for year in job.years])
    by_cohorts = None
    if method == "blend":
        trial = AreaJob(job.censuses, job.parents, job.settings, job.origins)
        projected = trial.run(
            plan_for("auto" if trial.open_age is None else "cohort-ratios-eb", "auto", 0)
        )
        by_cohorts = np.zeros_like(provisional)
        by_cohorts[[job.position[key] for key in projected.people.areas]] = projected.people.totals

    def totals(base: Base, counts: Counts) -> Floats:
        rows = [job.position[key] for key in counts.areas]
        shares = symptomatic.shares(pooled(provisional[rows], counts.units))
        if by_cohorts is not None:
            others = symptomatic.shares(pooled(by_cohorts[rows], counts.units))
            shares = np.column_stack(list(map(symptomatic.blend, shares.T, others.T, base.ahead)))
        # The indicators moved the counts; the same change applies on the parent's level.
        counted = pooled(counts.later.sum(axis=(1, 2)), counts.units)
        shares = symptomatic.shares(shares * ratio(base.later[: len(counted)], counted)[:, None])
        if not base.has_rest:
            return shares * base.parent_totals
        # Nothing is known of the rest's indicators, so the trend says how much it takes.
        rest = area_totals.auto_totals(base)[-1]
        return np.vstack([shares * (base.parent_totals - rest), rest])

    return plan_for(method, job.settings.ages, job.settings.birth_age, totals)


def _notice_gaps(job: AreaJob, indicators: Indicators) -> None:
    living = job.pair[1].areas
    for series in indicators.series:
        if not series.window(job.years[-1], (*job.census_years, job.years[-1])).any():
            job.notices.append(Notice(t("estimate.stale", name=series.name, year=job.years[-1])))
        missing = (
            key
            for key, lacks in zip(job.areas, series.missing, strict=True)
            if lacks and key in living
        )
        job.notices += [
            Notice(t("estimate.area_without", name=series.name), key, name=living[key].name)
            for key in missing
        ]
    if any(job.is_partial.values()):
        job.notices.append(Notice(t("estimate.partial")))
