"""The 80% interval of each small area's total."""

from dataclasses import replace

import numpy as np

from xlproj.catalogue import t
from xlproj.methods.areas import evaluation
from xlproj.methods.areas.area_totals import TESTED_HORIZON
from xlproj.notices import Notice
from xlproj.runs.areas.align import Aligned
from xlproj.runs.areas.stages import Projected
from xlproj.runs.results.result import Result, Table


def with_intervals(
    result: Result, aligned: Aligned, projected: Projected, own: evaluation.ErrorBands | None
) -> Result:
    """`own` has the method's errors on the user's last census; without them, Brazil's apply."""
    # A "census" under five years after another is an estimate, and no surer than a projection.
    censuses = aligned.censuses.counted_years or list(aligned.censuses.by_year)[:1]
    counted = min(year for year in censuses if year >= censuses[-1] - 4)
    ahead = np.array(aligned.years, float) - counted
    people = projected.people
    totals = people.totals
    low, high = evaluation.interval(totals, projected.sizes, ahead, own or evaluation.BRAZIL_BANDS)
    # A parent's only area is the parent, whose own error the interval leaves out.
    alone = [
        len(each.people) == 1 for each in projected.outcomes for _ in each.family.counts.living
    ]
    low[alone] = high[alone] = totals[alone]
    limits = {"low": np.floor(low).astype(np.int64), "high": np.ceil(high).astype(np.int64)}

    source = t("project.own_errors" if own else "project.brazilian_errors")
    columns = {"low": limits["low"], "population": totals, "high": limits["high"]}
    frame = people.table({t(f"report.{name}"): values for name, values in columns.items()}, "year")
    table = Table(
        t("project.intervals"), f"{t('project.intervals_about')} {source}", frame, key="intervals"
    )
    untested = [t("project.untested_horizon", years=TESTED_HORIZON)] * int(
        ahead[-1] > TESTED_HORIZON
    )
    return replace(
        result,
        settings=result.settings | {t("project.intervals"): source},
        notices=[*result.notices, *(Notice(text, is_warning=False) for text in untested)],
        limits=limits,
        limits_note=" ".join([t("profile.interval_note"), *untested]),
        tables=[table, *result.tables],
    )
