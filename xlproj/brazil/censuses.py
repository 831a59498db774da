"""Brazil's censuses: when they were, what each state counted, and whom they missed."""

import numpy as np

from xlproj.methods.checks import Floats

CENSUS_YEARS = (1970, 1980, 1991, 1996, 2000, 2007, 2010, 2022)  # 1996 and 2007 were plain counts
NEXT_CENSUS = 2030

# IBGE, Censo Demográfico 2010 and 2022: resident population (SIDRA, tables 202 and 4709).
_STATE_COUNTS = {
    "RO": (1_562_409, 1_581_196),
    "AC": (733_559, 830_018),
    "AM": (3_483_985, 3_941_613),
    "RR": (450_479, 636_707),
    "PA": (7_581_051, 8_120_131),
    "AP": (669_526, 733_759),
    "TO": (1_383_445, 1_511_460),
    "MA": (6_574_789, 6_776_699),
    "PI": (3_118_360, 3_271_199),
    "CE": (8_452_381, 8_794_957),
    "RN": (3_168_027, 3_302_729),
    "PB": (3_766_528, 3_974_687),
    "PE": (8_796_448, 9_058_931),
    "AL": (3_120_494, 3_127_683),
    "SE": (2_068_017, 2_210_004),
    "BA": (14_016_906, 14_141_626),
    "MG": (19_597_330, 20_539_989),
    "ES": (3_514_952, 3_833_712),
    "RJ": (15_989_929, 16_055_174),
    "SP": (41_262_199, 44_411_238),
    "PR": (10_444_526, 11_444_380),
    "SC": (6_248_436, 7_610_361),
    "RS": (10_693_929, 10_882_965),
    "MS": (2_449_024, 2_757_013),
    "MT": (3_035_122, 3_658_649),
    "GO": (6_003_788, 7_056_495),
    "DF": (2_570_160, 2_817_381),
}
# IBGE's 2024 projection of Brazil over the count, in each five-year group to 80+, against the same
# for all ages together; in thousandths. Children are missed most.
_MISSED_BY_AGE = {
    2010: [60, 45, -15, -5, -15, 5, 0, -10, -15, -5, -5, -10, -20, -20, -20, 5, 0],
    2022: [45, 25, 30, 35, 25, 25, 15, 0, -25, -5, -30, -30, -40, -45, -50, -25, -65],
}


def state_count(abbreviation: str, year: int) -> int | None:
    """How many people that census counted in the state, if that is known here."""
    return dict(zip((2010, 2022), _STATE_COUNTS[abbreviation], strict=True)).get(year)


def missed_by_age(year: int, groups: int) -> Floats:
    """How much more than its total a census was corrected in each five-year group, as a factor."""
    known = _MISSED_BY_AGE.get(year, [0])
    return np.asarray(1 + np.interp(np.arange(groups), np.arange(len(known)), known) / 1000)
