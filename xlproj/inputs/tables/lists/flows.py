"""The table of moves between regions: origin, destination, sex, age and share."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files.grid import Grid
from xlproj.inputs.files.sources import Source
from xlproj.inputs.labels.areas import Area, parse_area
from xlproj.inputs.labels.migration_headings import base_notice, rate_base
from xlproj.inputs.labels.year_sex_age import Label, parse_label
from xlproj.inputs.tables.matching import same_area
from xlproj.methods.checks import Floats
from xlproj.notices import Notice
from xlproj.spelling import fold

_HEADINGS = ("origin|origem", "destination|destino", "sexo?", "age|idade", "share|proporcao")
_SEXES = ([Label(sex="F")], [Label(sex="M"), Label(sex="m")])  # a lone M is a man here


@dataclass(frozen=True)
class Flows:
    """`share` is the part of the origin's survivors that ends a period in the destination."""

    source: str
    rows: pd.DataFrame
    checksum: str
    notices: list[Notice]

    def summary(self) -> str:
        """Say in one line what was read, for the user to check."""
        pairs = len(self.rows.drop_duplicates(["origin", "destination"]))
        return t("cohort_run.flows_summary", source=self.source, pairs=pairs)

    def shares(self, areas: list[Area], groups: int) -> Floats:
        """Origins × destinations × sexes × ages. A pair that is not listed has no moves."""
        ends = [self._positions(column, areas) for column in ("origin", "destination")]
        rows = self.rows.assign(origin=ends[0], destination=ends[1])
        shares = np.zeros((len(areas), len(areas), 2, groups))
        every_group = [[sex, 5 * group] for sex in range(2) for group in range(groups)]
        for _, pair in rows.sort_values(["sex", "age"]).groupby(["origin", "destination"]):
            if pair[["sex", "age"]].to_numpy().tolist() != every_group:
                place, open_age = pair["place"].iloc[0], 5 * (groups - 1)
                raise InputError(t("cohort_run.flows_groups", place=place, open_age=open_age))
            origin, destination = pair["origin"].iloc[0], pair["destination"].iloc[0]
            if origin != destination:
                shares[origin, destination] = pair["share"].to_numpy().reshape(2, groups)
        if (too_many := np.argwhere(shares.sum(axis=1) > 1 + 1e-9)).size:
            area, age = areas[too_many[0, 0]], 5 * too_many[0, 2]
            raise InputError(
                t("cohort_run.flows_above_one", source=self.source, area=area, age=age)
            )
        return shares

    def _positions(self, column: str, areas: list[Area]) -> "pd.Series[int]":
        positions = {}
        for label, place in self.rows.drop_duplicates(column)[[column, "place"]].to_numpy():
            found = [at for at, area in enumerate(areas) if same_area(parse_area(label), area)]
            if len(found) != 1:
                raise InputError(t("cohort_run.flows_area", place=place, area=label))
            positions[label] = found[0]
        return self.rows[column].map(positions)


def read_flows(source: Source) -> Flows:
    """Read the first table that has the columns origin, destination, sex, age and share.

    Shares whose heading gives a base, such as per cent, are turned into fractions.
    """
    for grid in source.grids:
        for row in range(min(len(grid.ids), 20)):
            texts = list(map(_without_unit, grid.row_texts(row)))
            found = [
                [at for at, x in enumerate(texts) if re.fullmatch(form, x)] for form in _HEADINGS
            ]
            if all(len(each) == 1 for each in found):
                columns = [at for (at,) in found]
                filled = [
                    r for r in range(row + 1, len(grid.ids)) if grid.ids[r, columns[1:]].any()
                ]
                base = rate_base(grid.text(grid.ids[row, columns[-1]])) or 1
                if records := [_record(grid, r, columns, base) for r in filled]:
                    names = ["origin", "destination", "sex", "age", "share", "place"]
                    rows = pd.DataFrame(records, columns=names)
                    largest = rows["share"].max() * base
                    notices = [base_notice(source.name, base, largest)] * (base > 1)
                    return Flows(source.name, rows, source.checksum, notices)
    raise InputError(t("cohort_run.flows_columns", source=source.name))


def _without_unit(heading: str) -> str:
    return fold(heading).partition(" ")[0] if rate_base(heading) else fold(heading)


def _record(
    grid: Grid, row: int, columns: list[int], base: int
) -> tuple[str, str, int, int, float, str]:
    origin, destination, sex, age, written = (
        grid.text(grid.ids[row, column]) for column in columns
    )
    sexes = [at for at, spellings in enumerate(_SEXES) if parse_label(sex) in spellings]
    first_age = re.match(r"\d+", age)
    share = float(grid.numbers[grid.ids[row, columns[-1]]])
    share /= 1 if written.endswith("%") else base  # "2%" was read as 0.02
    readable = [origin, destination, sexes, first_age, 0 <= share <= 1]
    if not all(readable) or not first_age:
        column = columns[list(map(bool, readable)).index(False)]
        raise InputError(t("cohort_run.flows_cell", place=grid.place(row, column)))
    return origin, destination, sexes[0], int(first_age[0]), share, grid.place(row, columns[0])
