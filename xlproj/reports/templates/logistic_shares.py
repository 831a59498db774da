"""Table 21.4: the municipalities of Angicos by logistic shares."""

import numpy as np

from xlproj import examples
from xlproj.catalogue import t
from xlproj.methods.areas.shares import logistic_shares
from xlproj.methods.checks import Floats
from xlproj.reports.styles import Book
from xlproj.reports.templates.form import Form

ROOM = 300
_FIRST, _LAST = 27, 26 + ROOM
_CENSUSES, _YEAR, _TOTAL = np.array([1991.0, 2000.0]), 2010, 49711
_CHARTED = 8


def build(book: Book) -> None:
    """Add the sheet that projects the areas, step by step and by `LOGISTIC_SHARES`."""
    areas = examples.book_table("angicos")
    earlier, later, lower, upper = (
        areas[c].to_numpy(float) for c in ("pop1991", "pop2000", "lower", "upper")
    )
    steps = logistic_shares(
        earlier, later, np.array([_TOTAL]), _CENSUSES, np.array([_YEAR]), lower, upper
    )
    population = steps.population[:, 0]

    form = Form(book, t("templates.shares.sheet"))
    form.sheet.set_column("A:A", 30)
    form.sheet.set_column("B:M", 12.5)
    form.sheet.set_column("N:N", 18)
    form.text("A1", t("templates.shares.title"), "title")
    how = t("templates.shares.how", room=ROOM).splitlines()
    form.lines("A2", [*how, t("templates.colours")], "plain")
    form.text("A5", t("templates.shares.source"), "note")
    words = ("earlier_year", "later_year", "year", "total")
    form.lines("A7", [t(f"templates.shares.{word}") for word in words], "plain")
    form.inputs("B7", [*_CENSUSES, _YEAR], "General", (1800, 2200))
    form.inputs("B10", [_TOTAL], 0, (0, 1e10))

    form.headings("A25", t("templates.shares.headings").split("|"), 46)
    form.sheet.repeat_rows(24)
    form.inputs(f"A{_FIRST}", areas["municipio"], "@", None, ROOM)
    form.inputs(f"B{_FIRST}", earlier, 0, (1, 1e10), ROOM)
    form.inputs(f"C{_FIRST}", later, 0, (1, 1e10), ROOM)
    form.inputs(f"D{_FIRST}", lower, 3, (0, 1), ROOM)
    form.inputs(f"E{_FIRST}", upper, 3, (0, 1), ROOM)
    columns = {
        "F": ("(B{r}/B$26-D{r})/(E{r}-D{r})", steps.census_positions[:, 0]),
        "G": ("(C{r}/C$26-D{r})/(E{r}-D{r})", steps.census_positions[:, 1]),
        "H": ("LN(1/F{r}-1)/2", steps.census_logits[:, 0]),
        "I": ("LN(1/G{r}-1)/2", steps.census_logits[:, 1]),
        "J": ("I{r}+(I{r}-H{r})*($B$9-$B$8)/($B$8-$B$7)", steps.logits[:, 0]),
        "K": ("1/(1+EXP(2*J{r}))", steps.positions[:, 0]),
        "L": ("D{r}+(E{r}-D{r})*K{r}", steps.shares[:, 0]),
        "M": ("L{r}/L$26*$B$10", population),
    }
    for column, (formula, values) in columns.items():
        digits = 0 if column == "M" else 3
        form.fill(f"{column}{_FIRST}", f'=IF(B{{r}}="","",{formula})', values, digits, ROOM)
    call = "LOGISTIC_SHARES({},{},B10,B7:B8,B9,{},{})".format(*map(_range, "BCDE"))
    form.call(f"N{_FIRST}", f'=IF({_range("B")}="","",{call})', population, 0, ROOM)

    form.text("A26", t("report.total"), "section")
    sums = {"B": earlier, "C": later, "L": steps.shares, "M": population, "N": population}
    for column, values in sums.items():
        form.formula(
            f"{column}26", f"=SUM({_range(column)})", values.sum(), 3 * (column == "L"), "section"
        )
    form.check("A12", _range("M"), _range("N"), _problems())
    _chart(form, areas["municipio"].tolist(), [earlier, later, population])


def _range(column: str) -> str:
    return f"{column}{_FIRST}:{column}{_LAST}"


def _problems() -> list[tuple[str, str]]:
    typed = "&".join(map(_range, "ABC"))
    rows = f'SUMPRODUCT(MAX(({typed}<>"")*(ROW({_range("A")})-{_FIRST - 1})))'
    positions = f"F{_FIRST}:G{_LAST}"
    return [
        (f"COUNTA(A{_LAST + 1}:C{_LAST + 9999})>0", t("templates.shares.too_many", room=ROOM)),
        (
            f"OR(COUNT(B7:B10)<4,COUNT(B{_FIRST}:E{_LAST})<>4*{rows})",
            t("templates.shares.incomplete"),
        ),
        (f'COUNTIF({positions},"<=0")+COUNTIF({positions},">=1")>0', t("templates.shares.outside")),
    ]


def _chart(form: Form, names: list[str], populations: list[Floats]) -> None:
    """Chart the largest areas from a small table, so that it looks right for any number."""
    data = Form(form.book, t("templates.shares.chart_sheet"))
    data.sheet.set_column("A:A", 30)
    data.sheet.set_column("B:G", 12)
    data.text("A1", t("templates.shares.chart_about", count=_CHARTED), "note")
    data.headings(
        "A3",
        [t("report.area"), "", "", "", t("templates.shares.position"), t("templates.shares.key")],
    )
    main = f"'{form.name}'!"
    for column, row, year in zip("BCD", (7, 8, 9), (*_CENSUSES, _YEAR), strict=True):
        data.formula(f"{column}3", f'={main}B{row}&""', f"{year:g}", "General", "heading")

    # The fraction keeps areas of equal size apart.
    order = np.argsort(-populations[1], kind="stable")[:_CHARTED]
    sizes = f"({main}$C${_FIRST}:$C${_LAST}-ROW({main}$C${_FIRST}:$C${_LAST})/10000)"
    for rank, area in enumerate(order, 1):
        row = 3 + rank
        key = populations[1][area] - (_FIRST + area) / 10000
        data.formula(f"F{row}", f"=SUMPRODUCT(LARGE({sizes},{rank}))", key, 4)
        position = f"SUMPRODUCT(({sizes}=F{row})*(ROW({main}$C${_FIRST}:$C${_LAST})-{_FIRST - 1}))"
        data.formula(f"E{row}", f'=IF(F{row}>0,{position},"")', area + 1)
    for column, source, values in zip("ABCD", "ABCM", (np.array(names), *populations), strict=True):
        picked = f"INDEX({main}${source}${_FIRST}:${source}${_LAST},E{{r}})"
        data.fill(f"{column}4", f'=IF(E{{r}}="","",{picked})', values[order].tolist())

    last = 3 + _CHARTED
    series = [(f"${column}$3", f"${column}$4:${column}${last}") for column in "BCD"]
    form.chart(
        "E13",
        "column",
        t("templates.shares.chart", count=_CHARTED),
        f"$A$4:$A${last}",
        series,
        (960, 230),
        data=data,
    )
