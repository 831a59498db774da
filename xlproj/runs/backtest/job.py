"""Hiding the last census, projecting it by every method that applies, and ranking them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlproj import progress
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.headings import age_labels, sex_label
from xlproj.inputs.tables.measures import MeasureTable
from xlproj.inputs.tables.origins import Origins
from xlproj.inputs.tables.table import PopulationTable
from xlproj.methods.areas import area_totals
from xlproj.methods.areas.evaluation import SIZE_CLASSES, Errors, error_measures, size_class
from xlproj.methods.checks import Floats
from xlproj.notices import Notice, note, some_of
from xlproj.runs.areas.boundaries import origin_links
from xlproj.runs.areas.censuses import join_censuses
from xlproj.runs.areas.indicators import Indicators
from xlproj.runs.areas.stages import Projected, run_stages
from xlproj.runs.areas.structural import projection_plan
from xlproj.runs.backtest.hindcast import Hindcast, hide_last_census
from xlproj.runs.declarations.settings import ESTIMATE_METHODS, BacktestSettings
from xlproj.runs.estimate.job import estimate_plan
from xlproj.runs.results.result import Chart, Result, Table, given

_WORST = 30
_CHARTED = 4


@dataclass(frozen=True)
class Trial:
    """One method's projection of the hidden census, and that census, both areas × sexes × ages."""

    name: str
    projected: Projected
    counted: Floats

    @property
    def cells(self) -> tuple[Floats, Floats]:
        return self.projected.people.values[:, 0].astype(float), self.counted

    @property
    def totals(self) -> tuple[Floats, Floats]:
        return self.cells[0].sum(axis=(1, 2)), self.counted.sum(axis=(1, 2))


def backtest_areas(
    census: Sequence[PopulationTable],
    settings: BacktestSettings,
    indicators: MeasureTable | None = None,
    origins: Origins | None = None,
) -> Result:
    censuses = join_censuses(census, settings.state)
    changed = {key for link in origin_links(origins, censuses.index) for key in link}
    hindcast = hide_last_census(censuses, changed)
    notices: list[Notice] = []
    if hindcast.left_out:
        notices.append(Notice(t("backtest.left_out", names=some_of(hindcast.left_out, 10))))
    trials, refusals = run_trials(hindcast, indicators)
    trials.sort(key=lambda each: error_measures(*each.totals).medape)
    notices += refusals
    best = trials[0]
    if len(best.counted) < 30:
        notices.append(Notice(t("backtest.few_areas", count=len(best.counted))))

    ranking = _errors_frame({each.name: error_measures(*each.totals) for each in trials})
    tables = [_ranking("totals", ranking), _by_size(trials)]
    by_age = [each for each in trials if each.counted.shape[2] > 1]
    if by_age:
        by_age.sort(key=lambda each: error_measures(*each.cells).medape)
        cells = _errors_frame({each.name: error_measures(*each.cells) for each in by_age})
        tables += [_ranking("cells", cells), _by_sex_and_age(by_age)]
        ranking = pd.concat([ranking.assign(level="totals"), cells.assign(level="cells")])
    method = t(
        "backtest.method", year=hindcast.year, best=best.name, medape=ranking["medape"].iloc[0]
    )
    shown = by_age[0] if by_age else best
    if shown is not best:
        method += " " + t("backtest.profile_by", best=shown.name)
    return Result(
        title=t("backtest.title", year=hindcast.year),
        method=method,
        people=best.projected.people.summed(),
        inputs=[*census, *given(indicators, origins)],
        settings={t("settings.state.label"): settings.state or "-"},
        notices=notices,
        censuses=censuses.totals(list(best.projected.people.areas)),
        detail=shown.projected.people,
        counted=replace(shown.projected.people, values=shown.counted[:, None]),
        lead=[*tables, _worst(best)],
        ranking=ranking if by_age else ranking.assign(level="totals"),
    )


def run_trials(
    hindcast: Hindcast, indicators: MeasureTable | None
) -> tuple[list[Trial], list[Notice]]:
    """Every method that can run on these data, and a note on why each of the others cannot."""
    tried = {name: hindcast.settings(name, totals=True) for name in area_totals.METHODS}
    if hindcast.aligned(hindcast.settings()).open_age is not None:
        tried |= {name: hindcast.settings(name) for name in ("cohort-ratios", "cohort-ratios-eb")}
        tried[t("backtest.with_ages")] = hindcast.settings()
        for ages in ("biproportional", "cohort-ratios-eb"):
            tried[f"dcc + {ages}"] = hindcast.settings("dcc", ages=ages)
    if indicators:
        tried["projpeq"] = hindcast.settings("projpeq", totals=True)
        for name in ESTIMATE_METHODS:
            tried[f"estimate {name}"] = hindcast.settings(name, totals=True)

    trials, notices = [], []
    for name, settings in progress.counted(tried.items(), t("progress.testing")):
        try:
            aligned = hindcast.aligned(settings)
            if indicators and name.startswith("estimate "):
                plan, _ = estimate_plan(aligned, settings, Indicators(indicators, aligned))
            else:
                plan = projection_plan(aligned, settings, indicators)
            projected = run_stages(aligned, plan)
        except InputError as error:
            notices.append(note(t("backtest.not_run", method=name, reason=error)))
        else:
            trials.append(Trial(name, projected, hindcast.counted(projected)))
    return trials, notices


def _errors_frame(errors: dict[str, Errors]) -> pd.DataFrame:
    frame = pd.DataFrame(errors.values()).round(4).rename(columns={"count_compared": "compared"})
    frame.insert(0, "method", list(errors))
    return frame


def _ranking(level: str, frame: pd.DataFrame) -> Table:
    shown = frame.drop(columns="compared").rename(columns=lambda name: t(f"backtest.column.{name}"))
    chart = Chart("bar", t("backtest.column.medape"), [str(shown.columns[1])])
    return Table(
        t(f"backtest.{level}"),
        t(f"backtest.{level}_about"),
        shown,
        decimals=2,
        chart=chart,
        key=f"ranking_{level}",
    )


def _by_size(trials: list[Trial]) -> Table:
    classes = size_class(trials[0].projected.sizes)
    bounds = [t("backtest.size_from", size=size) for size in SIZE_CLASSES]
    present = np.unique(classes)
    frame = pd.DataFrame(
        {t("backtest.size"): [f"{bounds[i]} ({(classes == i).sum()})" for i in present]}
    )
    for each in trials:
        frame[each.name] = [
            error_measures(*(x[classes == i] for x in each.totals)).medape for i in present
        ]
    chart = Chart("column", t("backtest.column.medape"), [each.name for each in trials[:_CHARTED]])
    return Table(t("backtest.by_size"), t("backtest.by_size_about"), frame, 2, chart, "by_size")


def _by_sex_and_age(trials: list[Trial]) -> Table:
    groups = age_labels(trials[0].projected.people.ages)
    labels = [f"{sex_label(sex)} {group}" for sex in "FM" for group in groups]
    frame = pd.DataFrame({t("report.ages"): labels})
    for each in trials:
        projected, counted = (x.reshape(len(x), -1).T for x in each.cells)
        frame[each.name] = [
            error_measures(*pair).medape for pair in zip(projected, counted, strict=True)
        ]
    chart = Chart("line", t("backtest.column.medape"), [each.name for each in trials[:_CHARTED]])
    return Table(t("backtest.by_age"), t("backtest.by_age_about"), frame, 2, chart, "by_age")


def _worst(best: Trial) -> Table:
    projected, counted = best.totals
    errors = 100 * (projected / counted - 1)
    order = np.argsort(-np.abs(errors), kind="stable")[:_WORST]
    areas = list(best.projected.people.areas.items())
    columns = {
        t("report.area"): [areas[i][0] for i in order],
        t("report.name"): [areas[i][1].name for i in order],
        t("backtest.projected"): projected[order].astype(int),
        t("backtest.counted"): counted[order].round().astype(int),
        t("backtest.error"): errors[order],
    }
    return Table(
        t("backtest.worst"),
        t("backtest.worst_about", method=best.name),
        pd.DataFrame(columns),
        decimals=1,
        key="worst",
    )
