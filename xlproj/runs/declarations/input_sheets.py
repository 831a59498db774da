"""A population table laid out as a study's input sheet."""

import pandas as pd

from xlproj.catalogue import t
from xlproj.headings import age_labels, sex_label
from xlproj.inputs.labels.areas import state_named
from xlproj.inputs.tables.table import NO_AGE, PopulationTable


def wide_rows(table: PopulationTable) -> list[list[object]]:
    """A table as an input sheet has it: ages across, and a block for each set of age groups."""
    has_parents = any(area.parent for area in table.areas.values())
    areas, rows = table.areas, table.rows
    if table.larger:  # a state's own row lets a file with part of the state be corrected
        states = {key: area for key, area in table.larger.areas.items() if state_named(area)}
        areas = states | areas
        rows = pd.concat([table.larger.rows[table.larger.rows["area"].isin(list(states))], rows])
    has_names = any(area.name not in ("", key) for key, area in areas.items())
    sheet: list[list[object]] = []
    header: list[object] = []
    for year in table.years:
        wide = rows[rows["year"] == year].pivot(
            index=["area", "sex"], columns="age", values="population"
        )
        ages = wide.columns.astype(int).tolist()
        labels = [
            t("report.area"),
            *[t("report.name")] * has_names,
            *[t("project.parent")] * has_parents,
        ]
        labels += [t("report.year"), t("report.sex")]
        wanted: list[object] = [
            *labels,
            *([t("report.population")] if ages == [NO_AGE] else age_labels(ages)),
        ]
        if wanted != header:
            sheet.append(header := wanted)
        sexes = {sex: sex_label(sex) for sex in ("F", "M", "")}
        for (key, sex), people in zip(wide.index.tolist(), wide.to_numpy().tolist(), strict=True):
            area = areas[key]
            sheet.append(
                [
                    key,
                    *[area.name] * has_names,
                    *[area.parent] * has_parents,
                    year,
                    sexes[sex],
                    *people,
                ]
            )
    return sheet
