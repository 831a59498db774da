"""Writing a study workbook; `xlproj.runs.declarations.studies` reads it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlproj.catalogue import t
from xlproj.reports.colours import ORANGE
from xlproj.reports.styles import Book, new_workbook
from xlproj.runs.declarations import studies
from xlproj.runs.declarations.jobs import Job
from xlproj.runs.declarations.settings import Setting
from xlproj.runs.declarations.studies import StudyContents

_HELP_WIDTH = 70


def write_study(job: Job, contents: StudyContents, path: Path) -> None:
    """Write a study workbook, which replaces `path` only when it is complete."""
    with new_workbook(path) as book:
        add_study(book, job, contents)


def add_study(book: Book, job: Job, contents: StudyContents) -> None:
    """Add a job's settings sheet and input sheets."""
    page = _SettingsPage(
        book, job.title, t("study.how_filled" if contents.sources else "study.how")
    )
    page.heading(t("study.setting"), t("report.value"))
    remarks = [studies.REMARKS] * (studies.REMARKS.name in contents.settings)
    for setting in (*job.settings, *studies.OWN_SETTINGS, *remarks):
        page.setting(setting, contents.settings.get(setting.name))

    page.heading(t("report.input"), t("study.input_sheet"))
    for slot in job.inputs:
        tables = contents.sheets.get(slot.name, [])
        sources = contents.sources.get(slot.name) or [t("study.example_note")] * len(tables)
        for index in range(slot.most):
            name = slot.sheet_name(index)
            label = name if slot.required else f"{name} {t('study.optional')}"
            page.row(label, name, slot.help, studies.INPUT_KEY + slot.name, "plain")
            rows = tables[index] if index < len(tables) else []
            add_input_sheet(book, name, rows, sources[index] if rows else "")

    page.next_row += 1
    page.row(t("study.kind"), job.command, "", studies.JOB_KEY, "note")
    page.row(t("study.format"), str(studies.FORMAT_VERSION), "", studies.FORMAT_KEY, "note")


def add_input_sheet(book: Book, name: str, rows: Sequence[Sequence[object]], note: str) -> None:
    """Add a sheet for one of a study's tables, with `note` under its rows if it has any."""
    sheet = book.add_sheet(name)
    sheet.set_tab_color(ORANGE)
    for row, values in enumerate(rows):
        is_header = all(isinstance(value, str) for value in values)
        for column, value in enumerate(values):
            if isinstance(value, str):
                sheet.write_string(
                    row, column, value, book.style("section" if is_header else "plain")
                )
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, column, value)
    if rows:
        sheet.autofit()
        sheet.freeze_panes(1, 0)
        sheet.write_string(len(rows) + 1, 0, note, book.style("note"))


class _SettingsPage:
    def __init__(self, book: Book, title: str, how: str) -> None:
        self.book = book
        self.sheet: Any = book.add_sheet(t("study.settings"))
        self.sheet.hide_gridlines(2)
        self.sheet.set_column("A:A", 33)
        self.sheet.set_column("B:B", 24)
        self.sheet.set_column("C:C", _HELP_WIDTH)
        self.sheet.set_column("D:D", 20, None, {"hidden": True})
        self.sheet.write_string(0, 0, title, book.style("title"))
        lines = how.splitlines()
        for row, line in enumerate(lines, 1):
            self.sheet.write_string(row, 0, line)
        self.next_row = len(lines) + 1

    def heading(self, *texts: str) -> None:
        self.sheet.write_row(
            self.next_row + 1, 0, [*texts, t("study.meaning")], self.book.style("heading")
        )
        self.next_row += 2

    def setting(self, setting: Setting, value: str | None) -> None:
        choices = list(map(str, setting.choices))
        if setting.kind == "flag":
            choices = [t("templates.no"), t("templates.yes")]
        if choices:
            rule = {"validate": "list", "source": choices}
            self.sheet.data_validation(self.next_row, 1, self.next_row, 1, rule)
        self.row(
            setting.label, value or next(iter(choices), ""), setting.help, setting.name, "input"
        )

    def row(self, label: str, value: str, meaning: str, key: str, style: str) -> None:
        row, styles = self.next_row, self.book.style
        self.sheet.set_row(row, 15 * max(1, math.ceil(1.1 * len(meaning) / _HELP_WIDTH)) + 3)
        self.sheet.write_string(
            row, 0, label, styles("note" if style == "note" else "plain", valign="top")
        )
        # As text, or a Portuguese Excel would read the years 2027,2030 as one decimal number.
        self.sheet.write(row, 1, value, styles(style, num_format="@", valign="top"))
        self.sheet.write_string(
            row, 2, meaning, styles("note", text_wrap=True, valign="top", indent=1)
        )
        self.sheet.write_string(row, 3, key)
        self.next_row += 1
