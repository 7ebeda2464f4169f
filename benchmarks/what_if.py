"""Parametric paths beside cold solves, and two objectives in turn beside HiGHS's own mode.

    python benchmarks/what_if.py FOLDER

The costs, and then the rows' bounds, move by up to a tenth of themselves. The cold solves are timed
at five of the breakpoints, and scaled up to all. The second objective is the sum of the bounded
columns' distances from their lower bounds, with random weights.
"""

import math
import statistics
import sys
import warnings
from pathlib import Path

import highspy
import numpy as np
from peers import best_times, load_highs, timed

import simplexjit as sj

NUM_COLD = 5


def path_ratio(problem, keyword, direction):
    path, seconds = timed(lambda: sj.parametric(problem, **{keyword: direction}))
    if len(path.breakpoints) < NUM_COLD:
        return math.nan
    cold = []
    for k in np.linspace(0, len(path.breakpoints) - 2, NUM_COLD).astype(int):
        step = path.breakpoints[k] * direction
        changes = (
            {"c": problem.c + step}
            if keyword == "costs"
            else {"row_lower": problem.row_lower + step, "row_upper": problem.row_upper + step}
        )
        moved = problem.replace(**changes)
        result, time = timed(lambda moved=moved: sj.solve(moved))
        if not math.isclose(result.objective, path.objectives[k], rel_tol=1e-6, abs_tol=1e-6):
            print(f"{problem.name}: {path.objectives[k]} on the path, {result.objective} cold")
        cold.append(time)
    return seconds / (statistics.mean(cold) * len(path.breakpoints))


def in_highs(problem, objectives):
    solver = load_highs(problem)
    solver.setOptionValue("blend_multi_objectives", False)
    for place, costs in enumerate(objectives):
        objective = highspy.HighsLinearObjective()
        objective.weight, objective.offset, objective.priority = 1.0, 0.0, -place
        objective.coefficients, objective.abs_tolerance, objective.rel_tolerance = costs, 0.0, 0.0
        solver.addLinearObjective(objective)
    return timed(solver.run)[1]


def lexicographic_ratio(problem, rng):
    objectives = [problem.c, rng.random(problem.num_cols) * np.isfinite(problem.lower)]
    (result,), (ours,) = best_times([lambda: sj.solve_lexicographic(problem, objectives)], 2)
    if result.status is not sj.Status.OPTIMAL:
        print(f"{problem.name}: {result.message}")
    return ours / min(in_highs(problem, objectives) for _ in range(1 + (ours < 0.1)))


def main(folder):
    warnings.simplefilter("ignore", sj.FormatWarning)
    rng, rows = np.random.default_rng(0), []
    sj.parametric(sj.Problem([1, 2], [[1, 1]], 1, None), costs=[1, 0], span=(0, 3))  # to load
    for path in sorted(Path(folder).iterdir()):
        problem = sj.read(path)
        sides = np.where(np.isfinite(problem.row_upper), problem.row_upper, problem.row_lower)
        moving = {"costs": problem.c, "row_bounds": np.nan_to_num(sides, neginf=0)}
        ratios = [
            path_ratio(problem, keyword, own * rng.uniform(-0.1, 0.1, len(own)))
            for keyword, own in moving.items()
        ]
        rows.append([*ratios, lexicographic_ratio(problem, rng)])
        print(f"{path.name:20}" + "".join(f"{own:9.3f}" for own in rows[-1]), flush=True)
    for label, ratios in zip(("costs", "bounds", "in turn"), np.transpose(rows), strict=True):
        ratios = ratios[~np.isnan(ratios)]
        mean = statistics.geometric_mean(ratios)
        print(f"{label}: {mean:.3f} on {len(ratios)} models, and {ratios.max():.2f} at worst")


if __name__ == "__main__":
    main(*sys.argv[1:])
