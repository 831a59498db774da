"""Chapter 22: Guinea-Bissau's intrinsic rate, and Rio Grande do Norte's stable population."""

import numpy as np

from xlproj import examples
from xlproj.catalogue import t
from xlproj.headings import age_labels, beside_labels
from xlproj.methods import stable, stable_structure
from xlproj.methods.checks import Floats
from xlproj.methods.stable_structure import OPEN_POWER, OPEN_VARIANCE
from xlproj.reports.styles import Book
from xlproj.reports.templates.form import Form

ROOM = 21  # age groups, to 100+
_FIRST, _LAST = 13, 12 + ROOM
_NEWTON_STEPS = 6
_RADIX = 100_000


def build(book: Book) -> None:
    """Add a sheet for the long-run rate of growth, and one for the age structure it leads to."""
    _intrinsic_rate(Form(book, t("templates.stable.rate_sheet")))
    _structure(Form(book, t("templates.stable.structure_sheet")))


def _intrinsic_rate(form: Form) -> None:
    nLx, rates = np.array(examples.GUINEA_BISSAU_NLX, float), np.array(examples.GUINEA_BISSAU_RATES)
    srb = examples.GUINEA_BISSAU_SRB
    measures = stable.reproduction(nLx, rates, srb)
    ages, daughters = 15 + stable.group_midpoints(7), nLx * rates / (_RADIX * (1 + srb))
    discounted = daughters * np.exp(-measures.r * ages)
    _top(form, "rate", srb)
    form.sheet.set_column("A:G", 14)
    form.sheet.set_column("H:H", 34)
    form.sheet.set_column("I:I", 14)
    form.lines("A13", age_labels(range(15, 55, 5))[:-1], "plain")
    form.inputs("B13", nLx, "General", (0, 1e8))
    form.inputs("C13", rates, 4, (0, 1))
    form.fill("D13", "=17.5+5*(ROW()-13)", ages, 1)
    form.fill("E13", "=B{r}*C{r}/($D$8*(1+$D$7))", daughters, 5)
    r = _newton(form, 23, "$D$13:$D$19", "$E$13:$E$19", ages, daughters)
    form.fill("F13", f"=E{{r}}*EXP(-{r}*D{{r}})", discounted, 5)
    form.text("A20", t("report.total"), "total")
    form.formula("E20", "=SUM(E13:E19)", measures.nrr, 5, "total")
    form.formula("F20", "=SUM(F13:F19)", discounted.sum(), 5, "total")
    form.call("H13", "=REPRODUCTION(B13:B19,C13:C19,D7,D8)", beside_labels(measures._asdict()), 8)
    form.check("A10", r, "I16", [("COUNT(B13:C19,D7:D8)<16", t("templates.incomplete"))])
    series = [("$E$12", "$E$13:$E$19"), ("$F$12", "$F$13:$F$19")]
    title = t("templates.stable.rate.chart")
    form.chart("D22", "column", title, "$A$13:$A$19", series, (720, 280), "0.00")


def _structure(form: Form) -> None:
    people, nLx = examples.rn_by_sex("pop2010"), examples.rn_by_sex("nLx")
    rates, srb, table = examples.rn_fertility(), examples.RN_SRB, nLx / _RADIX
    measures = stable_structure.stable_population(table, rates, srb)
    shares = stable_structure.stable_shares(table, np.array([measures.r]), srb)
    ages, daughters = stable_structure.mean_ages(table), table[0, 3:10] * rates / (1 + srb)
    _top(form, "structure", srb)
    form.sheet.set_column("A:O", 11)
    form.sheet.set_column("P:P", 2)
    form.sheet.set_column("Q:Q", 32)
    form.sheet.set_column("R:R", 11)
    form.age_groups(f"A{_FIRST}", "B", people.shape[1], ROOM)
    form.inputs("F16", rates, 4, (0, 1))
    form.fill("I16", "=D{r}*F{r}/($D$8*(1+$D$7))", daughters, 5)
    r = _newton(form, _LAST + 3, "$G$16:$G$22", "$I$16:$I$22", ages[0, 3:10], daughters)

    def fill(column: str, formula: str, values: Floats, digits: int | str) -> None:
        form.fill(f"{column}{_FIRST}", f'=IF($B{{r}}="","",{formula})', values, digits, ROOM)

    for sex, (P, L, age, weight) in enumerate(map(list, ("BDGJ", "CEHK"))):
        form.inputs(f"{P}{_FIRST}", people[sex], 0, (0, 1e10), ROOM)
        form.inputs(f"{L}{_FIRST}", nLx[sex], "General", (0, 1e8), ROOM)
        third, second, last = (f"INDEX({L}$1:{L}${_LAST},ROW()-{back})" for back in (3, 2, 1))
        reaching = f"MIN({third}^0.375*{second}^(-1.25)*{last}^1.875,{last})/5"
        within = f'IF($B{{below}}="",({L}{{r}}/({reaching}))^{OPEN_POWER},2.5)'
        fill(age, f"5*(ROW()-{_FIRST})+{within}", ages[sex], 2)
        born = srb if sex else 1
        inside = f"({age}{{r}}-5*(ROW()-{_FIRST}))"
        spread = f'IF($B{{below}}="",{OPEN_VARIANCE}*({r}*{inside})^2/2,0)'
        discounted = f"{'$D$7*' * sex}{L}{{r}}*EXP({spread}-{r}*{age}{{r}})"
        weights = born * nLx[sex] * stable_structure.discounts(ages[sex], measures.r)
        fill(weight, discounted, weights, 0)
    fill(
        "L", f"(B{{r}}+C{{r}})/SUM({_block('B', 'C')})", people.sum(axis=0) / people.sum(), "0.00%"
    )
    fill("M", f"(J{{r}}+K{{r}})/SUM({_block('J', 'K')})", shares.sum(axis=0), "0.00%")

    life, others = _block("D", "E"), "F16:F22,D7,D8"
    form.call("Q13", f"=STABLE_POPULATION({life},{others})", beside_labels(measures._asdict()), 5)
    form.call("N13", f'=IF({life}="","",STABLE_AGES({life},R13,D7,D8))', shares.T, "0.00%", ROOM)
    by_formula, by_projection = stable_structure.momentum(people, table, rates, srb)
    momentum = beside_labels({"by_formula": by_formula, "by_projection": by_projection})
    form.call("Q24", f"=MOMENTUM({_block('B', 'C')},{life},{others})", momentum, 5)
    incomplete = (
        f"OR(COUNT(D7:D8,F16:F22)<9,COUNT({_block('B', 'E')})<>4*COUNT({_block('B', 'B')}))"
    )
    by_function = f"({_block('N', 'N')}+{_block('O', 'O')})"
    form.check("A10", _block("M", "M"), by_function, [(incomplete, t("templates.incomplete"))])
    series = [("$L$12", _block("L", "L")), ("$M$12", _block("M", "M"))]
    title = t("templates.stable.structure.chart")
    form.chart(f"D{_LAST + 2}", "column", title, _block("A", "A"), series, (1000, 300), "0%")


def _top(form: Form, part: str, srb: float) -> None:
    form.text("A1", t(f"templates.stable.{part}.title"), "title")
    form.lines("A2", [t(f"templates.stable.{part}.how"), t("templates.colours")], "plain")
    form.text("A5", t(f"templates.stable.{part}.source"), "note")
    form.lines("A7", [t("templates.cohort.srb"), t("templates.cohort.radix")], "plain")
    form.inputs("D7", [srb], 2, (0.5, 2))
    form.inputs("D8", [_RADIX], 0, (1, 1e7))
    form.headings("A12", t(f"templates.stable.{part}.headings").split("|"), 48)
    form.sheet.fit_to_pages(1, 1)


def _newton(form: Form, row: int, ages: str, daughters: str, x: Floats, born: Floats) -> str:
    """Solve Lotka's equation down column B, by eq. 22.24. Returns the cell that has r."""
    form.headings(f"A{row - 1}", [t("templates.stable.step"), "r"], 18)
    form.lines(f"A{row}", map(str, range(_NEWTON_STEPS + 1)), "plain")
    steps = [np.log(born.sum()) / 27]
    for _ in range(_NEWTON_STEPS):
        discounted = born * np.exp(-steps[-1] * x)
        steps.append(steps[-1] + (discounted.sum() - 1) / (x @ discounted))
    terms = f"{daughters}*EXP(-B{{above}}*{ages})"
    form.formula(f"B{row}", f"=LN(SUM({daughters}))/27", steps[0], 8)
    formula = f"=B{{above}}+(SUMPRODUCT({terms})-1)/SUMPRODUCT({ages}*{terms})"
    form.fill(f"B{row + 1}", formula, steps[1:], 8)
    return f"$B${row + _NEWTON_STEPS}"


def _block(first: str, last: str) -> str:
    return f"${first}${_FIRST}:${last}${_LAST}"
