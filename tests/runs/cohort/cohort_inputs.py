"""Inputs for the cohort job, typed as an analyst would: Table 21.6, and variations made up."""

from itertools import pairwise

import numpy as np

from tests.support import book, by_sex, read_text
from xlproj.inputs.tables.fertility import read_fertility
from xlproj.inputs.tables.life_tables import read_life_table
from xlproj.inputs.tables.migration import read_migration
from xlproj.runs.cohort.job import project_cohorts
from xlproj.runs.declarations.settings import CohortSettings

TABLE = book("table_21_6")
BASE, NLX, TLM = (by_sex(TABLE, name).T.astype(float) for name in ("pop2010", "nLx", "TLM"))
RATES = TABLE.TEF.dropna().to_numpy()
ABRIDGED = np.array([0, 1, *range(5, 95, 5)])
# Made up: a Siler curve, with men's rates half as high again.
NMX = np.outer([1, 1.5], 0.015 * np.exp(-3.0 * ABRIDGED) + 3e-4 + 3e-5 * np.exp(0.095 * ABRIDGED))


def labels(ages):
    closed = [f"{a}-{b - 1}" if b - a > 1 else f"{a}" for a, b in pairwise(ages)]
    return [*closed, f"{ages[-1]}+"]


def typed(heading, blocks, ages=None):
    """`blocks` has sexes × ages by (area, year)."""
    lines = [f"area|year|sex|age|{heading}"]
    for (area, year), values in blocks.items():
        names = labels(range(0, 5 * values.shape[1], 5) if ages is None else ages)
        lines += [
            f"{area}|{year}|{'FM'[sex]}|{names[age]}|{value:.12f}"
            for (sex, age), value in np.ndenumerate(values)
        ]
    return "\n".join(lines)


def base(**areas):
    return read_text(
        typed("population", {(a, 2010): v for a, v in (areas or {"RN": BASE}).items()})
    )


def life(heading, by_year, ages=None):
    blocks = {("RN", year): values for year, values in by_year.items()}
    return read_text(typed(heading, blocks, ages), read_life_table)


def fertility(by_year):
    lines = [
        f"RN|{year}|{15 + 5 * at}-{19 + 5 * at}|{rate:.12f}"
        for year, rates in by_year.items()
        for at, rate in enumerate(rates)
    ]
    return read_text("\n".join(["area|year|age|asfr", *lines]), read_fertility)


def moves(**areas):
    return read_text(typed("migration", {(a, 2010): v for a, v in areas.items()}), read_migration)


def run(years=(2015,), tables=None, **settings):
    given = {"base": base(), "life_table": life("nLx", {2010: NLX})}
    given |= {"fertility": fertility({2010: RATES})} | (tables or {})
    return project_cohorts(settings=CohortSettings(years, **{"srb": 1.04} | settings), **given)


def people(result):
    """Areas × years × sexes × ages."""
    rows = result.population
    return rows.population.to_numpy().reshape(rows.area.nunique(), rows.year.nunique(), 2, -1)


def sheet(result, title):
    return next(table.frame for table in result.tables if table.title == title)


def warnings(result):
    return "\n".join(notice.text for notice in result.notices if notice.is_warning)
