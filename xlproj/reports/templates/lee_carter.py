"""Section 21.4.1: Lee-Carter, on made-up death rates, since the book prints none."""

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from xlproj.catalogue import t
from xlproj.headings import under_headings
from xlproj.methods.checks import Floats
from xlproj.methods.lee_carter import LeeCarter, fit_lee_carter
from xlproj.reports.styles import Book
from xlproj.reports.templates.form import Form

AGE_ROOM, DATE_ROOM = 22, 40
_AGES = np.array([0, 1, *range(5, 90, 5)], float)
_DATES = np.array([1980, 1985, 1991, 1996, 2000, 2005, 2010, 2015, 2019], float)
_WANTED = np.arange(2025.0, 2055, 5)
_LEVEL = 0.95
_AGE_CELLS, _DATE_CELLS, _RATE_CELLS = "$A$29:$A$50", "$B$28:$AO$28", "$B$29:$AO$50"
_WANTED_CELLS = "$A$13:$A$18"


def build(book: Book) -> None:
    """Add the sheet that fits the model to death rates, and forecasts life expectancy from it."""
    rates = _made_up_rates()
    model = fit_lee_carter(rates, _DATES)
    form = Form(book, t("templates.lee_carter.sheet"))
    form.sheet.set_column("A:AO", 15)
    form.text("A1", t("templates.lee_carter.title"), "title")
    how = t("templates.lee_carter.how", ages=AGE_ROOM, dates=DATE_ROOM).splitlines()
    form.lines("A2", [*how, t("templates.colours")], "plain")
    form.text("A5", t("templates.lee_carter.source"), "alert")
    form.lines("A7", [t("templates.lee_carter.sex"), t("templates.lee_carter.level")], "plain")
    form.inputs("E7", ["T"], "@", ["T", "F", "M"])
    form.inputs("E8", [_LEVEL], "0%", (0.5, 0.999))

    form.text("A27", t("templates.lee_carter.rates"), "section")
    form.headings("A28", [t("report.age")], 18)
    form.inputs("A29", _AGES, 0, (0, 120), AGE_ROOM)
    for at in range(DATE_ROOM):
        column = xl_col_to_name(at + 1)
        form.inputs(f"{column}28", _DATES[at : at + 1], "General", (1800, 2200), 1)
        form.inputs(f"{column}29", rates[at : at + 1].ravel(), 6, (1e-9, 2), AGE_ROOM)
    _life_expectancy(form, model)
    _parameters(form, model)
    _forecast(form, model)
    form.sheet.print_area(f"A1:O{53 + DATE_ROOM}")
    form.sheet.set_h_pagebreaks([51])


def _made_up_rates() -> Floats:
    """Siler's curve, falling faster in childhood, at an uneven pace and with a ripple by age."""
    middle = _AGES + np.append(np.diff(_AGES) / 2, 6)
    curve = 0.03 * np.exp(-1.5 * middle) + 4e-4 + 6e-5 * np.exp(0.087 * middle)
    progress = _DATES - 2019 + np.array([0, 1.5, -1, 1, -0.5, 2, 0, 1.5, 0])
    ripple = 0.01 * np.sin(np.outer(_DATES, middle))
    fall = 0.009 + 0.035 * np.exp(-middle / 15)
    return np.asarray(np.round(curve * np.exp(ripple - np.outer(progress, fall)), 6))


def _life_expectancy(form: Form, model: LeeCarter) -> None:
    form.text("A11", t("templates.lee_carter.expectancy"), "section")
    form.headings("A12", [t("templates.lee_carter.wanted")], 18)
    form.inputs("A13", _WANTED, "General", (1800, 2300))
    columns = model.life_expectancy(_WANTED, _AGES, "", _LEVEL)
    call = f"=LEE_CARTER_E0({_WANTED_CELLS},{_AGE_CELLS},{_RATE_CELLS},{_DATE_CELLS},E7,E8)"
    form.headed_call("B12", call, under_headings(columns), ["General", *["0.00"] * 4])
    # Copies for the chart, placed behind it.
    series = []
    for copy, column, name in zip("IJK", "EDF", np.array(list(columns))[[3, 2, 4]], strict=True):
        form.formula(f"{copy}12", f"={column}12", str(name))
        form.fill(f"{copy}13", f"={column}{{r}}", columns[name], 2)
        series.append((f"${copy}$12", f"${copy}$13:${copy}$18"))
    title = t("templates.lee_carter.expectancy")
    form.chart("H11", "line", title, _WANTED_CELLS, series, (760, 300), "0.0")


def _parameters(form: Form, model: LeeCarter) -> None:
    form.text("A52", t("templates.lee_carter.parameters"), "section")
    beyond = f"ROW(A53:A{53 + DATE_ROOM})-53>MAX(COUNT({_AGE_CELLS}),COUNT({_DATE_CELLS}))"
    call = f'=IF({beyond},"",LEE_CARTER_FIT({_RATE_CELLS},{_DATE_CELLS}))'
    digits = ["0.0000", "0.0000", "General", *["0.0000"] * 3]
    form.headed_call("A53", call, under_headings(model.parameters()), digits, DATE_ROOM + 1)


def _forecast(form: Form, model: LeeCarter) -> None:
    rates = model.rates(model.k(_WANTED)).T
    form.text("H52", t("templates.lee_carter.forecast"), "section")
    form.headings("H53", [t("report.age"), *[""] * 6, t("templates.lee_carter.by_formulas")], 32)
    for at, (column, year) in enumerate(zip("IJKLMN", _WANTED, strict=True)):
        form.formula(f"{column}53", f"=A{13 + at}", year, "General", "heading")
    call = f"LEE_CARTER_FORECAST({_WANTED_CELLS},{_RATE_CELLS},{_DATE_CELLS})"
    form.call("I54", f'=IF({_AGE_CELLS}="","",{call})', rates, 6, AGE_ROOM)
    last = f"INDEX({_RATE_CELLS},ROW()-53,COUNT({_DATE_CELLS}))"
    change = f"EXP(B{{r}}*$E$54*($N$53-MAX({_DATE_CELLS})))"
    for column, formula, values, digits in (
        ("H", f"INDEX({_AGE_CELLS},ROW()-53)", _AGES, 0),
        ("O", f"{last}*{change}", rates[:, -1], 6),
    ):
        text = f'=IF(ROW()-53>COUNT({_AGE_CELLS}),"",{formula})'
        form.fill(f"{column}54", text, values, digits, AGE_ROOM)
    counts = f"COUNT({_RATE_CELLS})<>COUNT({_AGE_CELLS})*COUNT({_DATE_CELLS})"
    problems = [
        (f"OR({counts},COUNT({_WANTED_CELLS})<6)", t("templates.incomplete")),
        (f"COUNT({_DATE_CELLS})<3", t("templates.lee_carter.three_dates")),
    ]
    form.check("A9", "O54:O75", "N54:N75", problems)
