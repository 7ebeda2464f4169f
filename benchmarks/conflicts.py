"""The time and the size of `conflict`, beside a solve and HiGHS's irreducible set.

    python benchmarks/conflicts.py MODEL...

A model that has an optimum is replaced by its infeasible twins. HiGHS gets `LIMIT` seconds.
"""

import statistics
import sys
from pathlib import Path

import highspy
import numpy as np
import peers
import twins

import simplexjit as sj

LIMIT = 3.0


def irreducible_set(problem):
    """Return its number of bounds, or 0 if HiGHS has found none in time, and the seconds."""
    highs = peers.load_highs(problem)
    highs.setOptionValue("iis_strategy", int(highspy.IisStrategy.kIisStrategyIrreducible))
    highs.setOptionValue("iis_time_limit", LIMIT)
    highs.setOptionValue("time_limit", LIMIT)
    (_, found), seconds = peers.timed(highs.getIis)
    free = int(highspy.IisBoundStatus.kIisBoundStatusFree)
    size = sum(int(bound) > free for bound in (*found.row_bound_, *found.col_bound_))
    return size * (seconds < LIMIT), min(seconds, LIMIT)


def infeasible_lps(path):
    first = sj.solve(problem := twins.load(path))
    if first.status is not sj.Status.OPTIMAL:
        return [problem]
    kinds = twins.typing_error, twins.tight_budget
    made = [kind(problem, first.x, np.random.default_rng(0)) for kind in kinds]
    return [twin for twin in made if sj.solve(twin).status is sj.Status.INFEASIBLE]


if __name__ == "__main__":
    ratios = []
    for path in sys.argv[1:]:
        for problem in infeasible_lps(path):
            calls = [lambda p=problem: sj.solve(p), lambda p=problem: sj.conflict(p)]
            (_, found), (solving, own) = peers.best_times(calls, 2)
            size, theirs = irreducible_set(problem)
            ratios.append((own / solving, own / theirs))
            print(f"{Path(path).name[:22]:22} {len(found.members):6} {size:6}", end=" ")
            print(f"{1e3 * own:8.1f} ms {own / solving:7.1f} {own / theirs:7.3f}", flush=True)
    means = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print("over the solve {:.2f}, over HiGHS {:.3f}".format(*means))
