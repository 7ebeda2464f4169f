"""Loops that add a row, or a column, and solve again, beside highspy.

python benchmarks/additions.py [ROUNDS]
"""

import sys

import numpy as np
import scipy.sparse as sp
from peers import load_highs, timed

import simplexjit as sj

ROWS, COLS, LENGTH = 10_000, 20_000, 6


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


def highs(problem, lines, are_rows):
    solver = load_highs(problem)
    solver.run()

    def loop():
        for index, values in lines:
            if are_rows:
                solver.addRow(4.0, np.inf, LENGTH, index, values)
            else:
                solver.addCol(1.0, 0.0, np.inf, LENGTH, index, values)
            solver.run()
        return solver.getInfo().objective_function_value

    return timed(loop)


def main(rounds=1000):
    rng = np.random.default_rng(0)
    problem = covering(rng)
    for are_rows in True, False:
        size = COLS if are_rows else ROWS
        lines = [
            (np.sort(rng.choice(size, LENGTH, replace=False)), rng.uniform(0.5, 2, LENGTH))
            for _ in range(int(rounds))
        ]
        ours(problem, lines[:2], are_rows)
        (own, seconds), (theirs, peer) = (run(problem, lines, are_rows) for run in (ours, highs))
        if not np.isclose(own, theirs, rtol=1e-7):
            raise SystemExit(f"the objectives are {own} and {theirs}")
        kind = "rows" if are_rows else "columns"
        print(f"{kind}: {seconds:.2f} s, highspy {peer:.2f} s, ratio {seconds / peer:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
