"""The plan makes only a. More hours help until mercury binds, at 0.00025 / 0.000002 = 125."""

import numpy as np

import simplexjit as sj

A = [[1, 1], [3e6, 1e6], [2e-6, 1e-6]]  # hours, budget, mercury
problem = sj.Problem([5, 4], A, None, [100, 9e8, 2.5e-4], maximize=True)
hours = sj.ranging(problem, sj.solve(problem)).row_bounds[0]
print(hours)
assert np.allclose(hours, [0, 125])
