"""The manual's table of the texts' methods names only what exists, and skips no number."""

import re

import pytest

from tests.support import PROJECT
from udfs.declare import DECLARATIONS
from xlproj.runs.declarations.jobs import JOBS

LINES = (PROJECT / "docs" / "equations.md").read_text(encoding="utf-8").splitlines()
ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in LINES if line[:2] == "| "][1:]
TESTS = {
    path.as_posix(): path.read_text(encoding="utf-8")
    for path in (PROJECT / "tests").rglob("test_*.py")
}


def quoted(cell):
    return re.findall(r"`([^`]+)`", cell)


def test_every_function_argument_command_and_flag_exists():
    for where, _, named, _ in ROWS:
        arguments = ()
        for name in quoted(named):
            if name.startswith("xlproj "):
                _, command, *flags = name.split()
                known = [each.name for each in (*JOBS[command].settings, *JOBS[command].inputs)]
                assert all(flag[2:].replace("-", "_") in known for flag in flags), where
            elif name.isupper():
                arguments = DECLARATIONS[name].arguments
            else:
                assert name in arguments, where


def test_every_row_has_a_function_and_a_test_that_exists_or_a_reason():
    for where, _, named, tested in ROWS:
        assert re.match(r"Out.*: \w", tested) or (quoted(named) and quoted(tested)), where
        for file, name in (each.split("::") for each in quoted(tested)):
            (source,) = (text for path, text in TESTS.items() if path.endswith(f"/{file}"))
            assert f"\ndef {name}(" in source, name


@pytest.mark.parametrize(
    ("text", "kind", "prefix", "last"),
    [
        ("Foz", "", "21.", 53),
        ("Foz", "", "22.", 47),
        ("Foz", "Table", "21.", 7),
        ("Foz", "Table", "22.", 7),
        ("Foz", "Quadro", "21.", 4),
        ("FEE", "Tabela", "", 6),
        ("FEE", "Anexo", "", 6),
        ("Freire", "", "", 23),
    ],
)
def test_no_numbered_item_is_missing(text, kind, prefix, last):
    number, found = rf"{re.escape(prefix)}(\d+)", set()
    for where in (row[0].removeprefix(f"{text} ") for row in ROWS if row[0].startswith(text)):
        for part in where.split("; "):
            if part.startswith(kind) if kind else part[0].isdigit():
                for start, end in re.findall(rf"(?<![\w.]){number}(?:-{number})?", part):
                    found.update(range(int(start), int(end or start) + 1))
    assert found == set(range(1, last + 1))
