"""The book's examples, recomputed through real cell formulas, and the installation's checks."""

import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from udfs.commands import host
from udfs.commands.host import Steps
from udfs.commands.sample_calls import SHEET, Call, write_calls
from udfs.commands.workbooks import show_tables
from udfs.setup.doctor import check_installation
from udfs.setup.findings import Finding
from xlproj import examples
from xlproj.catalogue import t
from xlproj.runs.results.result import Table


class Probe(NamedTuple):
    """A call whose first result cell has a known value."""

    function: str
    arguments: Sequence[object]
    expected: float
    tolerance: float

    @property
    def call(self) -> Call:
        return Call(self.function, self.arguments, 1, 1)


def probes() -> list[Probe]:
    """List the calls that show whether the worksheet functions work, with their known results."""
    timor, regions = examples.book_table("timor_leste"), examples.book_table("microregions")
    survey = [timor["dhs_2016.5"].tolist()]
    censuses = [[regions[year].tolist()] for year in ("pop2000", "pop2010")]
    bissau = [
        [examples.GUINEA_BISSAU_NLX],
        [examples.GUINEA_BISSAU_RATES],
        examples.GUINEA_BISSAU_SRB,
    ]
    return [
        Probe("LOGISTIC_TFT", [2022.5, [[5.675, 4.205]], [[2010, 2016.5]], 1.8, 7], 2.932, 5e-4),
        Probe("GOMPERTZ_FIT", [survey, 4.205], -0.2725, 1e-4),
        # Worked out from the book's α = −0.2725, β = 1.1265 and C = 4.205.
        Probe("GOMPERTZ_FX", [survey, 4.205], 0.0480, 1e-4),
        Probe("INTRINSIC_R", bissau, 0.02946231, 1e-8),
        Probe("DCC", [*censuses, examples.RN_TOTALS[2011]], 347_929, 3.5),
        # The book has no figures for these two. Every cohort grows 21% in ten years, so K is 1.1;
        # and an even seed gives row total × column total / grand total.
        Probe(
            "DUCHESNE_K",
            [[[100] * 4], [[1, 1, 121, 363]], [[1000] * 4], [[10, 10, 1000, 3000]]],
            1.1,
            1e-9,
        ),
        Probe("BIPROPORTIONAL", [[[1, 1], [1, 1]], [[40, 60]], [[25, 75]]], 10, 1e-9),
    ]


def diagnose(scratch: Path, _: str) -> Steps[None]:
    """Try the probes in real cells, check the installation, and report in a new workbook."""
    known = probes()
    write_calls([probe.call for probe in known], scratch / "probes.xlsx")
    yield from host.open_as_new(scratch / "probes.xlsx")
    cells = yield from host.read_sheet(SHEET)
    yield from host.close_book()
    findings = [judge(probe, row[0]) for probe, row in zip(known, cells, strict=False)]
    findings += check_this_host()
    rows = [("OK" if each.passed else t("ribbon.problem"), each.text) for each in findings]
    rows += [(t("report.note"), line) for line in t("doctor.common").splitlines()]
    failed = sum(not each.passed for each in findings)
    verdict = t("ribbon.problems", count=failed) if failed else t("doctor.all_well")
    frame = pd.DataFrame(rows, columns=[t("report.kind"), t("report.message")])
    yield from show_tables(scratch, [Table(t("ribbon.label.diagnostics"), verdict, frame)])


def check_this_host() -> list[Finding]:
    """The installation's checks. If the cells work, so does Calc; Excel has checks of its own."""
    is_excel = "udfs.excel.server" in sys.modules and sys.platform == "win32"
    return check_installation(["excel"] if is_excel else [])


def judge(probe: Probe, value: object) -> Finding:
    """Whether a cell's value is the probe's known one."""
    passed = isinstance(value, float) and math.isclose(
        value, probe.expected, abs_tol=probe.tolerance
    )
    shown = f"{value:.8g}" if isinstance(value, float) else value
    key = "doctor.probe_passed" if passed else "doctor.probe_failed"
    return Finding(passed, t(key, function=probe.function, value=shown, expected=probe.expected))
