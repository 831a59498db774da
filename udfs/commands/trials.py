"""The trials of an installation. Each opens scratch workbooks, and yields its findings."""

import math
import re
import zipfile
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from xlsxwriter.utility import xl_rowcol_to_cell

from udfs.commands import host, sample_calls
from udfs.commands.diagnostics import judge, probes
from udfs.commands.host import Request, Steps
from udfs.commands.sample_calls import SHEET, Call
from udfs.commands.study import run
from udfs.setup.findings import Finding
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.inputs.files.sources import read_sheets
from xlproj.reports.profile_data import CHOICE_ROW
from xlproj.reports.results import write_result
from xlproj.reports.templates import write_template
from xlproj.runs.declarations.jobs import MUNICIPAL
from xlproj.runs.declarations.studies import run_study_file
from xlproj.runs.results.profiles import area_label

Trial: TypeAlias = Generator[Request | Finding, Any, None]
Rows: TypeAlias = Sequence[Sequence[object]]

_CHOICE = xl_rowcol_to_cell(CHOICE_ROW, 0)
_OPENING = ("open_as_new", "open_file")
_TOLERANCE = 1e-5


def guarded(trial: Trial) -> Steps[list[Finding]]:
    """A trial's findings. If it fails, that is one more, and what it opened is closed."""
    findings: list[Finding] = []
    is_open, answer = False, None
    try:
        while True:
            step, answer = trial.send(answer), None
            if isinstance(step, Finding):
                findings.append(step)
            elif step[0] != "say":
                answer = yield step
                is_open = step[0] in _OPENING or (is_open and step[0] != "close_book")
    except StopIteration:
        pass
    except Exception as error:  # the report is for just such surprises
        findings.append(
            Finding(False, str(error) if isinstance(error, InputError) else repr(error))
        )
    if is_open:
        yield from host.close_book()
    return findings


def functions(scratch: Path) -> Trial:
    """The books' examples and every sample call; then as values, and saved and opened again."""
    known, arguments = sample_calls.recorded_results(), sample_calls.sample_arguments()
    examples = probes()
    calls = [probe.call for probe in examples]
    calls += [Call(name, arguments[name], *size) for name, (*size, _) in known.items()]
    sample_calls.write_calls(calls, scratch / "calls.xlsx")
    yield from host.open_as_new(scratch / "calls.xlsx")
    yield from host.recalculate()
    cells = yield from host.read_sheet(SHEET)
    for probe, row in zip(examples, cells, strict=False):
        yield judge(probe, row[0])
    top, right = len(examples), 0
    for name, (height, width, expected) in known.items():
        found = sample_calls.fingerprint([row[:width] for row in cells[top : top + height]])
        if math.isclose(found, expected, rel_tol=_TOLERANCE):
            right += 1
        else:
            yield Finding(False, t("self_test.function", name=name, found=found, expected=expected))
        top += height
    yield Finding(True, t("self_test.all_functions", count=right))

    yield from host.save_values(frozen := scratch / "calls as values.xlsx")
    with zipfile.ZipFile(frozen) as parts:
        calls_left = re.search(
            rf"({'|'.join(known)})\(", parts.read("xl/worksheets/sheet1.xml").decode()
        )
    is_same = _compared(SHEET, _stored(frozen)[SHEET], cells).passed
    yield _named(
        t("ribbon.label.values_copy"), Finding(is_same and not calls_left, t("self_test.frozen"))
    )
    yield from _reopened(scratch / "calls saved.xlsx")
    yield _named(
        t("self_test.reopened"), _compared(SHEET, (yield from host.read_sheet(SHEET)), cells)
    )


def template(scratch: Path, name: str) -> Trial:
    """Recalculated, a template has the numbers that it was written with."""
    write_template(name, path := scratch / f"{name}.xlsx")
    yield from host.open_as_new(path)
    yield from host.recalculate()
    for sheet, rows in _stored(path).items():
        yield _named(sheet, _compared(sheet, (yield from host.read_sheet(sheet)), rows))


def study(scratch: Path) -> Trial:
    """Run the example. Its profile must follow its list: as copied, as values, and reopened."""
    write_template(MUNICIPAL.study, path := scratch / "study.xlsx")
    result, profile, totals = run_study_file(path), t("profile.sheet"), t("report.totals")
    labels = [area_label(key, area) for key, area in result.people.areas.items()]

    def follows(area: int, moment: str) -> Trial:
        write_result(result, expected, [list(result.people.areas)[area]])
        yield from host.set_text(profile, _CHOICE, labels[area])
        yield from host.recalculate()
        found = _compared(
            profile, (yield from host.read_sheet(profile)), _stored(expected)[profile]
        )
        yield _named(moment, Finding(True, t("self_test.follows")) if found.passed else found)

    write_result(result, expected := scratch / "expected.xlsx")
    yield from host.open_as_new(path)
    yield from run(scratch, "")
    found = _compared(totals, (yield from host.read_sheet(totals)), _stored(expected)[totals])
    yield Finding(True, t("self_test.ran")) if found.passed else found
    with zipfile.ZipFile(expected) as parts:
        wanted = parts.read("xl/drawings/drawing1.xml").count(b"<c:chart ")
    charts, has_list = yield from host.drawn(profile, _CHOICE)
    answer = t("templates.yes" if has_list else "templates.no")
    text = t("self_test.drawn", found=charts, expected=wanted, has_list=answer)
    yield Finding(charts == wanted and has_list, text)
    yield from follows(1, t("ribbon.label.run"))

    yield from host.save_values(frozen := scratch / "study as values.xlsx")
    yield from _reopened(scratch / "study saved.xlsx")
    yield from follows(2, t("self_test.reopened"))
    yield from host.close_book()
    yield from host.open_file(frozen)
    yield from follows(3, t("ribbon.label.values_copy"))


def _reopened(path: Path) -> Steps[None]:
    yield from host.save_copy(path)
    yield from host.close_book()
    yield from host.open_file(path)
    yield from host.recalculate()


def _stored(path: Path) -> dict[str, Rows]:
    return {sheet.name: sheet.rows for sheet in read_sheets(path.read_bytes())}


def _named(name: str, finding: Finding) -> Finding:
    return Finding(finding.passed, f"{name}: {finding.text}")


def _compared(sheet: str, found: Rows, expected: Rows) -> Finding:
    """Numbers only, as a function's labels follow the program's language."""
    count = 0
    for r, row in enumerate(expected):
        for c, number in enumerate(row):
            if isinstance(number, bool) or not isinstance(number, int | float):
                continue
            value = found[r][c] if r < len(found) and c < len(found[r]) else ""
            tolerances = {"rel_tol": _TOLERANCE, "abs_tol": _TOLERANCE}
            if not (isinstance(value, int | float) and math.isclose(value, number, **tolerances)):
                place = {"sheet": sheet, "cell": xl_rowcol_to_cell(r, c)}
                return Finding(
                    False, t("self_test.cell", found=repr(value), expected=number, **place)
                )
            count += 1
    return Finding(True, t("self_test.same_cells", count=count))
