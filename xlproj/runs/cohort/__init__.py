"""A state or country from its own births, deaths and migration, five years at a time.

Start at `job`. `checks` looks over the settings, and `frame` sets the base and the periods.
`rate_tables` reads the rates by date; `assumptions` and `migration_plan` carry them to each period.
`supporting_tables` makes the other sheets, and `example` fills the study workbook.
"""
