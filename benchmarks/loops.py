"""Dives that change one bound at a time, over the time of highspy without its presolve.

Each dive rounds fractional columns at random, until the LP is integral or infeasible. The dives
are recorded first, so that all solvers get the same changes.
"""

import statistics

import numba
import numpy as np
import peers
import scipy.sparse as sp

import simplexjit as sj
from simplexjit import compiled

NODES, DEPTH = 400, 25
SIZES = 15, 60, 300, 1500


def packing(rows, rng):
    """Each item takes room in five knapsacks that are near each other."""
    items = np.repeat(np.arange(2 * rows + 30), 5)
    sacks = (items // 2 + rng.integers(15, size=len(items))) % rows
    A = sp.csc_array((rng.integers(1, 30, len(items)), (sacks, items)))
    return sj.Problem(-rng.integers(1, 50, A.shape[1]), A, None, 0.4 * A.sum(axis=1), upper=1)


def lot_sizing(rows, rng):
    """Products share a machine, and each run needs a set-up. The set-ups come first."""
    periods = min(12, rows // 5)
    size = periods * max((rows - periods) // (2 * periods), 2)
    demand, one = rng.integers(5, 60, size), sp.eye_array(size)
    carry = sp.kron(sp.eye_array(size // periods), sp.eye_array(periods, k=-1)) - one
    machine = sp.kron(np.ones((1, size // periods)), sp.eye_array(periods))
    A = sp.block_array([[None, one, carry], [-200 * one, one, None], [10 * machine, machine, None]])
    lower = np.append(demand, np.full(size + periods, -np.inf))
    upper = np.concatenate([demand, np.zeros(size), np.full(periods, 70 * size / periods)])
    costs = np.concatenate([rng.integers(50, 400, size), rng.integers(1, 6, 2 * size)])
    return sj.Problem(costs, A, lower, upper, upper=np.repeat([1, np.inf, np.inf], size))


def fixed_charges(rows, rng):
    """A flow pays for each arc that it opens. The openings come first."""
    nodes = max(rows // 5, 3)
    tails = np.tile(np.arange(nodes), 4)
    heads = (tails + np.append(np.ones(nodes, int), rng.integers(1, nodes, 3 * nodes))) % nodes
    one, supply = sp.eye_array(4 * nodes), rng.integers(-20, 21, nodes)
    supply[0] -= supply.sum()
    ends = sp.eye_array(nodes, format="csc")
    A = sp.block_array([[None, ends[:, tails] - ends[:, heads]], [-abs(supply).sum() * one, one]])
    lower, upper = (np.append(supply, np.full(4 * nodes, side)) for side in (-np.inf, 0))
    costs = np.append(rng.integers(100, 900, 4 * nodes), rng.integers(1, 20, 4 * nodes))
    return sj.Problem(costs, A, lower, upper, upper=np.repeat([1, np.inf], 4 * nodes))


def recorded_dives(problem, rng):
    """Return rows of a column, its new bounds, and whether a solve follows."""
    solver, changes, binary = sj.Solver(problem), [], problem.upper == 1
    while sum(change[3] for change in changes) < NODES:
        result, fixed = solver.solve(), []
        while result.status is sj.Status.OPTIMAL and len(fixed) < DEPTH:
            if not len(open_ := np.flatnonzero(binary & (abs(result.x - 0.5) < 0.5 - 1e-6))):
                break
            fixed.append(column := int(rng.choice(open_)))
            changes.append((column, side := float(rng.integers(2)), side, True))
            solver.set_col_bounds(column, side, side)
            result = solver.solve()
        solver.set_col_bounds(fixed, 0, 1)
        changes += [(column, 0.0, 1.0, False) for column in fixed]
    return changes


@numba.njit
def dive_compiled(solver, changes):
    total = 0.0
    for column, lower, upper, is_solved in changes:
        solver.set_col_bounds(int(column), lower, upper)
        if is_solved and solver.solve() == compiled.OPTIMAL:
            total += solver.objective
    return total


def dive(set_bounds, solve, changes):
    total = 0.0
    for column, lower, upper, is_solved in changes:
        set_bounds(column, lower, upper)
        total += solve() if is_solved else 0.0
    return total


def ratios_for(family, rows):
    problem = family(rows, rng := np.random.default_rng(rows))
    fast, solver, highs = compiled.Solver(problem), sj.Solver(problem), peers.load_highs(problem)
    highs.setOptionValue("presolve", "off")
    table = np.array(changes := recorded_dives(problem, rng))

    def run_ours():
        result = solver.solve()
        return result.objective if result.status is sj.Status.OPTIMAL else 0.0

    def run_highs():
        highs.run()
        return highs.getObjectiveValue() if highs.getModelStatus().name == "kOptimal" else 0.0

    totals, seconds = peers.best_times([
        lambda: dive_compiled(fast, table),
        lambda: dive(solver.set_col_bounds, run_ours, changes),
        lambda: dive(highs.changeColBounds, run_highs, changes),
    ], 3)  # fmt: skip
    assert np.allclose(totals, totals[0])
    ratios, each = seconds[:2] / seconds[2], 1e6 * seconds[2] / table[:, 3].sum()
    print(
        f"{family.__name__:14}{problem.num_rows:5} rows: highspy {each:5.0f} µs,", ratios.round(2)
    )
    return ratios


if __name__ == "__main__":
    found = [ratios_for(f, rows) for f in (packing, lot_sizing, fixed_charges) for rows in SIZES]
    print(
        "in @njit {:.2f}, through Solver {:.2f}".format(
            *map(statistics.geometric_mean, np.transpose(found))
        )
    )
