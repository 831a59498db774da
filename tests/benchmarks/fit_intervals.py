"""Fits the widths of the intervals on the states with odd codes, and writes them to the source.

python -m tests.benchmarks.fit_intervals
"""

import numpy as np
from scipy.optimize import minimize

from tests.benchmarks import brazil
from tests.support import PROJECT
from xlproj.methods.areas import intervals
from xlproj.methods.areas.evaluation import size_class
from xlproj.methods.areas.intervals import SIZES, GroupErrors, TotalErrors
from xlproj.runs.areas.intervals import past_growth
from xlproj.runs.areas.job import project_areas
from xlproj.runs.declarations.settings import AreaSettings
from xlproj.runs.estimate.job import estimate_areas

GROUPS = [(0, 4), (5, 9), (5, 14), (15, 19), (15, 49), (20, 39), (40, 59), (60, 99), (80, 99)]
REGIONS = "12345"
SOURCE = '''"""The widths of `intervals`. Written by tests/benchmarks/fit_intervals.py; do not edit.

They are fitted on `auto`'s errors in 2022, in the municipalities of Brazil's states with odd codes:
from 2000 and 2010 and, for totals, from 1991 and 2000 too.
"""

from xlproj.methods.areas.intervals import GroupErrors, TotalErrors

TOTALS = TotalErrors({by_size}, {by_growth}, {from_trend})
# What the width of a total is multiplied by, by the first digit of its state's code.
REGIONS = {regions}
GROUPS = {{
{groups}
}}
# An estimate's errors over a projection's, without and with turnout; from 2000 to 2010, all states.
ESTIMATES = {estimates}
'''


def trial(censuses):
    hindcast = brazil.hindcast(brazil.half_of_the_states(censuses, odd=1))
    projected = hindcast.project()
    ahead = np.array([hindcast.year - max(hindcast.known.by_year)], float)
    return projected, hindcast.counted(projected), ahead


def loss(widths, projected, counted, sizes):
    """The pinball loss of the 80% quantile. Each class of size counts as the root of its number."""
    errors = np.abs(np.log((counted + 0.5) / (projected + 0.5)))
    over, classes = np.log(errors + 1e-4) - np.log(widths), size_class(sizes)
    weights = np.bincount(classes)[classes] ** -0.5
    return np.average(np.maximum(0.8 * over, -0.2 * over), weights=weights)


def best(function, start):
    return minimize(function, start, method="Powell", bounds=[(1e-3, 5)] * len(start)).x


def widths_of(projected, ahead, values):
    errors = TotalErrors(values[: len(SIZES)], *values[len(SIZES) : -len(REGIONS)])
    regions = np.array([REGIONS.index(key[0]) for key in projected.people.areas])
    widths = intervals.total_widths(projected.sizes, past_growth(projected), ahead, errors)
    return widths * values[-len(REGIONS) :][regions, None]


def fit_totals():
    trials = [trial(brazil.totals(*years)) for years in ((2000, 2010, 2022), (1991, 2000, 2022))]

    def both(values):
        losses = (
            loss(widths_of(p, ahead, values)[:, 0], p.people.totals[:, 0], n.ravel(), p.sizes)
            for p, n, ahead in trials
        )
        # The regions' factors average 1, which is what an area outside Brazil gets.
        return np.dot(list(losses), [2, 1]) + np.log(values[-len(REGIONS) :]).mean() ** 2

    return best(both, [0.1] * len(SIZES) + [0.5, 0.5] + [1.0] * len(REGIONS))


def fit_groups(values):
    projected, counted, ahead = trial(brazil.by_age())
    totals = widths_of(projected, ahead, values)
    for ages in GROUPS:
        cells = np.s_[:, : 1 if ages == (15, 49) else 2, ages[0] // 5 : ages[1] // 5 + 1]
        people, truth = (
            x[cells].sum(axis=(1, 2)) for x in (projected.people.values[:, 0], counted)
        )

        def one(parts, ages=ages, people=people, truth=truth):
            widths = intervals.group_widths(
                people[:, None], ages, totals, ahead, GroupErrors(*parts)
            )
            return loss(widths[:, 0], people, truth, projected.sizes)

        yield ages, tuple(best(one, [1, 0.05, 1]).round(3).tolist())


def estimate_gains():
    *known, counted = censuses = brazil.totals(1991, 2000, 2010)
    inputs, settings = (
        (known, brazil.parents_of(censuses)),
        AreaSettings([2010], coverage="complete"),
    )

    def misfit(result):
        people = brazil.counts(counted.years[0])[list(result.people.areas)].to_numpy()
        return intervals.misfit(result.people.totals[:, 0], people, np.ones(len(people)))

    usual, tables = (
        misfit(project_areas(*inputs, settings)),
        [brazil.vital_events(), brazil.elections()],
    )
    return {
        votes: round(misfit(estimate_areas(*inputs, tables[: 1 + votes], settings)) / usual, 2)
        for votes in (False, True)
    }


if __name__ == "__main__":
    fitted = fit_totals().round(3)
    text = SOURCE.format(
        by_size=tuple(fitted[: len(SIZES)].tolist()),
        estimates=estimate_gains(),
        by_growth=fitted[len(SIZES)],
        from_trend=fitted[len(SIZES) + 1],
        regions=str(dict(zip(REGIONS, fitted[-5:].tolist(), strict=True))).replace("'", '"'),
        groups="\n".join(f"    {ages}: GroupErrors{parts}," for ages, parts in fit_groups(fitted)),
    )
    (PROJECT / "xlproj" / "methods" / "areas" / "error_sizes.py").write_text(text)
    print(text)
