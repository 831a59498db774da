"""The supporting tables of a cohort projection. Arrays have years or periods first."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.methods.checks import Floats, Integers
from xlproj.methods.projection import WOMEN, Projection, dependency_ratios
from xlproj.methods.scaling import ratio, round_half_up
from xlproj.methods.stable import group_midpoints, lotka_root, net_maternity
from xlproj.methods.variants import QUANTILES
from xlproj.runs.cohort.frame import Frame
from xlproj.runs.cohort.model import broad_groups
from xlproj.runs.cohort.spreads import Size
from xlproj.runs.results.result import Table

_BROAD = ("0-14", "15-64", "65+")


def components(frame: Frame, whole: Floats, run: Projection, internal: Floats) -> Table:
    """The balancing equation in whole people. Deaths take the rounding, of two people at most."""
    totals = whole.sum(axis=(2, 3))
    births = round_half_up(run.births.sum(axis=-1))
    # Rounding the running sum keeps the regions' sum at zero.
    within = np.diff(round_half_up(internal.sum(axis=(2, 3)).cumsum(axis=1)), prepend=0)
    outside = round_half_up((run.migrants - internal).sum(axis=(2, 3)))
    columns = {
        "start": totals[:-1],
        "births": births,
        "deaths": totals[:-1] + births + within + outside - totals[1:],
        **({"internal": within} if len(frame.areas) > 1 else {}),
        "external" if len(frame.areas) > 1 else "migration": outside,
        "end": totals[1:],
    }
    return _table("components", frame, _periods(frame), _headed(columns))


def indicators(frame: Frame, nLx: Floats, rates: Floats, srb: float) -> Table:
    """Tabulate each period's fertility, life expectancy and the long-run growth they imply."""
    daughters = net_maternity(nLx[:, :, WOMEN], rates, srb)
    ages = group_midpoints(frame.groups, frame.width)
    r = np.array([[lotka_root(d, ages) if d.any() else np.nan for d in by] for by in daughters])
    columns = {
        "tft": frame.width * rates.sum(axis=-1),
        "mothers_age": ratio(rates @ ages, rates.sum(axis=-1), np.nan),
        "e0_women": nLx[:, :, WOMEN].sum(axis=-1),
        "e0_men": nLx[:, :, 1].sum(axis=-1),
        "nrr": daughters.sum(axis=-1),
        "r": 100 * r,
    }
    return _table("indicators", frame, _periods(frame), _headed(columns), 3)


def structure(frame: Frame, people: Floats) -> Table:
    """Tabulate the people under 15, and those of 65 and over, per 100 aged 15-64, for each year."""
    young, old = dependency_ratios(people.sum(axis=2))
    columns = {"young": young, "old": old, "dependency": young + old}
    return _table("structure", frame, _years(frame), _headed(columns), 1)


def scenarios(frame: Frame, people: Mapping[str, Floats]) -> Table:
    """Tabulate each scenario's population side by side, by year and broad age group."""
    columns = {
        t(f"cohort_run.scenario.{name}"): _with_total(broad_groups(each))
        for name, each in people.items()
    }
    return _table("scenarios", frame, _years_and_groups(frame), _flat(columns))


def bands(frame: Frame, paths: Floats) -> Table:
    """`paths` is years × paths × regions × broad groups."""
    quantiles = round_half_up(np.quantile(_with_total(paths), QUANTILES, axis=1))
    headings = [t("cohort_run.percentile", percent=100 * q) for q in QUANTILES]
    columns = dict(zip(headings, quantiles, strict=True))
    return _table("bands", frame, _years_and_groups(frame), _flat(columns), paths=paths.shape[1])


def spreads(frame: Frame, sizes: Mapping[str, Sequence[Size]]) -> Table:
    """Tabulate each region's spreads, by the setting that would replace them, and their basis."""
    labels = {t("cohort_run.column.spread"): [t(f"cohort_run.spread.{name}") for name in sizes]}
    values = np.array([[size.value for size in each] for each in sizes.values()], float)
    bases = np.array([[t(f"cohort_run.basis.{s.basis}") for s in each] for each in sizes.values()])
    return _table("spreads", frame, labels, _headed({"basis": bases, "value": values}), 3)


def total_limits(paths: Floats) -> dict[str, Integers]:
    """The totals between which 80% of the same paths lie, as regions × years."""
    low, high = round_half_up(np.quantile(paths.sum(axis=-1), [0.1, 0.9], axis=1)).astype(np.int64)
    return {"low": low.T, "high": high.T}


def _with_total(groups: Floats) -> Floats:
    return np.concatenate([groups.sum(axis=-1, keepdims=True), groups], axis=-1)


def _flat(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """Years × regions × groups as a row for each group and year."""
    return {name: v.transpose(2, 0, 1).reshape(-1, v.shape[1]) for name, v in columns.items()}


def _headed(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    return {t(f"cohort_run.column.{name}"): values for name, values in columns.items()}


def _periods(frame: Frame) -> dict[str, list[str]]:
    return {t("cohort_run.period"): [f"{start}-{end}" for start, end in pairwise(frame.steps)]}


def _years(frame: Frame) -> dict[str, list[str]]:
    return {t("report.year"): list(map(str, frame.years))}


def _years_and_groups(frame: Frame) -> dict[str, list[str]]:
    groups = [t("report.total"), *_BROAD]
    return {
        t("report.age"): [group for group in groups for _ in frame.years],
        t("report.year"): list(map(str, frame.years)) * len(groups),
    }


def _table(
    name: str,
    frame: Frame,
    labels: Mapping[str, Sequence[str]],
    columns: Mapping[str, Floats],
    decimals: int = 0,
    **about: float,
) -> Table:
    """Each column is rows × regions; the table goes region by region."""
    count = len(next(iter(labels.values())))
    cells: dict[str, object] = {
        t("report.area"): np.repeat(list(frame.areas), count),
        t("report.name"): np.repeat([area.name for area in frame.areas.values()], count),
        **{heading: list(texts) * len(frame.areas) for heading, texts in labels.items()},
        **{heading: values.T.ravel() for heading, values in columns.items()},
    }
    title, description = t(f"cohort_run.table.{name}"), t(f"cohort_run.about.{name}", **about)
    return Table(title, description, pd.DataFrame(cells), decimals, key=name)
