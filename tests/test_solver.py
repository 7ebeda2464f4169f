import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from support import benchmark_module, same_numbers, sparse_lp

import simplexjit as sj
from simplexjit import testing
from simplexjit.course.answer import evaluate

SMALL, INDEX = st.integers(-4, 4), st.integers(0, 100)
BOUNDS = st.tuples(st.integers(-6, 2), st.integers(0, 9), st.integers(0, 4)).map(
    lambda t: (-np.inf if t[2] in (1, 3) else t[0], np.inf if t[2] in (2, 3) else t[0] + t[1])
)
ENTRIES = st.lists(SMALL, min_size=60, max_size=60)


class Editing(RuleBasedStateMachine):
    """The same edits are made to plain arrays, which SciPy solves afresh."""

    @initialize(problem=testing.optimal_lps(5, 5), params=testing.built_in_params())
    def start(self, problem, params):
        self.solver, self.first = sj.Solver(problem, params), problem
        self.c, self.A = problem.c.copy(), problem.A.toarray()
        self.rows = np.column_stack((problem.row_lower, problem.row_upper))
        self.cols = np.column_stack((problem.lower, problem.upper))

    def expected(self):
        return sj.Problem(
            self.c, self.A, *self.rows.T, *self.cols.T, self.first.offset, self.first.maximize
        )

    @precondition(lambda self: len(self.cols))
    @rule(j=INDEX, cost=SMALL)
    def set_cost(self, j, cost):
        self.solver.set_costs(j % len(self.c), cost)
        self.c[j % len(self.c)] = cost

    @precondition(lambda self: len(self.cols))
    @rule(j=INDEX, bounds=BOUNDS)
    def set_col_bounds(self, j, bounds):
        self.solver.set_col_bounds([j % len(self.c)], *bounds)
        self.cols[j % len(self.c)] = bounds

    @precondition(lambda self: len(self.rows))
    @rule(i=INDEX, bounds=BOUNDS)
    def set_row_bounds(self, i, bounds):
        self.solver.set_row_bounds(i % len(self.A), *bounds)
        self.rows[i % len(self.A)] = bounds

    @rule(entries=ENTRIES, bounds=BOUNDS)
    def add_row(self, entries, bounds):
        row = np.array([entries[: len(self.c)]])
        self.solver.add_rows(row, *bounds)
        self.A, self.rows = np.vstack((self.A, row)), np.vstack((self.rows, bounds))

    @rule(cost=SMALL, entries=ENTRIES, bounds=BOUNDS)
    def add_col(self, cost, entries, bounds):
        column = np.array([entries[: len(self.A)]]).T
        self.solver.add_cols(cost, column, *bounds)
        self.A, self.cols = np.hstack((self.A, column)), np.vstack((self.cols, bounds))
        self.c = np.append(self.c, cost)

    @precondition(lambda self: len(self.rows))
    @rule(i=INDEX)
    def delete_row(self, i):
        i %= len(self.A)
        self.solver.delete_rows(i)
        self.A, self.rows = np.delete(self.A, i, 0), np.delete(self.rows, i, 0)

    @precondition(lambda self: len(self.cols))
    @rule(j=INDEX)
    def delete_col(self, j):
        j %= len(self.c)
        self.solver.delete_cols(j)
        self.A, self.cols, self.c = (
            np.delete(self.A, j, 1),
            np.delete(self.cols, j, 0),
            np.delete(self.c, j),
        )

    @precondition(lambda self: len(self.cols))
    @rule(j=INDEX, status=st.integers(1, 5))
    def set_status(self, j, status):
        self.solver.set_col_status(j % len(self.c), status)

    @rule()
    def stop_early(self):
        assert self.solver.solve(iteration_limit=1).iterations <= 1

    @rule()
    def solve(self):
        problem, result = self.expected(), self.solver.solve()
        status, objective = testing.scipy_reference(problem)
        assert result.status is status
        assert status is not sj.Status.OPTIMAL or result.objective == pytest.approx(
            objective, abs=1e-7
        )
        assert sj.check(problem, result).ok

    @invariant()
    def holds_the_edited_problem(self):
        assert same_numbers(self.solver.problem, self.expected())

    def teardown(self):
        if hasattr(self, "solver"):
            self.solve()


TestEditing = Editing.TestCase
TestEditing.settings = settings(max_examples=80, stateful_step_count=30)


def named_solver():
    problem = sparse_lp(30, 50).replace(
        row_names=[f"r{i}" for i in range(30)], col_names=[f"x{j}" for j in range(50)]
    )
    solver = sj.Solver(problem, presolve=False)
    return solver, solver.solve()


def test_auto_follows_the_edit_and_keeps_the_factors():
    solver, first = named_solver()
    j = int(np.argmax(first.x))
    solver.set_costs(f"x{j}", 10)
    result = solver.solve()
    assert result.params.method == "primal" and 0 < result.iterations < first.iterations
    solver.set_col_bounds(["x0", 1], 0.1, None)
    assert solver.solve().params.method == "dual"
    solver.set_costs(0, solver.problem.c[0] + 1e-3)
    assert solver.solve().stats.factorisations == 0
    solver.add_rows(np.ones(50), None, 30, names=["cap"])
    assert solver.solve().params.method == "dual"
    solver.add_cols(1, np.ones(31))
    assert solver.solve().params.method == "primal"
    assert (solver.problem.row_names[-1], solver.problem.col_names[-1]) == ("cap", "x50")


@pytest.mark.parametrize(
    "edit",
    [
        lambda s: s.set_costs([0, 50], 1),
        lambda s: s.set_costs(-1, 1),
        lambda s: s.set_costs(0.5, 1),
        lambda s: s.set_costs([0, 1], [1, np.nan]),
        lambda s: s.set_col_bounds(["x0", "nobody"], 0, 1),
        lambda s: s.set_row_bounds([0, 1], 0, [1, 2, 3]),
        lambda s: s.add_rows(np.ones((1, 49)), 0, 1),
        lambda s: s.add_cols(np.inf, np.ones(30)),
        lambda s: s.delete_rows(np.array([0, 30])),
        lambda s: s.set_row_status(0, 9),
        lambda s: setattr(s, "basis", sj.Basis([1], [2])),
    ],
)
def test_a_rejected_edit_changes_nothing(edit):
    solver, first = named_solver()
    before = solver.problem
    with pytest.raises((ValueError, TypeError)):
        edit(solver)
    assert same_numbers(solver.problem, before) and solver.basis == first.basis
    assert solver.solve().iterations == 0


def test_the_bounds_decide_a_stored_status():
    solver = sj.Solver(
        sj.Problem(0, np.ones((1, 5)), 0, 1, [None, 0, None, 1, 0], [None, None, 0, 1, 1])
    )
    assert solver.basis is None
    for asked, boxed in (sj.Basis.AT_UPPER, 3), (sj.Basis.FREE, 2):
        solver.set_col_status(range(5), asked)
        assert list(solver.basis.cols) == [4, 2, 3, 5, boxed]


def test_copies_are_independent_and_warm():
    solver, first = named_solver()
    for twin in pickle.loads(pickle.dumps(solver)), copy.deepcopy(solver):
        assert twin.solve().iterations == 0
        twin.set_costs(0, -5)
        assert solver.solve().objective == pytest.approx(first.objective)


def test_one_solver_on_two_threads():
    solver, _ = named_solver()

    def work(j):
        solver.set_col_bounds(j, 0, 2)
        return solver.solve().status

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(work, list(range(50)) * 6)) == {sj.Status.OPTIMAL}
    assert sj.check(solver.problem, solver.solve()).ok


def test_a_callback_cannot_edit_its_solver():
    solver, _ = named_solver()
    with pytest.raises(RuntimeError, match="callback"):
        solver.solve(callback=lambda _: solver.delete_rows(0))
    assert solver.solve().status is sj.Status.OPTIMAL


def test_memory_does_not_grow_with_re_solves():
    solver, _ = named_solver()
    rng, job, sizes = np.random.default_rng(0), solver._engine.job, []
    for count in range(2000):
        solver.set_costs(range(50), rng.random(50))
        solver.solve(pricing=["pse", "devex"][count % 2], scaling=count % 50 > 0)
        sizes.append(job.arena.capacity + job.rule_arena.capacity)
    assert max(sizes) == max(sizes[:200])


def test_additions_wait_and_keep_the_state():
    problem = sparse_lp(30, 40)
    solver, rng = sj.Solver(problem, presolve=False), np.random.default_rng(0)
    solver.solve()
    rows, cols = rng.uniform(0, 900, (3, 40)), rng.uniform(0, 1e-3, (33, 2))
    for k, row in enumerate(rows):
        solver.add_rows(row, 9000, None, names=["cut"] if k == 1 else None)
    assert solver._held.problem is problem
    solver.add_cols([1e-4, 1e-4], cols, upper=5)
    assert solver.problem.row_names[29:] == ("r29", "r30", "cut", "r32")
    assert solver._engine.job.has_state
    assert np.array_equal(
        solver.problem.A.toarray(), np.hstack((np.vstack((problem.A.toarray(), rows)), cols))
    )
    warm, cold = solver.solve(), sj.solve(solver.problem)
    assert warm.objective == pytest.approx(cold.objective) and warm.iterations < cold.iterations


def test_a_refined_point_is_not_refined_again_for_new_costs_that_keep_the_basis():
    """Round-off from the bounds of 1e3 drowns the small rows, as in flux models."""
    for seed in range(1000):
        rng = np.random.default_rng(seed)
        A = rng.normal(size=(12, 20)) * (rng.random((12, 20)) < 0.25)
        A *= 10.0 ** rng.integers(-6, 1, A.shape)
        solver = sj.Solver(sj.Problem(rng.normal(size=20), A, 0, 0, -1e3, 1e3), presolve=False)
        first = solver.solve(pricing="steepest")  # on which some of these seeds need refinement
        if first.stats.escalations == ("refinement",):
            solver.set_costs(np.arange(20), 2 * solver.problem.c)
            again = solver.solve()
            assert np.array_equal(again.x, first.x) and sj.check(solver.problem, again).ok
            if again.stats.escalations == ():
                return
    pytest.fail("every refined point was refined again")


@pytest.mark.parametrize("are_rows", [True, False])
def test_added_and_deleted_lines_keep_the_pricing_weights(are_rows):
    """They are then those that the rule's definition gives, in the old reference space."""
    problem, rng = sparse_lp(30, 70), np.random.default_rng(1)
    solver = sj.Solver(problem, method="dual" if are_rows else "primal", pricing="steepest")
    solver.basis = sj.solve(problem).basis
    result = solver.solve()
    if are_rows:
        solver.delete_rows(np.flatnonzero(result.basis.rows == sj.Basis.BASIC)[:2])
        solver.add_rows(rng.random(70), None, 1e3)
    else:
        solver.delete_cols(np.flatnonzero(result.basis.cols != sj.Basis.BASIC)[:5])
        solver.add_cols(1e3, rng.random(30))
    edited, state = solver.problem, solver._engine.job.state
    scale, basic, n = np.asarray(state.scale), np.asarray(state.basic), edited.num_cols
    full = np.hstack((edited.A.toarray(), -np.eye(edited.num_rows))) * scale / scale[n:, None]
    inverse, weight = np.linalg.inv(full[:, basic]), np.asarray(state.candidates.weight)
    assert state.has_weights
    if are_rows:
        assert weight[: len(basic) - 1] == pytest.approx((inverse**2).sum(axis=1)[:-1])
    else:
        old = np.setdiff1d(range(len(scale)), [*basic, n - 1])
        assert weight[old] == pytest.approx(1 + ((inverse @ full[:, old]) ** 2).sum(axis=0))


def test_a_warm_primal_is_priced_by_the_sketch():
    solver = sj.Solver(sj.Problem([1, 2], [[1, 1]], 1, None))
    solver.solve()
    solver.add_cols(0.5, [1])
    assert solver.solve(pricing="textbook").params.pricing == "textbook"
    solver.add_cols(0.25, [1])
    assert solver.solve().params.pricing == "sketch"
    solver.set_costs(0, 0.1)
    assert solver.solve().params.pricing == "sketch"


def test_crossed_bounds_are_found_although_the_state_has_taken_them():
    solver = sj.Solver(sj.Problem([1, 2], [[1, 1]], 1, None), presolve=False)
    solver.solve()
    solver.set_col_bounds(1, 3, 2)
    engine = solver._engine
    evaluate(engine.course, engine.plan.settings)
    assert solver.solve().code is sj.ReturnCode.EBOUND


def cuts(rng, count, size):
    for _ in range(count):
        line = np.zeros(size)
        line[rng.choice(size, 6, replace=False)] = rng.uniform(0.5, 2, 6)
        yield line


def test_a_short_resolve_and_the_way_back_to_its_basis_need_no_new_factors():
    problem = benchmark_module("loops").lot_sizing(300, np.random.default_rng(0))
    solver = sj.Solver(problem, presolve=False)
    root, factorisations = solver.solve(), 0
    branches = np.flatnonzero((problem.upper == 1) & (abs(root.x - 0.5) < 0.45))[:8].tolist()
    for column in branches:
        solver.set_col_bounds(column, 1, 1)
        child = solver.solve()
        assert child.objective == pytest.approx(sj.solve(solver.problem).objective)
        solver.set_col_bounds(column, 0, 1)
        solver.basis = root.basis
        factorisations += solver._engine.counters.factorisations
        assert solver.solve().iterations == 0 and solver.basis == root.basis
    assert len(branches) == 8 and factorisations <= 1


def test_arrays_that_a_kernel_refuses_get_the_usual_checks():
    solver, lines = sj.Solver(sj.Problem([1, 2], [[1, 1]], 1, None)), np.arange(2)
    solver.set_col_bounds(lines.astype(np.int32), np.zeros(2, int), np.array([0.25, 1e30]))
    with pytest.raises(ValueError, match=r"upper\[1\] is NaN"):
        solver.set_col_bounds(lines, np.ones(2), np.array([1, np.nan]))
    with pytest.raises(IndexError, match="no column 2"):
        solver.set_costs(lines + 1, np.zeros(2))
    assert solver.solve().objective == 1.75 and solver.problem.upper[1] == np.inf


def test_degenerate_resolves_keep_the_point_and_still_prove_it():
    """A flow that can only be zero has many bases, and each new cost needs another."""
    rng = np.random.default_rng(0)
    A = rng.integers(-2, 3, (15, 40)) * (rng.random((15, 40)) < 0.3)
    solver = sj.Solver(sj.Problem(0, np.vstack((A, np.ones(40))), 0, 0, 0, 9), presolve=False)
    pivots = 0
    for column in range(40):
        solver.set_costs(column, -1.0 - column)
        result = solver.solve()
        pivots += result.iterations
        assert not result.x.any() and sj.check(solver.problem, result).ok
        assert solver.basis == result.basis
    assert pivots > 20


@pytest.mark.parametrize("vector", ["basic_value", "reduced_cost"])
def test_values_that_have_drifted_never_reach_an_answer(vector):
    """A re-solve's first claim rests on updated values, so only the gate stands in their way."""
    solver = sj.Solver(sparse_lp(80, 120))
    for upper in 0.3, 0.2, 0.1:
        solver.set_col_bounds(int(np.argmax(solver.solve().x)), 0, upper)
        if upper == 0.1:
            np.asarray(getattr(solver._engine.job.state, vector))[:] *= 1.01
    result = solver.solve()
    assert sj.check(solver.problem, result).ok
    assert result.objective == pytest.approx(sj.solve(solver.problem).objective, rel=1e-10)


def test_a_mixture_of_edits_takes_the_pivots_of_the_method_that_it_chooses():
    """Reduced costs from before a deletion would need shifts, and then a clean-up."""
    problem, counts = sparse_lp(150, 300), []
    for method in "auto", "dual":
        solver = sj.Solver(problem, pricing="steepest")
        first = solver.solve(method="dual")
        for _ in range(2):  # the second time, the state has been through a re-solve
            solver.delete_rows(np.flatnonzero(first.basis.rows == sj.Basis.BASIC)[:3])
            solver.add_rows(first.x > 0, None, 0.9 * first.x.sum())
            first = solver.solve(method=method)
            assert first.stats.cleanup_iterations == 0
        counts.append(first.iterations)
    assert counts[0] == counts[1]
