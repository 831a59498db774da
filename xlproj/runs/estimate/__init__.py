"""Today's population from indicators: the main job, with another stage for totals.

Start at `job`. `auto` adds our own estimate to a plan, for this job and the main one. `estimators`
picks the years and areas that each textbook method's equations are given.
"""
