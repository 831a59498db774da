"""The cohort-component projection of one large area, or of several regions together."""

from dataclasses import replace

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.tables.flows import Flows
from xlproj.inputs.tables.measures import MeasureTable
from xlproj.inputs.tables.table import PopulationTable
from xlproj.methods import projection, single_ages, variants
from xlproj.methods.checks import Floats
from xlproj.methods.cohort_component import with_groups
from xlproj.methods.projection import EmptiedCohort, Projection
from xlproj.methods.scaling import whole_cells
from xlproj.notices import Notice
from xlproj.progress import counted
from xlproj.runs.cohort import assumptions, supporting_tables
from xlproj.runs.cohort.checks import record_of, require_in_range, unused_settings
from xlproj.runs.cohort.frame import Frame
from xlproj.runs.cohort.migration_plan import MigrationInputs, MigrationPlan
from xlproj.runs.cohort.rate_tables import series_of
from xlproj.runs.declarations.settings import CohortSettings, age_cuts
from xlproj.runs.results.own_ages import in_own_ages
from xlproj.runs.results.people import People
from xlproj.runs.results.result import Input, Result

_PATHS_AT_A_TIME = 200


def project_cohorts(
    base: PopulationTable,
    life_table: MeasureTable,
    fertility: MeasureTable,
    settings: CohortSettings,
    migration: MeasureTable | None = None,
    limit_table: MeasureTable | None = None,
    out_migration: MeasureTable | None = None,
    in_migration: MeasureTable | None = None,
    flows: Flows | None = None,
) -> Result:
    """Project every area of `base` in five-year steps, to whole people in the years asked for."""
    require_in_range(settings)
    by_area = [life_table, fertility, *filter(None, (migration, out_migration, in_migration))]
    is_split = settings.single_ages or any(age % 5 for age in age_cuts(settings.age_groups))
    frame = Frame(base, settings, () if flows else by_area)
    moves = MigrationInputs(migration, out_migration, in_migration, flows)
    optional: list[Input | None] = [limit_table, migration, out_migration, in_migration, flows]
    unused = unused_settings(settings, any(optional[1:]), bool(limit_table))
    if unused:
        frame.notices.append(Notice(t("cohort_run.unused", names="; ".join(unused))))
    with frame.noting():
        model = _Model(frame, settings, life_table, limit_table, fertility, moves)
        rates = model.scenario_rates(settings.scenario)
        chosen = model.project(model.nLx, rates)
        survivors = chosen.population[1:] - chosen.migrants
        model.migration.warn_of_imbalance(survivors)
        internal = np.array([model.migration.internal(*each) for each in enumerate(survivors)])
        people = model.whole_in_years(chosen)
        tables = [
            supporting_tables.components(
                frame, whole_cells(chosen.population).astype(float), chosen, internal
            ),
            supporting_tables.indicators(frame, model.nLx, rates, settings.srb),
            supporting_tables.structure(frame, people),
        ]
        if settings.scenarios:
            runs = {
                name: model.project(model.nLx, model.scenario_rates(name))
                for name in variants.DIRECTIONS
            }
            by_name = {name: model.whole_in_years(run) for name, run in runs.items()}
            tables.append(supporting_tables.scenarios(frame, by_name, settings.tft_spread))
        limits = {}
        if settings.simulations:
            paths = model.simulate(rates)
            tables.append(supporting_tables.bands(frame, paths))
            limits = supporting_tables.total_limits(paths)
        if is_split:
            singles = model.in_years(chosen, single=True)
            people = single_ages.whole_within_groups(singles, people)
    if is_split or not set(frame.years) <= set(frame.steps):
        frame.note(t("cohort_run.interpolated"))
    width = 1 if is_split else 5
    result = Result(
        title=t("jobs.cohort"),
        method=t(
            "cohort_run.method", scenario=t(f"cohort_run.scenario.{settings.scenario}").lower()
        ),
        people=People.of(people.swapaxes(0, 1).astype(np.int64), frame.areas, frame.years, width),
        inputs=[base, life_table, fertility, *filter(None, optional)],
        settings=record_of(replace(settings, base_year=frame.base_year)),
        notices=frame.notices,
        base=People.of(frame.base[:, None], frame.areas, [frame.base_year]),
        limits=limits,
        limits_note=t("profile.simulated_note") if limits else "",
        tables=tables,
    )
    return in_own_ages(result, settings.single_ages, settings.age_groups)


class _Model:
    """`nLx` and `rates` have periods first, and then regions."""

    def __init__(
        self,
        frame: Frame,
        settings: CohortSettings,
        life_table: MeasureTable,
        limit_table: MeasureTable | None,
        fertility: MeasureTable,
        moves: MigrationInputs,
    ) -> None:
        self.frame, self.settings = frame, settings
        self.mortality, rates = [], []
        for key, area in frame.areas.items():
            deaths = frame.series(life_table, key, held=settings.mortality_model == "given")
            births = frame.series(fertility, key, held=settings.fertility_model == "given")
            limit = series_of(limit_table, area, frame.base_year) if limit_table else None
            with frame.noting(key):
                self.mortality.append(
                    assumptions.mortality_path(deaths, limit, frame.midpoints, settings)
                )
                rates.append(assumptions.fertility_path(births, frame.midpoints, settings))
        groups = min(each.nLx.shape[-1] for each in self.mortality)
        sources = [life_table.source]
        if limit_table and settings.mortality_model.startswith("limit"):
            sources.append(limit_table.source)
        regroupings = dict.fromkeys(each.regrouping for each in self.mortality if each.regrouping)
        for text in regroupings:
            frame.note(text)
        frame.lower_open_age(groups, " + ".join(sources if regroupings else sources[:1]))
        if settings.fertility_model == "logistic":
            frame.note(t("cohort_run.smoothed", source=fertility.source))
        self.nLx = np.stack([with_groups(each.nLx, groups) for each in self.mortality], axis=1)
        self.rates = np.zeros((len(frame.midpoints), len(rates), frame.groups))
        self.rates[..., : rates[0].shape[1]] = np.stack(rates, axis=1)
        self.migration = MigrationPlan(frame, moves, settings)

    def scenario_rates(self, scenario: str) -> Floats:
        return variants.scenario_rates(self.rates, scenario, self.settings.tft_spread)

    def project(self, nLx: Floats, rates: Floats) -> Projection:
        survival = projection.survival_ratios(nLx, self.frame.groups)
        try:
            return projection.project(
                self.frame.base, survival, rates, self.settings.srb, self.migration
            )
        except EmptiedCohort as error:
            raise InputError(
                f"{list(self.frame.areas.values())[error.index[-3]]}: {error}"
            ) from None

    def in_years(self, run: Projection, single: bool = False) -> Floats:
        """The population in each year asked for, in five-year groups unless `single`."""
        populations = []
        for year in self.frame.years:
            step, elapsed = divmod(year - self.frame.base_year, 5)
            people = run.population[step]
            if elapsed:
                start, end = single_ages.sprague(run.population[step : step + 2])
                people = single_ages.along_cohorts(start, end, elapsed)
                people = people if single else single_ages.regroup(people)
            elif single:
                people = single_ages.sprague(people)
            populations.append(people)
        return np.array(populations)

    def whole_in_years(self, run: Projection) -> Floats:
        return whole_cells(self.in_years(run)).astype(float)

    def simulate(self, rates: Floats) -> Floats:
        """Years × paths × regions × broad age groups. All regions and sexes share each shock."""
        frame, settings = self.frame, self.settings
        periods, groups = len(frame.midpoints), self.nLx.shape[-1]
        draws = [each.draw for each in self.mortality if each.draw]
        random_mortality = len(draws) == len(self.mortality)
        key = "cohort_run.bands_both" if random_mortality else "cohort_run.bands_fertility"
        frame.notices.append(Notice(t(key, sd=settings.tft_sd)))
        normals = variants.standard_shocks(settings.seed, settings.simulations, periods)
        batches = []
        starts = range(0, settings.simulations, _PATHS_AT_A_TIME)
        for start in counted(starts, t("progress.simulating")):
            shocks = normals[:, start : start + _PATHS_AT_A_TIME]
            nLx = self.nLx[:, None]
            if random_mortality:
                nLx = np.stack([with_groups(draw(shocks[periods:]), groups) for draw in draws], 2)
            run = self.project(nLx, variants.random_rates(rates, settings.tft_sd, shocks))
            batches.append(supporting_tables.broad_groups(self.in_years(run)))
        return np.concatenate(batches, axis=1)
