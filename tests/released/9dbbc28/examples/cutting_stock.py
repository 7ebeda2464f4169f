"""Column generation for the LP bound of cutting stock (Gilmore and Gomory, 1961)."""

import numpy as np

import simplexjit as sj

ROLL = 100
WIDTHS = np.array([47, 33, 29, 18, 11])
DEMANDS = np.array([60, 140, 95, 210, 80])


def best_pattern(prices):
    """Solve the knapsack: the most valuable way to cut one roll."""
    value, pattern = np.zeros(ROLL + 1), np.zeros((ROLL + 1, len(WIDTHS)))
    for room in range(1, ROLL + 1):
        for item in np.flatnonzero(room >= WIDTHS):
            rest = room - WIDTHS[item]
            if value[rest] + prices[item] > value[room]:
                value[room], pattern[room] = value[rest] + prices[item], pattern[rest]
                pattern[room, item] += 1
    return value[ROLL], pattern[ROLL]


def fewest_rolls():
    solver = sj.Solver(sj.Problem(1, np.diag(ROLL // WIDTHS), DEMANDS, None))
    while True:
        result = solver.solve()
        value, pattern = best_pattern(result.row_duals)
        if value <= 1 + 1e-6:
            return result
        solver.add_cols(1, pattern)  # the next solve goes on with the primal method


if __name__ == "__main__":
    print(f"at least {fewest_rolls().objective:.3f} rolls")
