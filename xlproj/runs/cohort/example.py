"""The cohort study's example: Rio Grande do Norte from 2010, with the rates of Table 21.6."""

import numpy as np

from xlproj import examples
from xlproj.catalogue import t
from xlproj.headings import age_labels, sex_label
from xlproj.methods.checks import Floats
from xlproj.runs.declarations.studies import StudyContents

_FIRST_IMPLAUSIBLE_GROUP = 16  # from 80-84 on, the book's migration rates are census error


def cohort_study() -> StudyContents:
    """Give the settings and input sheets that a cohort study's example workbook is filled with."""
    migration = examples.rn_by_sex("TLM")
    migration[:, 0] = migration[:, _FIRST_IMPLAUSIBLE_GROUP:] = 0
    mothers = age_labels(range(15, 55, 5))[:-1]
    fertility: list[list[object]] = [[t("report.area"), t("report.age"), t("cohort_run.asfr")]]
    fertility += [
        ["RN", *row] for row in zip(mothers, examples.rn_fertility().tolist(), strict=True)
    ]
    sheets = {
        "base": _sheet(t("report.population"), examples.rn_by_sex("pop2010"), 2010),
        "life_table": _sheet("nLx", examples.rn_by_sex("nLx")),
        "fertility": fertility,
        "migration": _sheet(t("inputs.migration.sheet"), migration),
    }
    settings = {
        "years": "2010-2030/5",
        "srb": t("cohort_run.number", value=examples.RN_SRB),
        "fade_year": "2030",
        "scenarios": t("templates.yes"),
    }
    return StudyContents(settings, {slot: [rows] for slot, rows in sheets.items()})


def _sheet(heading: str, values: Floats, year: int | None = None) -> list[list[object]]:
    ages = age_labels(range(0, 5 * values.shape[1], 5))
    dated = [year] if year else []
    header = [t("report.area"), *[t("report.year")] * len(dated), t("report.sex"), t("report.age")]
    return [
        [*header, heading],
        *(
            ["RN", *dated, sex_label("FM"[sex]), ages[group], float(value)]
            for (sex, group), value in np.ndenumerate(values)
        ),
    ]
