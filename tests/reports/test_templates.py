import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.reports.comparing import differing_parts, parts
from tests.reports.headless import Workbook
from tests.support import PROJECT, book, by_sex, convert, down
from xlproj.catalogue import speaking
from xlproj.reports.templates import NAMES, TEMPLATES, write_template

GOMPERTZ = "tabela_20_4_gompertz"
SHARES = "tabela_21_4_logistico"
COHORT = "tabela_21_6_componentes"
STABLE = "populacao_estavel"
LEE_CARTER = "lee_carter"


def committed(name):
    return Workbook(PROJECT / "workbooks" / f"{name}.xlsx")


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


@pytest.mark.parametrize("name", TEMPLATES)
@pytest.mark.parametrize("language", ["pt", "en"])
def test_every_call_gives_its_stored_value(name, language, tmp_path):
    workbook = committed(name)
    if language == "en":
        write_template(name, tmp_path / "en.xlsx")
        workbook = Workbook(tmp_path / "en.xlsx")
    calls = list(workbook.calls())
    assert calls
    for call in calls:
        with speaking(language):
            fresh = workbook.evaluate(*call)
        for row, stored in zip(fresh, workbook.get(call[1], call[0]), strict=True):
            close = [pytest.approx(x, rel=1e-7) if isinstance(x, float) else x for x in stored]
            assert [None if x == "" else x for x in row] == close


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
    assert_allclose(workbook.get("I16") + workbook.get("B29"), 0.02946231, atol=1e-8)


def with_fewer_stable_ages():
    workbook = committed(STABLE)
    workbook.type("B31", [[None] * 4], sheet=1)
    workbook.type("F16", [[0.2]], sheet=1)
    return workbook.recalculate()


def with_another_date():
    workbook = committed(LEE_CARTER)
    workbook.type("K28", [[2022], *([0.9 * rate] for (rate,) in workbook.get("J29:J47"))])
    return workbook.recalculate()


def with_other_rates():
    workbook = committed(GOMPERTZ)
    workbook.type("G2", down(book("timor_leste_fertility")["dhs_2016.5"]))
    workbook.type("J6", [["não"], [None]])
    return workbook.recalculate()


def with_municipalities(count):
    """Equal growth everywhere, so that each keeps its share of the new total."""
    workbook = committed(SHARES)
    rows = [[f"M{i}", 100 * i, 120 * i, 0, 1] for i in range(1, count + 1)]
    workbook.type("A27", rows + [[None] * 5] * (8 - count))
    workbook.type("B10", [[count * (count + 1) * 100]])
    return workbook.recalculate()


def with_fewer_ages_and_no_migration():
    workbook = committed(COHORT)
    workbook.type("F17", [[0, 0]] * 17)
    workbook.type("B34", [[None] * 6] * 2)
    workbook.type("E10", [[0]])
    return workbook.recalculate()


def test_results_follow_the_inputs():
    assert_allclose(with_other_rates().get("J1:J3"), down([-0.27511, 1.13577, 4.14328]), atol=6e-6)
    for count in (3, 300):
        expected = down(200 * np.arange(1, count + 1))
        assert_allclose(with_municipalities(count).get(f"N27:N{26 + count}"), expected)
    closed = by_sex(book("table_21_6"), "pop2015_fechada")
    assert_allclose(with_fewer_ages_and_no_migration().get("S18:T32"), closed[1:16], atol=0.5)


def with_typed(name, cell, rows):
    """Changed after the add-in last ran."""
    workbook = committed(name).recalculate()
    workbook.type(cell, rows)
    return workbook


# Each case: the workbook, its check cell, and what that should start with or contain.
CASES = {
    "other_rates": (with_other_rates, "A11", "OK"),
    "three": (lambda: with_municipalities(3), "A12", "OK"),
    "three_hundred": (lambda: with_municipalities(300), "A12", "OK"),
    "fewer_ages": (with_fewer_ages_and_no_migration, "A11", "OK"),
    "stale": (lambda: with_typed(SHARES, "B10", [[49712]]), "A12", "diferem"),
    "name_only": (lambda: with_typed(SHARES, "A35", [["Nova"]]), "A12", "vazia"),
    "too_many": (lambda: with_typed(SHARES, "A327", [["Nova", 1, 2]]), "A12", "abaixo das linhas"),
    "limits": (lambda: with_typed(SHARES, "D29", [[0.2]]), "A12", "fora dos limites"),
    "blank_rate": (lambda: with_typed(COHORT, "F20", [[None]]), "A11", "vazia"),
    "stale_r": (lambda: with_typed(STABLE, "C14", [[0.2]]), "A10", "diferem"),
    "another_date": (with_another_date, "A9", "OK"),
    "date_only": (lambda: with_typed(LEE_CARTER, "K28", [[2022]]), "A9", "vazia"),
    "no_add_in": (lambda: committed(COHORT), "A11", "#NOME?"),
}


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    """The workbooks after LibreOffice has computed their ordinary formulas."""
    folder = tmp_path_factory.mktemp("templates")
    workbooks = {name: committed(name).recalculate() for name in TEMPLATES}
    workbooks |= {name: case[0]() for name, case in CASES.items()}
    workbooks["fewer_stable_ages"] = with_fewer_stable_ages()
    for name, workbook in workbooks.items():
        workbook.formulas.save(folder / f"{name}.xlsx")  # openpyxl drops the stored values
    results = convert([folder / f"{name}.xlsx" for name in workbooks], "xlsx", folder / "out")
    return {path.stem: Workbook(path) for path in results}


@pytest.mark.parametrize("name", TEMPLATES)
def test_ordinary_formulas_give_their_stored_values(name, calculated):
    for stored, fresh in zip(committed(name).values, calculated[name].values, strict=True):
        for cell in (cell for row in stored.iter_rows() for cell in row):
            expected = None if cell.value == "" else cell.value
            if isinstance(expected, float):
                expected = pytest.approx(expected, rel=1e-6, abs=1e-10)
            assert fresh[cell.coordinate].value == expected, (stored.title, cell.coordinate)


@pytest.mark.parametrize("name", CASES)
def test_the_check_cell(name, calculated):
    _, cell, verdict = CASES[name]
    text = calculated[name].get(cell)[0][0]
    assert verdict in text
    assert text.startswith("OK") == (verdict == "OK")


def test_the_stable_structure_follows_its_inputs(calculated):
    workbook = calculated["fewer_stable_ages"]
    assert workbook.get("A10", 1)[0][0].startswith("OK")
    assert workbook.get("A30", 1) == [["85+"]]
