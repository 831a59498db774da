"""The tables that score a back-test's methods."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.headings import age_labels, sex_label
from xlproj.methods.areas.evaluation import (
    SIZE_CLASSES,
    Errors,
    bias_by_age,
    error_measures,
    median_errors,
    size_class,
)
from xlproj.methods.checks import Floats
from xlproj.runs.areas.stages import Projected
from xlproj.runs.results.result import Chart, Table

_WORST = 30
_CHARTED = 4
_BIAS_CLASSES = (0, 10_000, 50_000, 500_000)
_CHILDREN = 4  # five-year groups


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


def errors_frame(errors: dict[str, Errors]) -> pd.DataFrame:
    """A row for each method, in the columns of a back-test's CSV."""
    frame = pd.DataFrame(errors.values()).round(4).rename(columns={"count_compared": "compared"})
    frame.insert(0, "method", list(errors))
    return frame


def ranking_table(level: str, frame: pd.DataFrame) -> Table:
    """`errors_frame` under headings, with a chart. `level` is `totals` or `cells`."""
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


def by_size(trials: list[Trial]) -> Table:
    """The median error of the totals in each class of size."""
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


def by_sex_and_age(trials: list[Trial]) -> Table:
    """The median error of each sex and age."""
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


def bias(trials: list[Trial]) -> Table:
    """The median signed error of each age, by size: who gets too many, and who too few."""
    sizes, groups = trials[0].projected.sizes, age_labels(trials[0].projected.people.ages)
    classes = np.digitize(sizes, _BIAS_CLASSES[1:])
    rows = [
        [
            each.name,
            f"{t('backtest.size_from', size=_BIAS_CLASSES[at])} ({(classes == at).sum()})",
            *median_errors(*(x[classes == at, None] for x in each.totals)),
            *bias_by_age(*(x[classes == at] for x in each.cells)),
        ]
        for each in trials
        for at in np.unique(classes)
    ]
    labels = [t("backtest.column.method"), t("backtest.size"), t("report.total")]
    frame = pd.DataFrame(rows, columns=[*labels, *groups])
    return Table(t("backtest.bias"), t("backtest.bias_about"), frame, decimals=1, key="bias")


def children(trials: list[Trial]) -> Table:
    """The errors of the groups that schools are planned on, sexes together."""
    groups = age_labels(trials[0].projected.people.ages)[:_CHILDREN]
    rows = []
    for each in trials:
        projected, counted = (x.sum(axis=1)[:, :_CHILDREN] for x in each.cells)
        sizes = [error_measures(*pair).medape for pair in zip(projected.T, counted.T, strict=True)]
        rows.append([each.name, *sizes, *median_errors(projected, counted)])
    headings = [
        t(key, ages=ages)
        for key in ("backtest.size_of_error", "backtest.signed_error")
        for ages in groups
    ]
    frame = pd.DataFrame(rows, columns=[t("backtest.column.method"), *headings])
    about = t("backtest.children_about")
    return Table(t("backtest.children"), about, frame, decimals=1, key="children")


def worst(best: Trial) -> Table:
    """The areas that the best method missed by most."""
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
