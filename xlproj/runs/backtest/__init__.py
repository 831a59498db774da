"""Hiding the last census, and ranking the methods by how near they come to it.

Start at `job`. `hindcast` hides the census, and `scores` makes the tables. The main job also calls
`hindcast`, to size its intervals by the user's own errors.
"""
