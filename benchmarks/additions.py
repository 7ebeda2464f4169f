"""A cutting-plane loop and a column-generation loop, beside highspy. Both are run to the end.

    python benchmarks/additions.py [ROUNDS [ROWS [SPAN]]]

Each round adds a line whose entries lie within SPAN places, by default the whole model, and solves
again. Every tenth deletes the added rows that are slack, or the added columns that are idle.
"""

import sys
from functools import partial
from itertools import islice

import numpy as np
import scipy.sparse as sp
from peers import load_highs, timed

import simplexjit as sj

LENGTH, PURGE_EVERY = 6, 10


def covering(rng, m):
    """Each column serves three rows that are near each other."""
    n = 2 * m
    rows = (np.repeat(np.arange(n) // 2, 3) + rng.integers(8, size=3 * n)) % m
    A = sp.csc_array((rng.uniform(0.5, 2, 3 * n), (rows, np.repeat(np.arange(n), 3))), (m, n))
    return sj.Problem(rng.uniform(1, 2, n), A + sp.eye_array(m, n), rng.uniform(1, 2, m), None)


def ours(problem, lines, are_rows):
    """Yield the objective of the first solve, and of each round."""
    solver, (m, n) = sj.Solver(problem), problem.A.shape
    yield solver.solve().objective
    for number, (index, values) in enumerate(lines, 1):
        line = np.zeros(n if are_rows else m)
        line[index] = values
        solver.add_rows(line, 4.0, None) if are_rows else solver.add_cols(1.0, line)
        result = solver.solve()
        if number % PURGE_EVERY == 0 and are_rows:
            solver.delete_rows(m + np.flatnonzero(result.row_activity[m:] > 4.0 + 1e-6))
        elif number % PURGE_EVERY == 0:
            solver.delete_cols(n + np.flatnonzero(result.reduced_costs[n:] > 1e-6))
        yield result.objective


def highs(problem, lines, are_rows):
    solver, (m, n) = load_highs(problem), problem.A.shape
    solver.run()
    yield solver.getInfo().objective_function_value
    for number, (index, values) in enumerate(lines, 1):
        if are_rows:
            solver.addRow(4.0, np.inf, LENGTH, index, values)
        else:
            solver.addCol(1.0, 0.0, np.inf, LENGTH, index, values)
        solver.run()
        objective = solver.getInfo().objective_function_value
        if number % PURGE_EVERY == 0 and are_rows:
            gone = m + np.flatnonzero(np.array(solver.getSolution().row_value[m:]) > 4.0 + 1e-6)
            solver.deleteRows(len(gone), gone)
        elif number % PURGE_EVERY == 0:
            gone = n + np.flatnonzero(np.array(solver.getSolution().col_dual[n:]) > 1e-6)
            solver.deleteCols(len(gone), gone)
        yield objective


def take_turns(loops):
    """Return the seconds of each, without its first solve. So both meet the same noise."""
    seconds, objectives = np.zeros(len(loops)), [[next(loop)] for loop in loops]
    while objectives[0]:
        if not np.allclose(*objectives, rtol=1e-7):
            raise SystemExit(f"the objectives differ: {objectives}")
        turns = [timed(partial(list, islice(loop, PURGE_EVERY))) for loop in loops]
        objectives, spent = zip(*turns, strict=True)
        seconds += spent
    return seconds


def main(rounds=1000, rows=2000, span=10**9):
    rng = np.random.default_rng(0)
    problem = covering(rng, int(rows))
    for are_rows in True, False:
        size = problem.A.shape[are_rows]
        width, lines = min(int(span), size), []
        for first in rng.integers(size - width + 1, size=int(rounds)):
            index = first + np.sort(rng.choice(width, LENGTH, replace=False))
            lines.append((index, rng.uniform(0.5, 2, LENGTH)))
        list(ours(problem, lines[:50], are_rows))  # loads the kernels
        seconds, peer = take_turns([loop(problem, lines, are_rows) for loop in (ours, highs)])
        kind = "rows" if are_rows else "columns"
        print(f"{kind}: {seconds:.2f} s, highspy {peer:.2f} s, ratio {seconds / peer:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
