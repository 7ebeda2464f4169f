"""Flux variability: the range of each reaction while growth stays near its optimum.

Run it on a model of your own with `python examples/flux_variability.py FILE`.
"""

import sys

import numpy as np

import simplexjit as sj


def toy_network():
    """Sugar is taken up, and becomes a precursor by an efficient route or by a wasteful one."""
    reactions = ["uptake", "efficient", "wasteful", "secretion", "growth"]
    balances = [[1, -1, -1, 0, 0], [0, 2, 1, 0, -1], [0, 0, 1, -1, 0]]
    upper = [10, 8, None, None, None]
    return sj.Problem([0, 0, 0, 0, 1], balances, 0, 0, 0, upper, maximize=True, col_names=reactions)


def flux_variability(problem, share=0.9):
    solver = sj.Solver(problem)
    best = solver.solve().objective - problem.offset
    limit = best + (-1 if problem.maximize else 1) * (1 - share) * abs(best)
    solver.add_rows(problem.c, *((limit, None) if problem.maximize else (None, limit)))
    solver.set_costs(np.arange(problem.num_cols), 0)
    ranges = np.empty((problem.num_cols, 2))
    for end, cost in enumerate((-1, 1) if problem.maximize else (1, -1)):
        for reaction in range(problem.num_cols):
            solver.set_costs(reaction, cost)  # only costs move, so the factors are kept
            result = solver.solve()
            is_open = result.status is sj.Status.UNBOUNDED
            ranges[reaction, end] = (-np.inf, np.inf)[end] if is_open else result.x[reaction]
            solver.set_costs(reaction, 0)
    return ranges


if __name__ == "__main__":
    model = sj.read(sys.argv[1]) if len(sys.argv) > 1 else toy_network()
    for name, (least, most) in zip(model.col_names, flux_variability(model), strict=True):
        print(f"{name:20} {least:10.4f} {most:10.4f}")
