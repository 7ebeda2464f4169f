"""Time the twins of solvable LPs: what a model becomes while someone is still working on it.

    python benchmarks/twins.py MODEL... [--only KIND...] [--peers]

A MODEL is a file, or the name of a generated one. A cold twin is timed against its model. A warm
twin starts from the model's optimal basis, and is timed against its own cold solve. With `--peers`
the twins without an optimum are timed against the best of HiGHS's two methods instead. Each time
has 20 ms added.
"""

import argparse
import collections
import statistics
import warnings
from pathlib import Path

import applications
import numpy as np
import peers
import scipy.sparse as sp
from models import GENERATED

import simplexjit as sj

FLOOR, MOST_TIMES = 0.02, 5


def edited(problem, edit):
    edit(solver := sj.Solver(problem))
    return solver.problem


def typing_error(lp, x, rng):
    column = int(np.argmax(x))
    upper = np.where(np.arange(len(x)) == column, 2 * x[column] + 1, lp.upper)
    row = np.eye(1, len(x), column)
    return edited(lp.replace(upper=upper), lambda own: own.add_rows(row, upper[column] + 1, None))


def tight_budget(lp, x, rng):
    most = lp.c @ x - 0.02 * abs(lp.c * x).sum() - 0.01
    return edited(lp, lambda own: own.add_rows(lp.c, None, most))


def contradiction(lp, x, rng):
    """A new row is the sum of 30 others, and must stay below what their bounds add up to."""
    sign = np.isfinite(lp.row_lower) - 1.0 * np.isinf(lp.row_lower) * np.isfinite(lp.row_upper)
    rows = rng.permutation(np.flatnonzero(sign))[:30]
    least = sign[rows] @ np.where(sign > 0, lp.row_lower, lp.row_upper)[rows]
    row = sign[rows] @ lp.A.tocsr()[rows]
    return edited(lp, lambda own: own.add_rows(row, None, least - 1 - 0.01 * abs(least)))


def shortage(lp, x, rng):
    """The columns' upper bounds are too small for most models. A network stays one."""
    most = rng.uniform(0.3, 1, len(x)) * np.where(x > 0, x, 1e-3 * abs(x).mean())
    return lp.replace(upper=most.clip(lp.lower, lp.upper))


def resale(lp, x, rng):
    j = rng.choice(np.flatnonzero(x if x.any() else x + 1))
    both, price = sp.hstack([lp.A[:, [j]], -lp.A[:, [j]]]), lp.c[j]
    return edited(lp, lambda own: own.add_cols([price, -price - 0.01 * (1 + abs(price))], both))


def no_costs(lp, x, rng):
    return lp.replace(c=0)


def other_units(lp, x, rng):
    unit = 10.0 ** rng.integers(-1, 2, len(x))
    A = lp.A @ sp.diags_array(unit)
    return lp.replace(c=lp.c * unit, A=A, lower=lp.lower / unit, upper=lp.upper / unit)


def dense_column(lp, x, rng):
    return edited(lp, lambda own: own.add_cols(abs(lp.c).sum(), rng.random(lp.num_rows)))


def dependent_rows(lp, x, rng):
    first, second = rng.integers(lp.num_rows, size=(2, lp.num_rows // 20 + 1))
    sums = (own[first] + own[second] for own in (lp.A.tocsr(), lp.row_lower, lp.row_upper))
    return edited(lp, lambda own: own.add_rows(*sums))


def free_columns(lp, x, rng):
    is_freed = (x > lp.lower + 1e-3) & (x < lp.upper - 1e-3) & (rng.random(len(x)) < 0.2)
    lower, upper = np.where(is_freed, -np.inf, lp.lower), np.where(is_freed, np.inf, lp.upper)
    return lp.replace(lower=lower, upper=upper)


def moved_to(lp, x, point):
    shift = lp.A @ (point.clip(lp.lower, lp.upper) - x)
    return lp.replace(row_lower=lp.row_lower + shift, row_upper=lp.row_upper + shift)


def prices(lp, x, rng):
    return lp.replace(c=lp.c * rng.uniform(1, 1.3, len(x)))


def demand(lp, x, rng):
    return moved_to(lp, x, x * rng.uniform(0.7, 1.3, len(x)))


def next_year(lp, x, rng):
    point = x * rng.uniform(0, 2, len(x)) + rng.normal(0, abs(x).mean(), len(x))
    return moved_to(lp.replace(c=lp.c * rng.uniform(1, 4, len(x))), x, point)


UNSOLVABLE = typing_error, tight_budget, contradiction, shortage, resale
COLD = *UNSOLVABLE, no_costs, other_units, dense_column, dependent_rows, free_columns
WARM = prices, demand, next_year


def load(name):
    makers = {family.__name__: family for group in GENERATED.values() for family in group}
    with warnings.catch_warnings(action="ignore"):
        lp = applications.generate(makers[name]) if name in makers else sj.read(name)
    return lp.replace(c=-lp.c if lp.maximize else lp.c, maximize=False, integrality=None)


def seconds_of(problem, limit=None, **options):
    result = sj.solve(problem, time_limit=limit, **options)
    is_sound = result.status is sj.Status.TIME_LIMIT or sj.check(problem, result).ok
    return result.stats.time + FLOOR if is_sound else np.nan


def ratio(kind, twin, first, against_peers):
    own = first.stats.time + FLOOR
    if kind in WARM:
        cold = seconds_of(twin)
        return seconds_of(twin, MOST_TIMES * cold, basis=first.basis) / cold
    seconds = seconds_of(twin, MOST_TIMES * own)
    if against_peers:
        own = FLOOR + min(peers.highs(twin, 5 * seconds, way)[-1] for way in ("simplex", "ipm"))
    return seconds / own


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="+")
    parser.add_argument("--only", nargs="*")
    parser.add_argument("--peers", action="store_true")
    options, ratios = parser.parse_args(), collections.defaultdict(list)
    kinds = UNSOLVABLE if options.peers else COLD + WARM
    kinds = [kind for kind in kinds if not options.only or kind.__name__ in options.only]
    print(f"{'':22} seconds", *(f"{kind.__name__[:8]:>8}" for kind in kinds))
    for name in options.models:
        problem = load(name)
        sj.solve(problem, iteration_limit=50)
        first = sj.solve(problem)
        for kind in kinds:
            twin = kind(problem, first.x, np.random.default_rng(0))
            ratios[kind].append(ratio(kind, twin, first, options.peers))
        cells = (f"{ratios[kind][-1]:8.2f}" for kind in kinds)
        print(f"{Path(name).name[:22]:22} {first.stats.time:7.3f}", *cells, flush=True)
    for title, summary in ("geometric mean", statistics.geometric_mean), ("worst", np.max):
        print(f"{title:30}", *(f"{summary(ratios[kind]):8.2f}" for kind in kinds))


if __name__ == "__main__":
    main()
