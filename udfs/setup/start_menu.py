"""The Start menu's entries, which speak through dialogs: they have no console."""

import os
import sys
from pathlib import Path

import pywintypes
import win32api
import win32gui

from udfs.setup import doctor
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.notices import notice_lines
from xlproj.reports.output import free_result_path
from xlproj.reports.results import write_result
from xlproj.runs.declarations.studies import run_study_file


def run_study(path: Path) -> str:
    """Run a study and say how it went."""
    try:
        result, output = run_study_file(path), free_result_path(path)
        write_result(result, output)
    except InputError as error:
        return "\n\n".join([str(error), *error.others[:5]])
    warnings = notice_lines((each for each in result.all_notices if each.is_warning), most=3)
    return "\n\n".join([result.summary(), *warnings, t("cli.written", path=output)])


def main(entry: str, *files: str) -> None:
    """Check the installation if `entry` is `doctor`, or else run a study; report in a dialog.

    The study is the first of `files`. Without any, the user picks one.
    """
    try:
        if entry == "doctor":
            message = doctor.report(
                doctor.check_installation(doctor.hosts_here(), start_server=True)
            )
        elif study := files[0] if files else _pick_study():
            message = run_study(Path(study))
        else:
            return
    except Exception as error:  # there is no console to show a traceback
        message = t("ribbon.fault", error=repr(error))
    win32api.MessageBox(0, message, "xlproj")


def _pick_study() -> str:
    try:
        kinds = "Excel, Calc\0*.xlsx;*.xlsm;*.ods\0"
        title, start = t("setup.run_study"), os.fspath(Path.home())
        return str(win32gui.GetOpenFileNameW(Title=title, Filter=kinds, InitialDir=start)[0])
    except pywintypes.error:  # cancelled
        return ""


if __name__ == "__main__":
    main(*sys.argv[1:])
