import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reports.made_up import evenly, people_of, result_of
from tests.support import PROJECT
from xlproj import InputError
from xlproj.cli import main
from xlproj.runs.declarations.settings import parse_age_groups
from xlproj.runs.results.own_ages import in_own_ages


def regrouped(people, text):
    return in_own_ages(result_of(people), False, parse_age_groups(text)).people


@pytest.mark.parametrize(
    "text", ["0-3,6,60+", "0 a 3 anos; 6; 60 anos ou mais", "0 – 3  6  60 +,", "0 to 3, 6, 60+, 6"]
)
def test_spellings(text):
    assert list(map(str, parse_age_groups(text))) == ["0-3", "6", "60+"]


@pytest.mark.parametrize("text", ["", "3-0", "children", "0-3.5", "-4", "0+", "1-2-3"])
def test_what_is_no_group(text):
    with pytest.raises(InputError, match="not a list of age groups"):
        parse_age_groups(text)


def test_gaps_and_overlaps_leave_nobody_out_and_count_nobody_twice():
    people = regrouped(evenly([[1, 1]]), "6-14,11-17,60+")
    assert people.ages == [0, 6, 11, 15, 18, 60]
    assert people.values[0, 0, 0].tolist() == [6, 5, 4, 3, 42, 35]


def test_single_ages_that_fall_in_a_straight_line_are_recovered():
    singles = 1000 - 10 * np.arange(80)
    groups = np.append(singles.reshape(-1, 5).sum(axis=1), 77)
    result = in_own_ages(result_of(np.broadcast_to(groups, (1, 2, 2, 17))), True, [])
    assert result.people.values[0, 1, 1].tolist() == [*singles, 77]


@given(st.integers(0, 10**6), st.integers(6, 21), st.sampled_from([3, 10_000]), st.data())
def test_any_groups_are_sums_of_the_same_single_ages(seed, groups, most, data):
    people = people_of(np.random.default_rng(seed).integers(0, most, (1, 2, 2, groups)))
    singles = people.in_groups(range(people.ages[-1] + 1))
    bounds = sorted({0, *data.draw(st.sets(st.integers(1, people.ages[-1]), min_size=1))})
    assert singles.values.min() >= 0
    assert (singles.in_groups(people.ages).values == people.values).all()
    assert (singles.in_groups(bounds).values == people.in_groups(bounds).values).all()


@pytest.mark.parametrize(
    ("people", "text", "message"),
    [
        (evenly([[1, 1]], 17), "70-80", r"70-80 cuts through .* 80\+"),
        (evenly([[1, 1]], 17), "85+", r"85\+ cuts through"),
        (evenly([[1, 1]], 5), "0-3", "too few groups"),
        (np.ones((1, 2, 1, 1)), "0-3", "only totals"),
    ],
)
def test_groups_that_the_data_cannot_give(people, text, message):
    with pytest.raises(InputError, match=message):
        regrouped(people, text)


@pytest.mark.parametrize("study", ["estudo_municipal", "estudo_coortes"])
def test_a_studys_own_groups_reach_the_csv_and_the_sheets(study, tmp_path):
    book = openpyxl.load_workbook(PROJECT / "workbooks" / f"{study}.xlsx")
    next(row for row in book.active if row[3].value == "age_groups")[1].value = "6-10,7-14"
    book.save(tmp_path / "own.xlsx")
    runs = {"own.csv": tmp_path / "own.xlsx", "out.xlsx": tmp_path / "own.xlsx"}
    runs["plain.csv"] = PROJECT / "workbooks" / f"{study}.xlsx"
    for output, source in runs.items():
        assert main(["run", str(source), "-o", str(tmp_path / output)]) == 0
    own, plain = (pd.read_csv(tmp_path / name) for name in ("own.csv", "plain.csv"))
    assert own.age.unique().tolist() == [0, 6, 7, 11, 15]
    assert main(["read", str(tmp_path / "own.csv"), "-o", str(tmp_path / "again.csv")]) == 0
    assert (
        pd.read_csv(tmp_path / "again.csv")[["age", "population"]]
        .sum()
        .equals(own[["age", "population"]].sum())
    )
    by = ["area", "year", "sex"]
    assert (
        own.query("age < 15")
        .groupby(by)
        .population.sum()
        .equals(plain.query("age < 15").groupby(by).population.sum())
    )
    sheets = pd.read_excel(tmp_path / "out.xlsx", None, header=3, engine="calamine")
    assert list(sheets["Sex and age"].columns[-5:]) == ["0-5", "6", "7-10", "11-14", "15+"]
    in_group = own.query("7 <= age < 15").population.sum()
    assert sheets["Planning groups"]["Ages 7 to 14"].sum() == in_group


@pytest.mark.parametrize("ages", [(0, 5, 10, 20, 25), (0, 10, 20, 40, 50)])
def test_a_lost_group_does_not_pass_for_groups_of_ones_own(ages, tmp_path, capsys):
    rows = "".join(f"A,,2022,,{age},10\n" for age in ages)
    (tmp_path / "cut.csv").write_text(f"area,name,year,sex,age,population\n{rows}")
    assert main(["read", str(tmp_path / "cut.csv")]) == 2
    assert "gap in the ages" in capsys.readouterr().err
