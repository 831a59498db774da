"""Table 21.6: Rio Grande do Norte from 2010 to 2015 by the cohort-component method."""

import numpy as np

from xlproj import examples
from xlproj.catalogue import t
from xlproj.errors import collecting_doubts
from xlproj.headings import sex_label
from xlproj.methods.checks import Floats
from xlproj.methods.cohort_component import (
    HIGHEST_MIGRATION,
    HIGHEST_PLAUSIBLE_MIGRATION,
    project_five_years,
)
from xlproj.reports.styles import Book, quoted
from xlproj.reports.templates import guards
from xlproj.reports.templates.comparison import Comparison, Problem
from xlproj.reports.templates.form import Form

ROOM = 21  # age groups, to 100+
_FIRST, _LAST = 17, 16 + ROOM
_MOTHERS = (_FIRST + 3, _FIRST + 9)
# The women's column of each pair; the men's is the next.
_PAIRS = {
    "population": "BC",
    "nLx": "DE",
    "migration": "FG",
    "survival": "IJ",
    "closed": "KL",
    "open": "MN",
    "children": "OP",
    "by_formulas": "QR",
    "result": "ST",
}


def build(book: Book) -> None:
    """Add the sheet that projects five years, by plain formulas and by `COHORT_COMPONENT`."""
    base, nLx, migration = map(examples.rn_by_sex, ("pop2010", "nLx", "TLM"))
    rates = examples.rn_fertility()
    with collecting_doubts():  # the sheet has its own warning, which follows the inputs
        step = project_five_years(base, nLx, rates, migration, examples.RN_SRB, rounded=True)

    form = Form(book, t("templates.cohort.sheet"))
    _top(form, step.births)
    form.age_groups(f"A{_FIRST}", "B", base.shape[1], ROOM)
    form.inputs(f"H{_MOTHERS[0]}", rates, 4, (0, 1))

    for sex in range(2):
        P, L, M, S, closed, opened, children, end, _ = (pair[sex] for pair in _PAIRS.values())
        form.inputs(f"{P}{_FIRST}", base[sex], 0, (0, 1e10), ROOM)
        form.inputs(f"{L}{_FIRST}", nLx[sex], "General", (0, 1e8), ROOM)
        form.inputs(f"{M}{_FIRST}", migration[sex], 5, (-1, 10), ROOM)
        ratio = f'{L}{{below}}/({L}{{r}}+IF({P}{{below2}}="",{L}{{below}},0))'
        form.fill(
            f"{S}{_FIRST}", f'=IF({P}{{below}}="","",{ratio})', step.survival[sex], 5, ROOM - 1
        )
        survivors = f'({P}{{above}}+IF({P}{{below}}="",{P}{{r}},0))*{S}{{above}}'
        for column, formula, values in (
            (closed, f"ROUND({survivors},$K$9)", step.closed[sex]),
            (opened, f"ROUND({closed}{{r}}*(1+{M}{{r}}),$K$9)", step.with_migration[sex]),
            (end, f"{opened}{{r}}", step.population[sex, 1:]),
        ):
            form.fill(
                f"{column}{_FIRST + 1}", f'=IF({P}{{r}}="","",{formula})', values, 0, ROOM - 1
            )
        born = f"$K$8*{'$E$8' if sex else '1'}/(1+$E$8)"
        form.formula(
            f"{children}{_FIRST}",
            f"=ROUND({born}*{L}{_FIRST}/(5*$E$9),$K$9)",
            step.population[sex, 0],
        )
        form.formula(f"{end}{_FIRST}", f"={children}{_FIRST}", step.population[sex, 0])

    first, last = _MOTHERS
    ranges = [_pair("population"), _pair("nLx"), f"H{first}:H{last}", _pair("migration")]
    call = f"COHORT_COMPONENT({','.join(ranges)},E8,E9,E10)"
    comparison, projected = Comparison(form, "W"), step.population.T
    comparison.call(f"W{_FIRST}", call, projected, 0, ROOM, f'{_pair("population")}=""')
    comparison.results(f"S{_FIRST}", f"Q{_FIRST}", f"W{_FIRST}", projected, 0, ROOM)
    form.text("A16", t("report.total"), "section")
    for name, values in (
        ("population", base),
        ("by_formulas", step.population),
        ("result", step.population),
    ):
        for column, total in zip(_PAIRS[name], values.sum(axis=1), strict=True):
            form.formula(
                f"{column}16", f"=SUM({column}{_FIRST}:{column}{_LAST})", total, 0, "section"
            )
    form.formula("K10", "=S16+T16", step.population.sum(), 0, "section")
    comparison.check("A11", _problems())
    _warnings(form, nLx)
    _chart(form)


def _pair(name: str, skip: int = 0) -> str:
    return f"{_PAIRS[name][0]}{_FIRST + skip}:{_PAIRS[name][1]}{_LAST}"


def _top(form: Form, births: float) -> None:
    form.sheet.set_column("A:A", 7)
    form.sheet.set_column("B:T", 10)
    form.text("A1", t("templates.cohort.title"), "title")
    form.lines("A2", [*t("templates.cohort.how").splitlines(), t("templates.colours")], "plain")
    form.text("A5", t("templates.cohort.source"), "note")
    form.lines(
        "A7", [t(f"templates.cohort.{x}") for x in ("year", "srb", "radix", "rounded")], "plain"
    )
    form.inputs("E7", [2010], "General", (1800, 2200))
    form.inputs("E8", [examples.RN_SRB], 2, (0.5, 2))
    form.inputs("E9", [100_000], 0, (1, 1e7))
    form.inputs("E10", [1], 0, [1, 0])
    form.lines(
        "G7",
        [t(f"templates.cohort.{x}") for x in ("end_year", "births", "decimals", "total")],
        "plain",
    )
    form.formula("K7", "=E7+5", 2015, "General")
    first, last = _MOTHERS
    mothers = f"B{first}:B{last}+M{first}:M{last}"
    form.formula("K8", f"=ROUND(2.5*SUMPRODUCT({mothers},H{first}:H{last}),K9)", births)
    form.formula("K9", "=IF(E10=1,0,8)", 0)

    sexes = [sex_label("F"), sex_label("M")]
    form.headings("A14", [""] * 8, 32)
    form.headings("A15", [t("report.age"), *sexes * 3, t("templates.cohort.rates"), *sexes * 6], 18)
    for name, pair in _PAIRS.items():
        style = form.book.style("heading", align="center", left=1, left_color="white")
        form.sheet.merge_range(
            f"{pair[0]}14:{pair[1]}14", t(f"templates.cohort.column.{name}"), style
        )


def _problems() -> list[Problem]:
    groups, rates = guards.rows_used(f"B{_FIRST}:G{_LAST}"), "H{}:H{}".format(*_MOTHERS)
    migration = _pair("migration", skip=1)
    filled = f"COUNT(B{_FIRST}:E{_LAST},{migration})=6*{groups}-2"
    return [
        (f"OR(COUNT(E7:E10,{rates})<11,NOT({filled}))", t("templates.incomplete")),
        (f"{groups}<11", t("templates.few_groups", age=50)),
        guards.negative(_pair("population")),
        *guards.life_table(f"D{_FIRST}", ROOM, "E9"),
        guards.outside(rates, 0, 1),
        guards.outside("E8", 0.5, 2),
        ("AND(E10<>0,E10<>1)", t("templates.cohort.not_a_flag")),
        (
            f"OR(MIN({migration})<=-1,MAX({migration})>{HIGHEST_MIGRATION})",
            t("templates.cohort.bad_migration", cells=migration, highest=HIGHEST_MIGRATION),
        ),
    ]


def _warnings(form: Form, nLx: Floats) -> None:
    rates = _pair("migration", skip=1)
    warning = t("templates.cohort.migration_warning", limit=HIGHEST_PLAUSIBLE_MIGRATION)
    high = f"MAX(MAX({rates}),-MIN({rates}))>{HIGHEST_PLAUSIBLE_MIGRATION}"
    form.warn("A12", [(high, warning)], warning)
    form.warn("A13", [guards.closed_end(form, "W8", f"D{_FIRST}", ROOM, nLx)])


def _chart(form: Form) -> None:
    """The series' names follow the years, so they are formulas, placed behind the chart."""
    series = []
    columns = np.array([list(_PAIRS["population"]), list(_PAIRS["result"])]).T.ravel()
    names = [(sex, cell, year) for sex in "FM" for cell, year in (("E7", 2010), ("K7", 2015))]
    for row, (column, (sex, cell, year)) in enumerate(zip(columns, names, strict=True), _LAST + 5):
        form.formula(
            f"B{row}", f"={quoted(sex_label(sex) + ' ')}&{cell}", f"{sex_label(sex)} {year}"
        )
        series.append((f"$B${row}", f"${column}${_FIRST}:${column}${_LAST}"))
    ages = f"$A${_FIRST}:$A${_LAST}"
    form.chart(f"A{_LAST + 3}", "column", t("templates.cohort.chart"), ages, series, (1300, 300))
    form.print_on_one_page(f"A1:T{_LAST + 18}")
