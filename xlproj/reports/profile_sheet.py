"""The one-page profile of an area that the reader chooses from a list.

Its data lie below the page, on the same sheet. So sorting another sheet cannot change it, and
LibreOffice, which copies sheets one at a time, keeps its formulas.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xlsxwriter.utility import xl_range, xl_range_abs, xl_rowcol_to_cell

from xlproj import __version__
from xlproj.catalogue import t
from xlproj.headings import sex_label
from xlproj.reports.colours import BLUE, GREY, MEN, ORANGE, OUTLINE, WOMEN
from xlproj.reports.styles import GRIDLINES, Book, quoted
from xlproj.runs.results.profiles import Figure, Profiles

CHOICE_ROW, _CHARTS, _FIGURES = 3, 6, 30  # from zero
_CHOICE = xl_rowcol_to_cell(CHOICE_ROW, 0, True, True)
_NONE = "-"
_HALF_PAGE, _ROW, _DATA_COLUMN = 360, 22, 90  # pixels
_CHARACTERS_A_LINE = 95


def add_profile(
    book: Book, profiles: Profiles, suffix: str, alert: str, area: int | None = None
) -> None:
    """`area` is the position of the one to show at first."""
    page = _Page(book, profiles, t("profile.sheet") + suffix, area)
    page.add_top(alert)
    page.add_trend()
    if profiles.pyramids:
        page.add_pyramid()
    page.add_figures()
    page.add_data()


class _Page:
    def __init__(self, book: Book, profiles: Profiles, name: str, area: int | None) -> None:
        self.book, self.profiles = book, profiles
        self.sheet = book.add_sheet(name, landscape=False)
        self.order = profiles.alphabetical
        self.area = self.order[0] if area is None else area
        self.right = len(profiles.headings) + 1
        self.foot = _FIGURES + len(profiles.figures) + 3
        self.names, self.axis, self.plotted, self.headings, self.chosen, self.data = range(
            self.foot + 5, self.foot + 11
        )
        self.position = xl_rowcol_to_cell(self.chosen, 0, True, True)
        self.columns: list[tuple[NDArray[Any], Any]] = []
        self.points = 0
        # The charts end where fixed rows and columns do, and so keep their places in any font.
        for row in range(_FIGURES):
            self.sheet.set_row_pixels(row, _ROW if row else 26)
        self.sheet.set_column_pixels(0, 0, _HALF_PAGE)
        self.sheet.set_column_pixels(1, self.right, _HALF_PAGE // self.right)
        self.sheet.set_column_pixels(self.right + 1, 1000, _DATA_COLUMN)

    def add_top(self, alert: str) -> None:
        sheet, style, profiles = self.sheet, self.book.style, self.profiles
        sheet.hide_gridlines(2)
        sheet.print_area(0, 0, self.foot, self.right)
        sheet.fit_to_pages(1, 1)
        sheet.set_footer(f"&Rxlproj {__version__}")
        sheet.write_string("A1", profiles.title, style("title"))
        # Beside the page, which prints only the warnings that concern its area.
        sheet.write_string(1, self.right + 1, alert, style("alert", indent=1))
        label = profiles.labels[self.area]
        look = style("input", num_format="@", font_size=16, bold=True, shrink=True)
        sheet.write_string(_CHOICE, label, look)
        sheet.write_string(CHOICE_ROW, self.right + 1, t("profile.choose"), style("note", indent=1))
        sheet.set_row(CHOICE_ROW, 26)
        sheet.set_selection(_CHOICE)

        labels = self._data_range(0)
        sheet.data_validation(_CHOICE, {"validate": "list", "source": f"={labels}"})
        self.columns.append((np.array(profiles.labels, object), style()))
        sheet.write_string(self.headings, 0, t("report.area"), style("heading"))
        # MATCH would take * and ? in a name for wildcards.
        position = f"=SUMPRODUCT(EXACT({labels},{_CHOICE})*(ROW({labels})-{self.data}))"
        look = style("result", align="left")
        sheet.write_formula(self.chosen, 0, position, look, self.order.index(self.area) + 1)

        warnings = np.array([text or " " for text in profiles.warnings], object)
        cell, text = self._stored(t("report.warnings"), warnings, None)
        formula = f"=IF({self.position}=0,{quoted(t('profile.choose'))},{cell})"
        look = self._paragraph(4, [max(profiles.warnings, key=len)], "alert")
        sheet.write_formula(4, 0, formula, look, text)

    def add_trend(self) -> None:
        profiles = self.profiles
        chart = self.book.workbook.add_chart({"type": "scatter", "subtype": "straight"})

        def add(name: str, by_year: dict[int, Any], line: Any, **marker: Any) -> None:
            cells = self._series(name, list(by_year), np.column_stack(list(by_year.values())))
            colour = {"color": line["color"]}
            look = {"line": line, "marker": marker | {"fill": colour, "border": colour}}
            chart.add_series(cells | look)

        if profiles.censuses:
            no_line = {"color": ORANGE, "none": True}
            add(t("profile.censuses"), profiles.censuses, no_line, type="square")
        line = {"color": BLUE, "width": 2}
        name_cell = self.names, self.points + 1
        add(t("report.population"), profiles.totals, line, type="circle", size=5)
        # Calc can leave a chart on an area chosen earlier. Its legend then tells.
        self.sheet.write_formula(*name_cell, f"={_CHOICE}", None, profiles.labels[self.area])
        for name, limit in profiles.limits.items():
            line = {"color": GREY, "width": 1, "dash_type": "dash"}
            add(name, limit, line, type="long_dash" if len(limit) == 1 else "none")
        ticks = profiles.year_ticks
        chart.set_x_axis(
            {"min": ticks[0], "max": ticks[-1], "major_unit": ticks.step, "num_format": "0"}
        )
        chart.set_y_axis({"min": 0, "num_format": "#,##0", "major_gridlines": GRIDLINES})
        chart.set_legend({"position": "bottom", "font": {"size": 8}})
        self._place(chart, t("report.population"), 0, 1 if profiles.pyramids else 2)

    def add_pyramid(self) -> None:
        profiles = self.profiles
        chart = self.book.workbook.add_chart({"type": "bar"})
        before, after = profiles.pyramids
        earlier, later = profiles.headings[profiles.baseline], profiles.headings[-1]
        outline: Any = {"fill": {"none": True}, "border": {"color": OUTLINE, "width": 0.75}}
        layers = [(after, later, [{"fill": {"color": colour}} for colour in (WOMEN, MEN)])]
        layers += [(before, earlier, [outline, outline])] * (earlier != later)
        first = self.points + 1
        for people, heading, looks in layers:
            for sex, code, sign in ((1, "M", -1), (0, "F", 1)):
                name = f"{sex_label(code)} {heading}"
                cells = self._series(name, profiles.ages, people[:, sex], sign)
                chart.add_series({"gap": 10, "overlap": 100} | cells | looks[sex])

        # Two unseen bars, as long as the longest, make both sides of the axis alike.
        bars = xl_range(self.plotted, first, self.plotted, self.points)
        longest = float(max(people[self.area].max() for people in profiles.pyramids))
        formula = f"MAX(MAX({bars}),-MIN({bars}))"
        ends = [(f"={formula}", longest), (f"=-{formula}", -longest)]
        unseen = {"fill": {"none": True}, "border": {"none": True}}
        chart.add_series({"values": self._plot("", ["", ""], ends)["values"]} | unseen)

        key = t("profile.pyramid", year=later)
        key += ("\n" + t("profile.outline", year=earlier)) * (earlier != later)
        counts = {
            "num_format": "#,##0;#,##0",
            "major_gridlines": GRIDLINES,
            "num_font": {"size": 7},
        }
        chart.set_x_axis(counts | {"name": key, "name_font": {"size": 9, "bold": False}})
        chart.set_legend({"none": True})
        chart.set_y_axis({"label_position": "low", "interval_unit": 1, "num_font": {"size": 9}})
        self._place(chart, t("report.ages"), 1, 1)

    def add_figures(self) -> None:
        sheet, style, profiles = self.sheet, self.book.style, self.profiles
        for column, heading in enumerate(["", *profiles.headings, profiles.change_heading]):
            sheet.write_string(_FIGURES, column, heading, style("heading", align="right"))
        sheet.set_row(_FIGURES, 32)
        for row, figure in enumerate(profiles.figures, _FIGURES + 1):
            sheet.set_row(row, 18)
            sheet.write_string(row, 0, figure.name)
            look = style(decimals=figure.decimals, align="right")
            for at, values in figure.values.items():
                heading = f"{figure.name}: {profiles.headings[at]}"
                cell, value = self._stored(heading, values, figure.decimals)
                sheet.write_formula(row, at + 1, f"={cell}", look, value)
            if profiles.change_heading and figure.is_compared:
                self._add_change(row, figure)
        for row, lines, kind in (
            (self.foot - 1, profiles.general_warnings, "alert"),
            (self.foot, profiles.remarks, "note"),
        ):
            sheet.write_string(row, 0, "\n".join(lines), self._paragraph(row, lines, kind))
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def add_data(self) -> None:
        self.sheet.write_string(self.names - 1, 0, t("profile.data"), self.book.style("section"))
        self.sheet.set_row(self.headings, 90)
        columns = [(values[self.order], look) for values, look in self.columns]
        self.book.write_columns(self.sheet, self.data, columns)

    def _add_change(self, row: int, figure: Figure) -> None:
        before = xl_rowcol_to_cell(row, self.profiles.baseline + 1)
        after = xl_rowcol_to_cell(row, self.right - 1)
        formula = f"=IF({before}>0,{after}/{before}-1,{quoted(_NONE)})"
        look = self.book.style(num_format="+0.0%;-0.0%;0.0%", align="right")
        change = self.profiles.change(figure, self.area)
        self.sheet.write_formula(
            row, self.right, formula, look, _NONE if math.isnan(change) else change
        )

    def _paragraph(self, row: int, lines: list[str], style: str) -> Any:
        """Make room across the page for these lines. Returns the style to write them in."""
        look = self.book.style(style, text_wrap=True, valign="top", font_size=9, bold=False)
        self.sheet.merge_range(row, 0, row, self.right, "", look)
        height = 12 * sum(len(line) // _CHARACTERS_A_LINE + 1 for line in lines)
        self.sheet.set_row(row, min(max(height, 1), 409))  # Excel's limit
        return look

    def _stored(self, heading: str, values: NDArray[Any], decimals: int | None) -> tuple[str, Any]:
        """Store a figure for all areas. Returns the cell with the chosen one's, and its value."""
        column, style = len(self.columns), self.book.style
        if values.dtype.kind == "f" and np.isnan(values).any():
            values = np.where(np.isnan(values), _NONE, values.astype(object))
        value = values.item(self.area)
        align = "fill" if decimals is None else "right"  # "fill" keeps a long text in its cell
        self.columns.append((values, style(decimals=decimals, align=align)))
        self.sheet.write_string(self.headings, column, heading, style("heading", align="right"))
        formula = f"=IF({self.position}=0,NA(),INDEX({self._data_range(column)},{self.position}))"
        self.sheet.write_formula(self.chosen, column, formula, style("result", decimals), value)
        return xl_rowcol_to_cell(self.chosen, column), value

    def _series(
        self, name: str, axis: Sequence[object], values: NDArray[Any], sign: int = 1
    ) -> dict[str, Any]:
        stored = [
            self._stored(f"{name}: {point}", values[:, at], 0) for at, point in enumerate(axis)
        ]
        # A chart skips #N/A, but would draw the text for a missing count as zero.
        formulas = [
            (f"=IF(ISNUMBER({cell}),{sign}*{cell},NA())", "#N/A" if n == _NONE else sign * n)
            for cell, n in stored
        ]
        return self._plot(name, axis, formulas)

    def _plot(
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

    def _place(self, chart: Any, title: str, left: int, width: int) -> None:
        """`left` and `width` are in halves of the page."""
        chart.set_title({"name": title, "name_font": {"size": 11}})
        chart.set_chartarea({"border": {"none": True}})
        chart.set_size({"width": width * _HALF_PAGE, "height": (_FIGURES - _CHARTS - 1) * _ROW})
        self.sheet.insert_chart(_CHARTS, left, chart)

    def _data_range(self, column: int) -> str:
        return str(xl_range_abs(self.data, column, self.data + len(self.order) - 1, column))
