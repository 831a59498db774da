"""Where the tests find published figures, real data and other programs."""

import json
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from xlproj.inputs.files.grid import Grid
from xlproj.inputs.files.sources import Source
from xlproj.inputs.options import ReadOptions
from xlproj.inputs.tables.population import read_population

PROJECT = Path(__file__).parents[1]
DATA = PROJECT.parent / "shared" / "data"


def book(name):
    """A worked example of Grupo de Foz (2021), as printed."""
    return pd.read_csv(PROJECT / "tests" / "book" / f"{name}.csv")


def data_file(name):
    if not DATA.is_dir():
        pytest.skip("needs the real census files in ../shared/data")
    return DATA / name


def reference(name):
    """A table or, if `name` ends in .json, a dictionary of results that others computed."""
    if name.endswith(".json"):
        return json.loads(data_file(f"reference/{name}").read_text(encoding="utf-8"))
    return pd.read_csv(data_file(f"reference/{name}.csv"))


def under_headings(rows):
    """A function's headed result as a table."""
    return pd.DataFrame(
        [[None if x == "" else x for x in row] for row in rows[1:]], columns=rows[0]
    )


def program(name):
    return shutil.which(name) or pytest.skip(f"needs the program {name}")


def down(values):
    """Values as a column of cells."""
    return [[value] for value in values]


def by_sex(table, column):
    """A column of Table 21.6 as ages down, women and men across."""
    return table[column].to_numpy().reshape(2, -1).T


def convert(paths, extension, folder):
    """Have LibreOffice open the files and save them in another format, in `folder`."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    options = ["--headless", "--convert-to", extension, "--outdir", folder]
    subprocess.run([program("soffice"), profile, *options, *paths], check=True, timeout=180)
    return [folder / f"{path.stem}.{extension}" for path in paths]


def read_text(text, read=read_population, **options):
    """Read a table typed with | between its cells."""
    rows = [line.strip().split("|") for line in text.strip().splitlines()]
    return read(Source("typed.csv", "", [Grid(rows, "typed.csv")]), ReadOptions(**options))
