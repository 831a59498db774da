"""The migration of a cohort projection: with the outside, and between its regions."""

from dataclasses import dataclass

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError, located, warn
from xlproj.headings import age_labels, sex_label
from xlproj.inputs.tables.lists.flows import Flows
from xlproj.inputs.tables.measures import MeasureTable
from xlproj.methods import cohort_component, migration, yearly_rates
from xlproj.methods.checks import Floats
from xlproj.methods.scaling import ratio
from xlproj.runs.cohort import spreading
from xlproj.runs.cohort.frame import Frame
from xlproj.runs.cohort.rate_tables import by_sex_and_age, series_of
from xlproj.runs.declarations.settings import CohortSettings

_LARGE_IMBALANCE = 0.2


@dataclass(frozen=True)
class MigrationInputs:
    """The migration tables that the user gave, if any.

    `net` is arrivals less departures. `leaving` and `arriving` describe a pool that all migrants
    pass through, and `flows` the moves between each pair of regions. `schedule` has the ages by
    which to spread a `net` that has none.
    """

    net: MeasureTable | None
    leaving: MeasureTable | None
    arriving: MeasureTable | None
    flows: Flows | None
    schedule: MeasureTable | None = None


class MigrationPlan:
    """Net migrants from a period's survivors, which are ... × regions × sexes × ages."""

    def __init__(self, frame: Frame, inputs: MigrationInputs, settings: CohortSettings) -> None:
        self.frame, self.settings = frame, settings
        if settings.migration_kind == "none":
            inputs = MigrationInputs(None, None, None, None)
        self.balances = settings.balance != "external" and settings.migration_kind != "none"
        _require_one_model(inputs, self.balances, len(frame.areas))
        self.level = np.ones(len(frame.midpoints))
        if settings.fade_year is not None:
            self.level = migration.fading(
                frame.midpoints, frame.base_year, settings.fade_year, settings.fade_share
            )
        self.table, self.schedule = inputs.net, None
        self.are_counts = settings.migration_kind == "counts"
        if spreading.are_totals(inputs.net):
            self.schedule = spreading.Schedule(frame, inputs.schedule, self.are_counts)
        self.net = self._net(inputs.net) if inputs.net else None
        self.pool = None
        if inputs.leaving and inputs.arriving:
            self.pool = (self._path(inputs.leaving, False), self._path(inputs.arriving, True))
            with located(f"{inputs.leaving.source}, {inputs.arriving.source}"):
                for leaving, arriving in zip(*self.pool, strict=True):
                    migration.require_pool(leaving, arriving)
        areas = list(frame.areas.values())
        self.flows = inputs.flows.shares(areas, frame.five_year_groups) if inputs.flows else None
        if frame.width == 1:
            self._into_single_years()
        if not any((inputs.net, inputs.leaving, inputs.flows)):
            frame.note(t("cohort_run.closed"))

    def __call__(self, period: int, survivors: Floats) -> Floats:
        return self.internal(period, survivors) + self.external(period, survivors)

    def external(self, period: int, survivors: Floats) -> Floats:
        """Give the net migrants from outside the regions: none if the given ones are balanced."""
        return np.zeros_like(survivors) if self.balances else self._given(period, survivors)

    def internal(self, period: int, survivors: Floats) -> Floats:
        """Adds up to zero over the regions, in every sex and age."""
        if self.flows is not None:
            return np.asarray(self.level[period] * migration.net_of_flows(survivors, self.flows))
        if self.balances:
            largest = int(self.frame.base.sum(axis=(1, 2)).argmax())
            given = np.moveaxis(self._given(period, survivors), -3, 0)
            net = migration.balanced(given, self.settings.balance, largest)
        elif self.pool is not None:
            people, leaving, attraction = (
                np.moveaxis(np.broadcast_to(each, survivors.shape), -3, 0)
                for each in (survivors, self.pool[0][period], self.pool[1][period])
            )
            net = self.level[period] * migration.migrant_pool(people, leaving, attraction)
        else:
            return np.zeros_like(survivors)
        return np.moveaxis(net, 0, -3)

    def warn_of_imbalance(self, survivors: Floats) -> None:
        """Say if balancing made much of the given migration into something else."""
        if self.balances:
            given = np.array([self._given(*each) for each in enumerate(survivors)])
            used = np.array([self.internal(*each) for each in enumerate(survivors)])
            if (change := np.abs(used - given).sum()) > _LARGE_IMBALANCE * np.abs(given).sum():
                warn(t("cohort_run.large_imbalance", change=change / np.abs(given).sum()))

    def past_rates(self, region: int) -> tuple[Floats, Floats]:
        """The dates up to the base year, and their net migrants a year per thousand of the base."""
        frame = self.frame
        if self.table is None:
            return np.empty(0), np.empty(0)
        area, people = list(frame.areas.values())[region], frame.in_fives(frame.base[region])
        past = series_of(self.table, area, frame.base_year).until(frame.base_year)
        if not past.rows:
            return np.empty(0), np.empty(0)
        if self.schedule:
            yearly = spreading.per_year(past).sum(axis=1)
        else:
            known = by_sex_and_age(past, people.shape[1], self.are_counts, self.are_counts)
            yearly = (known * (1 if self.are_counts else people)).sum(axis=(1, 2)) / 5
        return past.dates, 1000 * ratio(yearly, people.sum())

    def _into_single_years(self) -> None:
        """Tables by age are of five years and five-year groups, whatever the step."""
        if self.net is not None and not self.schedule:
            split = yearly_rates.migrants if self.are_counts else yearly_rates.migration_rates
            self.net = split(self.net)
        if self.pool is not None:
            leaving, arriving = self.pool
            self.pool = (
                -yearly_rates.migration_rates(-leaving),
                yearly_rates.intensities(arriving),
            )
        if self.flows is not None:
            self.flows = yearly_rates.moving_shares(self.flows)

    def _given(self, period: int, survivors: Floats) -> Floats:
        if self.net is None:
            return np.zeros_like(survivors)
        if self.schedule:
            return self.schedule.spread(period, self.net[period], survivors)
        per = np.ones_like(survivors) if self.are_counts else survivors
        return np.asarray(self.net[period] * per)

    def _net(self, table: MeasureTable) -> Floats:
        if len(self.frame.areas) > 1 and not self.balances:
            self.frame.note(t("cohort_run.external"))
        if self.schedule:
            self._require_own_rows(table)
            totals = spreading.totals_by_period(self.frame, table, self.settings.fade_year is None)
            return np.asarray(totals * self.level[:, None, None])
        given = self._path(table, self.are_counts, first_is_used=self.are_counts)
        path: Floats = given * self.level[:, None, None, None]
        if self.are_counts:
            with located(table.source):
                cohort_component.require_migration_counts(given)
            return path
        if given[..., 0].any():
            self.frame.note(t("cohort_run.first_rate_unused"))
        path[..., 0] = 0
        for region, (key, area) in enumerate(self.frame.areas.items()):
            _require_rates(f"{table.source}, {area}", given[:, region])
            with self.frame.noting(key):
                for rates in given[:, region]:
                    cohort_component.require_migration_rates(rates)
                later = path[5 // self.frame.width :, region]
                if (np.abs(later) > cohort_component.HIGHEST_PLAUSIBLE_MIGRATION).any():
                    warn(t("migration.carried"))
        return path

    def _path(self, table: MeasureTable, are_counts: bool, first_is_used: bool = True) -> Floats:
        """Periods × regions × sexes × five-year groups."""
        spreading.require_ages(table)
        if are_counts:
            self._require_own_rows(table)
        paths = []
        for key in self.frame.areas:
            series = self.frame.series(table, key, held=self.settings.fade_year is None)
            if (np.diff(series.dates) == 1).any():
                warn(t("cohort_run.yearly_migration", source=table.source))
            known = by_sex_and_age(series, self.frame.five_year_groups, are_counts, first_is_used)
            paths.append(series.at(known, self.frame.midpoints))
        return np.stack(paths, axis=1)

    def _require_own_rows(self, table: MeasureTable) -> None:
        if len(table.areas) == 1 < len(self.frame.areas):
            raise InputError(t("cohort_run.counts_of_one", source=table.source))


def _require_rates(place: str, rates: Floats) -> None:
    """Name the sex and age of an impossible rate in periods × sexes × ages."""
    impossible = (rates <= -1) | (rates > cohort_component.HIGHEST_MIGRATION)
    impossible[..., 0] = False
    if impossible.any():
        period, sex, group = np.argwhere(impossible)[0]
        ages = age_labels(range(0, 5 * rates.shape[-1], 5))[group]
        value = rates[period, sex, group]
        text = t("cohort_run.not_rates", value=value, label=t("settings.migration_kind.label"))
        raise InputError(f"{place}, {sex_label('FM'[sex])}, {ages}: {text}")


def _require_one_model(inputs: MigrationInputs, balances: bool, regions: int) -> None:
    if bool(inputs.leaving) != bool(inputs.arriving):
        raise InputError(t("cohort_run.half_a_pool"))
    models = sum((balances, bool(inputs.leaving), bool(inputs.flows)))
    if models > 1:
        raise InputError(t("cohort_run.two_models"))
    if models and regions < 2:
        raise InputError(t("cohort_run.one_region"))
    if balances and not inputs.net:
        raise InputError(t("cohort_run.nothing_to_balance"))
