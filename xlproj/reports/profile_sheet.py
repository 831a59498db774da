"""The profile of an area that the reader chooses from a list.

Its data lie below the pages, on the same sheet. So sorting another sheet cannot change it, and
LibreOffice, which copies sheets one at a time, keeps its formulas.
"""

import math
from collections.abc import Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xlsxwriter.utility import xl_range, xl_range_abs, xl_rowcol_to_cell

from xlproj import __version__
from xlproj.catalogue import in_local_notation, t
from xlproj.headings import sex_label
from xlproj.reports.colours import BLUE, GREY, MEN, ORANGE, OUTLINE, STRIPE, WOMEN
from xlproj.reports.styles import GRIDLINES, Book, quoted
from xlproj.runs.results.profiles import Figure, Profiles

CHOICE_ROW, _CHARTS, _FIGURES = 3, 6, 21  # from zero
_CHOICE = xl_rowcol_to_cell(CHOICE_ROW, 0, True, True)
_NONE = "-"
_LAST = 6  # the pages' last column
_FIRST_COLUMN, _COLUMN, _ROW = 70, 114, 28  # pixels
_PAGE = _FIRST_COLUMN + _LAST * _COLUMN
_LINE_POINTS = 1150  # a line holds this many letters, over their size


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
    page.add_comparison()
    page.add_foot()
    if profiles.has_second_page:
        page.add_second_page()
    page.add_data()


class _Page:
    def __init__(self, book: Book, profiles: Profiles, name: str, area: int | None) -> None:
        self.book, self.profiles = book, profiles
        self.sheet = book.add_sheet(name, landscape=False)
        self.order = profiles.alphabetical
        self.area = self.order[0] if area is None else area
        self.row = _FIGURES  # the next free one
        lines: Sequence[Sized] = (
            profiles.figures,
            profiles.comparison,
            profiles.plan,
            *[profiles.group_years] * 2,
        )
        end = _FIGURES + sum(map(len, lines)) + 22
        self.names, self.axis, self.plotted, self.headings, self.chosen, self.data = range(
            end, end + 6
        )
        self.position = xl_rowcol_to_cell(self.chosen, 0, True, True)
        self.columns: list[tuple[NDArray[Any], Any]] = []
        self.points = 0
        # The charts end where fixed rows and columns do, and so keep their places in any font.
        for row in range(_FIGURES):
            self.sheet.set_row_pixels(row, _ROW if row else 26)
        self.sheet.set_column_pixels(0, 0, _FIRST_COLUMN)
        self.sheet.set_column_pixels(1, 1000, _COLUMN)

    def add_top(self, alert: str) -> None:
        sheet, style, profiles = self.sheet, self.book.style, self.profiles
        sheet.hide_gridlines(2)
        sheet.set_footer(f"&Rxlproj {__version__}")
        sheet.write_string("A1", profiles.title, style("title"))
        # Beside the page, which prints only the warnings that concern its area.
        sheet.write_string(1, _LAST + 1, alert, style("alert", indent=1))
        label = profiles.labels[self.area]
        look = style("input", num_format="@", font_size=16, bold=True, shrink=True)
        sheet.merge_range(CHOICE_ROW, 0, CHOICE_ROW, _LAST, "", look)
        sheet.write_string(_CHOICE, label, look)
        sheet.write_string(CHOICE_ROW, _LAST + 1, t("profile.choose"), style("note", indent=1))
        sheet.set_row(CHOICE_ROW, 26)
        for row in (1, 2):
            sheet.set_row(row, 15 if alert and row == 1 else 4)
        sheet.set_selection(_CHOICE)

        labels = self._data_range(0)
        sheet.data_validation(_CHOICE, {"validate": "list", "source": f"={labels}"})
        self.columns.append((np.array(profiles.labels, object), style(align="fill")))
        sheet.write_string(self.headings, 0, t("report.area"), style("heading"))
        # MATCH would take * and ? in a name for wildcards.
        position = f"=SUMPRODUCT(EXACT({labels},{_CHOICE})*(ROW({labels})-{self.data}))"
        look = style("result", align="left")
        sheet.write_formula(self.chosen, 0, position, look, self.order.index(self.area) + 1)

        cell, text = self._stored(t("profile.headline"), np.array(profiles.headlines, object), None)
        formula = f"=IF({self.position}=0,{quoted(t('profile.choose'))},{cell})"
        sheet.write_formula(
            4, 0, formula, self._paragraph(4, [max(profiles.headlines, key=len)], "plain", 13), text
        )
        self._own_text(5, t("report.warnings"), profiles.warnings, "alert")

    def add_trend(self) -> None:
        profiles = self.profiles
        chart = self.book.workbook.add_chart({"type": "scatter", "subtype": "straight"})

        def add(name: str, by_year: dict[int, Any], line: Any, **marker: Any) -> None:
            cells = self._series(name, list(by_year), np.column_stack(list(by_year.values())))
            colour = {"color": line["color"]}
            look = {"line": line, "marker": marker | {"fill": colour, "border": colour}}
            chart.add_series(cells | look)

        if profiles.censuses:
            add(
                t("profile.censuses"),
                profiles.censuses,
                {"color": ORANGE, "none": True},
                type="square",
            )
        line = {"color": BLUE, "width": 2}
        name_cell = self.names, self.points + 1
        add(
            t("report.population"),
            profiles.totals,
            line,
            type="circle" if len(profiles.totals) < 4 else "none",
            size=5,
        )
        # Calc can leave a chart on an area chosen earlier. Its legend then tells.
        self.sheet.write_formula(*name_cell, f"={_CHOICE}", None, profiles.labels[self.area])
        for name, limit in profiles.limits.items():
            line = {"color": GREY, "width": 1, "dash_type": "dash"}
            add(name, limit, line, type="long_dash" if len(limit) == 1 else "none")
        if profiles.official:
            add(
                t("profile.official"),
                profiles.official,
                {"color": OUTLINE, "none": True},
                type="diamond",
            )
        ticks = profiles.year_ticks
        chart.set_x_axis(
            {"min": ticks[0], "max": ticks[-1], "major_unit": ticks.step, "num_format": "0"}
        )
        counts = {"num_format": "#,##0", "major_gridlines": GRIDLINES}
        # An axis cannot follow a cell, so with several areas its ends are left to the program.
        chart.set_y_axis(counts | ({"min": self._floor()} if len(self.order) == 1 else {}))
        chart.set_legend({"position": "bottom", "font": {"size": 8}})
        self._place(
            chart,
            t("report.population"),
            0,
            _FIRST_COLUMN + 3 * _COLUMN if profiles.pyramids else _PAGE,
        )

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
        chart.set_y_axis({"label_position": "low", "interval_unit": 1, "num_font": {"size": 7}})
        self._place(chart, t("report.ages"), 4, 3 * _COLUMN)

    def add_figures(self) -> None:
        profiles = self.profiles
        headings = list(filter(None, [*profiles.headings, profiles.change_heading]))
        left = self._table("", headings, profiles.figures)
        for row, figure in enumerate(profiles.figures, self.row - len(profiles.figures)):
            if profiles.change_heading and figure.is_compared:
                self._add_change(row, left, figure)

    def add_comparison(self) -> None:
        profiles = self.profiles
        if not profiles.comparison:
            return
        self._gap()
        top, headings = self.row, [each[self.area] for each in profiles.comparison_headings]
        left = self._table(profiles.comparison_title, headings, profiles.comparison)
        for column, own in enumerate(profiles.comparison_headings, left):
            if len(set(own)) > 1:
                cell, text = self._stored(t("project.parent"), np.array(own, object), None)
                self.sheet.write_formula(
                    top, column, f"={cell}", self.book.style("heading", align="right"), text
                )

    def add_foot(self) -> None:
        self._gap()
        self._text(self.profiles.general_warnings, "alert")
        self._text(self.profiles.remarks, "note")

    def add_second_page(self) -> None:
        profiles, sheet = self.profiles, self.sheet
        sheet.set_h_pagebreaks([self.row])
        self._text([t("profile.planners")], "section", 11)
        look = self.book.style("title")
        sheet.write_formula(self.row, 0, f"={_CHOICE}", look, profiles.labels[self.area])
        sheet.set_row(self.row, 22)
        self.row += 1
        if profiles.groups:
            self._text([t("profile.yearly")], "section", 11)
            self._text([profiles.groups_note], "note")
            self._add_groups()
        if profiles.plan:
            self._gap()
            self._table(
                t("master_plan.heading"), list(map(str, profiles.plan_years)), profiles.plan
            )
            self._text([t("master_plan.about")], "note")
        if profiles.transfers:
            self._text([t("fpm.heading")], "section", 11)
            self._own_text(self.row, "FPM", profiles.transfers, "plain", 10)
            self.row += 1
            self._text([t("fpm.caution")], "note")

    def _floor(self) -> float:
        """A round number a little below all that the trend shows."""
        profiles = self.profiles
        series = (profiles.censuses, profiles.totals, *profiles.limits.values())
        lowest = np.nanmin([people[0] for each in series for people in each.values()])
        step = 10 ** (len(str(int(lowest))) - 1) / 2
        return float(0.97 * lowest // step * step)

    def _add_groups(self) -> None:
        profiles, sheet, style = self.profiles, self.sheet, self.book.style
        left = self._heading_row(t("report.year"), list(profiles.groups))
        lines = 1 + (len(next(iter(profiles.groups.values()))) > 1)
        for at, year in enumerate(profiles.group_years):
            fill: dict[str, Any] = {"bg_color": STRIPE} if at % 2 else {}
            for line, height in enumerate((13, 10)[:lines]):
                sheet.set_row(self.row + line, height)
                sheet.write_row(
                    self.row + line,
                    0,
                    ["" if line else str(year), *[""] * (left - 1)],
                    style(font_size=10, **fill),
                )
            for column, (name, group) in enumerate(profiles.groups.items(), left):
                (cell, value), *limits = (
                    self._stored(f"{name}: {year}", x[:, at], 0) for x in group
                )
                sheet.write_formula(
                    self.row, column, f"={cell}", style(decimals=0, font_size=10, **fill), value
                )
                if limits:
                    formula = '&" – "&'.join(f"FIXED({cell},0)" for cell, _ in limits)
                    text = " – ".join(in_local_notation(f"{value:,.0f}") for _, value in limits)
                    sheet.write_formula(
                        self.row + 1,
                        column,
                        f"={formula}",
                        style("note", font_size=8, align="right", **fill),
                        text,
                    )
            self.row += lines

    def _table(self, title: str, headings: list[str], figures: Sequence[Figure]) -> int:
        """Its figures stand at the right of the page. Returns their first column."""
        left = self._heading_row(title, headings)
        for figure in figures:
            self.sheet.set_row(self.row, 15)
            self.sheet.write_string(self.row, 0, figure.name, self.book.style(font_size=10))
            look = self.book.style(decimals=figure.decimals, align="right", font_size=10)
            for at, values in figure.values.items():
                cell, value = self._stored(
                    f"{figure.name}: {headings[at]}", values, figure.decimals
                )
                self.sheet.write_formula(self.row, left + at, f"={cell}", look, value)
            self.row += 1
        return left

    def _heading_row(self, title: str, headings: list[str]) -> int:
        left, style = _LAST + 1 - len(headings), self.book.style
        if left > 1:
            self.sheet.merge_range(self.row, 0, self.row, left - 1, "", style("heading"))
        self.sheet.write_string(self.row, 0, title, style("heading"))
        for column, heading in enumerate(headings, left):
            self.sheet.write_string(self.row, column, heading, style("heading", align="right"))
        self.sheet.set_row(self.row, 30)
        self.row += 1
        return left

    def _gap(self) -> None:
        self.sheet.set_row(self.row, 7)
        self.row += 1

    def _text(self, lines: list[str], style: str, size: int = 9) -> None:
        look = self._paragraph(self.row, lines, style, size)
        self.sheet.write_string(self.row, 0, "\n".join(lines), look)
        self.row += 1

    def _own_text(
        self, row: int, heading: str, texts: list[str], style: str, size: int = 9
    ) -> None:
        """A paragraph that each area has its own of."""
        cell, text = self._stored(heading, np.array([each or " " for each in texts], object), None)
        look = self._paragraph(row, [max(texts, key=len)], style, size)
        self.sheet.write_formula(row, 0, f"={cell}", look, text)

    def add_data(self) -> None:
        self.sheet.print_area(0, 0, self.row - 1, _LAST)
        self.sheet.fit_to_pages(1, 0 if self.profiles.has_second_page else 1)
        self.sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self.sheet.write_string(self.names - 1, 0, t("profile.data"), self.book.style("section"))
        self.sheet.set_row(self.headings, 90)
        columns = [(values[self.order], look) for values, look in self.columns]
        self.book.write_columns(self.sheet, self.data, columns)

    def _add_change(self, row: int, left: int, figure: Figure) -> None:
        before = xl_rowcol_to_cell(row, left + self.profiles.baseline)
        after = xl_rowcol_to_cell(row, _LAST - 1)
        formula = f"=IF({before}>0,{after}/{before}-1,{quoted(_NONE)})"
        look = self.book.style(num_format="+0.0%;-0.0%;0.0%", align="right", font_size=10)
        change = self.profiles.change(figure, self.area)
        self.sheet.write_formula(row, _LAST, formula, look, _NONE if math.isnan(change) else change)

    def _paragraph(self, row: int, lines: list[str], style: str, size: int) -> Any:
        """Make room across the page for these lines. Returns the style to write them in."""
        look = self.book.style(
            style, text_wrap=True, valign="top", font_size=size, bold=style == "section"
        )
        self.sheet.merge_range(row, 0, row, _LAST, "", look)
        height = 1.35 * size * sum(math.ceil(len(line) * size / _LINE_POINTS) for line in lines)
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
        """`left` and `width` are a column and pixels."""
        chart.set_title({"name": title, "name_font": {"size": 11}})
        chart.set_chartarea({"border": {"none": True}})
        chart.set_size({"width": width, "height": (_FIGURES - _CHARTS) * _ROW - 6})
        self.sheet.insert_chart(_CHARTS, left, chart)

    def _data_range(self, column: int) -> str:
        return str(xl_range_abs(self.data, column, self.data + len(self.order) - 1, column))
