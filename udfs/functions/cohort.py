"""Worksheet functions for the cohort-component projection of a large area."""

from collections.abc import Callable

import numpy as np

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.catalogue import t
from xlproj.methods import cohort_component, projection, single_ages, variants
from xlproj.methods.checks import (
    Floats,
    refuse,
    require_same_size,
    require_sex_ratio,
    require_within,
)

_MIGRATION_KINDS = {kind: kind for kind in cohort_component.MIGRATION_KINDS}
_MOST_RANDOM_PERIODS = 30


@worksheet_function
def COHORT_COMPONENT(
    population: Cells,
    nLx: Cells,
    rates: Cells,
    migration: Cells = None,
    srb: Cells = 1.05,
    radix: Cells = 100_000,
    rounded: Cells = False,
) -> Rows:
    step = cohort_component.project_five_years(
        cells.table("population", population).T,
        cells.table("nLx", nLx).T,
        cells.vector("rates", rates),
        None if migration is None else _migration(migration, first_is_used=False),
        cells.number("srb", srb),
        cells.number("radix", radix),
        cells.flag("rounded", rounded),
    )
    return cells.rows(step.population.T)


@worksheet_function
def SURVIVAL_RATIOS(nLx: Cells, radix: Cells = 100_000, group_width: Cells = 5) -> Rows:
    table = cells.series("nLx", nLx)
    shares = cohort_component.survival_from_table(
        table, table, cells.number("radix", radix), _width(group_width)
    )
    return cells.rows(shares[:, :-1].T)


@worksheet_function
def COHORT_PROJECT(
    population: Cells,
    survival: Cells,
    rates: Cells,
    periods: Cells,
    migration: Cells = None,
    kind: Cells = "rates",
    srb: Cells = 1.05,
    group_width: Cells = 5,
) -> Rows:
    width = _width(group_width)
    path = _project(population, survival, rates, periods, migration, kind, srb, width)
    columns = {t("report.age"): width * np.arange(path.shape[-1], dtype=float)}
    for period, by_sex in enumerate(path, 1):
        for sex, people in zip("FM", by_sex, strict=True):
            columns[f"{t(f'report.sex_{sex}')} +{period * width}"] = people
    return cells.headed(columns)


@worksheet_function
def COHORT_SCENARIOS(
    population: Cells,
    survival: Cells,
    rates: Cells,
    periods: Cells,
    migration: Cells = None,
    kind: Cells = "rates",
    srb: Cells = 1.05,
    tft_spread: Cells = 0.5,
    e0_spread: Cells = 0,
    migration_spread: Cells = 0,
) -> Rows:
    gaps = _spreads(tft_spread=tft_spread, e0_spread=e0_spread, migration_spread=migration_spread)

    def vary(fertility: Floats) -> variants.Variants:
        return variants.scenarios(fertility, list(variants.DIRECTIONS), gaps)

    paths = _project(population, survival, rates, periods, migration, kind, srb, 5, vary)
    headings = [t(f"cohort_run.scenario.{name}") for name in variants.DIRECTIONS]
    return _by_period(headings, paths.sum(axis=(2, 3)).T)


@worksheet_function
def COHORT_BANDS(
    population: Cells,
    survival: Cells,
    rates: Cells,
    periods: Cells,
    migration: Cells = None,
    kind: Cells = "rates",
    srb: Cells = 1.05,
    tft_sd: Cells = 0.03,
    simulations: Cells = 1000,
    seed: Cells = 1,
    e0_sd: Cells = 0,
    migration_sd: Cells = 0,
) -> Rows:
    sds = _spreads(tft_sd=tft_sd, e0_sd=e0_sd, migration_sd=migration_sd)
    count = cells.whole_number("simulations", simulations)
    start = cells.whole_number("seed", seed)
    require_within("simulations", count, variants.FEWEST_PATHS, variants.MOST_PATHS)
    require_within("seed", start, *variants.RANGES["seed"])
    require_within("periods", cells.periods(periods), 1, _MOST_RANDOM_PERIODS)

    def vary(fertility: Floats) -> variants.Variants:
        shocks = variants.standard_shocks(start, count, len(fertility))
        return variants.random_paths(fertility, sds, shocks)

    paths = _project(population, survival, rates, periods, migration, kind, srb, 5, vary)
    headings = [t("cohort_run.percentile", percent=100 * q) for q in variants.QUANTILES]
    return _by_period(headings, np.quantile(paths.sum(axis=(2, 3)), variants.QUANTILES, axis=1))


@worksheet_function
def COHORT_VOLATILITY(values: Cells, years: Cells) -> float:
    return variants.yearly_sd(cells.vector("values", values), cells.vector("years", years))


@worksheet_function
def LESLIE_MATRIX(survival: Cells, rates: Cells, srb: Cells = 1.05, group_width: Cells = 5) -> Rows:
    ratios, width = cells.series("survival", survival), _width(group_width)
    shares = cohort_component.survival_from_ratios(ratios, width)
    refuse("survival", len(ratios), len(ratios) > 2, "cohorts.one_or_two_sexes")
    require_sex_ratio(boys := cells.number("srb", srb))
    fertility = cohort_component.fertility_by_age(
        cells.vector("rates", rates), ratios.shape[1], width
    )
    matrix = projection.leslie_matrix(shares, fertility, boys, width)
    return cells.rows(matrix[: ratios.size, : ratios.size])


@worksheet_function
def SPRAGUE(groups: Cells) -> Rows:
    singles = single_ages.sprague(cells.series("groups", groups))
    return cells.rows(singles if cells.is_row(groups) else singles.T)


@worksheet_function
def COHORT_INTERPOLATE(earlier: Cells, later: Cells, elapsed: Cells) -> Rows:
    start, end = cells.series("earlier", earlier), cells.series("later", later)
    require_same_size(earlier=start.T, later=end.T)
    years = cells.whole_number("elapsed", elapsed)
    refuse("elapsed", years, not 0 <= years <= 5, "cohorts.elapsed")
    singles = single_ages.along_cohorts(single_ages.sprague(start), single_ages.sprague(end), years)
    return cells.rows(singles if cells.is_row(earlier) else singles.T)


def _project(
    population: Cells,
    survival: Cells,
    rates: Cells,
    periods: Cells,
    migration: Cells,
    kind: Cells,
    srb: Cells,
    width: int,
    vary: Callable[[Floats], variants.Variants] | None = None,
) -> Floats:
    chosen = cells.choice("kind", kind, _MIGRATION_KINDS)
    return cohort_component.project_periods(
        cells.table("population", population).T,
        cells.table("survival", survival).T,
        cells.series("rates", rates),
        cells.periods(periods),
        None if migration is None else _migration(migration, first_is_used=chosen != "rates"),
        chosen,
        cells.number("srb", srb),
        width,
        vary,
    )


def _spreads(**given: Cells) -> variants.Spreads:
    values = {name: cells.number(name, value) for name, value in given.items()}
    for name, value in values.items():
        require_within(name, value, *variants.RANGES[name])
    return variants.Spreads(*values.values())


def _by_period(headings: list[str], totals: Floats) -> Rows:
    numbers = {t("cohort_run.period"): np.ones_like(totals[0]).cumsum()}
    return cells.headed(numbers | dict(zip(headings, totals, strict=True)))


def _migration(migration: Cells, first_is_used: bool) -> Floats:
    given = migration if first_is_used else cells.with_first_row_optional(migration)
    return cells.table("migration", given).T


def _width(group_width: Cells) -> int:
    width = cells.whole_number("group_width", group_width)
    refuse("group_width", width, width not in (1, 5), "cohorts.width")
    return width
