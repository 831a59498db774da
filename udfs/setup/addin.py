"""The `xlproj-addin` command."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from udfs.calc.build import build_oxt
from udfs.excel.build import build_xlam
from udfs.setup import calc_setup, doctor, excel_setup
from xlproj.arguments import add_command, run_program
from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.reports.output import check_output

__all__ = ["main"]

_FILES = {"excel": "xlproj.xlam", "calc": "xlproj.oxt"}


def main(argv: Sequence[str] | None = None) -> int:
    """Run `xlproj-addin` with `argv`, or the process's arguments, and return the exit status."""
    return run_program("xlproj-addin", _add_commands, argv)


def _add_commands(commands: Any) -> None:
    build = add_command(commands, "build", _build)
    build.add_argument("host", choices=list(_FILES), help=t("cli.host"))
    build.add_argument(
        "-o", "--output", type=Path, metavar=t("cli.out"), help=t("cli.output.addin")
    )
    for name, action in (("install", _install), ("uninstall", _uninstall), ("doctor", _doctor)):
        parser = add_command(commands, name, action)
        parser.add_argument("host", nargs="?", choices=list(_FILES), help=t("doctor.which_host"))
    parser.add_argument("--online", action="store_true", help=t("doctor.online"))


def _build(arguments: Namespace) -> None:
    default = Path(_FILES[arguments.host])
    output = arguments.output or default
    check_output(output, [default.suffix])
    (build_xlam if arguments.host == "excel" else build_oxt)(output)
    print(t("cli.written", path=output))


def _install(arguments: Namespace) -> None:
    for host in _hosts(arguments):
        if host == "calc":
            calc_setup.install()
        print(
            t("doctor.installed", path=excel_setup.install() if host == "excel" else "LibreOffice")
        )


def _uninstall(arguments: Namespace) -> None:
    for host in _hosts(arguments):
        (excel_setup if host == "excel" else calc_setup).uninstall()
    print(t("doctor.uninstalled"))


def _doctor(arguments: Namespace) -> int:
    findings = doctor.check_installation(
        _hosts(arguments) if arguments.host else doctor.hosts_here(), start_server=True
    )
    if arguments.online:
        findings += doctor.check_downloads()
    print(doctor.report(findings))
    if not doctor.hosts_here():
        print(t("doctor.needs_windows"))
    return 0 if all(finding.passed for finding in findings) else 1


def _hosts(arguments: Namespace) -> list[str]:
    hosts = [arguments.host] if arguments.host else doctor.hosts_here()
    if not hosts or ("excel" in hosts and sys.platform != "win32"):
        raise InputError(t("doctor.needs_windows"))
    return hosts


if __name__ == "__main__":
    raise SystemExit(main())
