"""xlproj for scripts.

`functions` and `downloads` have one function for each command. `running` checks their arguments
against the jobs' declarations and runs them, and `results` has what they return. Nothing heavy is
imported until a function is called.
"""

from xlproj.api.downloads import download, town
from xlproj.api.functions import backtest, cohort, estimate, project, read
from xlproj.api.results import Result

__all__ = ["Result", "backtest", "cohort", "download", "estimate", "project", "read", "town"]
