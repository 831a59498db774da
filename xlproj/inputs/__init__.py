"""A table's way in, from a user's file to figures that a job can trust. One folder is one stage:

1. `files` turns bytes into a grid of cells.
2. `labels` says what one text means: an age, a year, a sex, a place, a number or a unit.
3. `layout` finds the tables in a grid, and gives each number its labels.
4. `tables` checks the labelled numbers, and makes one table of them.

Start at `tables.population.read_population`, which calls the other stages in that order.
`options` has what the user can tell any stage.
"""
