"""Real downloads, unedited. The right answers are the publishers' totals and the clean copies."""

from functools import cache

import pandas as pd
import pytest

from tests.support import data_file
from xlproj.inputs.labels.areas import state_named
from xlproj.inputs.tables.fertility import read_fertility
from xlproj.inputs.tables.indicators import read_indicators
from xlproj.inputs.tables.life_tables import read_life_table
from xlproj.inputs.tables.matching import AreaIndex
from xlproj.inputs.tables.population import read_population

BRAZIL_2010, BRAZIL_2022 = 190_755_799, 203_080_756
# File: year, areas in that year, and their sum. Sample tables round each cell, hence `slack`.
ANSWERS = {
    "sidra/t9514_2022_all_mun_sex_age.xlsx": (2022, 5570, BRAZIL_2022),
    "sidra/t4709_2022_all_mun.xlsx": (2022, 5570, BRAZIL_2022),
    "sidra/t202_1970-2010_all_mun.xlsx": (2010, 5565, BRAZIL_2010),
    "sidra/t200_PB_state_2010_age_sex.xlsx": (2010, 1, 3_766_528, 2),
    "sidra/t200_RJ_mun_1970-2010.xlsx": (2010, 92, 15_989_929),
    "sidra/t200_2010_all_mun_age_nocodes.csv": (2010, 5565, BRAZIL_2010, 50),
    "sidra/t6579_all_mun.csv": (2018, 5570, 208_494_900),
    "sidra/t9514_PB_mun_sex_nocodes.xlsx": (2022, 223, 3_974_687),
    "sidra/t200_norte_fluminense_nocodes.xlsx": (2010, 9, 849_515),
    "sidra/t200_brasil_1970-2010_age_sex.csv": (1991, 1, 146_825_475),
    "sidra/t9514_RJ_mixed_levels.csv": (2022, 92, 16_055_174),
    "sidra/t6579_estimates_2001-2021_all_mun.xlsx": (2021, 5570, 213_317_639),
    "sidra/t1378_PB_mun_sex_2010.xlsx": (2010, 223, 3_766_528),
    "sidra/t4714_RJ_mun_2022.xlsx": (2022, 92, 16_055_174),
    "tabnet/popbr_1980_age_sex.csv": (1980, 1, 119_011_052),
    "tabnet/popbr_mun_by_year_1980-2012.csv": (2010, 5565, BRAZIL_2010),
    "tabnet/popsvs_2024_age_sex.csv": (2024, 1, 212_583_750),
    "ibge/estimativa_dou_2021.xls": (2021, 5570, 213_317_639),
    "ibge/estimativa_dou_2024.xls": (2024, 5570, 212_583_750),
    "ibge/POP2022_Municipios_previa.xls": (2022, 5570, 207_750_291),
    "ibge/projecoes_2024_tab2_grupo_quinquenal.xlsx": (2024, 27, 212_583_750),
    "ibge/projecoes_2018_populacao_2010_2060_20200406.xls": (2021, 27, 213_317_639),
    "ibge/projecoes_2018_indicadores.xls": (2021, 27, 213_317_639),
    "ibge/tabua_abreviada_2010_PE.xls": (2010, 1, 8_796_448),
}


@cache
def download(name):
    return read_population(data_file(f"downloads/{name}"))


def clean(name):
    return pd.read_csv(data_file(f"brazil/{name}.csv"), dtype={"area": str, "code7": str})


def totals(table, year):
    return table.in_year(year).rows.groupby("area").population.sum().to_dict()


@pytest.mark.parametrize("name", ANSWERS)
def test_areas_and_total(name):
    year, areas, people, *slack = ANSWERS[name]
    read = totals(download(name), year)
    assert len(read) == areas
    assert sum(read.values()) == pytest.approx(people, abs=slack[0] if slack else 1e-4)


def test_the_2022_census_cell_by_cell():
    rows = download("sidra/t9514_2022_all_mun_sex_age.xlsx").rows
    wide = rows.pivot(index=["area", "sex"], columns="age", values="population")
    expected = clean("mun_census2022_sex_age").set_index(["area", "sex"]).drop(columns="year")
    assert wide.index.equals(expected.sort_index().index)
    assert (wide.to_numpy() == expected.sort_index().to_numpy()).all()


@pytest.mark.parametrize(
    "name", ["sidra/t202_1970-2010_all_mun.xlsx", "tabnet/popbr_mun_by_year_1980-2012.csv"]
)
@pytest.mark.parametrize("year", [1991, 2000, 2010])
def test_areas_are_absent_before_they_existed_and_six_digits_become_seven(name, year):
    expected = clean("mun_census_totals").set_index("code7")[f"census{year}"].dropna()
    assert totals(download(name), year) == expected.to_dict()


def test_split_codes_and_footnote_marks():
    expected = clean("mun_ibge_estimates").set_index("code7").est2021
    assert totals(download("ibge/estimativa_dou_2021.xls"), 2021) == expected.to_dict()


def test_names_match_a_coded_file():
    coded, named = (
        download("sidra/t1378_PB_mun_sex_2010.xlsx"),
        download("sidra/t9514_PB_mun_sex_nocodes.xlsx"),
    )
    index = AreaIndex((table.source, table.areas) for table in (named, coded))
    expected = clean("mun_census_totals").query("uf == 'PB'").set_index("code7").census2022
    assert totals(index.rekeyed(named), 2022) == expected.to_dict()


@pytest.mark.parametrize(
    ("name", "copy"),
    [
        ("projecoes_2024_tab2_grupo_quinquenal.xlsx", "uf_projection_rev2024_sex_age"),
        ("projecoes_2018_populacao_2010_2060_20200406.xls", "uf_projection_rev2018_sex_age"),
    ],
)
def test_state_projections_cell_by_cell(name, copy):
    table = download(f"ibge/{name}")
    states = {key: state_named(area).abbreviation for key, area in table.areas.items()}
    rows = table.rows.assign(area=table.rows.area.map(states))
    wide = rows.pivot(index=["area", "year", "sex"], columns="age", values="population")
    expected = clean(copy).query("area != 'BR'").set_index(["area", "year", "sex"]).sort_index()
    assert (wide.to_numpy() == expected.to_numpy()).all()


def test_uneven_groups_and_unknown_ages():
    table = download("tabnet/popbr_1980_age_sex.csv")
    assert table.rows.age.unique().tolist() == [0, 1, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80]
    assert "113,440 people of unknown age" in table.notices[0].text


def test_the_life_table():
    rows = read_life_table(data_file("downloads/ibge/tabua_abreviada_2010_PE.xls")).rows
    rows = rows.set_index(["sex", "age"])
    assert rows.loc["F"].index.tolist() == [0, 1, *range(5, 95, 5)]
    assert (rows.nLx["M", 0], rows.nLx["F", 90], rows.ex["F", 0]) == (98118, 77028, 75.47)


def test_fertility_and_indicators_from_one_sheet_per_state():
    path = data_file("downloads/ibge/projecoes_2018_indicadores.xls")
    expected = clean("uf_indicators_asfr_rev2018").query("uf == 'RN'")
    rates = read_fertility(path).rows.query("area == 'Rio Grande do Norte'")
    assert rates.rate.tolist() == pytest.approx(expected.filter(like="asfr").to_numpy().ravel())
    indicators = read_indicators(path).rows.query("area == 'Rio Grande do Norte'")
    assert indicators["NASCIMENTOS"].tolist() == expected.births.tolist()
