"""The commands that check and run a study."""

import re
from pathlib import Path

import pandas as pd

from udfs.commands import host
from udfs.commands.host import Steps
from udfs.commands.workbooks import scratch_book, short_name, show_tables
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files.grid import Grid
from xlproj.notices import notice_lines
from xlproj.reports.profile_data import CHOICE_ROW
from xlproj.reports.result_tables import result_tables
from xlproj.reports.results import write_workbook
from xlproj.runs.declarations.studies import SETTINGS_ROWS, Study, find_study
from xlproj.runs.results.profiles import area_label
from xlproj.runs.results.result import Result, Table


def run(scratch: Path, _: str) -> Steps[None]:
    """Run the open study and add its result sheets, numbered if there are earlier ones.

    Earlier results are removed only if the study asks for that and the user confirms it.
    """
    study = yield from _read_study()
    yield from host.progress(t("ribbon.computing"))
    result = study.run()

    yield from host.progress(t("ribbon.writing"))
    names = yield from host.sheet_names()
    tables = result_tables(result)
    sheets = [t("profile.sheet"), *(table.title for table in tables)]
    titles = "|".join(map(re.escape, sheets))
    pattern = re.compile(rf"(?:{titles})(?: \d)?(?: \((\d+)\))?", re.IGNORECASE)
    earlier = {name: int(found[1] or 1) for name in names if (found := pattern.fullmatch(name))}
    suffix = f" ({max(earlier.values()) + 1})" if earlier else ""
    area = yield from _chosen_area(result, [n for n in earlier if n.startswith(sheets[0])])
    write_workbook(result, tables, scratch_book(scratch), suffix, area)
    yield from host.add_sheets(scratch_book(scratch))

    # A name alone does not make a sheet a result: its run must have left its record too.
    runs = {number for name, number in earlier.items() if name.startswith(t("report.method"))}
    inputs = {sheet.name for sheet in study.sheets}
    old = [name for name, number in earlier.items() if number in runs and name not in inputs]
    question = t("ribbon.remove_results", names=", ".join(old))
    if old and study.replace_results and (yield from host.confirm(question)):
        yield from host.remove_sheets(old)
    warnings = [notice for notice in result.all_notices if notice.is_warning]
    yield from host.say("\n\n".join([result.summary(), *notice_lines(warnings, most=2)]))


def _chosen_area(result: Result, profiles: list[str]) -> Steps[int | None]:
    """The position in `result` of the area that the latest earlier profile shows."""
    if not profiles:
        return None
    top = yield from host.read_sheet(profiles[-1], CHOICE_ROW + 1)
    labels = [area_label(key, area) for key, area in result.people.areas.items()]
    return labels.index(str(top[-1][0])) if top[-1][0] in labels else None


def check(scratch: Path, _: str) -> Steps[None]:
    """Try the open study without changing it, and show its problems and inputs in a new book."""
    study = yield from _read_study()
    tables = [table for given in study.tables.values() for table in given]
    notices = [notice for table in tables for notice in table.notices]
    if not study.problems:
        yield from host.progress(t("ribbon.computing"))
        with study.noting_problems():
            notices = study.run().all_notices
    rows = [(t("ribbon.problem"), problem) for problem in study.problems]
    rows += [(t("report.input"), table.summary()) for table in tables]
    rows += [line.partition(": ")[::2] for line in notice_lines(notices)]
    verdict = (
        t("ribbon.problems", count=len(study.problems)) if study.problems else t("ribbon.ready")
    )
    frame = pd.DataFrame(rows, columns=[t("report.kind"), t("report.message")])
    yield from show_tables(scratch, [Table(t("ribbon.label.check"), verdict, frame)])


def open_study() -> Steps[Study | None]:
    """The settings of the study in the current workbook, if it is one."""
    book = short_name((yield from host.book_name()))
    tops = []
    for name in (yield from host.sheet_names()):
        tops.append(Grid((yield from host.read_sheet(name, SETTINGS_ROWS)), book, name))
    return find_study(tops)


def _read_study() -> Steps[Study]:
    book = short_name((yield from host.book_name()))
    study = yield from open_study()
    if study is None:
        raise InputError(t("study.not_a_study", name=book) if book else t("ribbon.no_workbook"))
    names = yield from host.sheet_names()
    grids = {}
    for name in (sheet.name for sheet in study.sheets if sheet.name in names):
        yield from host.progress(t("ribbon.reading", name=name))
        grids[name] = Grid((yield from host.read_sheet(name)), book, name)
    study.read_inputs(grids, book)
    return study
