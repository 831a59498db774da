"""TabNet's births and deaths, and TSE's elections, as downloaded."""

import zipfile
from pathlib import Path

import pytest

from tests.inputs.test_nesting import warnings
from tests.support import data_file, read_text
from xlproj import InputError
from xlproj.inputs.labels.areas import Area
from xlproj.inputs.tables.indicators import read_indicators

CASES = Path(__file__).parent / "cases"
HEADINGS = (
    "ANO_ELEICAO;NM_TIPO_ELEICAO;NR_TURNO;SG_UF;CD_MUNICIPIO;NM_MUNICIPIO;NR_ZONA;CD_CARGO;"
    "QT_APTOS;QT_COMPARECIMENTO\n"
)
GOVERNOR = """2022;Eleição Ordinária;1;RN;17612;NATAL;1;3;1000;790
2022;Eleição Ordinária;1;RN;17612;NATAL;2;3;500;390
2022;Eleição Suplementar;1;RN;17612;NATAL;2;11;480;300
"""
PRESIDENT = """2022;Eleição Ordinária;1;RN;17612;NATAL;1;1;1010;800
2022;Eleição Ordinária;1;RN;17612;NATAL;2;1;505;400
2022;Eleição Ordinária;2;RN;17612;NATAL;2;1;505;410
2022;Eleição Ordinária;1;ZZ;29955;LISBOA;1;1;70;30
"""


def archive(path, **members):
    with zipfile.ZipFile(path, "w") as packed:
        packed.writestr("leiame.pdf", b"%PDF-1.4")
        for name, rows in members.items():
            packed.writestr(f"detalhe_{name}.csv", (HEADINGS + rows).encode("latin-1"))
    return path


@pytest.mark.parametrize(
    ("name", "year", "sums"),
    [
        ("21_tabnet_births.csv", 2011, {"Nascimentos": 935}),
        ("21_tabnet_deaths.csv", 2011, {"Óbitos": 377}),
        ("21_tabnet_both_pasted.csv", 2011, {"Nascimentos": 935, "Óbitos": 377}),
        ("21_tabnet_two_sheets.xlsx", 2011, {"Nascimentos": 935, "Óbitos": 377}),
        ("22_births_by_mothers_age.csv", 2021, {"Nascimentos": 2389}),
    ],
)
def test_tabnet_series_are_named_for_their_events(name, year, sums):
    table = read_indicators(CASES / name)
    assert table.rows[table.rows.year == year][table.measures].sum().to_dict() == sums
    assert not warnings(table)


def test_events_by_occurrence_warn_and_those_of_no_municipality_are_left_out():
    text = """Mortalidade - Brasil
        Óbitos p/Ocorrênc por Município e Ano do Óbito
        Município|2020|2021
        240810 NATAL|70|80
        240000 MUNICIPIO IGNORADO - RN|3|4"""
    table = read_text(text, read_indicators)
    assert list(table.areas) == ["2408102"]
    assert "place of occurrence" in warnings(table)


def test_events_that_miss_their_printed_total_warn():
    text = "Nascidos vivos - Brasil\nMunicípio|2020\n240810 NATAL|70\nTotal|90"
    assert "total is 90, but its parts add up to 70" in warnings(read_text(text, read_indicators))


def test_an_archive_counts_each_voter_once(tmp_path):
    path = archive(tmp_path / "tse.zip", RN=GOVERNOR, BR=PRESIDENT, BRASIL=GOVERNOR + PRESIDENT)
    table = read_indicators(path)
    assert table.rows.to_dict("records") == [
        {"area": "NATAL (RN)", "year": 2022, "turnout": 1200, "electorate": 1515}
    ]
    assert table.areas == {"NATAL (RN)": Area(name="NATAL", state="RN")}


def test_files_of_an_archive_that_disagree_are_refused(tmp_path):
    path = archive(tmp_path / "tse.zip", RN=GOVERNOR, BRASIL=GOVERNOR.replace("790", "791"))
    with pytest.raises(InputError, match="zone 1 of NATAL"):
        read_indicators(path)


def test_a_states_election_as_downloaded():
    table = read_indicators(data_file("downloads/tse/detalhe_votacao_munzona_2020_RN.csv"))
    assert len(table.areas) == len(table.rows) == 167
    assert table.rows[["electorate", "turnout"]].sum().tolist() == [2_447_178, 2_018_193]
