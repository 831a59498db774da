"""The profile as an A4 page of a PDF, or as a PNG."""

import io
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure as Page
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from xlproj import __version__
from xlproj.catalogue import in_local_notation, t
from xlproj.headings import sex_label
from xlproj.progress import counted
from xlproj.reports.colours import BLUE, GREY, GRID, MEN, NOTE, ORANGE, OUTLINE, RED, WOMEN
from xlproj.reports.output import write_whole
from xlproj.runs.results.profiles import Profiles

# Lengths are in points, from the top left corner.
_WIDTH, _HEIGHT, _MARGIN = 595.28, 841.89, 42
_RIGHT = _WIDTH - _MARGIN
_CHART_HEIGHT, _ROW, _COLUMN = 240, 15, 66
_TABLE_END = 610  # at the lowest, but for its heading and the legends
_DOTS_AN_INCH = 150
_SETTINGS: Any = {
    "font.size": 8,
    "text.parse_math": False,  # a name may have a $
    "pdf.fonttype": 42,  # text that can be searched and copied
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "grid.color": GRID,
    "legend.frameon": False,
}


def write_picture(profiles: Profiles, areas: Sequence[int], path: Path) -> None:
    """A PDF gets a page for each of `areas`; a PNG, the first."""
    content = io.BytesIO()
    with matplotlib.rc_context(matplotlib.rcParamsDefault), matplotlib.rc_context(_SETTINGS):
        if path.suffix.lower() == ".png":
            _Drawing(profiles, areas[0]).page.savefig(content, format="png", dpi=_DOTS_AN_INCH)
        else:
            with PdfPages(content, metadata={"Title": profiles.title}) as document:
                for area in counted(areas, t("progress.drawing")):
                    document.savefig(_Drawing(profiles, area).page)
    write_whole(path, [content.getvalue()])


class _Drawing:
    """One area's page, drawn from the top down."""

    def __init__(self, profiles: Profiles, area: int) -> None:
        self.profiles, self.area = profiles, area
        self.page = Page(figsize=(_WIDTH / 72, _HEIGHT / 72))
        self.top: float = _MARGIN
        self._paragraph(profiles.title, 11, color=BLUE)
        self._paragraph(profiles.labels[area], 17, color=BLUE, weight="bold")
        self._paragraph(profiles.warnings[area], 8, color=RED)
        self.top += 28
        # The charts give way to a long table.
        self.chart_height = min(_CHART_HEIGHT, _TABLE_END - self.top - _ROW * len(profiles.figures))
        self._trend(self._axes(_MARGIN + 48, 290 if profiles.pyramids else _RIGHT))
        if profiles.pyramids:
            self._pyramid(self._axes(338, _RIGHT))
        self.top += self.chart_height + 52
        self._table()
        # The more there is to say, the smaller it is said.
        room = (_HEIGHT - _MARGIN - self.top) * (_RIGHT - _MARGIN)
        colours = dict.fromkeys(profiles.general_warnings, RED) | dict.fromkeys(
            profiles.remarks, NOTE
        )
        size = min(7.5, math.sqrt(room / (sum(map(len, colours)) + 500)))
        for text, colour in colours.items():
            self._paragraph(text, size, color=colour)
        self._text(_RIGHT, _HEIGHT - 28, f"xlproj {__version__}", ha="right", color=NOTE)

    def _trend(self, axes: Axes) -> None:
        def plot(name: str, by_year: dict[int, Any], line: str, **look: Any) -> None:
            counts = [people[self.area] for people in by_year.values()]
            axes.plot(list(by_year), counts, line, label=name, **look)

        profiles, label = self.profiles, t("report.population")
        if profiles.censuses:
            plot(t("profile.censuses"), profiles.censuses, "s", color=ORANGE)
        plot(label, profiles.totals, "o-", color=BLUE, markersize=3.5)
        for name, limit in profiles.limits.items():
            plot(name, limit, "_" if len(limit) == 1 else "--", color=GREY, linewidth=1)
        ticks = profiles.year_ticks
        axes.set(xticks=ticks, xlim=(ticks[0], ticks[-1]), ylim=(0, 1.1 * axes.dataLim.y1 or 1))
        self._finish(axes, axes.yaxis, label, 8)

    def _pyramid(self, axes: Axes) -> None:
        profiles = self.profiles
        before, after = (people[self.area] for people in profiles.pyramids)
        earlier, later = profiles.headings[profiles.baseline], profiles.headings[-1]
        rows = np.arange(len(profiles.ages))
        for sex, code, sign, colour in ((1, "M", -1, MEN), (0, "F", 1, WOMEN)):
            axes.barh(
                rows, sign * after[sex], 0.9, color=colour, label=f"{sex_label(code)} {later}"
            )
        if earlier != later:
            look: Any = {"fill": False, "edgecolor": OUTLINE, "linewidth": 0.6, "label": earlier}
            axes.barh([*rows, *rows], [*-before[1], *before[0]], 0.9, **look)
        reach = 1.05 * max(before.max(), after.max(), 1)
        axes.set(xlim=(-reach, reach), ylim=(-0.6, len(rows) - 0.4))
        axes.set_yticks(rows, profiles.ages, size=7)
        self._finish(axes, axes.xaxis, t("report.ages"), 5 if reach > 1e5 else 7)

    def _finish(self, axes: Axes, counts: Any, title: str, most: int) -> None:
        counts.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10]))
        counts.set_major_formatter(lambda value, _: _number(abs(value)))
        counts.grid(True)
        axes.set_title(title, size=10, weight="bold")
        axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, -16 / self.chart_height), ncols=2, fontsize=7
        )

    def _table(self) -> None:
        profiles = self.profiles
        headings = list(filter(None, [*profiles.headings, profiles.change_heading]))
        edges = [_RIGHT - 4 - _COLUMN * at for at in reversed(range(len(headings)))]
        self._band(2 * _ROW, BLUE)
        for edge, heading in zip(edges, headings, strict=True):
            self._text(edge, self.top + _ROW, heading, ha="right", color="white", weight="bold")
        self.top += 2 * _ROW
        for row, figure in enumerate(profiles.figures):
            if row % 2:
                self._band(_ROW, "#F3F3F3")
            middle = self.top + _ROW / 2
            self._text(_MARGIN + 4, middle, figure.name)
            for at, values in figure.values.items():
                text = _number(values[self.area], f",.{figure.decimals}f")
                self._text(edges[at], middle, text, ha="right")
            if profiles.change_heading and figure.is_compared:
                text = _number(profiles.change(figure, self.area), "+.1%")
                self._text(edges[-1], middle, text, ha="right")
            self.top += _ROW
        self.top += _ROW

    def _axes(self, left: float, right: float) -> Axes:
        bottom = 1 - (self.top + self.chart_height) / _HEIGHT
        return self.page.add_axes(
            (left / _WIDTH, bottom, (right - left) / _WIDTH, self.chart_height / _HEIGHT)
        )

    def _band(self, height: float, colour: str) -> None:
        corner = (_MARGIN / _WIDTH, 1 - (self.top + height) / _HEIGHT)
        size = ((_RIGHT - _MARGIN) / _WIDTH, height / _HEIGHT)
        self.page.add_artist(Rectangle(corner, *size, facecolor=colour))

    def _paragraph(self, text: str, size: float, **look: Any) -> None:
        letter = size * (0.66 if "weight" in look else 0.56)
        for line in textwrap.wrap(text, int((_RIGHT - _MARGIN) / letter)):
            self._text(_MARGIN, self.top + size / 2, line, size=size, **look)
            self.top += 1.3 * size
        self.top += 3

    def _text(self, left: float, top: float, text: str, **look: Any) -> None:
        self.page.text(left / _WIDTH, 1 - top / _HEIGHT, text, va="center", **look)


def _number(value: float, layout: str = ",.0f") -> str:
    return "-" if math.isnan(value) else in_local_notation(format(value, layout))
