"""The built-in ratio tests against their definitions."""

import numpy as np
from support import first_pivot

import simplexjit as sj


def test_harris_takes_the_larger_pivot_of_a_near_tie():
    problem = sj.Problem([-1], [[0.01], [1]], None, [0.01, 1 + 1e-8])
    assert first_pivot(problem, method="primal", ratio_test="textbook")["leaving"] == 1
    assert first_pivot(problem, method="primal", ratio_test="harris")["leaving"] == 2


def test_the_long_step_passes_breakpoints():
    common = {"presolve": False, "crash": "standard"}
    knapsack = sj.Problem(np.arange(1, 11), np.ones((1, 10)), 7.5, None, 0, 1)
    assert sj.solve(knapsack, method="dual", ratio_test="long-step", **common).iterations == 1
    assert sj.solve(knapsack, method="dual", ratio_test="harris", **common).iterations > 1
    ladder = sj.Problem([1], np.ones((6, 1)), np.arange(1, 7), None)
    assert sj.solve(ladder, method="primal", ratio_test="long-step", **common).iterations == 1
    assert sj.solve(ladder, method="primal", ratio_test="harris", **common).iterations == 6
