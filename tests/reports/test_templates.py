"""The templates as files: what they hold, and the values stored in them."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import udfs
from tests.reports.comparing import differing_parts, parts
from tests.reports.headless import CALL
from tests.reports.template_cases import (
    CHECKS,
    COHORT,
    GOMPERTZ,
    GROWTH,
    SHARES,
    STABLE,
    close_to,
    committed,
)
from tests.support import PROJECT, book, by_sex, down
from xlproj.catalogue import speaking
from xlproj.reports.templates import NAMES, TEMPLATES, write_template

# Excel 2016 and Calc have each of these. Look a new one up before adding it.
EXCEL_2016 = """
ABS AND CHOOSE COLUMN COUNT COUNTA COUNTIF ERROR.TYPE EXP IF IFERROR INDEX ISERROR _xlfn.ISFORMULA
ISNUMBER ISTEXT LARGE LEN LN MATCH MAX MEDIAN MIN MINVERSE MMULT N NA NORMSINV NOT OR ROUND ROW SQRT
SUBTOTAL SUM SUMIF SUMPRODUCT SUMSQ SUMXMY2 TRANSPOSE TRIM
"""
TEXT = re.compile(r'"(?:[^"]|"")*"')


def numbers(rows):
    return np.array([[np.nan if x is None else x for x in row] for row in rows], float)


@pytest.mark.parametrize("name", NAMES)
def test_the_committed_workbook_is_fresh(name, tmp_path):
    with speaking("pt"):
        write_template(name, tmp_path / "new.xlsx")
    stale = f"run: xlproj template {name} --lang pt -o workbooks/{name}.xlsx"
    new, old = parts(tmp_path / "new.xlsx"), parts(PROJECT / "workbooks" / f"{name}.xlsx")
    assert differing_parts(new, old) == [], stale


@pytest.mark.parametrize(
    ("other", "differs"),
    [
        (b"<f>A1*2</f><v>-0.353050000001</v>", False),
        (b"<f>A1*2</f><v>-0.35306</v>", True),
        (b"<f>A1*2.0000000001</f><v>-0.35305</v>", True),
        (b"<f>A1*2</f><v>OK</v>", True),
    ],
)
def test_only_the_last_digits_of_stored_numbers_may_differ(other, differs):
    found = differing_parts({"sheet": b"<f>A1*2</f><v>-0.35305</v>"}, {"sheet": other})
    assert found == ["sheet"] * differs


@pytest.mark.parametrize("name", TEMPLATES)
def test_it_has_a_chart_validation_and_no_macro_and_keeps_its_values_on_opening(name):
    content = parts(PROJECT / "workbooks" / f"{name}.xlsx")
    assert "xl/charts/chart1.xml" in content
    assert b"<dataValidation " in content["xl/worksheets/sheet1.xml"]
    assert not any("vba" in part.lower() for part in content)
    assert b"fullCalcOnLoad" not in content["xl/workbook.xml"]
    # A formula that shows nothing is stored as text, which is how results tell a spare row.
    blanks = re.findall(rb"<c ([^>]*)><f[^<]*</f><v></v>", b"".join(content.values()))
    assert blanks
    assert all(b't="str"' in cell for cell in blanks)


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_call_gives_its_stored_value(name):
    workbook = committed(name)
    for sheet in range(len(CHECKS[name])):
        with speaking("pt"):
            fresh = workbook.called(sheet, workbook.get)
        assert fresh
        stored = {cell: workbook.get(cell, sheet)[0][0] for cell in fresh}
        for cell, value in fresh.items():
            assert ("" if stored[cell] is None else stored[cell]) == close_to(value), cell


@pytest.mark.parametrize("name", TEMPLATES)
def test_its_formulas_are_within_what_excel_2016_takes(name):
    formulas = [text for _, _, text in committed(name).texts()]
    used = set(re.findall(r"([\w.]+)\(", TEXT.sub("", " ".join(formulas))))
    assert used - {*EXCEL_2016.split(), *udfs.__all__} == set()
    assert max(map(len, formulas)) <= 8192
    assert max(len(text) - 2 for formula in formulas for text in TEXT.findall(formula)) <= 255
    # The add-in may enter a call again, which VBA allows only for a short array formula.
    assert max(len(text) for text in formulas if CALL.search(text)) <= 255


def test_table_20_4_is_the_books():
    workbook, timor = committed(GOMPERTZ), book("timor_leste_fertility")
    assert workbook.get("G2:G8") == down(timor["dhs_2010.0"])
    assert_allclose(workbook.get("J1:J3"), down([-0.3530, 1.0120, 5.675]), atol=6e-5)
    assert_allclose(workbook.get("J1:J3", 1), down([-0.2725, 1.1265, 4.205]), atol=6e-5)
    assert_allclose(workbook.get("D6:D9", 2), down([2022.5, -0.1982, 1.2322, 2.932]), atol=4e-4)
    assert_allclose(workbook.get("B13:B14", 2), down([0.1503, 0.1882]), atol=5e-5)
    assert_allclose(workbook.get("H18:H24", 2), down(timor["projected_2022.5"]), atol=5.1e-4)


def test_table_21_4_is_the_books():
    workbook, table = committed(SHARES), book("table_21_4")
    assert workbook.get("A27:E34") == table.iloc[:, :5].to_numpy().tolist()
    assert_allclose(workbook.get("F27:L34"), table.loc[:, "c1":"c7"], atol=5e-4)
    assert_allclose(workbook.get("M27:N34"), table[["pop2010", "pop2010"]], atol=0.5)
    assert workbook.get("L26")[0][0] == pytest.approx(1.026, abs=5e-4)


def test_table_21_6_is_the_books():
    workbook, table = committed(COHORT), book("table_21_6")
    columns = {
        "B17:C35": "pop2010",
        "F17:G35": "TLM",
        "I17:J35": "nSx",
        "K17:L35": "pop2015_fechada",
        "M17:N35": "pop2015_aberta",
        "Q17:R35": "pop2015",
        "S17:T35": "pop2015",
    }
    for cells, column in columns.items():
        assert_allclose(numbers(workbook.get(cells)), by_sex(table, column), rtol=0, atol=5e-8)
    assert workbook.get("K8") == [[247_728]]
    assert workbook.get("O17:P17") == [[119_572, 123_566]]
    assert workbook.get("K10") == [[3_471_900]]


def test_guinea_bissaus_r_is_the_books():
    workbook = committed(STABLE)
    assert_allclose(workbook.get("I16") + workbook.get("B33"), 0.02946231, atol=1e-8)


def test_tables_21_2_3_and_7_are_the_books():
    workbook, table = committed(GROWTH), book("tables_21_2_3_5")
    for sheet, total in enumerate((49711, 45000)):
        printed = table[[f"dcc_split_{total}", f"dpmc_{total}"]]
        assert_allclose(workbook.get("G19:H26", sheet), printed, atol=1)
    assert workbook.get("B19:B26", 2) == down(table["census2010"])
    assert_allclose(workbook.get("K19:O37", 3), book("table_21_7").loc[:, "2011":"2015"], atol=3.5)
