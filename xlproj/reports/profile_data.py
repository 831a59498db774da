"""Every area's figures behind the profile's sheet, and the cells that pick the chosen one's.

They lie below the pages, on the same sheet. So sorting another sheet cannot change them, and
LibreOffice, which copies sheets one at a time, keeps their formulas.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from xlproj.catalogue import t
from xlproj.reports.styles import Book
from xlproj.runs.results.profiles import Profiles

CHOICE_ROW, CHARTS, FIGURES = 3, 6, 21  # from zero
CHOICE = xl_rowcol_to_cell(CHOICE_ROW, 0, True, True)
NONE = "-"
LAST = 6  # the pages' last column
FIRST_COLUMN, COLUMN, ROW = 70, 114, 28  # pixels
PAGE = FIRST_COLUMN + LAST * COLUMN


class ProfileData:
    """From the row `top` on. `area` is the position of the one to show at first."""

    def __init__(
        self, book: Book, sheet: Any, profiles: Profiles, area: int | None, top: int
    ) -> None:
        self.book, self.sheet, self.profiles = book, sheet, profiles
        self.order = profiles.alphabetical
        self.area = self.order[0] if area is None else area
        self.names, self.axis, self.plotted, self.headings, self.chosen, self.data = range(
            top, top + 6
        )
        self.position = xl_rowcol_to_cell(self.chosen, 0, True, True)
        self.columns: list[tuple[NDArray[Any], Any]] = [
            (np.array(profiles.labels, object), book.style(align="fill"))
        ]
        self.points = 0

    def write(self) -> None:
        """Write the stored columns, and the cell that finds the chosen area among them."""
        sheet, style, labels = self.sheet, self.book.style, self.data_range(0)
        sheet.write_string(self.names - 1, 0, t("profile.data"), style("section"))
        sheet.write_string(self.headings, 0, t("report.area"), style("heading"))
        sheet.set_row(self.headings, 90)
        # MATCH would take * and ? in a name for wildcards.
        position = f"=SUMPRODUCT(EXACT({labels},{CHOICE})*(ROW({labels})-{self.data}))"
        look = style("result", align="left")
        sheet.write_formula(self.chosen, 0, position, look, self.order.index(self.area) + 1)
        columns = [(values[self.order], look) for values, look in self.columns]
        self.book.write_columns(sheet, self.data, columns)

    def stored(self, heading: str, values: NDArray[Any], decimals: int | None) -> tuple[str, Any]:
        """Store a figure for all areas. Returns the cell with the chosen one's, and its value."""
        column, style = len(self.columns), self.book.style
        if values.dtype.kind == "f" and np.isnan(values).any():
            values = np.where(np.isnan(values), NONE, values.astype(object))
        value = values.item(self.area)
        align = "fill" if decimals is None else "right"  # "fill" keeps a long text in its cell
        self.columns.append((values, style(decimals=decimals, align=align)))
        self.sheet.write_string(self.headings, column, heading, style("heading", align="right"))
        formula = f"=IF({self.position}=0,NA(),INDEX({self.data_range(column)},{self.position}))"
        self.sheet.write_formula(self.chosen, column, formula, style("result", decimals), value)
        return xl_rowcol_to_cell(self.chosen, column), value

    def series(
        self, name: str, axis: Sequence[object], values: NDArray[Any], sign: int = 1
    ) -> dict[str, Any]:
        stored = [
            self.stored(f"{name}: {point}", values[:, at], 0) for at, point in enumerate(axis)
        ]
        # A chart skips #N/A, but would draw the text for a missing count as zero.
        formulas = [
            (f"=IF(ISNUMBER({cell}),{sign}*{cell},NA())", "#N/A" if n == NONE else sign * n)
            for cell, n in stored
        ]
        return self.plot(name, axis, formulas)

    def plot(
        self, name: str, axis: Sequence[object], formulas: Sequence[tuple[str, Any]]
    ) -> dict[str, Any]:
        """Lay out a chart's points. Returns their ranges."""
        first = self.points + 1
        for point, (formula, value) in zip(axis, formulas, strict=True):
            self.points += 1
            self.sheet.write(self.axis, self.points, point)
            self.sheet.write_formula(self.plotted, self.points, formula, None, value)
        rows = {"categories": self.axis, "values": self.plotted}
        cells = {
            part: [self.sheet.name, row, first, row, self.points] for part, row in rows.items()
        }
        # Calc, copying the sheet, keeps only a name that is in a cell.
        self.sheet.write_string(self.names, first, name)
        return cells | {"name": [self.sheet.name, self.names, first]}

    def data_range(self, column: int) -> str:
        return str(xl_range_abs(self.data, column, self.data + len(self.order) - 1, column))
