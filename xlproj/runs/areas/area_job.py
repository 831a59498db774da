"""Censuses of small areas and their parents, carried to the years asked by any plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.errors import InputError, collecting_doubts, located
from xlproj.headings import age_labels
from xlproj.inputs.labels.areas import Area
from xlproj.inputs.tables.origins import Origins
from xlproj.inputs.tables.table import describe_years
from xlproj.methods.areas import cohort_ratios
from xlproj.methods.checks import Floats, Integers
from xlproj.methods.scaling import ratio, whole_people
from xlproj.notices import Notice
from xlproj.progress import counted
from xlproj.runs.areas import area_methods, review
from xlproj.runs.areas.area_methods import Plan
from xlproj.runs.areas.boundaries import comparable_areas, origin_links
from xlproj.runs.areas.censuses import Censuses
from xlproj.runs.areas.family import Counts, prepare_family, split_units
from xlproj.runs.areas.parents import Parent, ParentTable
from xlproj.runs.arrays import by_sex_and_age, five_year_reach, to_array
from xlproj.runs.declarations.settings import AreaSettings
from xlproj.runs.results.own_ages import in_own_ages
from xlproj.runs.results.people import People
from xlproj.runs.results.result import Input, Result, Table

LOWEST_OPEN_AGE = 5 * (cohort_ratios.FEWEST_GROUPS - 1)


@dataclass(frozen=True)
class _Outcome:
    """One parent's areas: `people` is areas × years × sexes × ages."""

    areas: dict[str, Area]
    people: Integers
    start: Floats
    factors: Floats | None
    balance: dict[str, Any]


@dataclass(frozen=True)
class Projected:
    """`start` is the latest census on the parents' level; `sizes`, its totals as counted."""

    people: People
    start: People
    sizes: Floats
    tables: list[Table]


class AreaJob:
    def __init__(
        self,
        censuses: Censuses,
        parents: ParentTable,
        settings: AreaSettings,
        origins: Origins | None = None,
        needs_trend: bool = True,
    ) -> None:
        self.censuses, self.parents, self.settings = censuses, parents, settings
        self.years = sorted(set(settings.years))
        self.notices: list[Notice] = []
        self.corrections: dict[str, float] = {}
        self.is_partial: dict[int, bool] = {}  # by parent, once it has been projected
        self.origins = origins
        if needs_trend and len(censuses.by_year) < 2:
            raise InputError(
                t("project.one_census", source=censuses.latest.source, year=max(censuses.by_year))
            )
        *older, last = censuses.by_year
        # An estimate a year or two after a census is a good starting point, but shows no trend.
        first = max((year for year in older if year <= last - 5), default=min([*older, last]))
        self.census_years = (first, last)
        if len(older) > 1:
            self._note(t("project.censuses_used", first=first, last=last))
        if last not in censuses.counted_years:
            self._note(t("project.starts_from_result", source=censuses.latest.source, year=last))
        if 0 < last - first < cohort_ratios.SHORTEST_INTERVAL:
            self.notices.append(Notice(t("project.short_base", first=first, last=last)))
        if self.years[0] < last:
            raise InputError(t("project.year_before_census", year=self.years[0], census=last))

        self.pair = (censuses.by_year[first], censuses.by_year[last])
        if not self.pair[0].areas.keys() & self.pair[1].areas.keys():
            sources = {"first": self.pair[0].source, "second": self.pair[1].source}
            raise InputError(t("project.no_common_area", **sources))
        self.links = origin_links(origins, censuses.index)
        self.areas = self.pair[0].areas | self.pair[1].areas
        living = {area.state for area in self.pair[1].areas.values()}
        relevant = {
            k: a for k, a in self.areas.items() if k in self.pair[1].areas or a.state in living
        }
        self.families = {
            index: keys
            for index, keys in sorted(parents.families(relevant).items(), key=lambda item: item[1])
            if any(key in self.pair[1].areas for key in keys)
        }
        self.splits_sexes = settings.split_sexes and not np.asarray(self.pair[0].rows["sex"]).any()
        self.open_age = self._open_age()
        keys = list(self.areas)
        self.position = {key: index for index, key in enumerate(keys)}
        self.counts = [to_array(census.rows, "area", keys, self.open_age) for census in self.pair]
        if self.splits_sexes and self.open_age is not None:
            both = self.counts[0].sum(axis=1)
            self.counts[0] = cohort_ratios.split_sexes(both, self.counts[1], last - first)
            self._note(t("project.sexes_split", source=self.pair[0].source, year=last))
        self.wholes = [
            ParentTable(census.larger) if census.larger else None for census in self.pair
        ]

    def run(self, plan: Plan) -> Projected:
        """Every area of the latest census, in whole people that add up to its parent."""
        families = counted(self.families.items(), t("progress.projecting"))
        outcomes = [self._project(index, keys, plan) for index, keys in families]
        self.notices += review.level_notices(self.corrections, self.census_years[1])
        areas = {key: area for outcome in outcomes for key, area in outcome.areas.items()}
        balance = pd.DataFrame(
            {
                heading: np.concatenate([each.balance[heading] for each in outcomes])
                for heading in outcomes[0].balance
            }
        )
        tables = [Table(t("project.balance"), t("project.balance_about"), balance)]
        people = People.of(np.concatenate([each.people for each in outcomes]), areas, self.years)
        if people.has_ages and plan.ages != "biproportional":
            tables.insert(0, _factor_table(outcomes, people))
        start = np.concatenate([each.start for each in outcomes])[:, None]
        sizes = self.counts[1][[self.position[key] for key in areas]].sum(axis=(1, 2))
        return Projected(people, People.of(start, areas, self.census_years[1:]), sizes, tables)

    def result(self, command: str, projected: Projected, inputs: Sequence[Input]) -> Result:
        """What `project` and `estimate` have in common."""
        settings, people, start = self.settings, projected.people, projected.start
        method = t(f"methods.{command}.{settings.method}")
        if people.has_ages and not settings.method.startswith("cohort-ratios"):
            method += " " + t(f"methods.ages.{settings.ages}")
        result = Result(
            title=t("estimate.title" if command == "estimate" else "project.title"),
            method=method,
            people=people.summed() if settings.totals else people,
            inputs=inputs,
            settings=self._record(),
            notices=self.notices,
            base=start.summed() if settings.totals else start,
            censuses=self.censuses.totals(list(people.areas)),
            tables=projected.tables,
        )
        return in_own_ages(result, settings.single_ages, settings.age_groups)

    def _project(self, index: int, keys: list[str], plan: Plan) -> _Outcome:
        parent = self.parents.parent(index, self.open_age)
        self._check_years(parent)
        rows = [self.position[key] for key in keys]
        counts = Counts(
            {key: self.areas[key] for key in keys},
            self.census_years,
            self.counts[0][rows],
            self.counts[1][rows],
            comparable_areas(keys, self.links),
            self._counted_whole(parent),
        )
        family = prepare_family(counts, parent, self.settings.coverage, self.notices)
        self.is_partial[index] = family.has_rest
        with located(str(parent.area)), collecting_doubts() as doubts:
            projection = area_methods.project_family(family, counts, self.years, plan)
        self.notices += [Notice(f"{parent.area}: {doubt}") for doubt in doubts]
        if parent.covers(self.census_years[1]) and (counts.whole or not family.has_rest):
            census = (counts.whole[1] if counts.whole else counts.later).sum()
            self.corrections[str(parent.area)] = parent.rough_total(self.census_years[1]) / census

        people = np.stack(
            [
                whole_people(split_units(values, counts, family.has_rest), parent.at(year))
                for year, values in zip(self.years, projection.values, strict=True)
            ],
            axis=1,
        )
        totals = people.sum(axis=(2, 3))
        start = split_units(family.later, counts, family.has_rest)
        growth = ratio(totals, start.sum(axis=(1, 2))[:, None], if_empty=1.0)[: len(keys)]
        present = [key in self.pair[1].areas for key in keys]
        self.notices += review.about_areas(counts, family, projection, present, growth, self.years)
        balance = {
            t("project.parent"): [str(parent.area)] * len(self.years),
            t("report.year"): list(map(str, self.years)),
            t("project.parent_total"): totals.sum(axis=0),
            t("project.areas_total"): totals[: len(keys)].sum(axis=0),
            t("project.rest_total"): totals[len(keys) :].sum(axis=0),
        }
        return _Outcome(
            {key: self.areas[key] for key in keys if key in self.pair[1].areas},
            people[: len(keys)][present],
            start[: len(keys)][present],
            None if projection.factors is None else projection.factors[counts.units][present],
            balance,
        )

    def _record(self) -> dict[str, str]:
        settings = {
            "years": ", ".join(map(str, self.years)),
            "census_years": describe_years(list(self.census_years)),
            "method": self.settings.method,
            "state": self.settings.state or "-",
            "coverage": self.settings.coverage,
        }
        if self.open_age is not None:
            settings["ages"] = self.settings.ages
            settings["split_sexes"] = t("templates.yes" if self.splits_sexes else "templates.no")
            settings |= {"open_age": f"{self.open_age}+", "birth_age": str(self.settings.birth_age)}
        return {t(f"settings.{name}.label"): value for name, value in settings.items()}

    def _open_age(self) -> int | None:
        """The oldest open group that all inputs can be brought to; `None` for totals."""
        needs_ages = self.settings.method.startswith("cohort-ratios")
        first, last = self.census_years
        too_close = last - first < cohort_ratios.SHORTEST_INTERVAL and not needs_ages
        if too_close:
            return None
        detailed = by_sex_and_age(pd.concat(map(self.parents.rows, self.families)))
        earlier, later = self.pair
        by_age = five_year_reach(earlier.rows, by_sex=not self.splits_sexes)
        reaches = [(earlier.source, by_age), (later.source, five_year_reach(later.rows))]
        reaches.append((self.parents.table.source, five_year_reach(detailed)))
        source, reach = min(reaches, key=lambda item: item[1])
        if reach >= LOWEST_OPEN_AGE:
            if any(other > reach for _, other in reaches):
                self._note(t("project.open_age", age=reach, source=source))
            return reach
        if needs_ages or self.settings.ages != "auto":
            raise InputError(t("project.needs_ages", source=source, age=LOWEST_OPEN_AGE))
        if any(other >= LOWEST_OPEN_AGE for _, other in reaches) and not self.settings.totals:
            text = t("project.totals_only", source=source)
            others = [five_year_reach(earlier.rows, by_sex=False), *(n for _, n in reaches[1:])]
            hint = [t("project.try_split_sexes")] * (min(others) >= LOWEST_OPEN_AGE)
            self.notices.append(Notice(" ".join([text, *hint])))
        return None

    def _check_years(self, parent: Parent) -> None:
        source = self.parents.table.source
        for year in self.years:
            if not parent.covers(year):
                span = {"first": int(parent.years[0]), "last": int(parent.years[-1])}
                raise InputError(
                    t(
                        "project.year_not_covered",
                        source=source,
                        parent=str(parent.area),
                        year=year,
                        **span,
                    )
                )
        if between := [year for year in self.years if year not in parent.years]:
            self._note(
                t("project.parent_interpolated", source=source, years=describe_years(between))
            )

    def _counted_whole(self, parent: Parent) -> tuple[Floats, Floats] | None:
        counts = []
        for table in self.wholes:
            index = table.find(parent.area) if table else None
            if table is None or index is None:
                return None
            if self.open_age is not None and five_year_reach(table.rows(index)) < self.open_age:
                return None
            counts.append(table.parent(index, self.open_age).values[0])
        return counts[0], counts[1]

    def _note(self, text: str) -> None:
        self.notices.append(Notice(text, is_warning=False))


def _factor_table(outcomes: list[_Outcome], people: People) -> Table:
    factors = np.concatenate([each.factors for each in outcomes if each.factors is not None])
    columns = dict(zip(age_labels(people.ages[:-1]), np.moveaxis(factors, -1, 0), strict=True))
    frame = people.table(columns, "sex")
    return Table(t("project.factors"), t("project.factors_about"), frame, decimals=3)
