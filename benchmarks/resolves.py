"""Flux variability: minimise 300 fluxes in turn, with growth held at 90% of its optimum.

python benchmarks/resolves.py iJO1366.mps.gz
"""

import sys

import numpy as np
import swiglpk as glp
from peers import load_glpk, timed

import simplexjit as sj

FLUXES = 300
REPEATS = 5


def with_growth_held(problem):
    (growth,) = np.flatnonzero(problem.c)
    lower = problem.lower.copy()
    lower[growth] = 0.9 * sj.solve(problem).x[growth]
    return problem.replace(c=np.zeros(problem.num_cols), lower=lower, maximize=False)


def ours(problem):
    solver = sj.Solver(problem)
    solver.solve()

    def minimise(column):
        solver.set_costs(column, 1.0)
        value = solver.solve().objective
        solver.set_costs(column, 0.0)
        return value

    return minimise


def glpk(problem):
    lp, control = load_glpk(problem), glp.glp_smcp()
    glp.glp_init_smcp(control)
    glp.glp_simplex(lp, control)

    def minimise(column):
        glp.glp_set_obj_coef(lp, column + 1, 1.0)
        glp.glp_simplex(lp, control)
        value = glp.glp_get_obj_val(lp)
        glp.glp_set_obj_coef(lp, column + 1, 0.0)
        return value

    return minimise


def sweep(prepare, problem, columns):
    minimise = prepare(problem)
    return timed(lambda: np.array([minimise(column) for column in columns]))


def main(path):
    problem = with_growth_held(sj.read(path))
    spread = np.linspace(0, problem.num_cols - 1, FLUXES).astype(int).tolist()
    for label, columns in ("the first fluxes", range(FLUXES)), ("evenly spread fluxes", spread):
        runs = [[sweep(s, problem, columns) for s in (ours, glpk)] for _ in range(REPEATS)]
        own, theirs = (min(run[side][1] for run in runs) for side in (0, 1))
        difference = np.abs(runs[0][0][0] - runs[0][1][0]).max()
        print(f"{label}: {1e3 * own:.1f} ms, GLPK {1e3 * theirs:.1f} ms, ratio {own / theirs:.2f}, "
              f"largest difference {difference:.1e}")  # fmt: skip


if __name__ == "__main__":
    main(sys.argv[1])
