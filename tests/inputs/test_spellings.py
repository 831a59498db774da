"""Tables as they are printed and typed, and cells that Excel has changed."""

import openpyxl
import pytest

from tests.inputs.test_layouts import cells, notices, short
from tests.support import read_text
from xlproj import InputError
from xlproj.inputs.labels.numerals import parse_numeral
from xlproj.inputs.tables.population import read_population

TWO_YEARS = {
    "years centred": "||2010|||2022|\nLocal|Total|H|M|Total|H|M\nA|3|1|2|7|3|4",
    "side by side": "2010||||2022\nLocal|H|M||Local|H|M\nA|1|2||A|3|4",
    "a sum of years": "Local: A\nAno|H|M\n2010|1|2\n2022|3|4\nTotal|4|6",
    "years with a point": "Local|Ano|H|M\nA|2.010|1|2\nA|2.022|3|4",
    "years with a space": "Local|Ano|H|M\nA|2 010|1|2\nA|2 022|3|4",
    "years with an exponent": "Local|Ano|H|M\nA|2.01E+03|1|2\nA|2.022E+03|3|4",
    "years across with a point": "Local|Sexo|2.010|2.022\nA|V|1|3\nA|M|2|4",
    "footnote marks first": "Local|Ano|H|M\nA|2010|(*) 1|2\nA|2022|(1) 3|4",
}


@pytest.mark.parametrize("text", TWO_YEARS.values(), ids=TWO_YEARS)
def test_two_years(text):
    expected = {(2010, "M"): 1, (2010, "F"): 2, (2022, "M"): 3, (2022, "F"): 4}
    assert cells(read_text(text)) == {("A", *key, -1): n for key, n in expected.items()}


def test_a_year_that_may_be_rounded_warns():
    assert "may have rounded" in notices(read_text("Local|Ano|pop\nA|2.02E+03|5"))


def test_a_list_in_two_columns():
    table = read_text("População 2022\nLocal|Pessoas||Local|Pessoas\nA|5||C|7\nB|6")
    assert short(table) == {("A", 2022): 5, ("B", 2022): 6, ("C", 2022): 7}


def test_a_table_printed_over_two_pages():
    page = "População - 2022\n({})\nIdade|Pessoas\n{}"
    table = read_text(page.format("continua", "0-4|1\n") + page.format("conclusão", "5+|2"))
    assert table.rows.population.tolist() == [1, 2]


@pytest.mark.parametrize(
    "ages",
    [
        ["< 5", "5-9", "10-14", "> 14"],
        ["0 ⊢ 5", "5 ⊢ 10", "[10, 15)", "15 e +"],
        ["01 - 0 a 4 anos", "02 - 5 a 9 anos", "03 - 10 a 14 anos", "04 - 15 anos ou mais"],
        ["0 - 4 anos", "5 - 9 anos", "10 - 14 anos", "15 anos ou mais"],
        ["0", "5", "10", "15"],
        ["0", "5", "10", "15", "999"],
        ["0-4", "5-9", "10-14", "15+", "Idade média"],
    ],
)
@pytest.mark.parametrize("heading", ["Idade", "Anos"])
def test_age_labels(heading, ages):
    table = read_text(f"{heading}|2022\n" + "\n".join(f"{age}|500" for age in ages))
    assert table.rows.age.tolist() == [0, 5, 10, 15]


def test_infants_days_join_age_zero():
    table = read_text("Idade|2022\n0 a 6 dias|1\n7 a 27 dias|2\n28 a 364 dias|4\n1+|9")
    assert table.rows.population.tolist() == [7, 9]


@pytest.mark.parametrize(
    "text",
    [
        "Ano|Masc|Fem|Ignorado|Total\n2022|10|30|8|48",
        "Sexo|2022\nMasculino|10\nFeminino|30\nIgnorado|8",
    ],
)
def test_unknown_sex_is_spread(text):
    table = read_text(text)
    assert table.rows.population.tolist() == [36, 12]
    assert [notice.is_warning for notice in table.notices] == [False]
    assert read_text(text, totals=True).rows.population.tolist() == [48]


@pytest.mark.parametrize("code", ["1 100 015", "1.100.015", "110 001"])
def test_codes_with_separators(code):
    assert list(read_text(f"Código|Nome|2022\n{code}|Alta Floresta|5").areas) == ["1100015"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("area|2010|2022\nA|5|6\nB|não existia|7\nC|não existia|8", r"B3\).*not a number"),
        ("area|2010|2022\nA|(1)|6\nB|(1)|7", r"B2\).*footnote mark"),
        ("Setor|2022\n2,40810E+14|5\n2,40800E+14|6", r"A2\).*rounded"),
        ("Código|Nome|2022\n2408102|Natal|5\nNaN|Patu|6\n2400208|Assu|7", r"A3\).*not a code"),
        ("area|year|population\n2408102|2022|5\nn/a|2022|6\n2400208|2022|7", r"A3\).*not a code"),
        ("area|year|population\nNaN|2022|5\n2408102|2022|6\n2400208|2022|7", r"A2\).*not a code"),
        ("sexo|idade|pop2010\n0|0|5\n0|5|6\n1|0|7\n1|5|8", r'A2\): "0" is not a sex'),
    ],
)
def test_bad_cells_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read_text(text)


def saved(path, rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(path)
    return path


def test_a_formula_without_its_value_is_not_a_blank(tmp_path):
    path = saved(tmp_path / "a.xlsx", [["area", 2022], ["A", 5], ["B", "=2+2"]])
    with pytest.raises(InputError, match="B3: the cell has a formula"):
        read_population(path)


def test_a_csv_left_in_one_column(tmp_path):
    path = saved(tmp_path / "a.xlsx", [["area,ano,pop"], ["A,2022,5"]])
    assert short(read_population(path)) == {("A", 2022): 5}


def test_a_stray_byte_does_not_change_the_encoding(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"area;2022\nAssu\xa0;5\n" + "Mossoró;6\n".encode())
    with pytest.raises(InputError, match="line 2 is not in the encoding"):
        read_population(tmp_path / "a.csv")


@pytest.mark.parametrize("text", ["1.250E+03", "1,250e3"])
def test_a_mark_before_an_exponent_is_decimal(text):
    assert parse_numeral(text).certain == 1250
