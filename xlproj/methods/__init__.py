"""Demography as pure functions on numpy arrays, one topic a module.

Names, here and in the worksheet functions:

- `earlier`, `later`: the areas' populations at two censuses
- `parent`: the larger area that holds them, and whose projection is given
- `unit`: an area, or several that exchanged territory and are taken together
- `rest`: the part of the parent that the user did not bring, taken as one more unit
- `cohort`: the people born in the same years, who grow older together
- `rates`: births per woman and year, by the mother's age group
- `tft`: total fertility (taxa de fecundidade total), in children per woman
- `nLx`: person-years lived in each age group of a life table that starts with `radix` births
- `srb`: boys born per girl

Unless a function says otherwise, axes come in the order area, sex, age; women come before men;
and age groups are five years wide, the last one open.

"Foz" is Grupo de Foz (2021), *Métodos Demográficos*. "FEE" is Jardim (2003), *Documentos FEE* 56.
"""
