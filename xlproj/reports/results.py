"""A job's result as a workbook, a CSV file or a picture. Each imports only its own writer."""

import difflib
from collections.abc import Mapping, Sequence
from pathlib import Path

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.labels.areas import Area, parse_area
from xlproj.notices import some_of
from xlproj.reports.csv_files import write_csv
from xlproj.reports.result_tables import result_tables
from xlproj.runs.results.profiles import area_label, profiles_of
from xlproj.runs.results.result import Result, Table
from xlproj.spelling import fold


def write_result(result: Result, path: Path, areas: Sequence[str] = ()) -> None:
    """`areas` are the codes or names of those that the profile shows; only a PDF takes several."""
    kind = path.suffix.lower()
    chosen = [_position_of(text, result.people.areas) for text in areas]
    if kind == ".csv":
        write_csv(result.rows() if result.ranking is None else result.ranking, path)
    elif kind == ".xlsx":
        write_workbook(result, result_tables(result), path, area=chosen[0] if chosen else None)
    else:
        from xlproj.reports.profile_picture import write_picture

        profiles = profiles_of(result)
        pages = chosen or profiles.alphabetical
        if kind == ".png" and len(pages) > 1:
            names = some_of(profiles.labels, 3)
            raise InputError(t("report.area_needed", path=path, names=names))
        write_picture(profiles, pages, path)


def write_workbook(
    result: Result, tables: Sequence[Table], path: Path, suffix: str = "", area: int | None = None
) -> None:
    """`suffix` ends each sheet's name, to tell it from an earlier result's."""
    from xlproj.reports.profile_sheet import add_profile
    from xlproj.reports.styles import new_workbook
    from xlproj.reports.table_sheets import add_table

    warnings = sum(notice.is_warning for notice in result.all_notices)
    sheet = t("report.warnings") + suffix
    alert = t("report.see_warnings", count=warnings, sheet=sheet) if warnings else ""
    with new_workbook(path) as book:
        add_profile(book, profiles_of(result), suffix, alert, area)
        add_table(book, tables[0], suffix, result.title, alert)
        for table in tables[1:]:
            add_table(book, table, suffix)


def _position_of(text: str, areas: Mapping[str, Area]) -> int:
    """By its key, its code of six or seven digits, or its name with or without the state."""
    keys = list(areas)
    if text in areas:
        return keys.index(text)
    wanted = parse_area(text.strip())
    name, state = wanted.name_key

    def fits(area: Area) -> bool:
        if wanted.code:
            return wanted.code in (area.code, area.code[:6])
        return bool(name) and area.name_key[0] == name and state in ("", area.state)

    found = [key for key, area in areas.items() if fits(area)]
    if len(found) == 1:
        return keys.index(found[0])
    by_name = {fold(area.name or key): key for key, area in areas.items()}
    near = found or map(by_name.__getitem__, difflib.get_close_matches(fold(text), by_name, 3, 0))
    names = some_of([area_label(key, areas[key]) for key in near], 10)
    raise InputError(
        t("report.which_area" if found else "report.no_such_area", text=text, names=names)
    )
