"""Worksheet functions for small areas by sex and age."""

from udfs import cells
from udfs.cells import Cells, Rows
from udfs.declare import worksheet_function
from xlproj.methods import biproportional
from xlproj.methods.areas import cohort_ratios
from xlproj.methods.checks import Floats


@worksheet_function
def DUCHESNE_K(
    earlier: Cells,
    later: Cells,
    parent_earlier: Cells = None,
    parent_later: Cells = None,
    interval: Cells = 10,
    shrink: Cells = False,
) -> Rows:
    first, second = _areas_down("earlier", earlier), _areas_down("later", later)
    factors = cohort_ratios.growth_factors(
        first,
        second,
        _parent("parent_earlier", parent_earlier, first),
        _parent("parent_later", parent_later, second),
        cells.number("interval", interval),
        cells.flag("shrink", shrink),
    )
    one_area_down = cells.table("earlier", earlier).shape[1] == 1
    return cells.rows(factors.T if one_area_down else factors)


@worksheet_function
def BIPROPORTIONAL(
    seed: Cells,
    row_totals: Cells,
    column_totals: Cells,
    tolerance: Cells = 1e-12,
    max_iterations: Cells = 10_000,
) -> Rows:
    rows = cells.vector("row_totals", row_totals)
    return cells.rows(
        biproportional.fit_biproportional(
            cells.table("seed", seed),
            rows,
            biproportional.reconciled(rows, cells.vector("column_totals", column_totals)),
            cells.number("tolerance", tolerance),
            cells.whole_number("max_iterations", max_iterations),
        )
    )


def _parent(name: str, counts: Cells, areas: Floats) -> Floats | None:
    if counts is None:
        return None
    parent = cells.vector(name, counts)
    cohort_ratios.require_within_parent(name, parent, areas)
    return parent


def _areas_down(name: str, counts: Cells) -> Floats:
    """Areas × ages, where a single column is one area's ages."""
    table = cells.table(name, counts)
    return table.T if table.shape[1] == 1 else table
