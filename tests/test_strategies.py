"""The built-in strategies against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from support import CRASHES, METHODS, sparse_lp

import simplexjit as sj
from simplexjit import testing

BASIC = sj.Basis.BASIC


def snapshots(problem, **params):
    """Return the basis, the weights and the statuses after each pivot."""
    solver = sj.Solver(problem, presolve=False, scaling=False, log_every=1, **params)
    shots = []

    def look(_):
        state = solver._engine.job.state
        if not state.is_cleanup:
            shots.append(
                [np.array(a) for a in (state.basic, state.candidates.weight, state.status)]
            )

    assert solver.solve(callback=look).status is sj.Status.OPTIMAL
    assert len(shots) > 20
    return shots


@pytest.mark.parametrize("crash", CRASHES)
@pytest.mark.parametrize("pricing", ["steepest", "pse"])
@pytest.mark.parametrize("method", METHODS)
def test_updated_weights_equal_fresh_ones(method, pricing, crash):
    problem = sparse_lp(40, 70, seed=2)
    full = np.hstack((problem.A.toarray(), -np.eye(40)))
    shots = snapshots(problem, method=method, pricing=pricing, crash=crash)
    was_basic = shots[0][2] == BASIC
    for basic, weight, status in shots:
        squares = np.linalg.solve(full[:, basic], full) ** 2
        if method == "primal":
            counts = ~was_basic if pricing == "pse" else np.ones(110, bool)
            fresh, where = counts + counts[basic] @ squares, status != BASIC
        else:
            counts = was_basic if pricing == "pse" else np.arange(110) >= 70
            fresh, where = squares @ counts, np.arange(40)
        assert weight[where] == pytest.approx(fresh[where], rel=1e-5, abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_devex_weights_start_at_one_and_differ_from_projected_ones(method):
    problem = sparse_lp(40, 70, seed=2)
    devex, pse = (snapshots(problem, method=method, pricing=name) for name in ("devex", "pse"))
    assert (devex[0][1][:40] == 1).all()
    assert all((weight[:40] >= 1).all() for _, weight, _ in devex)
    assert any((weight[:40] > 1).any() for _, weight, _ in devex)
    assert not np.allclose(devex[15][1], pse[15][1])


def first_pivot(problem, **params):
    return sj.solve(
        problem, presolve=False, scaling=False, crash="standard", trace=True, **params
    ).trace[0]


def test_textbook_takes_the_largest_and_bland_the_first():
    primal = sj.Problem([-1, -3, -2], [[1, 1, 1]], None, 1)
    assert first_pivot(primal, method="primal", pricing="textbook")["entering"] == 1
    assert first_pivot(primal, method="primal", pricing="bland")["entering"] == 0
    dual = sj.Problem([1, 1, 1], np.eye(3), [1, 3, 2], None)
    assert first_pivot(dual, method="dual", pricing="textbook")["leaving"] == 3 + 1
    assert first_pivot(dual, method="dual", pricing="bland")["leaving"] == 3 + 0


def test_harris_takes_the_larger_pivot_of_a_near_tie():
    problem = sj.Problem([-1], [[0.01], [1]], None, [0.01, 1 + 1e-8])
    assert first_pivot(problem, method="primal", ratio_test="textbook")["leaving"] == 1
    assert first_pivot(problem, method="primal", ratio_test="harris")["leaving"] == 2


def test_the_long_step_passes_breakpoints():
    common = {"presolve": False, "crash": "standard"}
    knapsack = sj.Problem(np.arange(1, 11), np.ones((1, 10)), 7.5, None, 0, 1)
    assert sj.solve(knapsack, method="dual", ratio_test="long-step", **common).iterations == 1
    assert sj.solve(knapsack, method="dual", ratio_test="harris", **common).iterations > 1
    ladder = sj.Problem([1], np.ones((6, 1)), np.arange(1, 7), None)
    assert sj.solve(ladder, method="primal", ratio_test="long-step", **common).iterations == 1
    assert sj.solve(ladder, method="primal", ratio_test="harris", **common).iterations == 6


def crashed(problem, crash):
    result = sj.solve(problem, crash=crash, method="primal", presolve=False, iteration_limit=0)
    is_basic = np.append(result.basis.cols, result.basis.rows) == BASIC
    B = np.hstack((problem.A.toarray(), -np.eye(problem.num_rows)))[:, is_basic]
    assert B.shape[0] == B.shape[1]
    assert B.size == 0 or np.linalg.matrix_rank(B) == len(B)
    return result.basis, B


def is_triangular(B):
    while len(B):
        singletons = np.flatnonzero(np.count_nonzero(B, axis=0) == 1)
        if len(singletons) == 0:
            return False
        B = np.delete(np.delete(B, np.flatnonzero(B[:, singletons[0]]), 0), singletons[0], 1)
    return True


@given(testing.lps(10, 10))
def test_crashes_keep_their_promises(problem):
    assert (crashed(problem, "standard")[0].rows == BASIC).all()
    for crash in "triangular", "bixby":
        basis, B = crashed(problem, crash)
        assert (basis.rows[problem.row_lower < problem.row_upper] == BASIC).all()
        assert (basis.cols[problem.lower == problem.upper] != BASIC).all()
        assert crash == "bixby" or is_triangular(B)


@pytest.mark.parametrize("crash", ["triangular", "bixby"])
def test_crashes_replace_fixed_variables_and_prefer_free_columns(crash):
    basis, _ = crashed(sj.Problem(0, [[1, 1, 1]], 1, 1, [0, None, 0], [1, None, None]), crash)
    assert list(basis.cols == BASIC) == [False, True, False]
    problem = sparse_lp(60, 100)
    is_equation = problem.row_lower == problem.row_upper
    assert np.mean(crashed(problem, crash)[0].rows[is_equation] == BASIC) < 0.5


@pytest.mark.parametrize(
    ("costs", "row_lower", "method"),
    [
        (np.ones(20), 1, "dual"),  # dual feasible
        (-np.ones(20), None, "primal"),  # only primal feasible
        (-np.ones(20), 1, "dual"),  # neither
        (np.eye(20)[0], 1, "primal"),  # few costs
    ],
)
def test_auto_chooses_the_method_from_the_model(costs, row_lower, method):
    A = np.random.default_rng(0).uniform(0.5, 1, (3, 20))
    result = sj.solve(sj.Problem(costs, A, row_lower, 5), presolve=False)
    assert (result.params.method, result.status) == (method, sj.Status.OPTIMAL)
