"""Loops that add a row, or a column, and solve again, beside highspy.

python benchmarks/additions.py [ROUNDS [SPAN]]

A new line's entries lie within SPAN places. Lines that span the model make each re-solve long.
highspy is stopped once it has taken PATIENCE times as long, and the ratio is then a bound.
"""

import sys
import time

import numpy as np
import scipy.sparse as sp
from peers import load_highs, timed

import simplexjit as sj

ROWS, COLS, LENGTH = 10_000, 20_000, 6
PATIENCE = 2.5


def covering(rng):
    """Each column serves three rows that are near each other."""
    rows = (np.repeat(np.arange(COLS) // 2, 3) + rng.integers(8, size=3 * COLS)) % ROWS
    entries = rng.uniform(0.5, 2, 3 * COLS), (rows, np.repeat(np.arange(COLS), 3))
    A = sp.csc_array(entries, (ROWS, COLS)) + sp.eye_array(ROWS, COLS)
    return sj.Problem(rng.uniform(1, 2, COLS), A, rng.uniform(1, 2, ROWS), None)


def ours(problem, lines, are_rows):
    solver = sj.Solver(problem)
    solver.solve()

    def loop():
        for index, values in lines:
            line = np.zeros(COLS if are_rows else ROWS)
            line[index] = values
            solver.add_rows(line, 4.0, None) if are_rows else solver.add_cols(1.0, line)
            objective = solver.solve().objective
        return objective

    return timed(loop)


def highs(problem, lines, are_rows, limit):
    solver = load_highs(problem)
    solver.run()

    def loop():
        deadline = time.perf_counter() + limit
        for index, values in lines:
            if time.perf_counter() > deadline:
                return None
            if are_rows:
                solver.addRow(4.0, np.inf, LENGTH, index, values)
            else:
                solver.addCol(1.0, 0.0, np.inf, LENGTH, index, values)
            solver.run()
        return solver.getInfo().objective_function_value

    return timed(loop)


def require_equal(own, theirs):
    if not np.isclose(own, theirs, rtol=1e-7):
        raise SystemExit(f"the objectives are {own} and {theirs}")


def main(rounds=1000, span=20):
    rng = np.random.default_rng(0)
    problem = covering(rng)
    for are_rows in True, False:
        size = COLS if are_rows else ROWS
        width, lines = min(int(span), size), []
        for first in rng.integers(size - width + 1, size=int(rounds)):
            index = first + np.sort(rng.choice(width, LENGTH, replace=False))
            lines.append((index, rng.uniform(0.5, 2, LENGTH)))
        own, theirs = ours(problem, lines[:5], are_rows), highs(problem, lines[:5], are_rows, 60)
        require_equal(own[0], theirs[0])
        own, seconds = ours(problem, lines, are_rows)
        theirs, peer = highs(problem, lines, are_rows, PATIENCE * seconds)
        if theirs is not None:
            require_equal(own, theirs)
        kind, bound = "rows" if are_rows else "columns", "below " * (theirs is None)
        print(f"{kind}: {seconds:.2f} s, highspy {peer:.2f} s, ratio {bound}{seconds / peer:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
