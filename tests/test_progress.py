import os
import signal
import subprocess
import sys

import pytest

from xlproj import progress
from xlproj.cli import main

# Stops itself with the draft half written, as a user or the system might at any moment.
INTERRUPTED = """
import os, pathlib, signal, sys
from xlproj.cli import main
from xlproj.reports import output

def stopping(parts):
    yield next(iter(parts))
    assert len(list(pathlib.Path().iterdir())) == 2
    signal.raise_signal(int(os.environ["SIGNAL"]))

write_whole = output.write_whole
output.write_whole = lambda path, parts: write_whole(path, stopping(parts))
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main())
"""


@pytest.mark.parametrize(
    ("name", "number"),
    [("r.csv", signal.SIGINT), ("r.xlsx", signal.SIGTERM), ("r.png", signal.SIGTERM)],
)
def test_an_interrupted_run_leaves_the_earlier_result_and_nothing_else(name, number, tmp_path):
    (tmp_path / name).write_text("earlier")
    area = ["--area", "Natal"] * (name == "r.png")
    command = [sys.executable, "-c", INTERRUPTED, "example", *area, "-o", name]
    environment = os.environ | {"SIGNAL": str(int(number))}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 130
    assert run.stderr.endswith("interrupted; nothing was written.\n")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "earlier"}


@pytest.mark.parametrize(("is_terminal", "shown"), [(True, "Outer |"), (False, "Outer 1/2\n")])
def test_only_the_outermost_loop_is_shown(is_terminal, shown, monkeypatch, capsys):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with progress.showing_progress():
        seen = [
            a + b for a in progress.counted("ab", "Outer") for b in progress.counted("xy", "In")
        ]
    text = capsys.readouterr().err
    assert seen == ["ax", "ay", "bx", "by"]
    assert (shown in text, "In" in text) == (True, False)


def test_only_the_command_line_shows_progress(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    assert list(progress.counted("ab", "Quiet")) == ["a", "b"]
    assert capsys.readouterr().err == ""
    assert main(["template", "estudo_retrospectivo", "-o", str(tmp_path / "s.xlsx")]) == 0
    assert main(["run", str(tmp_path / "s.xlsx"), "-o", str(tmp_path / "r.csv")]) == 0
    assert "Testing methods 1/" in capsys.readouterr().err
