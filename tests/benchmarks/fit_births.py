"""How far registered births are believed: a search, one setting at a time, on the odd states.

python -m tests.benchmarks.fit_births
"""

from unittest.mock import patch

import numpy as np

from tests.benchmarks import brazil
from xlproj.methods.areas import young_cohorts
from xlproj.methods.areas.evaluation import error_measures
from xlproj.runs.areas.indicators import Indicators
from xlproj.runs.areas.stages import run_stages
from xlproj.runs.backtest.hindcast import in_fives
from xlproj.runs.estimate.job import estimate_plan

CHOICES = {
    "trust": (0.6, 0.7, 0.8, 0.9, 1),
    "fading": (0, 0.03, 0.05, 0.08),
    "own_ratio": (0.4, 0.6, 0.8, 1),
    "growth": (0, 0.3, 0.6, 0.9),
}

if __name__ == "__main__":
    hindcast = brazil.hindcast(brazil.half_of_the_states(brazil.by_age(), odd=1))
    aligned = hindcast.aligned(hindcast.settings())
    indicators = Indicators([brazil.vital_events(), brazil.elections()], aligned)
    plan, _ = estimate_plan(aligned, hindcast.settings(), indicators, hindcast.year)

    def mape(settings):
        with patch.object(young_cohorts, "SETTINGS", settings):
            projected = in_fives(run_stages(aligned, plan))
        cells = (projected.people.values[:, 0], hindcast.counted(projected))
        return error_measures(*(np.sum(each[..., :3], axis=1) for each in cells)).mape

    best = young_cohorts.Settings(0.8, 0.03, 0.6, 0.6)
    for name, values in [*CHOICES.items()] * 2:
        best = min((best._replace(**{name: value}) for value in values), key=mape)
    print(best, f"MAPE of ages 0-14: {mape(best):.2f}%")
