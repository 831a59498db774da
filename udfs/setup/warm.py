"""Doing once, at installation, what would otherwise make the first click wait.

Python compiles each module as it is first imported, xlwings reads Excel's type library, and
matplotlib lists the fonts. Only what xlproj loads is compiled: all else would take minutes.
"""

import pkgutil
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import udfs
import xlproj
from udfs.calls import call_from_cell
from udfs.commands.sample_calls import sample_arguments
from xlproj.reports.results import write_result
from xlproj.runs.areas.example import run_example


def warm() -> None:
    """Import every module of xlproj's, call each function, and write the example's results."""
    for package in (xlproj, udfs):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                with suppress(ImportError):  # some are for Windows alone
                    import_module(module.name)
    for name, arguments in sample_arguments().items():
        call_from_cell(name, "en", arguments)
    result = run_example()
    with tempfile.TemporaryDirectory() as scratch:
        for suffix in ("xlsx", "pdf"):
            write_result(result, Path(scratch) / f"example.{suffix}", ["Natal"])


if __name__ == "__main__":
    warm()
