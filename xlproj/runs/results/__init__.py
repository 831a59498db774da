"""What a job delivers, before any report gives it a form.

Start at `result`. `people` is its array of areas, years, sexes and ages; `own_ages` and `planning`
regroup those ages; `profiles` picks what one area's page shows.
"""
