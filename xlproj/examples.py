"""The inputs of the worked examples in Grupo de Foz (2021), *Métodos Demográficos*."""

from pathlib import Path

import numpy as np
import pandas as pd

from xlproj.methods.checks import Floats

# Women aged 15-19 ... 45-49 in 1980-84 (chapter 22).
GUINEA_BISSAU_NLX = [372259, 362579, 351511, 340092, 328322, 315939, 302876]
GUINEA_BISSAU_RATES = [0.1225, 0.305, 0.3409, 0.2722, 0.1781, 0.098, 0.0231]
GUINEA_BISSAU_SRB = 1.03
RN_SRB = 1.04
RN_TOTALS = {2011: 3271415, 2012: 3302720, 2013: 3332952, 2014: 3363084, 2015: 3393814}


def book_table(name: str) -> pd.DataFrame:
    """Load one of the book's tables from the package's `data` folder, by its file's stem."""
    return pd.read_csv(Path(__file__).parent / "data" / f"{name}.csv")


def rn_by_sex(column: str) -> Floats:
    """A column of Table 21.6 (`pop2010`, `nLx` or `TLM`) as sexes × ages."""
    return np.array(book_table("rio_grande_do_norte")[column], float).reshape(2, -1)


def rn_fertility() -> Floats:
    """Give Rio Grande do Norte's births per woman and year at 15-19 ... 45-49 (Table 21.6)."""
    return np.array(book_table("rio_grande_do_norte")["TEF"].dropna(), float)
