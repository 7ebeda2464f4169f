"""Loops that add cuts or columns through `Solver`, over the time of highspy without its presolve.

Each loop is run once and recorded, so that both solvers get the same edits and must agree.
"""

import numpy as np
import peers
import scipy.sparse as sp
from loops import packing

import simplexjit as sj


class Recorded:
    """A `Solver` that notes its calls on a tape."""

    def __init__(self, problem, tape):
        self.problem, self.solver, self.tape = problem, sj.Solver(problem), tape

    def __getattr__(self, name):
        def call(*arguments):
            self.tape.append((self, name, arguments))
            return getattr(self.solver, name)(*arguments)

        return call


def sddp(size, rng, tape, stages=6, rounds=25):
    """The columns are each reservoir's level, release and spill, three plants, and the future."""
    one, water = sp.eye_array(size), np.arange(size)
    passed_on = one - sp.eye_array(size, k=-1)
    power = rng.uniform(0.5, 1.5, (1, size)), np.array([[1, 1, 1, 0]])
    A = sp.block_array([[one, passed_on, passed_on, None], [None, power[0], None, power[1]]])
    costs, sides = [0] * 3 * size + [10, 40, 500, 1], [0] * size + [18 * size]
    upper = [*np.repeat([60, 25, np.inf], size), 3 * size, 4 * size, np.inf, np.inf]
    lps = [Recorded(sj.Problem(costs, A, sides, sides, 0, upper), tape) for _ in range(stages)]
    inflows = rng.uniform(0, 24 / size**0.7, (stages, 5, size))

    def solve(stage, level, case):
        lps[stage].set_row_bounds(water, *[level + inflows[stage, case]] * 2)
        return lps[stage].solve()

    for _ in range(rounds):
        levels = [np.full(size, 20.0)]
        for stage in range(stages - 1):
            levels.append(solve(stage, levels[-1], rng.integers(5)).x[:size])
        for stage in range(stages - 1, 0, -1):
            cases = [solve(stage, levels[stage], case) for case in range(5)]
            slope = np.mean([case.row_duals[:size] for case in cases], axis=0)
            least = np.mean([case.objective for case in cases]) - slope @ levels[stage]
            lps[stage - 1].add_rows(np.r_[-slope, np.zeros(2 * size + 3), 1], least, np.inf)


def l_shaped(size, rng, tape, cases=20, rounds=30):
    """Capacities are bought first, and then serve random demands."""
    one, ones = sp.eye_array(size), np.ones((1, size))
    A = sp.block_array([[sp.kron(one, ones), None], [sp.kron(ones, one), one]])
    costs = np.append(rng.uniform(1, 10, size * size), np.full(size, 30))
    rows, demands = np.arange(2 * size), rng.uniform(0, 10, (cases, size))
    second = Recorded(sj.Problem(costs, A, 0, np.inf), tape)
    first = Recorded(
        sj.Problem([*rng.uniform(2, 6, size), 1], np.ones((1, size + 1)), 0, None), tape
    )
    for _ in range(rounds):
        capacity, results = first.solve().x[:size], []
        for demand in demands:
            second.set_row_bounds(rows, np.r_[0 * demand - np.inf, demand], np.r_[capacity, demand])
            results.append(second.solve())
        slope = np.mean([result.row_duals[:size] for result in results], axis=0)
        least = np.mean([result.objective for result in results]) - slope @ capacity
        first.add_rows(np.append(-slope, 1), least, np.inf)


def gomory(size, rng, tape, rounds=12, cuts=10):
    """Mixed-integer cuts, in which every non-basic variable counts as continuous."""
    lp = Recorded(packing(size, rng), tape)
    for _ in range(rounds):
        result, A, found = lp.solve(), lp.solver.problem.A, []
        x, status = result.x, np.append(result.basis.cols, result.basis.rows)
        side = np.where(status == sj.Basis.AT_UPPER, -1, 1)
        for j in [j for j in np.argsort(abs(x - 0.5))[:cuts].tolist() if 0.01 < x[j] < 0.99]:
            rates = side * lp.tableau_row(j)
            weight = side * np.maximum(rates / (1 - x[j]), -rates / x[j])
            cut = weight[: len(x)] + weight[len(x) :] @ A
            found.append(np.where(abs(cut) > 1e-6, cut, 0))
        lp.add_rows(np.array(found), 1 + np.array(found) @ x, np.inf)
    lp.solve()


def column_generation(size, rng, tape, rounds=400):
    """Cutting stock, with patterns from a greedy knapsack."""
    widths, demand = rng.integers(50, 500, size), rng.integers(5, 100, size)
    lp = Recorded(sj.Problem(1, sp.eye_array(size), demand, None), tape)
    for _ in range(rounds):
        worth, pattern = lp.solve().row_duals * rng.uniform(0.95, 1, size), np.zeros(size)
        for item in np.argsort(-worth / widths):
            pattern[item] = (1000 - pattern @ widths) // widths[item]
        lp.add_cols(1.0, pattern)


class Highs:
    def __init__(self, problem):
        self.highs = peers.load_highs(problem)
        self.highs.setOptionValue("presolve", "off")

    def solve(self):
        self.highs.run()
        solution = self.highs.getSolution()
        self.x, self.row_duals = np.array(solution.col_value), np.array(solution.row_dual)
        self.objective = self.highs.getObjectiveValue()
        return self

    def set_row_bounds(self, rows, lower, upper):
        self.highs.changeRowsBounds(len(rows), rows, lower, upper)

    def add_rows(self, A, lower, upper):
        for row, least in zip(np.atleast_2d(A), np.atleast_1d(lower), strict=True):
            self.highs.addRow(least, upper, len(index := row.nonzero()[0]), index, row[index])

    def add_cols(self, cost, column):
        self.highs.addCol(cost, 0, np.inf, len(index := column.nonzero()[0]), index, column[index])

    def tableau_row(self, variable):
        position = variable % self.highs.getNumRow()  # its basis may be another
        return self.highs.getReducedRow(position), self.highs.getBasisInverseRow(position)


def replay(tape, kind):
    solvers = {lp: kind(lp.problem) for lp in {lp for lp, *_ in tape}}
    calls = [(getattr(solvers[lp], name), name, arguments) for lp, name, arguments in tape]

    def objectives():
        for call, name, arguments in calls:
            answer = call(*arguments)
            if name == "solve":
                yield answer.objective

    return peers.timed(lambda: list(objectives()))


LOOPS = (sddp, 4), (sddp, 30), (l_shaped, 20), (gomory, 40), (gomory, 200), (column_generation, 200)

if __name__ == "__main__":
    for loop, size in LOOPS:
        loop(size, np.random.default_rng(size), tape := [])
        runs = [[replay(tape, kind) for kind in (sj.Solver, Highs)] for _ in range(5)]
        assert np.allclose(runs[0][0][0], runs[0][1][0], 1e-6)
        own, theirs = (min(run[side][1] for run in runs) for side in (0, 1))
        print(
            f"{loop.__name__:18}{size:4}: highspy {1e3 * theirs:6.1f} ms, ratio {own / theirs:.2f}"
        )
