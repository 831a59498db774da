"""Hiding the last census, and ranking the methods by how near they come to it.

Start at `job`. `hindcast` hides the census, and also gives the main job its own errors.
"""
