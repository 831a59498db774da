"""Headings that are IBGE's variable codes, put into the words that the reader knows."""

import re
from itertools import product

import numpy as np

from xlproj.inputs.files.grid import Grid

_API_KEY = re.compile(r"[NM][CN]|V|D\d[CN]|")
_AGGREGATED_BY = {"CD_SETOR", "CD_BAIRRO", "CD_SUBDIST", "CD_DIST", "CD_MUN"}
_AGES = [
    "0-4",
    "5-9",
    "10-14",
    "15-19",
    "20-24",
    "25-29",
    "30-39",
    "40-49",
    "50-59",
    "60-69",
    "70+",
]
# IBGE, Censo Demográfico 2022, Agregados por Setores Censitários: files Básico and Demografia.
_AGGREGATES = {"V0001": "População", "V01006": "População", "V01007": "Homens"}
_AGGREGATES |= {"V01008": "Mulheres"} | {
    f"V0{number}": f"{sex} {age}"
    for number, (sex, age) in enumerate(product(["Homens", "Mulheres", "População"], _AGES), 1009)
}


def without_api_keys(grid: Grid) -> Grid:
    """SIDRA's API sends keys such as `D1N`, and their meanings as the first record."""
    if len(grid.ids) < 3 or grid.ids.shape[1] > 40:
        return grid
    keys, meanings = grid.row_texts(0), grid.row_texts(1)
    if "V" not in keys or meanings[keys.index("V")] != "Valor":
        return grid
    ids = grid.ids.copy()
    ids[0] = 0
    # The first record has a row number too, if pandas or R saved it.
    ids[1, [not key or not _API_KEY.fullmatch(key) for key in keys]] = 0
    return grid.with_cells(ids)


def with_aggregates_named(grid: Grid) -> Grid:
    """Name the columns of people in the census aggregates by tract, bairro or district."""
    headings = [text.upper() for text in grid.row_texts(0)] if len(grid.ids) else []
    known = [at for at, text in enumerate(headings) if text in _AGGREGATES]
    if not known or not _AGGREGATED_BY & set(headings):
        return grid
    return grid.with_texts(0, np.array(known), [_AGGREGATES[headings[at]] for at in known])
