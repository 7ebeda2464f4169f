import sys

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import example, sparse_lp

import simplexjit as sj
from simplexjit import compiled, testing

CODES = {"optimal": compiled.OPTIMAL, "infeasible": compiled.INFEASIBLE}
SMALL = sj.Problem([1, 2], [[1, 1]], 1, None)


def edit(own, model, rng):
    """Make one edit in both solvers."""
    m, n, kind = own.num_rows, own.num_cols, rng.integers(7)
    lower = rng.choice([-np.inf, -2.0, 0.0, 1.0])
    upper = rng.choice([np.inf, 1.0, 4.0])
    if kind == 0 and n:
        for solver in own, model:
            solver.set_costs(n // 2, upper if upper < 9 else -1.0)
    elif kind == 1 and n:
        column = int(rng.integers(n))
        own.set_col_bounds(column, lower, upper), model.set_col_bounds(column, lower, upper)
    elif kind == 2 and m:
        row = int(rng.integers(m))
        own.set_row_bounds(row, lower, upper), model.set_row_bounds(row, lower, upper)
    elif kind in (3, 4):
        size = n if kind == 3 else m
        lines = rng.integers(max(size, 1), size=3 * (size > 0))
        values = rng.integers(-3, 4, len(lines)).astype(float)
        dense = np.bincount(lines, values, size)
        if kind == 3:
            own.add_row(lines, values, lower, upper), model.add_rows(dense[None], lower, upper)
        else:
            own.add_col(1, lines, values, lower, upper)
            model.add_cols(1, dense[:, None], lower, upper)
    elif kind == 5 and m:
        own.delete_rows(rows := rng.integers(m, size=2)), model.delete_rows(rows)
    else:
        own.set_basis(rng.permutation(own.get_basis()))


@settings(max_examples=150, deadline=None)
@given(testing.optimal_lps(), st.integers(0, 999))
def test_random_edits_give_the_answers_of_cold_solves(problem, seed):
    own, model, rng = compiled.Solver(problem), sj.Solver(problem), np.random.default_rng(seed)
    for step in range(12):
        edit(own, model, rng)
        own = own.copy() if step == 6 else own
        if rng.random() < 0.7:
            lp, status = model.problem, own.solve()
            cold = sj.solve(lp)
            assert status == CODES.get(cold.status.value, compiled.UNBOUNDED)
            if status == compiled.OPTIMAL:
                assert own.objective == pytest.approx(cold.objective, abs=1e-7)
                assert np.allclose(lp.c - lp.A.T @ own.row_duals, own.reduced_costs)
                assert np.allclose(lp.A @ own.x, own.row_activity)


@pytest.mark.parametrize(
    "call",
    [lambda own: own.set_costs(2, 1), lambda own: own.set_costs(0, np.nan),
     lambda own: own.set_col_bounds(-1, 0, 1), lambda own: own.set_row_bounds(0, 5, np.nan),
     lambda own: own.add_row([0, 2], [1, 1], 5, 5), lambda own: own.add_row([0], [1], 5, np.nan),
     lambda own: own.add_col(np.inf, [0], [1], 0, 1), lambda own: own.delete_rows([0, 1]),
     lambda own: own.set_basis([9, 9, 9]), lambda own: own.add_row([0.5], [1], 5, 5)],
)  # fmt: skip
def test_a_bad_edit_changes_nothing(call):
    own = compiled.Solver(SMALL)
    with pytest.raises((IndexError, ValueError)):
        call(own)
    assert (own.solve(), own.objective, own.num_rows, own.num_cols) == (compiled.OPTIMAL, 1, 1, 2)


@numba.njit(parallel=True)
def costs_of_caps(solver, caps):
    costs = np.empty(len(caps))
    for k in numba.prange(len(caps)):
        own = solver.copy()
        own.set_col_bounds(0, 0, caps[k])
        own.add_row(np.array([1]), np.array([1.0]), 0, np.inf)
        costs[k] = own.objective if own.solve(cutoff=9.0) == compiled.OPTIMAL else own.x[0]
    return costs


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_copies_work_in_parallel_and_are_freed():
    def pages():
        with open("/proc/self/statm") as numbers:
            return int(numbers.read().split()[1])

    solver, caps = compiled.Solver(SMALL), np.linspace(0, 1, 5000)
    assert np.allclose(costs_of_caps(solver, caps), 2 - caps)
    before = pages()
    costs_of_caps(solver, caps)
    for _ in range(1000):
        solver.copy().solve()
    assert pages() - before < 2000


def test_limits_and_the_tableau():
    problem = sparse_lp(60, 120)
    own, model = compiled.Solver(problem), sj.Solver(problem)
    assert (own.solve(3), own.iterations) == (compiled.ITERATION_LIMIT, 3)
    assert own.solve() == compiled.OPTIMAL
    status, best = own.get_basis(), own.objective
    model.basis = basis = sj.Basis(status[120:], status[:120])
    tableau, basic, other = sj.Tableau(problem, basis), status.argmin(), status.argmax()
    for solver in own, model:
        assert np.allclose(solver.tableau_row(basic), tableau.row(basic))
        assert np.allclose(solver.tableau_column(other), tableau.column(other))
    own.set_col_bounds(basic, own.x[basic] + 0.5, np.inf)
    worse = best + (-1e-6 if problem.maximize else 1e-6)
    assert own.solve(cutoff=worse) == compiled.OBJECTIVE_LIMIT


@pytest.mark.parametrize(
    ("name", "line"),
    [("branch_and_bound", "worth 25"), ("l_shaped", "costs 26"), ("gomory", "is 40")],
)
def test_the_examples(name, line, capsys):
    example(name)["main"]()
    assert line in capsys.readouterr().out


def test_a_batch_starts_from_one_basis_and_gives_all_duals():
    problem = sparse_lp(150, 300)
    costs = problem.c * np.random.default_rng(0).uniform(1, 1.001, (40, 300))
    data = problem.A, problem.row_lower, problem.row_upper, problem.lower, problem.upper
    batch = sj.solve_batch(costs, *data, maximize=problem.maximize)
    assert batch.iterations[1:].sum() < batch.iterations[0]
    assert np.allclose(costs - batch.row_duals @ problem.A, batch.reduced_costs)
    batch = sj.solve_batch([1, 2], [[1, 1]], [[1], [9]], None, 0, 2, basis=sj.solve(SMALL).basis)
    assert batch.iterations[0] == 0 and np.isnan(batch.farkas[0, 0]) and batch.farkas[1, 0] > 0


def test_a_solver_takes_masks_one_side_and_an_older_basis():
    solver = sj.Solver(SMALL)
    basis, other = solver.solve().basis, solver.copy()
    solver.set_col_bounds(np.array([True, False]), upper=0.5)
    solver.add_rows([0, 1], None, 5)
    solver.basis = basis
    assert (solver.solve().objective, other.solve().objective) == (1.5, 1)
    assert solver.problem.lower.tolist() == [0, 0]
