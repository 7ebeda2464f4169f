"""Depth-first branch and bound, all in compiled code."""

import numba
import numpy as np

import simplexjit as sj
from simplexjit import compiled


@numba.njit
def search(solver, integers, lower, upper, best):
    """Return the greatest objective within these bounds, or `best` if that is greater."""
    if solver.solve(cutoff=best) != compiled.OPTIMAL or solver.objective <= best:
        return best
    x = solver.x
    distance = np.abs(x[integers] - np.round(x[integers]))
    if distance.max() < 1e-6:
        return solver.objective
    j, basis = integers[distance.argmax()], solver.get_basis()
    before = lower[j], upper[j]
    for bounds in ((before[0], np.floor(x[j])), (np.ceil(x[j]), before[1])):
        lower[j], upper[j] = bounds
        solver.set_col_bounds(j, lower[j], upper[j])
        solver.set_basis(basis)
        best = search(solver, integers, lower, upper, best)
    lower[j], upper[j] = before
    solver.set_col_bounds(j, lower[j], upper[j])
    return best


def main():
    weights = [[5, 7, 4, 3, 6], [2, 1, 5, 4, 3]]
    problem = sj.Problem(
        [8, 11, 6, 4, 9], weights, None, [16, 10], upper=1, maximize=True, integrality=1
    )
    solver, integers = (
        compiled.Solver(problem, relax_integers=True),
        problem.integrality.nonzero()[0],
    )
    best = search(solver, integers, problem.lower.copy(), problem.upper.copy(), -np.inf)
    print(f"the best load is worth {best:.6g}")


if __name__ == "__main__":
    main()
