"""The main job: small areas from their censuses and a projection of their parent.

Start at `job`, then `stages`, which lists the stages in order. Each has a module: `align` (with
`censuses`, `parents` and `boundaries`), `level`, `special`, `ages` (with `single_ages`), `totals`,
`births`, `fit`, `controls` and `review`. `plan` says which method each stage uses, and `structural`
makes the plan of a projection; `indicator_rows` and `indicators` prepare its yearly counts.
`delivery` and `intervals` make the `Result`, and `example` is the built-in example.
"""
