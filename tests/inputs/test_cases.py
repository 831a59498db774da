"""The small files of `cases`, each made to show one fault, against the answers in expected.csv."""

import csv
import re

import pytest

from tests.inputs.test_indicators import CASES
from tests.inputs.test_nesting import warnings
from xlproj.errors import NeedsAnswer
from xlproj.inputs.options import ReadOptions
from xlproj.inputs.tables.fertility import read_fertility
from xlproj.inputs.tables.indicators import read_indicators
from xlproj.inputs.tables.life_tables import read_life_table
from xlproj.inputs.tables.own_results import read_people

with (CASES / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))
# The rest have tests of their own, below or in test_indicators.py.
POPULATIONS = [
    row
    for row in EXPECTED
    if row["options"] in ("", "--totals") and row["file"] != "13_two_digit_years.csv"
]


@pytest.mark.parametrize("case", POPULATIONS, ids=lambda case: case["file"])
def test_populations(case):
    table = read_people(CASES / case["file"], ReadOptions(totals=bool(case["options"])))
    areas, years, *detail = case["right"].split(" (")[0].split(", or")[0].split("; ")
    assert len(table.areas) == int(areas.split()[0])
    assert table.years == list(map(int, years.split(", ")))
    last = table.in_year(table.years[-1]).rows
    (people,) = (re.match(r"[\d,.]+", text)[0] for text in detail if text[0].isdigit())
    assert last.population.sum() == pytest.approx(float(people.replace(",", "")), abs=1e-6)
    if detail[0].startswith("by sex"):
        assert set(last.sex) == {"F", "M"}
        assert (last.age.nunique() > 1) == detail[0].endswith("and age")
    if "no warning" in detail:
        assert not warnings(table)


def test_a_year_under_a_heading_of_its_own_kind():
    rows = read_indicators(CASES / "11_year_heading_ano_nasc.csv").rows
    assert rows.groupby("year").nascidos_vivos.sum().to_dict() == {2010: 191, 2011: 207}
    assert rows.area.nunique() == 2


def test_two_digit_years_are_refused_with_a_way_out():
    path = CASES / "13_two_digit_years.csv"
    with pytest.raises(NeedsAnswer, match="two-digit years"):
        read_people(path)
    table = read_people(path, ReadOptions(people_column=("POP_18",), year=2018))
    assert (len(table.areas), table.rows.population.sum()) == (3, 13_440)


def test_a_life_table_whose_first_year_is_written_0_to_1():
    table = read_life_table(CASES / "16_life_table_0-1_then_1-4.csv")
    assert (table.rows.age.tolist(), table.measures) == ([0, 1, 5, 10, 15], ["nMx", "lx"])


def test_fertility_beside_its_bounds():
    rates = read_fertility(CASES / "26_fertility_with_bounds.csv").rows.rate
    assert (len(rates), 5 * rates.sum()) == (7, pytest.approx(1.905))


def test_the_life_tables_of_ibges_projection():
    table = read_life_table(CASES / "p8_tab5_layout.xlsx")
    names = {area.name for area in table.areas.values()}
    assert names == {"Brasil", "Nordeste", "Rio Grande do Norte", "Paraíba"}
    assert set(table.rows.year) == {2022, 2030}
    assert sorted(set(table.rows.age)) == [0, 1, *range(5, 95, 5)]
