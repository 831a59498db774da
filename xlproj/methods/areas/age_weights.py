"""The weights of `yearly_ages`. Written by tests/benchmarks/fit_ages.py; do not edit.

They are fitted on the municipalities of Brazil's states with odd codes, from 2000 and 2010 to the
census of 2022. The columns are the ages 0, 10, 17, 23, 30, 45, 80.
"""

import numpy as np

from xlproj.methods.areas.yearly_ages import Weights

WEIGHTS = Weights(
    fading=np.array([0.043, 0.042, 0.049, 0.042, 0.041, 0.026, 0.023]),
    terms=np.array(
        [
            [0.13, -0.09, -0.11, 0.35, 0.3, 0.46, 0.79],  # change
            [0.4, 0.8, 1.64, 1.63, 0.46, 0.63, 0.41],  # broad_change
            [0.01, 0.19, 0.31, 0.24, 0.2, 0.32, 0.56],  # change_of_sex
            [-0.19, 0.45, 0.42, 0.52, 0.28, 0.28, 0.13],  # pattern
            [0.15, 0.21, 0.34, 0.12, 0.22, 0.29, 0.27],  # pattern_of_sex
            [-0.31, 0.02, 0.38, 0.5, 0.03, -0.23, 0.03],  # slope
            [-0.17, 0.67, 0.93, 0.33, -0.53, -0.05, 0.07],  # usual_pattern
            [0.13, 0.6, 0.43, -0.1, -0.33, -0.0, 0.25],  # usual_slope
            [0.24, 0.02, -0.25, 0.09, -0.18, 0.39, 0.23],  # usual_change
            [0.72, -0.1, 0.29, 0.3, 0.19, -0.03, 0.17],  # growth
        ]
    ),
    fertility_kept=0.61,
)
