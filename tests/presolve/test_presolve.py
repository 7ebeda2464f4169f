"""Each reduction is planted in random LPs, is shown to fire, and must be undone exactly."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import block_diag
from support import benchmark_module

import simplexjit as sj
from simplexjit import testing
from simplexjit.course.driver import begin
from simplexjit.course.plan import plan_for
from simplexjit.jit import OwnedArena
from simplexjit.linalg.alarm import Alarm
from simplexjit.presolve import workspace
from simplexjit.presolve.dominated_columns import undo_forcing_column, undo_tight_row
from simplexjit.presolve.driver import presolve
from simplexjit.presolve.fixed_columns import undo_fixed_column
from simplexjit.presolve.mergers import undo_merger
from simplexjit.presolve.moved_bounds import undo_moved_bounds
from simplexjit.presolve.redundant_rows import undo_dropped_row, undo_forcing_row
from simplexjit.presolve.substitution import undo_substitution
from simplexjit.simplex.job import run_slices, store_end
from simplexjit.transforms.presolving import expand_solution

INF = np.inf


class Plot:
    """A dense LP, feasible at x = 1, that no reduction applies to until one is planted."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.A, self.c = self.entries((5, 6)), self.entries(6)
        activity = self.A.sum(axis=1)
        self.rows = [(a - self.rng.random(), a + self.rng.random()) for a in activity]
        self.cols = [(0.0, 2.0)] * 6

    def entries(self, shape):
        return self.rng.uniform(0.5, 2, shape) * self.rng.choice([-1, 1], shape)

    def on(self, count):
        return np.where(np.arange(self.A.shape[1]) < count, self.entries(self.A.shape[1]), 0.0)

    def row(self, entries, below, above):
        self.A = np.vstack((self.A, entries))
        self.rows.append((np.sum(entries) - below, np.sum(entries) + above))

    def col(self, entries, cost, lower, upper):
        entries = np.pad(np.array(entries, float), (0, len(self.A) - len(entries)))
        self.A, self.c = np.column_stack((self.A, entries)), np.append(self.c, cost)
        self.rows = [(lo + a, up + a) for (lo, up), a in zip(self.rows, entries, strict=True)]
        self.cols.append((lower, upper))

    def open_rows(self, count):
        self.rows[:count] = [(lower, INF) for lower, _ in self.rows[:count]]

    def close_row(self):
        self.rows[0] = (self.A[0].sum(),) * 2

    def problem(self):
        sign = self.rng.choice([-1, 1])
        bounds = *np.transpose(self.rows), *np.transpose(self.cols)
        return sj.Problem(sign * self.c, self.A, *bounds, maximize=bool(sign < 0))


def forcing_row(p):
    entries = p.on(3)
    p.cols[:3] = [(1, 2) if entry > 0 else (0, 1) for entry in entries[:3]]
    p.row(entries, INF, 0)


def absolute_value(p):
    entries = p.on(4)
    p.row(entries, INF, 0)
    p.row(-entries, INF, 0)
    p.col([0] * 5 + [-1, -1], 1, 0, INF)


PLANTS = {
    "empty row": lambda p: p.row(p.on(0), 1, 1),
    "singleton row": lambda p: p.row(p.on(1), 0.1, 0.1),
    "redundant row": lambda p: p.row(p.on(4), 20, 20),
    "forcing row": forcing_row,
    "duplicate row": lambda p: p.row(p.entries(1) * p.A[0], 0.3, 0.3),
    "tight row": lambda p: (p.open_rows(2), p.col([-1, 2], -1, 0, INF)),
    "empty column": lambda p: p.col([], p.entries(1), -1, 3),
    "fixed column": lambda p: p.col(p.entries(5), 2, 1, 1),
    "dual fixing": lambda p: (p.open_rows(2), p.col([-1, -2], 1, 0, 4)),
    "dominated column": lambda p: (p.open_rows(2), p.col([1], 1, 0, INF), p.col([1, -1], 3, 0, 4)),
    "forcing column": lambda p: (p.open_rows(2), p.col([1, 2], 0, 0, INF)),
    "slack column": lambda p: p.col(p.entries(1), 0, 0.8, 1.2),
    "free singleton": lambda p: (p.close_row(), p.col(p.entries(1), 2, -100, 100)),
    "duplicate column": lambda p: p.col(-2 * p.A[:, 0], -2 * p.c[0], 0.5, 1.5),
    "doubleton equation": lambda p: p.row(p.on(2), 0, 0),
    "substitution": lambda p: (p.close_row(), p.col(p.entries(3), 2, -INF, INF)),
    "implied bound": lambda p: (p.row(abs(p.on(3)), INF, 0), p.col([0] * 5 + [-1], 1, -9, 9)),
    "absolute value": absolute_value,
}


STEPS = {
    **dict.fromkeys(["empty row", "redundant row", "duplicate row"], undo_dropped_row),
    **dict.fromkeys(["empty column", "fixed column"], undo_fixed_column),
    **dict.fromkeys(["dual fixing", "dominated column"], undo_fixed_column),
    **dict.fromkeys(["slack column", "duplicate column"], undo_merger),
    **dict.fromkeys(["free singleton", "doubleton equation", "substitution"], undo_substitution),
    "singleton row": undo_moved_bounds,
    "forcing row": undo_forcing_row,
    "forcing column": undo_forcing_column,
    "tight row": undo_tight_row,
}


def presolved(problem):
    arena = OwnedArena()
    return presolve(arena, arena, problem._model, plan_for(sj.Params()).settings, Alarm())


def steps_of(problem):
    """Return the undo of each step that presolve has recorded, in their order."""
    pre, kinds = presolved(problem), []
    undos = {undo.address: undo for undo in STEPS.values()}
    address = pre.last_step
    while address:
        kinds.insert(0, undos[(step := workspace.Step(address)).undo])
        address = step.previous
    return kinds


def is_freed(problem, column):
    """Tell whether presolve has taken a bound from it."""
    pre = presolved(problem)
    return pre.lower[column] < problem.lower[column] or pre.upper[column] > problem.upper[column]


def assert_postsolve_keeps_the_equations(problem):
    """Later steps read the values and reduced costs, which the verifier would compute again."""
    solver, plan = sj.Solver(problem), plan_for(sj.Params())
    course, job = solver._engine.course, solver._engine.job
    begin(course, plan.settings)
    if course.reduction.is_open:
        run_slices(course.running)
        store_end(course.running, True)
        expand_solution(course.reduction)
        (x, activity), (d, y) = (
            np.split(vector, [problem.num_cols])
            for vector in (job.solution.value, job.solution.reduced_cost)
        )
        assert activity == pytest.approx(problem.A @ x, abs=1e-9)
        assert d == pytest.approx(job.model.cost - problem.A.T @ y, abs=1e-9)


def assert_undone_exactly(problem):
    assert_postsolve_keeps_the_equations(problem)
    result = testing.assert_agrees(problem, sj.Params(presolve=True))
    assert result.stats.cleanup_iterations == result.stats.fallbacks == 0
    solver = sj.Solver(problem)
    solver.solve()
    job = solver._engine.job  # has a state if the answer had to be computed again from its basis
    assert job.has_state == (presolved(problem).num_removed == 0)
    again = sj.solve(problem, sj.Params.glpk(verbosity=0), basis=result.basis)
    assert (again.status, again.iterations) == (sj.Status.OPTIMAL, 0)
    assert again.x == pytest.approx(result.x, abs=1e-7)
    assert again.row_duals == pytest.approx(result.row_duals, abs=1e-7)


@pytest.mark.parametrize("name", PLANTS)
@settings(max_examples=30)
@given(seed=st.integers(0, 10**6))
def test_reduction(name, seed):
    plot = Plot(seed)
    assert steps_of(plot.problem()) == []
    PLANTS[name](plot)
    problem = plot.problem()
    assert STEPS[name] in steps_of(problem) if name in STEPS else is_freed(problem, 6)
    assert_undone_exactly(problem)


@settings(max_examples=400)
@given(testing.optimal_lps(10, 10) | testing.degenerate_lps(10, 10))
def test_postsolve_gives_a_valid_basis(problem):
    result = testing.assert_agrees(problem, sj.Params(presolve=True))
    again = sj.solve(problem, sj.Params.glpk(verbosity=0), basis=result.basis)
    assert (again.status, again.iterations) == (sj.Status.OPTIMAL, 0)


def test_auto_presolves_only_a_cold_solve():
    plot = Plot(0)
    PLANTS["singleton row"](plot)
    problem = plot.problem()
    cold = sj.solve(problem)
    warm = sj.solve(problem, basis=cold.basis)
    assert (cold.params.presolve, cold.stats.presolved_rows) == (True, 5)
    assert (warm.params.presolve, warm.stats.presolved_rows) == (False, 6)


@pytest.mark.parametrize("size", [1000, 10_000])
def test_work_is_linear_on_a_chain_under_a_dense_row(size):
    from scipy.sparse import diags_array, vstack

    chain = diags_array([1.0, -1.0], offsets=[0, 1], shape=(size - 1, size))
    A = vstack((chain, np.arange(1.0, size + 1)[None]))
    limits = np.append(np.zeros(size - 1), 1.0)
    pre = presolved(sj.Problem(1, A, limits, limits))
    assert pre.reduced.num_rows == 0
    assert pre.work <= 20 * A.nnz


@pytest.mark.parametrize(
    "family", ["falling_bounds", "long_equation", "long_chain", "many_duplicates"]
)
def test_work_is_linear_and_far_from_its_budget(family):
    problem, _ = getattr(benchmark_module("growth"), family)(np.random.default_rng(0), 20_000)
    pre = presolved(problem)
    assert pre.work < pre.work_limit / 10


def test_a_row_that_is_idle_only_through_a_chain_of_others():
    A = [[1, -1, 0, 0], [0, 1, -1, 0], [0, 0, 1, 1], [1, 2, 0, -1]]
    problem = sj.Problem([-1, 0.2, -0.3, -1], A, [-1, -1, 1, None], [1, 1, 2, 50])
    vectors = (np.tile(v, 800) for v in (problem.row_lower, problem.row_upper))
    problem = sj.Problem(np.tile(problem.c, 800), block_diag([problem.A] * 800), *vectors)
    assert steps_of(problem).count(undo_dropped_row) == 800
    assert_undone_exactly(problem)


@pytest.mark.parametrize("capacity", [2, 2000, 2e6])
def test_a_large_bound_is_seen_to_be_implied(capacity):
    A = [[-1, 1, 1], [1, 2, -1], [1, -1, 3]]
    problem = sj.Problem([-2, 1, 1], A, [0, -0.5, -0.5], [0, 1, 1.5], 0, [capacity, 1, 1])
    assert steps_of(problem).count(undo_substitution) == 1


def test_a_column_that_is_left_with_one_entry_bounds_the_dual_of_its_row():
    plot = Plot(0)
    plot.open_rows(2)
    plot.col([1], 1, 0, INF)
    plot.col([1, -1], 3, 0, 4)
    plot.row(np.append(np.zeros(5), [1e-3, 1, 0]), 2, INF)  # redundant, but examined after row 0
    assert undo_fixed_column in steps_of(plot.problem())
