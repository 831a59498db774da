"""Small areas: sharing out a parent's population, when each area has too few people for rates.

Totals: `area_totals` has the methods, building on `growth_shares` and `shares`. Sexes and ages:
`cohort_ratios`, which `cohort_steps` repeats. Today's population from births, voters and the like:
`symptomatic` and `estimates`. `levels` prepares the censuses for all of them, and `evaluation`
measures their errors.
"""
