"""The widths of `intervals`. Written by tests/benchmarks/fit_intervals.py; do not edit.

They are fitted on `auto`'s errors in 2022, in the municipalities of Brazil's states with odd codes:
from 2000 and 2010 and, for totals, from 1991 and 2000 too.
"""

from xlproj.methods.areas.intervals import GroupErrors, TotalErrors

TOTALS = TotalErrors((0.114, 0.119, 0.106, 0.083, 0.078), 0.586, 0.532)
# What the width of a total is multiplied by, by the first digit of its state's code.
REGIONS = {"1": 1.311, "2": 0.924, "3": 0.777, "4": 0.814, "5": 1.317}
GROUPS = {
    (0, 4): GroupErrors(1.211, 0.076, 2.11),
    (5, 9): GroupErrors(1.225, 0.05, 1.788),
    (5, 14): GroupErrors(1.018, 0.048, 2.075),
    (15, 19): GroupErrors(0.967, 0.017, 1.46),
    (15, 49): GroupErrors(0.967, 0.05, 1.188),
    (20, 39): GroupErrors(1.146, 0.049, 1.858),
    (40, 59): GroupErrors(0.847, 0.006, 0.314),
    (60, 99): GroupErrors(0.661, 0.004, 1.395),
    (80, 99): GroupErrors(0.804, 0.036, 1.589),
}
# An estimate's errors over a projection's, without and with turnout; from 2000 to 2010, all states.
ESTIMATES = {False: 0.8, True: 0.77}
