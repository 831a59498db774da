"""Today's population from indicators: the main job, with another stage for totals.

Start at `job`. `estimators` picks the years and areas that each method's equations are given.
"""
