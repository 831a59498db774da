"""Every method against Brazil's 2022 census, with the states' counts as parents."""

import pandas as pd

from tests.benchmarks import brazil
from tests.support import data_file
from xlproj.catalogue import speaking
from xlproj.inputs.tables.population import read_population
from xlproj.methods.areas.evaluation import error_measures
from xlproj.runs.areas.job import project_areas
from xlproj.runs.backtest.job import run_trials
from xlproj.runs.declarations.settings import AreaSettings


def show(title, errors):
    print(f"\n| {title} | MedAPE % | MAPE % | Within 10% |\n|---|---|---|---|")
    for name, each in sorted(errors.items(), key=lambda item: item[1].medape):
        print(f"| {name} | {each.medape:.3f} | {each.mape:.2f} | {each.within_10:.0f} |")


def held_out_cells(odd):
    hindcast = brazil.hindcast(brazil.half_of_the_states(brazil.by_age(), odd))
    projected = hindcast.project()
    return error_measures(projected.people.values[:, 0], hindcast.counted(projected))


def published_cities():
    """Our empirical Bayes cohort ratios against those of Freire, Gonzaga and Gomes."""
    published = read_population(data_file("brazil/ufrn_published_projection_3_cities.csv"))
    parent = read_population(data_file("brazil/uf_projection_rev2018_sex_age.csv"))
    settings = AreaSettings([2010, 2020], method="cohort-ratios-eb", coverage="complete")
    ours = project_areas(brazil.by_age()[:2], parent, settings).population
    both = pd.merge(ours, published.rows, on=["area", "year", "sex", "age"])
    print("\n| City | Year | Total, ours over theirs % | MedAPE of cells % | Largest gap |")
    print("|---|---|---|---|---|")
    for (area, year), rows in both.groupby(["area", "year"]):
        gaps = 100 * (rows.population_x / rows.population_y - 1)
        total, worst = rows.population_x.sum() / rows.population_y.sum(), gaps.abs().idxmax()
        largest = f"{rows.sex[worst]} {rows.age[worst]}: {gaps[worst]:+.0f}%"
        figures = f"{100 * (total - 1):+.1f} | {gaps.abs().median():.1f}"
        print(f"| {area} | {year} | {figures} | {largest} |")


def main():
    events = brazil.vital_events()
    trials, _ = run_trials(brazil.hindcast(brazil.totals(1991, 2000, 2010, 2022)), events)
    errors = {each.name: error_measures(*each.totals) for each in trials}
    show("Totals", errors | {"**IBGE's 2021 estimate**": brazil.ibge_errors()})

    trials, _ = run_trials(brazil.hindcast(brazil.by_age()), None)
    trials = [each for each in trials if each.counted.shape[2] > 1]
    errors = {each.name: error_measures(*each.cells) for each in trials}
    errors["auto, on the states that chose its settings"] = held_out_cells(odd=1)
    errors["auto, on the other states"] = held_out_cells(odd=0)
    errors["auto, with `--split-sexes`"] = brazil.cell_errors_with_split_sexes()
    show("Cells by sex and age", errors)
    show("Totals of those cells", {each.name: error_measures(*each.totals) for each in trials})

    for years in ((2000, 2010), (1991, 2000, 2010)):
        held = brazil.interval_coverage(*years)
        print(f"\n80% intervals from {years} hold {held:.1f}% of the counts.")
    held = brazil.interval_coverage(2000, 2010, estimated=True)
    print(f"\nThose of the estimates hold {held:.1f}%.")
    published_cities()


if __name__ == "__main__":
    with speaking("en"):
        main()
