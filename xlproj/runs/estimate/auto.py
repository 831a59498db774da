"""`auto`'s estimate, as a part of the main job's plan."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xlproj.catalogue import t
from xlproj.methods.areas import area_totals, error_sizes, sign_weights, signs
from xlproj.methods.areas.levels import comparable_totals, pooled
from xlproj.methods.checks import Flags, Floats
from xlproj.methods.scaling import ratio
from xlproj.notices import Notice, note
from xlproj.runs.areas.align import Aligned
from xlproj.runs.areas.indicators import Indicators
from xlproj.runs.areas.level import Family
from xlproj.runs.areas.plan import Coefficient, Estimate, Estimated, Plan
from xlproj.runs.estimate.estimators import Estimator

# With fewer, a parent's own past says nothing, and the typical area is no yardstick.
_FEWEST_FOR_OWN_FIT = 10


def with_estimate(
    plan: Plan, aligned: Aligned, indicators: Indicators, hidden: int | None = None
) -> Plan:
    """The plan with totals that follow the indicators as far as they go, and the trend from there.

    `hidden` is the year of a back-test's hidden census, which the weights must not have seen.
    """
    census, indicators = aligned.census_years[1], indicators.trusted()
    until = int(max((each.years[-1] for each in indicators.series), default=census))
    plan = replace(plan, notices=[*plan.notices, *indicators.notices])
    if until <= census:
        text = t("estimate.nothing_since", source=indicators.source, year=census)
        # Controls bring the figures up to date all the same.
        nothing = Notice(text, is_warning=not any(each.controls for each in aligned.families))
        return replace(plan, notices=[*plan.notices, nothing])
    fitted = [year for year in sign_weights.BY_LAST_CENSUS if hidden is None or year < hidden]
    is_brazilian = all(area.state for area in aligned.areas.values())
    kinds = {each.kind for each in indicators.series if each.years[-1] > census}
    if fitted and is_brazilian and kinds & {*signs.EVENTS, *signs.VOTES}:
        seen = max((year for year in fitted if year <= census), default=min(fitted))
        growth = partial(_from_signs, indicators, sign_weights.BY_LAST_CENSUS[seen])
        gain = error_sizes.ESTIMATES["turnout" in kinds] if set(signs.EVENTS) <= kinds else 1.0
        estimate = Estimate(until, growth, gain)
        notices = [note(t("estimate.built_in", year=seen))]
        notices += [Notice(t("estimate.seen", year=seen))] * (
            census < seen and seen in aligned.years
        )
    else:
        estimate, notices = _from_own_areas(aligned, indicators, until)
    notices += indicators.gaps(aligned.censuses.latest.areas)
    for each in indicators.series:
        if not each.reaches(min(until, aligned.years[-1]), until) or each.years[-1] <= census:
            notices.append(Notice(t("estimate.stale", name=each.label, year=until)))
    return with_births(
        replace(plan, estimate=estimate, notices=[*plan.notices, *notices]), indicators
    )


def with_births(plan: Plan, indicators: Indicators) -> Plan:
    """The plan with any registered births, which size the young cohorts."""
    births = indicators.of_kind("births")
    return replace(plan, births=signs.Series(births.years, births.values) if births else None)


def _from_own_areas(
    aligned: Aligned, indicators: Indicators, until: int
) -> tuple[Estimate, list[Notice]]:
    """Where Brazil's weights do not apply: an account, and a regression on the job's own areas."""
    estimator, census = Estimator(aligned, indicators), aligned.census_years[1]
    needed = {min(year, until) for year in (census, *aligned.working_years)}
    provisional = {year: estimator.estimate("auto", year) for year in sorted(needed)}

    def growth(
        family: Family, households: tuple[Floats, Floats], years: Sequence[int]
    ) -> Estimated:
        counts = family.counts
        sizes = [pooled(provisional[year][counts.rows], counts.units) for year in (census, *years)]
        factors = ratio(np.column_stack(sizes[1:]), sizes[0][:, None], if_empty=1.0)
        return Estimated(factors, estimator.fits if counts is aligned.families[0] else [])

    return Estimate(until, growth, 1.0), estimator.notices


def _from_signs(
    indicators: Indicators,
    known: signs.Moments,
    family: Family,
    households: tuple[Floats, Floats],
    years: Sequence[int],
) -> Estimated:
    counts, (first, census) = family.counts, family.counts.years
    given = len(family.later) - family.has_rest
    living = np.flatnonzero(households[1][:given].any(axis=(1, 2)))
    totals = comparable_totals(*households, family.rest_trust)
    trend = None
    if first < census:
        trend = area_totals.lasting_rates(*totals, census - first, family.has_rest)[living]
    # Births and voters are set against the people as counted, without the prisoners.
    earlier, later = (
        (ratio(own, whole) * pooled(counted, counts.units)[:given])[living].sum(axis=1)
        for own, whole, counted in zip(
            (each[:given] for each in households),
            (family.earlier[:given], family.later[:given]),
            (counts.earlier, counts.later),
            strict=True,
        )
    )
    series, notices = {}, []
    for each in indicators.series:
        own = signs.Series(each.years, pooled(each.values[counts.rows], counts.units)[living])
        name = each.kind if each.kind and each.kind not in series else each.name
        series[name], jumps = signs.without_jumps(own, census)
        notices += _about_jumps(
            family, living, each.label, own, series[name], jumps & (own.years <= years[-1])
        )

    factors, fits = np.ones((given, len(years))), []
    for at, year in enumerate(years):
        by_age = later if later.shape[1] > 1 else None
        terms = signs.terms_of(later.sum(axis=1), census, year, series, trend, by_age)
        if year == census or not terms:
            continue
        corrections = _own_corrections(earlier, later, (first, census, year), series, known)
        votes = [series[name].until(year) for name in signs.VOTES if f"{name} change" in terms]
        election = votes[0].years[-1] if votes else census
        weights = signs.weights_for(terms, census, year, election, known, corrections)
        factors[living, at] = np.exp(np.column_stack(list(terms.values())) @ weights)
        parent = str(counts.parent.area)
        fits += [
            Coefficient(year, _label(n), w, parent)
            for n, w in zip(terms, weights.tolist(), strict=True)
        ]
        unused = [n.removesuffix(" change") for n in terms if n not in (*known.terms, *corrections)]
        notices += [Notice(t("estimate.no_weight", name=name, first=first)) for name in unused]
    return Estimated(factors, fits, notices)


def _own_corrections(
    earlier: Floats,
    later: Floats,
    dates: tuple[int, int, int],
    series: dict[str, signs.Series],
    known: signs.Moments,
) -> dict[str, float]:
    first, census, year = dates
    people = earlier.sum(axis=1)
    rows = people > 0
    if first == census or rows.sum() < _FEWEST_FOR_OWN_FIT:
        return {}
    own = {name: signs.Series(s.years, s.values[rows]).until(year) for name, s in series.items()}
    by_age = earlier[rows] if earlier.shape[1] > 1 else None
    past = signs.past_terms(people[rows], first, census, own, by_age)
    growth = np.log(later.sum(axis=1)[rows] / people[rows])
    return signs.own_corrections(past, growth, known) if past else {}


def _about_jumps(
    family: Family,
    living: np.ndarray,
    name: str,
    given: signs.Series,
    mended: signs.Series,
    jumps: Flags,
) -> list[Notice]:
    counts, notices = family.counts, []
    for row in np.flatnonzero(jumps.any(axis=1)).tolist():
        at = jumps[row].argmax()
        figures = {"value": given.values[row, at], "expected": mended.values[row, at]}
        text = t("estimate.jump", name=name, year=int(given.years[at]), **figures)
        members = zip(counts.areas.items(), counts.units == living[row], strict=True)
        notices += [Notice(text, key, name=area.name) for (key, area), is_in in members if is_in]
    return notices


def _label(term: str) -> str:
    name, _, kind = term.rpartition(" ")
    if kind not in ("change", "level"):
        return t(f"estimate.terms.{term.replace(' ', '_')}")
    is_known = name in (*signs.EVENTS, *signs.VOTES)
    return t(f"estimate.terms.{kind}", name=t(f"estimate.terms.{name}") if is_known else name)
