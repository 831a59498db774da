"""How the settings of `auto`'s totals are chosen."""

from itertools import product

import numpy as np
import pandas as pd

from tests.benchmarks import brazil
from tests.support import data_file
from xlproj.methods.areas.area_totals import lasting_rates
from xlproj.methods.areas.evaluation import error_measures


def totals():
    """1991 and 2000 against 2010, judged where the older counts are not reconstructions."""
    counts = pd.DataFrame({year: brazil.counts(year) for year in (1991, 2000, 2010)})
    own = pd.read_csv(data_file("brazil/mun_census_totals.csv"), dtype={"code7": str}).set_index(
        "code7"
    )
    gaps = [(own[f"census{year}"][counts.index] / counts[year] - 1).abs() for year in (1991, 2000)]
    unchanged = (gaps[0] < 0.001) & (gaps[1] < 0.001)
    for persistence, limit in product((0.3, 0.4, 0.5, 0.6, 0.7), (0.01, 0.02, 0.04, 0.08)):
        projected = pd.Series(0.0, counts.index)
        for _, state in counts.groupby(counts.index.str[:2]):
            rates = lasting_rates(
                state[1991].to_numpy(), state[2000].to_numpy(), 9, False, persistence, limit
            )
            provisional = state[2000] * np.exp(10 * rates)
            projected[state.index] = provisional * state[2010].sum() / provisional.sum()
        errors = error_measures(projected[unchanged].to_numpy(), counts[2010][unchanged].to_numpy())
        yield errors.medape, f"persistence {persistence}, soft limit {limit}"


if __name__ == "__main__":
    print("\n".join(f"MedAPE {medape:.3f}%: {name}" for medape, name in sorted(totals())[:3]))
