"""Worksheet functions for stable populations."""

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.methods import life_table, stable, stable_structure
from xlproj.methods.checks import Floats, require_same_size


@worksheet_function
def INTRINSIC_R(
    nLx: Cells,
    rates: Cells,
    srb: Cells = 1.05,
    radix: Cells = 100_000,
    first_age: Cells = 15,
    end_age: Cells = 50,
) -> float:
    return stable.intrinsic_rate(
        cells.vector("nLx", nLx),
        cells.vector("rates", rates),
        cells.number("srb", srb),
        cells.number("radix", radix),
        cells.number("first_age", first_age),
        cells.number("end_age", end_age),
    )


@worksheet_function
def REPRODUCTION(
    nLx: Cells,
    rates: Cells,
    srb: Cells = 1.05,
    radix: Cells = 100_000,
    first_age: Cells = 15,
    end_age: Cells = 50,
) -> Rows:
    measures = stable.reproduction(
        cells.vector("nLx", nLx),
        cells.vector("rates", rates),
        cells.number("srb", srb),
        cells.number("radix", radix),
        cells.number("first_age", first_age),
        cells.number("end_age", end_age),
    )
    return cells.labelled(measures._asdict())


@worksheet_function
def STABLE_POPULATION(
    nLx: Cells,
    rates: Cells,
    srb: Cells = 1.05,
    radix: Cells = 100_000,
    fertility_factor: Cells = 1,
    mortality_fall: Cells = 0,
) -> Rows:
    measures = stable_structure.stable_population(
        _whole_table(nLx, radix),
        cells.vector("rates", rates),
        cells.number("srb", srb),
        cells.number("fertility_factor", fertility_factor),
        cells.number("mortality_fall", mortality_fall),
    )
    return cells.labelled(measures._asdict())


@worksheet_function
def STABLE_AGES(nLx: Cells, growth: Cells, srb: Cells = 1.05, radix: Cells = 100_000) -> Rows:
    shares = stable_structure.stable_shares(
        _whole_table(nLx, radix), cells.vector("growth", growth), cells.number("srb", srb)
    )
    return cells.rows(shares if cells.is_row(nLx) else shares.T)


@worksheet_function
def STABLE_DEATH_RATES(ages: Cells, nMx: Cells, growth: Cells) -> Rows:
    table = life_table.from_rates(cells.ages(ages), cells.vector("nMx", nMx))
    return cells.along(
        nMx, stable_structure.stable_death_rates(table, cells.number("growth", growth))
    )


@worksheet_function
def MOMENTUM(
    population: Cells, nLx: Cells, rates: Cells, srb: Cells = 1.05, radix: Cells = 100_000
) -> Rows:
    people, table = cells.series("population", population), _whole_table(nLx, radix)
    require_same_size(population=people.T, nLx=table.T)
    by_formula, by_projection = stable_structure.momentum(
        people, table, cells.vector("rates", rates), cells.number("srb", srb)
    )
    return cells.labelled({"by_formula": by_formula, "by_projection": by_projection})


@worksheet_function
def VARIABLE_R(women: Cells, growth: Cells, rates: Cells) -> Rows:
    measures = stable_structure.variable_r(
        cells.vector("women", women), cells.vector("growth", growth), cells.vector("rates", rates)
    )
    return cells.labelled(measures._asdict())


def _whole_table(nLx: Cells, radix: Cells) -> Floats:
    return stable_structure.whole_table(cells.series("nLx", nLx), cells.number("radix", radix))
