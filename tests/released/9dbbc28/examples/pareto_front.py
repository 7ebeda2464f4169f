"""The exact Pareto front of cost against emissions, from one parametric solve.

Minimising (1 - t) * cost + t * emissions for t from 0 to 1 visits each corner of the front. At the
two ends one objective has no weight, so it breaks the ties of the other.
"""

import numpy as np

import simplexjit as sj

PLANTS = ["coal", "gas", "wind", "solar", "battery"]
COST, EMISSIONS = np.array([30, 45, 65, 55, 40]), np.array([95, 40, 1, 3, 2])
GRID = sj.Problem(
    COST,
    [[1, 1, 0.6, 1, -1], [1, 1, 0.9, 0, 0.8]],
    row_lower=[100, 70],
    row_upper=None,
    upper=[80, 60, 70, 90, 30],
    row_names=["day", "night"],
    col_names=PLANTS,
)


def pareto_front(problem, first, second):
    """Return its corners, as rows of the two objectives."""
    path = sj.parametric(problem.replace(c=first), costs=second - first, span=(0, 1))
    ends = [
        sj.solve_lexicographic(problem, order).x for order in ([first, second], [second, first])
    ]
    corners = np.array([ends[0], *path.solutions[:-1], ends[1]]) @ np.transpose([first, second])
    return corners[np.append(True, ~np.isclose(corners[1:], corners[:-1]).all(axis=1))]


if __name__ == "__main__":
    for cost, emissions in pareto_front(GRID, COST, EMISSIONS):
        print(f"cost {cost:8.1f}   emissions {emissions:8.1f}")
