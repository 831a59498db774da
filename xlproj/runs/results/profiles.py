"""The content of each area's one-page profile, for the sheet and the picture alike."""

from dataclasses import dataclass, replace

import numpy as np

from xlproj.catalogue import t
from xlproj.headings import age_labels
from xlproj.inputs.labels.areas import Area
from xlproj.methods.checks import Floats
from xlproj.methods.scaling import ratio, whole_cells, whole_runs
from xlproj.notices import Notice, notice_lines
from xlproj.runs.results import planning
from xlproj.runs.results.people import People
from xlproj.runs.results.result import Result
from xlproj.spelling import fold

# What one page has room for. The other sheets have them all.
_MOST_OWN_GROUPS, _MOST_WARNINGS, _MOST_OWN_WARNINGS = 10, 3, 2
# A first year later than this after the census is no longer the present.
_RECENT = 5


@dataclass(frozen=True)
class Figure:
    """A row of the page's table: for some of its columns, a value for each area."""

    name: str
    values: dict[int, Floats]
    decimals: int = 0
    is_compared: bool = False


@dataclass(frozen=True)
class Profiles:
    """Arrays have areas first. The page compares its column `baseline` with its last."""

    title: str
    labels: list[str]
    censuses: dict[int, Floats]
    totals: dict[int, Floats]
    limits: dict[str, dict[int, Floats]]  # by heading, then year
    headings: list[str]
    baseline: int
    change_heading: str  # empty if there is only one column
    figures: list[Figure]
    ages: list[str]
    pyramids: list[Floats]  # none, or the baseline's and the last column's: areas × sexes × ages
    warnings: list[str]  # each area's own
    general_warnings: list[str]
    remarks: list[str]

    @property
    def alphabetical(self) -> list[int]:
        return sorted(range(len(self.labels)), key=lambda at: fold(self.labels[at]))

    @property
    def year_ticks(self) -> range:
        """Round years that span the censuses and the result."""
        first = min([*self.censuses, *self.totals]) - 1
        last = max([*self.censuses, *self.totals]) + 1
        step = 5 if last - first <= 30 else 10 * ((last - first) // 60 + 1)
        return range(first - first % step, last + step, step)

    def change(self, figure: Figure, area: int) -> float:
        before, after = (figure.values[at][area] for at in (self.baseline, len(self.headings) - 1))
        return float(ratio(after, before, if_empty=np.nan)) - 1


def profiles_of(result: Result) -> Profiles:
    people = result.detail or result.people
    headings, columns = map(list, zip(*_columns(result, people).items(), strict=True))
    years = [column.years[0] for column in columns]
    baseline = int(len(columns) == 3 and years[1] - years[0] <= _RECENT)
    span = {"first": years[baseline], "last": years[-1]}
    change = t("backtest.error_heading" if result.counted else "profile.change", **span)

    limits = {
        t(f"profile.{side}"): dict(zip(people.years, values.T, strict=True))
        for side, values in result.limits.items()
    }
    fives = range(0, people.ages[-1] + 1, 5)
    pyramids = [columns[at].in_groups(fives).values[:, 0] for at in (baseline, -1) if fives]
    notes = result.kinds_line * result.marks_years + [result.limits_note] * bool(limits)
    notes += [t("profile.level_note")] * bool(result.censuses and not result.counted)
    notes += [planning.about_ages(people)] * people.has_ages
    general = [n for n in result.all_notices if n.is_warning and not n.area]
    sources = "; ".join(dict.fromkeys(table.source for table in result.inputs))
    return Profiles(
        title=result.title,
        labels=[area_label(key, area) for key, area in people.areas.items()],
        totals={years[0]: columns[0].totals[:, 0]}
        | dict(zip(people.years, people.totals.T, strict=True)),
        limits=limits,
        censuses=result.censuses,
        headings=headings,
        baseline=baseline,
        change_heading=change if len(columns) > 1 else "",
        figures=_figures(result, columns, baseline, limits),
        ages=age_labels(fives) if fives else [],
        pyramids=pyramids,
        warnings=_own_warnings(result),
        general_warnings=_first_lines(general, _MOST_WARNINGS),
        remarks=[t("profile.method", method=result.method, sources=sources), " ".join(notes)],
    )


def _columns(result: Result, people: People) -> dict[str, People]:
    """The moments that the page shows, by heading."""
    first, last = people.years[0], people.years[-1]
    if result.counted:
        counted = replace(result.counted, values=whole_cells(result.counted.values))
        return {t("report.census", year=last): counted, t("backtest.projected"): people}
    columns = {str(year): people.in_year(year) for year in (first, last)}
    if result.base is None or result.base.years[0] == first:
        return columns
    whole = whole_runs if result.base.has_single_ages else whole_cells
    base = replace(result.base, values=whole(result.base.values))
    return {t("profile.base", year=base.years[0]): base} | columns


def _figures(
    result: Result, columns: list[People], baseline: int, limits: dict[str, dict[int, Floats]]
) -> list[Figure]:
    years, last = [column.years[0] for column in columns], len(columns) - 1
    totals = {at: column.totals[:, 0] for at, column in enumerate(columns)}
    figures = [Figure(t("report.population"), totals, is_compared=True)]
    if result.base and years[0] in result.censuses:
        figures.insert(0, Figure(t("profile.counted"), {0: result.censuses[years[0]]}))
    for name, limit in limits.items():
        figures.append(Figure(name, {at: limit[y] for at, y in enumerate(years) if y in limit}))
    own = result.age_groups[:_MOST_OWN_GROUPS]
    counts = _across([planning.group_counts(column, own) for column in columns])
    figures += [replace(figure, is_compared=True) for figure in counts]
    figures += _across([planning.age_ratios(column) for column in columns], decimals=1)
    if span := years[last] - years[baseline]:
        factor = ratio(totals[last], totals[baseline], if_empty=np.nan)
        name = t("profile.growth", first=years[baseline], last=years[last])
        figures.append(Figure(name, {last: 100 * (factor ** (1 / span) - 1)}, decimals=2))
    return figures


def _across(columns: list[dict[str, Floats]], decimals: int = 0) -> list[Figure]:
    return [
        Figure(name, {at: column[name][:, 0] for at, column in enumerate(columns)}, decimals)
        for name in columns[-1]
    ]


def area_label(key: str, area: Area) -> str:
    name = area._replace(code="").key  # with its state
    label = key if not area.name or key in (area.name, name) else f"{name} · {key}"
    # Picking from a list is like typing, which would make such a name a formula.
    return f"“{label}”" if label.startswith(("=", "+", "-", "@", "'")) else label


def _own_warnings(result: Result) -> list[str]:
    """With the area's notes too: that its boundaries changed explains its chart."""
    by_area: dict[str, list[Notice]] = {key: [] for key in result.people.areas}
    for notice in sorted(result.all_notices, key=lambda each: not each.is_warning):
        by_area.get(notice.area, []).append(notice)
    return [" ".join(_first_lines(own, _MOST_OWN_WARNINGS)) for own in by_area.values()]


def _first_lines(notices: list[Notice], most: int) -> list[str]:
    return notice_lines([replace(each, area="", name="") for each in notices], most)
