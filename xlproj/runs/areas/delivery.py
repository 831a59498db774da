"""Projected areas as a `Result`, with its supporting tables and its record of settings."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.headings import age_labels
from xlproj.inputs.tables.table import describe_years
from xlproj.methods.checks import Floats, Integers
from xlproj.notices import Notice, note
from xlproj.runs.areas.align import Aligned
from xlproj.runs.areas.plan import Coefficient
from xlproj.runs.areas.stages import Outcome, Projected
from xlproj.runs.declarations.settings import AreaSettings
from xlproj.runs.results.own_ages import in_own_ages
from xlproj.runs.results.people import People
from xlproj.runs.results.result import KINDS, Input, Parents, Result, Table


def deliver(
    command: str,
    aligned: Aligned,
    projected: Projected,
    settings: AreaSettings,
    inputs: Sequence[Input],
    coefficients: Sequence[Coefficient] = (),
) -> Result:
    """What the results of the commands `project` and `estimate` have in common."""
    people, start = projected.people, projected.start
    method = t(f"methods.{command}.{settings.method}")
    if settings.method == "auto" and not projected.estimate:
        method = t("methods.project.auto")
    elif projected.estimate and (
        command == "project" or projected.estimate.until < aligned.years[-1]
    ):
        method = t("methods.estimate_then_project", year=projected.estimate.until)
    by_cohorts = settings.method.startswith("cohort-ratios")
    if people.has_ages and not by_cohorts:
        method += " " + t(f"methods.ages.{settings.ages}")
    is_controlled = any(each.controls for each in aligned.families)
    method = " ".join([method, *[t("methods.controlled")] * is_controlled])
    fits = [*coefficients, *(fit for each in projected.outcomes for fit in each.coefficients)]
    is_estimated = bool(projected.estimate) or (command == "estimate" and settings.method != "auto")
    tables = [_balance(projected.outcomes, aligned.years)]
    if people.has_ages and (by_cohorts or settings.ages != "biproportional"):
        tables.insert(0, _factors(projected, by_cohorts or settings.ages != "auto"))
    if fits:
        tables.insert(0, _coefficients(fits))
    notices = [*projected.notices, *_about_ages(aligned, settings), *_about_fit(fits)]
    if is_estimated and any(each.family.has_rest for each in projected.outcomes):
        notices.append(Notice(t("estimate.partial")))
    result = Result(
        title=t("estimate.title" if command == "estimate" else "project.title"),
        method=method,
        people=people.summed() if settings.totals else people,
        inputs=inputs,
        settings=_record(aligned, settings),
        notices=notices,
        base=start.summed() if settings.totals else start,
        censuses=_census_totals(aligned, list(people.areas)),
        tables=tables,
        explanation=_explanation(aligned, projected, method, settings.method == "auto"),
        official=_official(aligned),
        parents=_parents(aligned, projected, settings.totals),
        kinds=_kinds(aligned, projected, is_estimated),
        # The columns that earlier releases wrote stay as they were, unless the years are mixed.
        marks_years=settings.mark_years or is_controlled or (is_estimated and command == "project"),
    )
    return in_own_ages(result, settings.single_ages, settings.age_groups)


def _explanation(aligned: Aligned, projected: Projected, method: str, is_auto: bool) -> str:
    first, last = aligned.census_years
    parts = [
        t("profile.how.auto", first=first, last=last)
        if is_auto
        else t("profile.how.named", method=method)
    ]
    if is_auto and projected.estimate:
        parts = [t("profile.how.estimated", year=projected.estimate.until), *parts * (first < last)]
    if is_auto and projected.people.has_ages:
        parts.append(t("profile.how.ages"))
    if is_auto and any(each.controls for each in aligned.families):
        parts.append(t("profile.how.official"))
    return " ".join([*parts, t("profile.how.parent")])


def _official(aligned: Aligned) -> dict[int, Floats]:
    years = sorted({year for each in aligned.families for year in each.controls})
    return {
        year: np.concatenate(
            [
                each.of_living(each.controls.get(year, np.full(len(each.areas), np.nan)))
                for each in aligned.families
            ]
        )
        for year in years
        if year <= aligned.years[-1]
    }


def _parents(aligned: Aligned, projected: Projected, totals: bool) -> Parents:
    outcomes = projected.outcomes
    values = [[each.start.sum(axis=0), *each.people.sum(axis=0)] for each in outcomes]
    areas = {str(at): each.family.counts.parent.area for at, each in enumerate(outcomes)}
    years, width = (
        [aligned.census_years[1], *aligned.years],
        1 if projected.people.has_single_ages else 5,
    )
    sizes = [len(each.family.counts.living) for each in outcomes]
    people = People.of(np.array(values), areas, years, width)
    return Parents(people.summed() if totals else people, np.repeat(np.arange(len(sizes)), sizes))


def _census_totals(aligned: Aligned, keys: list[str]) -> dict[int, Floats]:
    """Each census's counts, with those that a control replaced."""
    totals, rows = aligned.censuses.totals(keys), aligned.rows_of(keys)
    for year, census in zip(aligned.census_years, (aligned.earlier, aligned.later), strict=True):
        if year in totals and any(year in each.revised for each in aligned.families):
            sums = census[rows].sum(axis=(1, 2)).round()
            totals[year] = np.where(sums > 0, sums, totals[year])
    return totals


def _kinds(aligned: Aligned, projected: Projected, is_estimated: bool) -> Integers:
    years, census = np.array(aligned.years), aligned.census_years[1]
    until = projected.estimate.until if projected.estimate else np.inf if is_estimated else census
    usual = np.where(years <= until, KINDS.index("estimated"), KINDS.index("projected"))
    if census in aligned.censuses.counted_years:
        usual[years == census] = KINDS.index("counted")
    kinds = []
    for counts in aligned.families:
        own = np.tile(usual, (len(counts.areas), 1))
        for year, totals in sorted(counts.controls.items(), reverse=True):
            on_the_way = np.outer(~np.isnan(totals), (census < years) & (years < year))
            own[on_the_way] = KINDS.index("estimated")
            own[np.ix_(~np.isnan(totals), years == year)] = KINDS.index("official")
        kinds.append(counts.of_living(own))
    return np.concatenate(kinds)


def _coefficients(fits: list[Coefficient]) -> Table:
    columns = [t("report.year"), t("estimate.term"), t("report.value"), t("project.parent")]
    frame = pd.DataFrame(fits, columns=columns).astype({columns[0]: str})
    frame = frame if fits[0].parent else frame.iloc[:, :3]
    return Table(t("estimate.fit"), t("estimate.fit_about"), frame, decimals=3, key="coefficients")


def _about_fit(fits: list[Coefficient]) -> list[Notice]:
    """The last year's regression in one line, if all the parents share it."""
    last = [each for each in fits if each.year == fits[-1].year and not each.parent]
    terms = "; ".join(t("estimate.coefficient", name=x.term, value=x.value) for x in last)
    return [note(f"{t('estimate.fit')}: {terms}.")] * bool(last)


def _about_ages(aligned: Aligned, settings: AreaSettings) -> list[Notice]:
    """Say where the single ages come from, and which setting the method for ages ignores."""
    if aligned.open_age is None or settings.totals:
        return []
    is_counted = aligned.families[0].singles[1] is not None
    source = aligned.censuses.latest.source
    if settings.ages != "auto" or settings.method.startswith("cohort-ratios"):
        return [note(t("project.ages_pooled", source=source))] * is_counted
    notices = [
        note(t("project.ages_counted" if is_counted else "project.ages_graduated", source=source))
    ]
    return notices + [Notice(t("project.birth_age_unused"))] * bool(settings.birth_age)


def _record(aligned: Aligned, settings: AreaSettings) -> dict[str, str]:
    record = {
        "years": ", ".join(map(str, aligned.years)),
        "census_years": describe_years(list(aligned.census_years)),
        "method": settings.method,
        "state": settings.state or "-",
        "coverage": settings.coverage,
    }
    if aligned.open_age is not None:
        record["ages"] = settings.ages
        record["split_sexes"] = t("templates.yes" if aligned.splits_sexes else "templates.no")
        record |= {"open_age": f"{aligned.open_age}+", "birth_age": str(settings.birth_age)}
    record["find_special"] = settings.find_special
    return {t(f"settings.{name}.label"): value for name, value in record.items()}


def _balance(outcomes: list[Outcome], years: list[int]) -> Table:
    rows = []
    for each in outcomes:
        totals, counts = each.people.sum(axis=(2, 3)), each.family.counts
        wholes, parts = totals.sum(axis=0), totals[: len(counts.areas)].sum(axis=0)
        rows += [
            (str(counts.parent.area), str(year), whole, part, whole - part)
            for year, whole, part in zip(years, wholes, parts, strict=True)
        ]
    headings = [t("project.parent"), t("report.year"), t("project.parent_total")]
    headings += [t("project.areas_total"), t("project.rest_total")]
    frame = pd.DataFrame(rows, columns=headings)
    return Table(t("project.balance"), t("project.balance_about"), frame, key="parents")


def _factors(projected: Projected, are_used: bool) -> Table:
    factors = np.concatenate(
        [
            each.family.counts.of_living(each.factors[each.family.counts.units])
            for each in projected.outcomes
            if each.factors is not None
        ]
    )
    people, factors = projected.people, factors if are_used else factors.round(3)
    columns = dict(
        zip(age_labels(range(0, people.ages[-1], 5)), np.moveaxis(factors, -1, 0), strict=True)
    )
    frame = people.table(columns, "sex")
    return Table(
        t("project.factors"),
        t("project.factors_about" if are_used else "project.factors_seen"),
        frame,
        decimals=3,
        key="factors",
    )
