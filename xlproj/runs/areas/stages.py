"""The stages of the main job, from aligned inputs to whole people."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlproj.catalogue import t
from xlproj.errors import collecting_doubts, located
from xlproj.methods.checks import Floats, Integers
from xlproj.notices import Notice
from xlproj.progress import counted
from xlproj.runs.areas.ages import project_ages
from xlproj.runs.areas.align import Aligned, Counts
from xlproj.runs.areas.births import follow_births
from xlproj.runs.areas.controls import meet_controls
from xlproj.runs.areas.fit import fit, round_people
from xlproj.runs.areas.level import Family, set_level
from xlproj.runs.areas.plan import Coefficient, Estimate, Plan
from xlproj.runs.areas.review import review, review_levels
from xlproj.runs.areas.special import set_apart
from xlproj.runs.areas.totals import project_totals
from xlproj.runs.results.people import People


@dataclass(frozen=True)
class Outcome:
    """One parent's areas. `people` is areas × years × sexes × ages, with any rest last."""

    family: Family
    people: Integers
    start: Floats  # the latest census on the parent's level, in the same ages
    factors: Floats | None
    coefficients: Sequence[Coefficient]
    notices: list[Notice]


@dataclass(frozen=True)
class Projected:
    """Every area of the latest census, in whole people that add up to its parent."""

    people: People
    start: People  # the latest census on the parents' level
    sizes: Floats  # its totals as counted
    outcomes: list[Outcome]
    estimate: Estimate | None  # that of the plan
    notices: list[Notice]


def project_family(counts: Counts, years: list[int], asked: list[int], plan: Plan) -> Outcome:
    """Take one parent's areas through each stage. None changes what an earlier one gave.

    `years` has those `asked` for, and any others that they depend on.
    """
    family = set_level(counts, plan.coverage, plan.is_auto)
    special = set_apart(family, plan)
    with located(str(counts.parent.area)), collecting_doubts() as doubts:
        ages = project_ages(family, special, years, plan)
        totals = project_totals(family, special, ages, years, plan)
        ages = follow_births(family, ages, totals, years, plan)
        fitted = fit(family, totals, ages)
    met = meet_controls(family, fitted, years)
    people = round_people(met, list(map(years.index, asked)))
    notices = review(family, special, years, totals, fitted.values, doubts)
    return Outcome(
        family=family,
        people=people,
        start=family.by_area(ages.start),
        factors=ages.factors,
        coefficients=totals.estimated.coefficients if totals and totals.estimated else (),
        notices=[*notices, *special.notices, *ages.notices, *met.notices],
    )


def run_stages(aligned: Aligned, plan: Plan) -> Projected:
    """Project each parent's areas, and put them together."""
    years = aligned.working_years
    if plan.estimate and plan.estimate.until < years[-1]:
        years = sorted({*years, plan.estimate.until})
    outcomes = [
        project_family(counts, years, aligned.years, plan)
        for counts in counted(aligned.families, t("progress.projecting"))
    ]
    families = [each.family for each in outcomes]
    areas = {key: area for family in families for key, area in family.counts.living.items()}
    people = np.concatenate([each.family.counts.of_living(each.people) for each in outcomes])
    start = np.concatenate([each.family.counts.of_living(each.start) for each in outcomes])
    own = [notice for each in outcomes for notice in each.notices]
    width = 1 if plan.ages == "auto" else 5
    return Projected(
        people=People.of(people, areas, aligned.years, width),
        start=People.of(start[:, None], areas, aligned.census_years[1:], width),
        sizes=aligned.later[aligned.rows_of(list(areas))].sum(axis=(1, 2)),
        outcomes=outcomes,
        estimate=plan.estimate,
        notices=[*aligned.notices, *plan.notices, *own, *review_levels(families)],
    )
