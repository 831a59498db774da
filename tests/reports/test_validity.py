"""Every kind of file that we write, against the standard's schema and Excel's own limits."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

import xlproj
from tests.release.observe import HERE
from tests.support import PROJECT
from tests.udfs.test_commands import Host
from udfs.setup.addin import main as addin
from xlproj.cli import main
from xlproj.reports.styles import new_workbook
from xlproj.reports.templates import NAMES

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


def breaches(path):
    """Of the limits that the schema does not know."""
    with zipfile.ZipFile(path) as parts:
        read = {name: parts.read(name) for name in parts.namelist() if name.endswith(".xml")}
    styles = len(ElementTree.fromstring(read["xl/styles.xml"]).find(f"{MAIN}cellXfs"))
    workbook = ElementTree.fromstring(read["xl/workbook.xml"])
    names = [each.get("name") for each in workbook.iter(f"{MAIN}sheet")]
    found = {"name" for name in names if len(name) > 31 or re.search(r"[\[\]:*?/\\]", name)}
    found |= {"same name"} if len({name.lower() for name in names}) < len(names) else set()
    for content in (read[name] for name in read if name.startswith("xl/worksheets/sheet")):
        sheet = ElementTree.fromstring(content)
        rows = [int(row.get("r")) for row in sheet.iter(f"{MAIN}row")]
        cells = list(sheet.iter(f"{MAIN}c"))
        places = [x.get("r") for x in cells if x.get("r")]
        checks = {
            "rows": rows != sorted(set(rows)) or len(set(places)) < len(places),
            "style": any(int(cell.get("s", 0)) >= styles for cell in cells),
            "list": any(len(x.text) > 257 for x in sheet.iter(f"{MAIN}formula1")),
            "formula": any(len(x.text or "") > 8192 for x in sheet.iter(f"{MAIN}f")),
            "long text in a formula": any(
                len(text) > 255
                for x in sheet.iter(f"{MAIN}f")
                for text in (x.text or "").split('"')[1::2]
            ),
            "blank as a number": any(
                x.findtext(f"{MAIN}v") == "" and x.get("t") != "str" for x in cells
            ),
        }
        found |= {name for name, is_breached in checks.items() if is_breached}
    return found


def audit(path):
    program = Path(sys.executable).with_name("openxml-audit")
    command = [program, "-f", "office2016", "-m", "0", *["-r"] * path.is_dir(), path]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture
def every_kind(tmp_path, ibge):
    folder = tmp_path / "files"
    folder.mkdir()
    for name in NAMES:
        path = folder / f"{name}.xlsx"
        path.write_bytes((PROJECT / "workbooks" / path.name).read_bytes())
        if name.startswith("estudo"):
            assert main(["run", str(path), "--lang", "pt"]) == 0
    assert addin(["build", "excel", "-o", str(folder / "xlproj.xlam")]) == 0
    xlproj.read(HERE / "inputs" / "parents.csv", check=folder / "check.xlsx")
    host = Host(calculates=False, choices=["Roraima", "Boa Vista"])
    host.open_as_new = lambda path: (folder / Path(path).name).write_bytes(Path(path).read_bytes())
    host.press("my_town").press("help")
    # Its table by age is long enough for xlproj to write the rows itself.
    assert main(["run", str(folder / "Boa Vista RR.xlsx"), "-o", str(folder / "town.xlsx")]) == 0
    xlproj.download("RR", folder / "RR.xlsx")
    assert main(["run", str(folder / "RR.xlsx")]) == 0
    return folder


def test_every_kind_of_file_is_valid(every_kind):
    assert {path.name: breaches(path) for path in every_kind.iterdir() if breaches(path)} == {}
    for audited in map(audit, (every_kind, every_kind / "xlproj.xlam")):
        assert audited.returncode == 0, audited.stdout[-3000:] + audited.stderr


@pytest.mark.parametrize(
    ("old", "new", "breach"),
    [
        (b'<row r="2"', b'<row r="1"', "rows"),
        (b'<c r="A1"', b'<c s="99" r="A1"', "style"),
        (b'name="a"', b'name="' + b"a" * 32 + b'"', "name"),
        (b'"x,y"', b'"' + b"x," * 130 + b'"', "list"),
        (b' t="str"', b"", "blank as a number"),
        (b"<sheetData>", b"<pageMargins/><sheetData>", None),
    ],
)
def test_the_checks_can_fail(tmp_path, old, new, breach):
    with new_workbook(tmp_path / "good.xlsx") as book:
        sheet = book.add_sheet("a")
        sheet.write_number("A1", 1)
        sheet.write_formula("A2", '=""', None, "")
        sheet.data_validation("A1", {"validate": "list", "source": ["x", "y"]})
    assert breaches(tmp_path / "good.xlsx") == set()
    with (
        zipfile.ZipFile(tmp_path / "good.xlsx") as good,
        zipfile.ZipFile(tmp_path / "bad.xlsx", "w") as bad,
    ):
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(old, new))
    assert (
        breaches(tmp_path / "bad.xlsx") == {breach}
        if breach
        else audit(tmp_path / "bad.xlsx").returncode
    )
