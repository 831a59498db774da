"""A state or country from its own births, deaths and migration, five years or one at a time.

Start at `job`. `checks` looks over the settings, and `frame` sets the base and the periods.
`rate_tables` reads the rates by date; `assumptions` and `migration_plan` carry them to each period.
`spreading` gives ages to migration that has none, and `spreads` sizes the scenarios and bands.
`model` puts these together and projects. `supporting_tables` makes the other sheets, and `example`
fills the study workbook.
"""
