"""Low, high and random fertility (Foz, 21.9). `rates` have periods first and age groups last."""

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.methods.checks import Floats
from xlproj.methods.lee_carter import random_walk
from xlproj.methods.scaling import ratio

DIRECTIONS = {"low": -1, "medium": 0, "high": 1}
QUANTILES = (0.025, 0.1, 0.5, 0.9, 0.975)
RANGES = {"tft_spread": (0, 2), "tft_sd": (0, 0.2), "seed": (0, 10**12)}
FEWEST_PATHS, MOST_PATHS = 100, 10_000
# As in the United Nations' variants, the gap opens over three periods.
_SPREAD_REACHED = ([0, 1, 2], [0.5, 0.8, 1.0])


def scenario_rates(rates: Floats, scenario: str, spread: float) -> Floats:
    """Turn birth rates into those of the low, medium or high scenario.

    The age pattern is kept, and total fertility is up to `spread` children lower or higher.
    """
    reached = np.interp(np.arange(len(rates)), *_SPREAD_REACHED)
    gap = DIRECTIONS[scenario] * spread * reached.reshape(-1, *[1] * (rates.ndim - 1))
    tft = 5 * rates.sum(axis=-1, keepdims=True)
    if (tft + gap < 0).any():
        raise InputError(t("cohort_run.spread_too_wide", tft=tft.min()))
    return rates * (1 + ratio(gap, tft))


def standard_shocks(seed: int, paths: int, periods: int) -> Floats:
    """Draw the standard normal numbers of a simulation, with a column for each path.

    There is a row for each period's fertility, and then periods + 1 rows for mortality.
    """
    return np.random.default_rng(seed).standard_normal((paths, 2 * periods + 1)).T


def random_rates(rates: Floats, yearly_sd: float, shocks: Floats) -> Floats:
    """Simulate birth rates that drift at random around `rates`, as periods × paths × ...

    The logarithm of total fertility takes a random walk to each period's midpoint.
    """
    walk = random_walk(np.arange(2.5, 5 * len(rates), 5, dtype=np.float64), shocks[: len(rates)])
    factors = np.exp(yearly_sd * walk).reshape(*walk.shape, *[1] * (rates.ndim - 1))
    return np.asarray(rates[:, None] * factors)
