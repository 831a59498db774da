import json

import numpy as np
import pytest

from tests.support import data_file, down
from udfs import INTRINSIC_R
from xlproj import InputError

# Guinea-Bissau, 1980-84 (Foz, eq. 22.32).
NLX = [372259, 362579, 351511, 340092, 328322, 315939, 302876]
RATES = [0.1225, 0.305, 0.3409, 0.2722, 0.1781, 0.098, 0.0231]


def test_guinea_bissau():
    assert INTRINSIC_R(down(NLX), [RATES], 1.03) == pytest.approx(0.02946231, abs=5e-9)


@pytest.mark.parametrize("scale", [0.01, 0.4, 1, 2])
def test_lotkas_equation_holds_to_machine_precision(scale):
    rates = scale * np.array(RATES)
    r = INTRINSIC_R([NLX], [rates])
    daughters = np.exp(-r * np.arange(17.5, 50, 5)) * NLX * rates / 205_000
    assert daughters.sum() == pytest.approx(1, abs=1e-12)


def test_single_ages_with_all_births_at_one_age():
    rates = [0.9 if age == 24 else 0 for age in range(10, 50)]
    assert INTRINSIC_R([[1] * 40], [rates], 1, 1, 10, 50) == pytest.approx(np.log(0.45) / 24.5)


def test_egypt_in_preston_box_7_1():
    egypt = json.loads(data_file("reference/preston_ch7.json").read_text())["box71_egypt"]
    r = INTRINSIC_R([egypt["nLx"]], [2.05 * np.array(egypt["maternity"])], 1.05, 1)
    assert r == pytest.approx(egypt["r"], abs=1e-7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([NLX], [RATES[:6]]), "nLx has 7 values, but rates has 6"),
        (([NLX[:6]], [RATES[:6]]), "5.833 years wide"),
        (([np.array(NLX) / 1e5], [RATES]), "own radix"),
        (([NLX], [RATES], 1.03, 1), "more than the 5 person-years"),
        (([NLX], [RATES], 103), "boys per girl"),
        (([NLX], [[0] * 7]), "no births"),
        (([NLX], [RATES], None, None, 50, 15), "not above first_age"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        INTRINSIC_R(*arguments)
