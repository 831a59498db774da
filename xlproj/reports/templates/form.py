"""A sheet of inputs and formulas, each formula stored with its value."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_cell_to_rowcol, xl_range

from xlproj.catalogue import t
from xlproj.headings import age_labels
from xlproj.reports.colours import BLUE, GREY, ORANGE
from xlproj.reports.styles import GRIDLINES, Book, quoted

Value = float | str
YEAR = "0.0"


class Form:
    """Cells are addressed as on the sheet. `digits` is a count of decimals or a number format."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name = book, name
        self.sheet = book.add_sheet(name)
        self.sheet.hide_gridlines(2)

    def text(self, cell: str, text: str, style: str = "plain", **extra: object) -> None:
        self.sheet.write_string(cell, text, self.book.style(style, None, **extra))

    def lines(self, cell: str, lines: Iterable[str], style: str = "note") -> None:
        """Write texts down a column from `cell`, one to a row."""
        row, column = xl_cell_to_rowcol(cell)
        for offset, line in enumerate(lines):
            self.sheet.write_string(row + offset, column, line, self.book.style(style))

    def headings(self, cell: str, texts: Sequence[str], height: float = 32) -> None:
        """Write column headings across from `cell`, and set the height of their row."""
        row, column = xl_cell_to_rowcol(cell)
        self.sheet.set_row(row, height)
        for offset, text in enumerate(texts):
            style = self.book.style("heading", align="right" if offset or column else "left")
            self.sheet.write_string(row, column + offset, text, style)

    def inputs(
        self,
        cell: str,
        values: Iterable[Value],
        digits: int | str,
        limits: tuple[float, float] | Sequence[Value] | None,
        room: int = 0,
    ) -> None:
        """Input cells down from `cell`, `room` of them if that is more than there are values.

        `limits` is a tuple of the lowest and highest number, or a list of the choices.
        """
        row, column = xl_cell_to_rowcol(cell)
        given = list(values)
        style = self._style("input", digits)
        for offset in range(max(room, len(given))):
            self._store(row + offset, column, given[offset] if offset < len(given) else "", style)
        rule: dict[str, object]
        if isinstance(limits, tuple):
            message = t("templates.between", lowest=limits[0], highest=limits[1])
            rule = {"validate": "decimal", "criteria": "between", "error_message": message}
            rule |= {"minimum": limits[0], "maximum": limits[1]}
        elif limits:
            rule = {"validate": "list", "source": list(limits)}
        else:
            return
        self.sheet.data_validation(row, column, row + max(room, len(given)) - 1, column, rule)

    def formula(
        self, cell: str, formula: str, value: Value, digits: int | str = 0, style: str = "plain"
    ) -> None:
        """Write a formula with its `value`, which shows until the sheet is recalculated."""
        self.sheet.write_formula(cell, formula, self._style(style, digits), _stored(value))

    def fill(
        self, cell: str, formula: str, values: Iterable[Value], digits: int | str = 0, room: int = 0
    ) -> None:
        """A formula filled down, in which {r} is the row, {above} and {below} its neighbours."""
        row, column = xl_cell_to_rowcol(cell)
        given = list(values)
        for offset, value in enumerate(given + [""] * (room - len(given))):
            r = row + offset + 1
            text = formula.format(r=r, above=r - 1, below=r + 1, below2=r + 2)
            self.formula(xl_range(r - 1, column, r - 1, column), text, value, digits)

    def age_groups(self, cell: str, column: str, groups: int, room: int) -> None:
        """Labels 0-4, 5-9 ... that follow the rows filled in `column`, the last one open."""
        start = f"5*(ROW()-{xl_cell_to_rowcol(cell)[0] + 1})"
        label = f'=IF({column}{{r}}="","",{start}&IF({column}{{below}}="","+","-"&({start}+4)))'
        self.fill(cell, label, age_labels(range(0, 5 * groups, 5)), "General", room)

    def call(self, cell: str, formula: str, values: Any, digits: int | str, room: int = 0) -> None:
        """A call to one of xlproj's functions, as an array formula over a fixed range."""
        self._array(cell, formula, values, [self._style("result", digits)], room)

    def headed_call(
        self, cell: str, formula: str, values: Any, digits: Sequence[str], room: int = 0
    ) -> None:
        """A call whose first row is headings, with a number format for each column."""
        styles = [self.book.style("result", num_format=each, align="right") for each in digits]
        self._array(cell, formula, values, styles, room)

    def check(
        self,
        cell: str,
        by_formulas: str,
        by_function: str,
        problems: Sequence[tuple[str, str]] = (),
    ) -> None:
        """Say whether two ranges agree, unless one of the conditions in `problems` holds."""
        squares = f"SUM(IF(ISNUMBER({by_formulas}),({by_formulas}-{by_function})^2,0))"
        same = f"{squares}<=1E-14*SUMSQ({by_formulas})"
        verdict = f"IF({same},{quoted(t('templates.agree'))},{quoted(t('templates.differ'))})"
        formula = f"IFERROR({verdict},{quoted(t('templates.failed'))})"
        for condition, message in reversed(problems):
            formula = f"IF({condition},{quoted(message)},{formula})"
        good = self.book.style("good")
        self.sheet.write_array_formula(
            f"{cell}:{cell}", f"{{={formula}}}", good, t("templates.agree")
        )
        red = self.book.workbook.add_format({"font_color": "#C00000"})
        rule = {"type": "formula", "criteria": f'=LEFT({cell},2)<>"OK"', "format": red}
        self.sheet.conditional_format(cell, rule)

    def chart(
        self,
        cell: str,
        kind: str,
        title: str,
        categories: str,
        series: Sequence[tuple[str, str]],
        size: tuple[int, int] = (620, 320),
        number_format: str = "#,##0",
        data: "Form | None" = None,
    ) -> None:
        """`series` pairs the cell that has a series' name with the range of its values.

        Chart ordinary formulas: without the extension, LibreOffice drops an array's stored values.
        """
        chart = self.book.workbook.add_chart({"type": kind})
        colours = [GREY, BLUE, ORANGE] if len(series) < 4 else ["#F0C49A", ORANGE, "#9DC3E6", BLUE]
        for (name, values), colour in zip(series, colours, strict=False):
            look = (
                {"line": {"color": colour, "width": 2}}
                if kind == "line"
                else {"fill": {"color": colour}, "gap": 60}
            )
            ranges = {"name": name, "categories": categories, "values": values}
            chart.add_series(
                {part: f"='{(data or self).name}'!{cells}" for part, cells in ranges.items()} | look
            )
        chart.set_title({"name": title, "name_font": {"size": 11}})
        chart.set_legend({"position": "bottom"})
        chart.set_y_axis({"num_format": number_format, "major_gridlines": GRIDLINES})
        chart.set_size({"width": size[0], "height": size[1]})
        self.sheet.insert_chart(cell, chart)

    def _array(self, cell: str, formula: str, values: Any, styles: list[Any], room: int) -> None:
        """`styles` has one for all columns, or one for each."""
        row, column = xl_cell_to_rowcol(cell)
        table = np.asarray(values, object)
        table = table.reshape(len(table), -1)
        last_row, last_column = row + max(room, len(table)) - 1, column + table.shape[1] - 1
        first = _stored(table[0, 0])
        self.sheet.write_array_formula(
            row, column, last_row, last_column, f"{{{formula}}}", styles[0], first
        )
        for r, c in list(np.ndindex(last_row - row + 1, table.shape[1]))[1:]:
            value = _stored(table[r, c]) if r < len(table) else ""
            self._store(row + r, column + c, value, styles[c % len(styles)])

    def _style(self, name: str, digits: int | str) -> Any:
        if isinstance(digits, str):
            return self.book.style(name, num_format=digits)
        return self.book.style(name, digits)

    def _store(self, row: int, column: int, value: Value, style: Any) -> None:
        if not isinstance(value, str):
            self.sheet.write_number(row, column, value, style)
        elif value:
            self.sheet.write_string(row, column, value, style)
        else:
            self.sheet.write_blank(row, column, None, style)


def _stored(value: Any) -> Value:
    """Twelve digits: the last few differ between machines, and the file should not."""
    return value if isinstance(value, str) else float(f"{value:.12g}")
