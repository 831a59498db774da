"""Small made-up inputs for the jobs."""

import numpy as np

from xlproj.inputs.labels.areas import parse_area
from xlproj.inputs.tables.table import COLUMNS, PopulationTable
from xlproj.runs.results.people import People


def table(by_year, names, source="made-up"):
    """`by_year` maps a year to areas × sexes × (single) ages; `names` are labels or areas."""
    areas = [parse_area(name) if isinstance(name, str) else name for name in names]
    areas = {area.key: area for area in areas}
    values = np.stack([np.array(each, float) for each in by_year.values()], axis=1)
    width = 1 if values.shape[-1] > 30 else 5
    rows = People.of(values, areas, list(by_year), width).rows()[COLUMNS]
    return PopulationTable(
        source, rows.astype({"area": str, "year": int, "sex": str, "age": int}), areas
    )


def totals(by_year, names):
    return table({year: np.reshape(counts, (-1, 1, 1)) for year, counts in by_year.items()}, names)


def people(result, year):
    """A result's year as areas × sexes × ages, the areas in the order of their keys."""
    rows = result.population[result.population.year == year].sort_values(["area", "sex", "age"])
    return rows.population.to_numpy().reshape(rows.area.nunique(), rows.sex.nunique(), -1)


def notices(result):
    return "\n".join(f"{notice.area}: {notice.text}" for notice in result.all_notices)
