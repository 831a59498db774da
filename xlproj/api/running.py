"""A script's arguments, read by the same declarations as the command line's."""

import pkgutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlproj.api.results import Result, for_scripts
from xlproj.catalogue import LANGUAGES, speaking, t
from xlproj.errors import InputError, located, warn
from xlproj.runs.declarations.jobs import READABLE, READERS, InputSlot, Job
from xlproj.runs.declarations.settings import Setting

if TYPE_CHECKING:
    import pandas as pd

    from xlproj.inputs.files.sources import Source


def run_job(job: Job, arguments: Mapping[str, Any]) -> Result:
    """`arguments` has a value for each of the job's inputs and settings, and for `lang`."""
    with _in_language(arguments["lang"]):
        values = {each.name: _parsed(each, arguments[each.name]) for each in job.settings}
        given = {slot: _listed(slot, arguments[slot.name]) for slot in job.inputs}
        tables = {
            slot.name: [slot.read(_source(table, name)) for name, table in named.items()]
            for slot, named in given.items()
        }
        paths = [table for named in given.values() for table in named.values() if _is_path(table)]
        return Result(job.run(tables, values), list(map(Path, paths)))


def read_table(table: object, kind: str, lang: str | None, **options: Any) -> "pd.DataFrame":
    """Read one table, and raise each of the reader's warnings as a `DoubtfulResult`."""
    from xlproj.inputs.options import ReadOptions
    from xlproj.notices import notice_lines
    from xlproj.reports.csv_files import table_rows

    with _in_language(lang):
        choices = {"kind": READABLE, "decimal": (".", ","), "repeated": ("first", "last")}
        for name, value in (options | {"kind": kind}).items():
            if name in choices:
                _parsed(Setting(name, "choice", choices[name]), value)
        source = _source(table, "table", options["sheet"])
        found = pkgutil.resolve_name(READERS[kind])(source, ReadOptions(**options))
        rows = for_scripts(table_rows(found))
        rows.attrs["notes"] = [found.summary(), *notice_lines(found.notices)]
        for notice in found.notices:
            if notice.is_warning:
                warn(notice.text)
    return rows


@contextmanager
def _in_language(lang: str | None) -> Iterator[None]:
    _parsed(Setting("lang", "choice", LANGUAGES), lang and lang[:2])
    with speaking(lang):
        yield


def _parsed(setting: Setting, value: object) -> object:
    """Write the value as it would be typed, so that one parser checks it for every host."""
    if value is None and setting.required:
        raise InputError(t("settings.needed", name=setting.name))
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if value is None or not (items or setting.required):
        return None
    with located(setting.name):
        return setting.parse(", ".join(map(_typed, items)).strip())


def _typed(value: object) -> str:
    import numpy as np

    return np.format_float_positional(value, trim="-") if isinstance(value, float) else str(value)


def _listed(slot: InputSlot, given: object) -> dict[str, Any]:
    """The slot's tables, by what a message should call each."""
    tables = list(given) if isinstance(given, list | tuple) else [given] * (given is not None)
    if slot.required and not tables:
        raise InputError(t("files.none_given", name=slot.name))
    if len(tables) == 1:
        return {slot.name: tables[0]}
    if tables and slot.most == 1:
        raise InputError(t("cli.only_once", flag=slot.name))
    return {f"{slot.name}[{index}]": table for index, table in enumerate(tables)}


def _is_path(table: object) -> bool:
    return isinstance(table, str | PathLike)


def _source(table: Any, name: str, sheet: str | None = None) -> "Source":
    import pandas as pd

    from xlproj.inputs.files.frames import frame_source
    from xlproj.inputs.files.sources import open_source

    if _is_path(table):
        return open_source(Path(table), sheet)
    frame = table.population if isinstance(table, Result) else table
    if not isinstance(frame, pd.DataFrame):
        raise InputError(t("files.not_a_table", name=name, kind=type(table).__name__))
    return frame_source(frame, t("files.frame", name=name))
