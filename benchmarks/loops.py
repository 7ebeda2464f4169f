"""Dives that change one bound at a time, over the time of highspy without its presolve."""

import statistics

import numba
import numpy as np
import peers
import scipy.sparse as sp

import simplexjit as sj
from simplexjit import compiled

DIVES, DEPTH = 30, 12


def packing(rows, rng):
    A = sp.random_array((rows, 2 * rows + 30), density=min(0.5, 6 / rows), rng=rng, format="csc")
    A.data = rng.integers(1, 30, A.nnz).astype(float)
    return sj.Problem(-rng.integers(1, 50, A.shape[1]), A, None, 0.4 * A.sum(axis=1), upper=1)


@numba.njit
def dive_compiled(solver, columns):
    total = 0.0
    for dive in columns:
        for j in dive:
            solver.set_col_bounds(j, 0.0, 0.0)
            solver.solve()
            total += solver.objective
        for j in dive:
            solver.set_col_bounds(j, 0.0, 1.0)
    return total


def dive(set_bounds, solve, columns):
    total = 0.0
    for own in columns.tolist():
        for j in own:
            set_bounds(j, 0.0, 0.0)
            total += solve()
        for j in own:
            set_bounds(j, 0.0, 1.0)
    return total


def ratios_for(rows):
    problem = packing(rows, rng := np.random.default_rng(rows))
    fast, solver, highs = compiled.Solver(problem), sj.Solver(problem), peers.load_highs(problem)
    highs.setOptionValue("presolve", "off")
    columns = rng.choice(np.flatnonzero(solver.solve().x), (DIVES, DEPTH))

    def run_highs():
        highs.run()
        return highs.getObjectiveValue()

    totals, seconds = peers.best_times([
        lambda: dive_compiled(fast, columns),
        lambda: dive(solver.set_col_bounds, lambda: solver.solve().objective, columns),
        lambda: dive(highs.changeColBounds, run_highs, columns),
    ], 3)  # fmt: skip
    assert np.allclose(totals, totals[0])
    print(
        f"{rows:5} rows: highspy {1e6 * seconds[2] / columns.size:5.0f} µs,",
        seconds[:2] / seconds[2],
    )
    return seconds[:2] / seconds[2]


if __name__ == "__main__":
    means = map(statistics.geometric_mean, zip(*map(ratios_for, (15, 50, 150, 500)), strict=True))
    print("in @njit {:.2f}, through Solver {:.2f}".format(*means))
