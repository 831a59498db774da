"""The commands that work on a study: import, check and run."""

import re
from itertools import count
from pathlib import Path

import pandas as pd

from udfs.commands import host
from udfs.commands.host import Steps
from udfs.commands.workbooks import scratch_book, short_name, show_tables
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files.grid import Grid
from xlproj.inputs.files.sources import open_source
from xlproj.inputs.tables.measures import MeasureTable
from xlproj.inputs.tables.table import PopulationTable
from xlproj.notices import notice_lines
from xlproj.reports.csv_files import table_rows
from xlproj.reports.profile_sheet import CHOICE_ROW
from xlproj.reports.result_tables import result_tables
from xlproj.reports.results import write_workbook
from xlproj.reports.study_books import add_input_sheet
from xlproj.reports.styles import new_workbook
from xlproj.reports.table_sheets import ROWS_PER_SHEET
from xlproj.runs.declarations.input_sheets import wide_rows
from xlproj.runs.declarations.jobs import InputSlot
from xlproj.runs.declarations.studies import SETTINGS_ROWS, Study, find_study
from xlproj.runs.results.profiles import area_label
from xlproj.runs.results.result import Input, Result, Table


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


def import_file(scratch: Path, _: str) -> Steps[None]:
    """Read a file into an input sheet of the study; outside a study, into a new sheet."""
    study = yield from _find_study()
    names = yield from host.sheet_names()
    sheets = [sheet for sheet in study.sheets if sheet.name in names] if study else []
    target = None
    if sheets:
        index = yield from host.choose(t("ribbon.which_sheet"), [sheet.name for sheet in sheets])
        if index is None:
            return
        target = sheets[index]
    path = yield from host.pick_file(t("ribbon.label.import_file"))
    if path is None:
        return

    yield from host.progress(t("ribbon.reading", name=path.name))
    source = open_source(path)
    table = (target.slot if target else InputSlot("census", "population")).read(source)
    rows = _clean_rows(table, source.grids[0])
    free = (f"{t('ribbon.data')} {number}" for number in count(1))
    name = next(name for name in free if name.lower() not in map(str.lower, names))
    with new_workbook(scratch_book(scratch)) as book:
        add_input_sheet(
            book, name, rows, t("study.imported_note", name=source.name, checksum=source.checksum)
        )

    if target:
        start = yield from host.read_sheet(target.name)
        question = t("ribbon.replace_sheet", sheet=target.name)
        if any(value != "" for row in start for value in row) and not (
            yield from host.confirm(question)
        ):
            return
        yield from host.fill_sheet(target.name, scratch_book(scratch))
    else:
        yield from (host.add_sheets if names else host.open_as_new)(scratch_book(scratch))
    yield from host.say("\n\n".join([table.summary(), *notice_lines(table.notices)]))


def _clean_rows(table: Input, grid: Grid) -> list[list[object]]:
    if isinstance(table, PopulationTable):
        rows = wide_rows(table)
    elif not isinstance(table, MeasureTable):
        rows = [[*grid.row_texts(row)] for row in range(len(grid.ids))]
    else:
        frame = table_rows(table).dropna(axis="columns", how="all")
        rows = [list(frame.columns), *frame.to_numpy().tolist()]
    if len(rows) >= ROWS_PER_SHEET:
        raise InputError(t("ribbon.too_long", name=table.source))
    return rows


def _find_study() -> Steps[Study | None]:
    book = short_name((yield from host.book_name()))
    tops = []
    for name in (yield from host.sheet_names()):
        tops.append(Grid((yield from host.read_sheet(name, SETTINGS_ROWS)), book, name))
    return find_study(tops)


def _read_study() -> Steps[Study]:
    book = short_name((yield from host.book_name()))
    study = yield from _find_study()
    if study is None:
        raise InputError(t("study.not_a_study", name=book) if book else t("ribbon.no_workbook"))
    names = yield from host.sheet_names()
    grids = {}
    for name in (sheet.name for sheet in study.sheets if sheet.name in names):
        yield from host.progress(t("ribbon.reading", name=name))
        grids[name] = Grid((yield from host.read_sheet(name)), book, name)
    study.read_inputs(grids, book)
    return study
