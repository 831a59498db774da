"""Table 20.4: the relational Gompertz fit of two surveys, and the projection of section 21.3."""

import numpy as np

from xlproj import examples
from xlproj.catalogue import t
from xlproj.methods.checks import Floats
from xlproj.methods.fertility import logistic_tft
from xlproj.methods.gompertz import (
    ZABA,
    Gompertz,
    cumulative_fertility,
    fit_gompertz,
    gompertz_rates,
)
from xlproj.reports.styles import Book, quoted
from xlproj.reports.templates.form import YEAR, Form

_GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
_DATES, _TARGET, _LIMITS = np.array([2010.0, 2016.5]), 2022.5, (1.8, 7.0)


def build(book: Book) -> None:
    """Add a sheet that fits each of Timor-Leste's two surveys, and one that projects from both."""
    surveys = examples.book_table("timor_leste")
    sheets = [t("templates.gompertz.first"), t("templates.gompertz.second")]
    models = [
        _survey(Form(book, sheet), surveys[f"dhs_{date}"].to_numpy(float), survey)
        for sheet, date, survey in zip(sheets, _DATES, ("2009-10", "2016"), strict=True)
    ]
    _projection(Form(book, t("templates.gompertz.projection")), sheets, models)


def _survey(form: Form, observed: Floats, survey: str) -> Gompertz:
    tft = 5 * float(observed.sum())
    model = fit_gompertz(observed, tft)
    fitted = gompertz_rates(model)
    form.sheet.set_column("A:H", 12)
    form.sheet.set_column("I:I", 26)
    form.sheet.set_column("J:J", 11)
    words = ("difference", "observed", "fitted")
    form.headings(
        "A1", [*_model_headings(), *(t(f"templates.gompertz.{word}") for word in words)], 46
    )
    form.inputs("B2", ZABA, 5, (-10, 20))
    _model_columns(form, 2, model, "$J$1", "$J$2", "$J$3")
    form.fill("F2", "=(E{r}-G{r})^2", (fitted - observed) ** 2, 7)
    form.formula("F9", "=SUM(F2:F8)", ((fitted - observed) ** 2).sum(), 7, "total")
    form.inputs("G2", observed, 4, (0, 1))
    form.call("H2", "=GOMPERTZ_FX(G2:G8,J7,B2:B8)", fitted, 4)

    labels = ["α", "β", "C", "", *(t(f"templates.gompertz.{x}") for x in ("tft", "fix", "fixed"))]
    for row, label in enumerate(labels, 1):
        form.text(f"I{row}", label, align="right", indent=1)
    form.call("J1", "=GOMPERTZ_FIT(G2:G8,J7,B2:B8)", model, 4)
    form.formula("J5", "=5*SUM(G2:G8)", tft, 3)
    yes = t("templates.yes")
    form.inputs("J6", [yes], 0, [yes, t("templates.no")])
    form.formula("J7", f'=IF(J6={quoted(yes)},J5,"")', tft, 3)

    form.check("A11", "E2:E8", "H2:H8", [("COUNT(G2:G8)<7", t("templates.incomplete"))])
    form.text("A13", t("templates.gompertz.title"), "title")
    form.lines("A14", [*t("templates.gompertz.how").splitlines(), t("templates.colours")], "plain")
    form.lines("A18", t("templates.gompertz.source", survey=survey).splitlines())
    series = [("$G$1", "$G$2:$G$8"), ("$E$1", "$E$2:$E$8")]
    form.chart(
        "A21", "line", t("templates.gompertz.chart"), "$A$2:$A$8", series, (620, 280), "0.00"
    )
    form.sheet.fit_to_pages(1, 1)
    return model


def _projection(form: Form, sheets: list[str], models: list[Gompertz]) -> None:
    known = np.array(models)
    tft = float(logistic_tft(np.array(_TARGET), known[:, 2], _DATES, *_LIMITS))
    alpha, beta = known[1, :2] + (known[1, :2] - known[0, :2]) * (_TARGET - _DATES[1]) / np.diff(
        _DATES
    )
    model = Gompertz(alpha, beta, tft)
    form.sheet.set_column("A:A", 30)
    form.sheet.set_column("B:H", 14)
    form.text("A1", t("templates.gompertz.projection_title"), "title")
    form.lines("A2", [t("templates.gompertz.projection_how"), t("templates.colours")], "plain")

    names = [t(f"templates.gompertz.{x}") for x in ("survey_1", "survey_2", "projection")]
    form.headings("A5", ["", *names], 20)
    form.lines("A6", [t("report.year"), "α", "β", t("templates.gompertz.level")], "plain")
    for column, year in zip("BCD", (*_DATES, _TARGET), strict=True):
        form.inputs(f"{column}6", [year], YEAR, (1800, 2200))
    for column, sheet, fitted in zip("BC", sheets, models, strict=True):
        for offset, value in enumerate(fitted):
            form.formula(f"{column}{7 + offset}", f"='{sheet}'!J{1 + offset}", value, 4)
    form.fill("D7", "=C{r}+(C{r}-B{r})*($D$6-$C$6)/($C$6-$B$6)", [alpha, beta], 4)
    form.formula("D9", "=LOGISTIC_TFT(D6,B9:C9,B6:C6,B11,B12)", tft, 4, "result")

    words = ("lower", "upper", "a", "b", "by_formula")
    form.lines("A11", [t(f"templates.gompertz.{word}") for word in words], "plain")
    form.inputs("B11", _LIMITS, 2, (0, 15))
    logits = np.log((_LIMITS[1] - known[:, 2]) / (known[:, 2] - _LIMITS[0]))
    form.formula("B13", "=LN((B12-C9)/(C9-B11))", logits[1], 4)
    form.formula(
        "B14", "=(B13-LN((B12-B9)/(B9-B11)))/(C6-B6)", np.diff(logits)[0] / np.diff(_DATES)[0], 4
    )
    form.formula("B15", "=B11+(B12-B11)/(1+EXP(B13+B14*(D6-C6)))", tft, 4)

    form.headings("A17", [*_model_headings(), *names[:2], t("templates.gompertz.projected")], 46)
    for offset in range(7):
        form.formula(f"B{18 + offset}", f"='{sheets[1]}'!B{2 + offset}", ZABA[offset], 5)
        for column, sheet, fitted in zip("FG", sheets, models, strict=True):
            rate = gompertz_rates(fitted)[offset]
            form.formula(f"{column}{18 + offset}", f"='{sheet}'!H{2 + offset}", rate, 4)
    _model_columns(form, 18, model, "$D$7", "$D$8", "$B$15")
    form.call("H18", "=GOMPERTZ_RATES(D7,D8,D9,B18:B24)", gompertz_rates(model), 4)
    outside = "IFERROR(OR(MIN(B9:C9)<=B11,MAX(B9:C9)>=B12),FALSE)"
    problems = [
        ("COUNT(B6:D6,B11:B12)<5", t("templates.incomplete")),
        (outside, t("templates.gompertz.outside")),
    ]
    form.check("A27", "E18:E24", "H18:H24", problems)
    form.text("A28", t("templates.gompertz.projection_source"), "note")
    series = [(f"${a}$5", f"${b}$18:${b}$24") for a, b in zip("BCD", "FGE", strict=True)]
    form.chart(
        "A30", "line", t("templates.gompertz.chart"), "$A$18:$A$24", series, (620, 280), "0.00"
    )
    form.sheet.fit_to_pages(1, 1)


def _model_headings() -> list[str]:
    return [t("report.age"), "Ys(x)", "α + β·Ys(x)", "F(x)", t("templates.gompertz.rate")]


def _model_columns(
    form: Form, row: int, model: Gompertz, alpha: str, beta: str, level: str
) -> None:
    """Columns A and C to E: the model written out, from the standard in column B."""
    cumulative = cumulative_fertility(model)
    form.lines(f"A{row}", [*_GROUPS, "50"], "plain")
    form.fill(f"C{row}", f"={alpha}+{beta}*B{{r}}", model.alpha + model.beta * ZABA, 4)
    form.fill(f"D{row}", f"={level}*EXP(-EXP(-C{{r}}))", cumulative[:-1], 4)
    form.formula(f"D{row + 7}", f"={level}", model.tft, 4)
    form.fill(f"E{row}", "=(D{below}-D{r})/5", gompertz_rates(model), 4)
