import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.runs.cohort.cohort_inputs import (
    ABRIDGED,
    BASE,
    NLX,
    NMX,
    RATES,
    TABLE,
    TLM,
    base,
    fertility,
    life,
    moves,
    people,
    run,
    sheet,
    typed,
    warnings,
)
from tests.support import PROJECT, by_sex, data_file, read_text, reference
from xlproj import InputError
from xlproj.catalogue import speaking
from xlproj.cli import main
from xlproj.inputs.tables.fertility import read_fertility
from xlproj.inputs.tables.life_tables import read_life_table
from xlproj.inputs.tables.population import read_population
from xlproj.reports.results import write_result
from xlproj.reports.templates import write_template
from xlproj.runs.areas.example import example_censuses
from xlproj.runs.declarations.studies import run_study_file


def test_table_21_6():
    result = run(tables={"migration": moves(RN=TLM)})
    assert_allclose(people(result)[0, 0], by_sex(TABLE, "pop2015").T, atol=2)
    assert sheet(result, "Components").Births[0] == pytest.approx(247_728, abs=1)
    assert "136%" in warnings(result)
    assert "applied again" not in warnings(result)
    assert "applied again" in warnings(run([2020], {"migration": moves(RN=TLM)}))


def test_the_components_balance_and_deaths_are_the_life_tables():
    result = run([2010, 2015, 2020, 2025], {"migration": moves(RN=TLM)})
    parts = sheet(result, "Components")
    totals = people(result)[0].sum(axis=(1, 2))
    assert_array_equal(parts.Start, totals[:-1])
    assert_array_equal(
        parts.Start + parts.Births - parts.Deaths + parts["Net migration"], totals[1:]
    )
    closed, opened = TABLE.pop2015_fechada.sum(), TABLE.pop2015_aberta.sum()
    infant_deaths = 247_728 - 119_572 - 123_566
    assert parts.Deaths[0] == pytest.approx(BASE.sum() - closed + infant_deaths, abs=6)
    assert parts["Net migration"][0] == pytest.approx(opened - closed, abs=6)


def test_a_long_projection_grows_at_its_intrinsic_rate():
    result = run([2305, 2310], {"base": base(RN=BASE * 100)})
    before, after = people(result)[0]
    r = sheet(result, "Indicators")["Intrinsic r, % a year"].iloc[-1] / 100
    assert_allclose(np.log(after / before) / 5, r, atol=2e-5)


def test_indicators():
    result = run([2010, 2015])
    row = sheet(result, "Indicators").iloc[0]
    assert row["Total fertility"] == pytest.approx(5 * RATES.sum())
    assert row["Life expectancy, men"] == pytest.approx(NLX[1].sum() / 1e5)
    dependants = BASE[:, :3].sum() + BASE[:, 13:].sum()
    ratio = sheet(result, "Dependency")["Dependency ratio"][0]
    assert ratio == pytest.approx(100 * dependants / BASE[:, 3:13].sum())


def test_brazil_with_the_un_rates(tmp_path):
    levels = reference("wpp2019_brazil_indicators").set_index("period")
    rates = reference("wpp2019_brazil_pasfr").set_index("age") * levels.tfr / 500
    rates.reset_index().melt("age", var_name="period", value_name="asfr").to_csv(
        tmp_path / "f.csv", index=False
    )
    deaths = reference("wpp2019_brazil_mx").melt(
        ["sex", "age"], var_name="period", value_name="nMx"
    )
    deaths.to_csv(tmp_path / "m.csv", index=False)
    un = reference("wpp2019_brazil_pop").set_index(["sex", "age"]) * 1000
    un.round().astype(int).to_csv(tmp_path / "p.csv")
    tables = {
        "base": read_population(tmp_path / "p.csv"),
        "life_table": read_life_table(tmp_path / "m.csv"),
        "fertility": read_fertility(tmp_path / "f.csv"),
    }
    result = run([2050], tables, base_year=2020, srb=1.05)
    projected, expected = people(result)[0, 0], un["2050"].to_numpy().reshape(2, -1)
    assert projected.sum() == pytest.approx(expected.sum(), rel=0.002)
    assert_allclose(projected[:, :18], expected[:, :18], rtol=0.0011)
    e0 = sheet(result, "Indicators")[["Life expectancy, women", "Life expectancy, men"]]
    assert_allclose(e0, levels.loc["2020-2025":"2045-2050", ["e0F", "e0M"]], atol=0.03)
    assert warnings(result) == ""


def test_the_states_from_ibges_files():
    tables = {
        "base": read_population(data_file("brazil/uf_projection_rev2018_sex_age.csv")),
        "life_table": read_life_table(data_file("brazil/uf_lifetable_npx_rev2018.csv")),
        "fertility": read_fertility(data_file("brazil/uf_indicators_asfr_rev2018.csv")),
    }
    years = [*range(2021, 2031), 2040]
    result = run(years, tables, base_year=2020, srb=1.05)
    ours = people(result).sum(axis=(0, 2))
    ibge = tables["base"].rows.pivot_table("population", "year", "age", "sum").loc[years].to_numpy()
    assert_allclose(ours.sum(axis=1), ibge.sum(axis=1), rtol=0.002)
    assert_allclose(ours[:-1, :16], ibge[:-1, :16], rtol=0.01)
    assert "life expectancy at 90 is not given" in warnings(result)
    assert people(run([2025], tables, base_year=2020, state="RN")).shape[0] == 1


def test_calendar_years_and_single_ages_add_up_to_the_groups():
    years = range(2010, 2021)
    groups, singles = people(run(years))[0], people(run(years, single_ages=True))[0]
    assert_array_equal(np.add.reduceat(singles, range(0, 91, 5), axis=-1), groups)
    assert_array_equal(groups[::5], people(run([2010, 2015, 2020]))[0])
    assert_array_equal(groups[0], BASE)
    assert (np.diff(groups.sum(axis=(1, 2))) > 0).all()


def test_any_radix_and_rates_per_thousand_give_the_same():
    tables = {
        "life_table": life("nLx", {2010: NLX / 1e5}),
        "fertility": fertility({2010: RATES * 1000}),
    }
    assert_array_equal(people(run(tables=tables)), people(run()))


def test_a_life_table_may_be_longer_or_shorter_than_the_population():
    def pooled(values):
        return np.add.reduceat(values, range(18), axis=1)

    longer = people(run(tables={"base": base(RN=pooled(BASE))}))[0, 0]
    start = pooled(BASE)
    eq_21_20 = (
        start[:, 16] * NLX[:, 17] / NLX[:, 16] + start[:, 17] * NLX[:, 18] / pooled(NLX)[:, 17]
    )
    assert_allclose(longer[:, -1], eq_21_20, atol=1)
    assert people(run(tables={"life_table": life("nLx", {2010: pooled(NLX)})})).shape[-1] == 18


def test_dated_rates_are_taken_at_each_periods_midpoint():
    result = run([2030], {"fertility": fertility({2010: RATES, 2020: RATES / 2})})
    tft = sheet(result, "Indicators")["Total fertility"]
    assert_allclose(tft, 5 * RATES.sum() * np.array([0.875, 0.625, 0.5, 0.5]))


def test_scenarios_differ_only_in_those_not_yet_born():
    table = sheet(run([2025], scenarios=True), "Scenarios").set_index("Age")
    assert table.Low["0-14"] < table.Medium["0-14"] < table.High["0-14"]
    assert table.Low["15-64"] == pytest.approx(table.High["15-64"], abs=5)
    high = run([2025], scenario="high")
    assert people(high).sum() == table.High["Total"]
    assert_allclose(
        sheet(high, "Indicators")["Total fertility"] - 5 * RATES.sum(), [0.25, 0.4, 0.5]
    )


def test_bands_are_seeded_and_follow_the_lognormal_law():
    def bands(seed):
        return sheet(run(simulations=4000, seed=seed, tft_sd=0.1), "Bands").set_index("Age")

    first = bands(1)
    assert first.equals(bands(1))
    assert not first.equals(bands(2))
    children = people(run())[0, 0].sum(axis=0)
    born = (
        first.loc["0-14", ["Percentile 10", "Percentile 50", "Percentile 90"]] - children[1:3].sum()
    )
    spread = np.array([-1.2816, 0, 1.2816]) * 0.1 * np.sqrt(2.5)
    assert_allclose(born.astype(float), children[0] * np.exp(spread), rtol=0.012)


def test_bands_take_mortality_from_lee_carter():
    history = {1990: NMX * 1.5, 2000: NMX * 1.1, 2010: NMX}
    tables = {"life_table": life("nMx", history, ABRIDGED)}
    result = run([2028], tables, mortality_model="lee-carter", simulations=300)
    old = sheet(result, "Bands").set_index("Age").loc["65+"]
    central = people(result)[0, 0, :, 13:].sum()
    assert old["Percentile 10"] < 0.99 * central < 1.01 * central < old["Percentile 90"]
    assert old["Percentile 50"] == pytest.approx(central, rel=0.01)
    assert "only 3 dates" in warnings(result)


def test_logistic_fertility_is_timor_lestes():
    surveys = pd.read_csv(PROJECT / "tests/book/timor_leste_fertility.csv")
    tables = {"fertility": fertility({2010: surveys["dhs_2010.0"], 2016.5: surveys["dhs_2016.5"]})}
    result = run([2040], tables, fertility_model="logistic", tft_lower=1.8, pattern_year=2025)
    table = sheet(result, "Indicators")
    assert_allclose(table["Total fertility"][1:], [3.964, 2.932, 2.309, 2.011, 1.884], atol=6e-4)
    ages = table["Mean age of childbearing"]
    book = np.average(np.arange(17.5, 50, 5), weights=surveys["projected_2022.5"])
    assert ages[2] == pytest.approx(book, abs=0.05)
    assert ages[3] == pytest.approx(ages[5])


def test_logistic_fertility_reaches_its_target():
    result = run([2030], fertility_model="logistic", tft_lower=1.4, tft_target=1.5, tft_year=2027.5)
    assert sheet(result, "Indicators")["Total fertility"].iloc[-1] == pytest.approx(1.5)


def expectancies(history, **settings):
    tables = {
        "life_table": life("nMx", history, ABRIDGED),
        "limit_table": settings.pop("limit", None),
    }
    return sheet(run([2030], tables, **settings), "Indicators").filter(like="Life").to_numpy()


def test_mortality_models():
    history = {2000: NMX * np.exp(0.2), 2010: NMX}
    truth = expectancies(
        {year: NMX * np.exp(-0.02 * (year - 2010)) for year in np.arange(2012.5, 2030, 5)}
    )
    assert_allclose(expectancies(history, mortality_model="lee-carter"), truth, atol=1e-5)
    # Logits fall more slowly than rates do in old age, where few survive.
    assert_allclose(expectancies(history, mortality_model="logit"), truth, atol=0.7)
    limit = life("nMx", {2100: NMX / 2}, ABRIDGED)
    path = expectancies(history, mortality_model="limit", limit=limit, limit_year=2022.5)
    assert_allclose(path[2:], expectancies({2010: NMX / 2})[2:], atol=1e-5)
    assert (np.diff(path[:3], axis=0) > 1).all()


def test_life_expectancy_on_a_logistic_curve():
    history, limit = {2000: NMX * 1.2, 2010: NMX}, life("nMx", {2100: NMX / 4}, ABRIDGED)
    first, last = (np.log(100 / expectancies({2010: x})[0] - 1) for x in history.values())
    logits = last + np.outer([0.25, 0.75, 1.25, 1.75], last - first)
    path = expectancies(history, mortality_model="limit-e0", limit=limit)
    assert_allclose(path, 100 / (1 + np.exp(logits)))


def test_doubtful_inputs_warn():
    assert "without effect" in warnings(run(tft_lower=1.5))
    assert "only the rates of RN" in warnings(run(tables={"base": base(PB=BASE)}))
    assert "swapped" in warnings(run(tables={"life_table": life("nLx", {2010: NLX[::-1]})}))
    assert "ends in 1980" in warnings(run(tables={"fertility": fertility({1980: RATES})}))
    assert warnings(run()) == ""


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        (lambda: {"base": read_text(typed("population", {("RN", 2010): BASE[:, :9]}))}, {}, "65"),
        (lambda: {"life_table": life("nLx", {2010: NLX / 5})}, {}, "not nearly five times"),
        (lambda: {"life_table": life("ex", {2010: NLX / 1e4})}, {}, "Give nMx, nqx"),
        (lambda: {"fertility": fertility({2010: RATES[:5]})}, {}, "from 15 to 49"),
        (lambda: {"fertility": fertility({2010: RATES * 9})}, {}, "not in five"),
        (dict, {"base_year": 2000}, "no population for 2000"),
        (dict, {"years": [2005, 2015]}, "none earlier"),
        (dict, {"srb": 104}, "boys per girl"),
        (dict, {"state": "XX"}, "no area of the state"),
        (dict, {"simulations": 5}, "from 100 to 10000"),
        (dict, {"fertility_model": "logistic"}, "--tft-lower"),
        (dict, {"fertility_model": "logistic", "tft_lower": 1}, "two points"),
        (dict, {"fertility_model": "logistic", "tft_lower": 1, "tft_target": 1.5}, "--tft-year"),
        (dict, {"mortality_model": "logit"}, "ratios alone"),
        (
            lambda: {"life_table": life("nMx", {2010: NMX}, ABRIDGED)},
            {"mortality_model": "lee-carter"},
            "two years",
        ),
        (
            lambda: {"life_table": life("nMx", {2010: NMX}, ABRIDGED)},
            {"mortality_model": "limit"},
            "--limit-table",
        ),
    ],
)
def test_refusals(tables, settings, message):
    with pytest.raises(InputError, match=message):
        run(tables=tables(), **settings)


@pytest.mark.parametrize("language", ["pt", "en"])
def test_the_studys_example_has_the_books_2015_below_age_80(language, tmp_path):
    with speaking(language):
        write_template("estudo_coortes", tmp_path / "study.xlsx")
    for path in (tmp_path / "study.xlsx", PROJECT / "workbooks" / "estudo_coortes.xlsx"):
        in_2015 = people(run_study_file(path))[0, 1, :, 1:16]
        closed, opened = (by_sex(TABLE, f"pop2015_{x}").T[:, 1:16] for x in ("fechada", "aberta"))
        assert_allclose(in_2015, closed + 0.875 * (opened - closed), atol=2)  # fading by 2030


@pytest.mark.parametrize(
    ("name", "language", "single"),
    [
        ("r.csv", "en", False),
        ("r.csv", "en", True),
        ("r.xlsx", "pt", False),
        ("r.xlsx", "en", True),
    ],
)
def test_the_result_serves_as_a_parent(name, language, single, tmp_path):
    with speaking(language):
        result = run([2010, 2015, 2020], scenarios=True, simulations=100, single_ages=single)
        write_result(result, tmp_path / name)
    example_censuses().rows.to_csv(tmp_path / "census.csv", index=False)
    files = [
        "--census",
        tmp_path / "census.csv",
        "--parent",
        tmp_path / name,
        "-o",
        tmp_path / "o.csv",
    ]
    assert main(["project", "--years", "2020", *map(str, files)]) == 0
    areas = pd.read_csv(tmp_path / "o.csv").groupby(["sex", "age"]).population.sum()
    assert_array_equal(areas, people(run([2020])).ravel())


def test_the_command(tmp_path):
    texts = {
        "base": typed("population", {("RN", 2010): BASE}),
        "life-table": typed("nLx", {("RN", 2010): NLX}),
        "fertility": "age|asfr\n" + "\n".join(f"{15 + 5 * i}|{r}" for i, r in enumerate(RATES)),
    }
    arguments = ["cohort", "--years", "2015", "--srb", "1,04", "-o", str(tmp_path / "out.csv")]
    for flag, text in texts.items():
        (tmp_path / f"{flag}.csv").write_text(text.replace("|", ","))
        arguments += [f"--{flag}", str(tmp_path / f"{flag}.csv")]
    assert main(arguments) == 0
    projected = pd.read_csv(tmp_path / "out.csv").population.to_numpy().reshape(2, -1)
    assert_allclose(projected[:, 1:], by_sex(TABLE, "pop2015_fechada").T[:, 1:], atol=1)
