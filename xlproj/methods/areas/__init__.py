"""Small areas: sharing out a parent's population, when each area has too few people for rates.

- Preparing the censuses: `levels`, `graduation` (single ages) and `special` (prisons, campuses).
- Totals: `area_totals`, building on `growth_shares` and `shares`.
- The textbook's ages: `cohort_ratios`, which `cohort_steps` repeats.
- `auto`'s ages: `yearly_ages`, with `age_weights`.
- Today's population from births, voters and the like: `symptomatic` (the textbook's), `signs`
  with `sign_weights` (Brazil's), `estimates` (elsewhere), and `young_cohorts`.
- Meeting official totals: `steering`.
- Errors: `evaluation` measures past ones, and `intervals` foresees them, with `error_sizes`.
"""
