from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import simplexjit as sj


def test_an_undiscounted_decision_process_does_not_stall():
    rng, rows = np.random.default_rng(0), np.repeat(np.arange(900), 3)
    weights = rng.random((900, 3))
    weights /= weights.sum(1, keepdims=True)
    places = rows, (rows // 3 + rng.integers(-3, 4, len(rows))) % 300
    A = sp.kron(sp.eye(300), np.ones((3, 1))) - sp.csr_array((weights.ravel(), places))
    problem = sj.Problem(1, A, None, rng.integers(1, 10, 900), None, maximize=True)
    assert sj.solve(problem, iteration_limit=20_000).status is sj.Status.UNBOUNDED


@pytest.mark.parametrize(("module", "name"), [("sympy", "Rational"), ("gmpy2", "mpq")])
def test_other_libraries_rationals_are_exact(module, name):
    third = getattr(pytest.importorskip(module), name)(1, 3)
    assert sj.solve_exact(sj.Problem(1, [[1, 1, 1]], 1, 1, 0, third)).x[0] == Fraction(1, 3)


def test_nearly_singular_integers_within_a_box():
    n = 10**7
    problem = sj.Problem(1, [[-(n + 1), n], [-n, n - 1]], [1, 0], [1, 0], 0, 5 * n)
    assert sj.solve(problem).x.tolist() == [n - 1, n]


def test_ranging_in_mixed_units():
    A = [[1, 1], [3e6, 1e6], [2e-6, 1e-6]]
    problem = sj.Problem([5, 4], A, None, [100, 9e8, 2.5e-4], maximize=True)
    assert np.allclose(sj.ranging(problem, sj.solve(problem)).row_bounds[0], [0, 125])


@pytest.mark.parametrize("rows", [([[1, -1], [1, 1]], [0, None], [0, 2e9]), ([[1, -1]], 0, 0)])
def test_an_unrelated_block_changes_no_answer(rows):
    lp, ones = sj.Problem([10000, -10000.00000005], *rows), np.ones(300)
    A, sides = sp.block_diag([lp.A, np.ones((300, 300))]), np.r_[lp.row_lower, ones]
    beside = sj.solve(sj.Problem(np.r_[lp.c, ones], A, sides, np.r_[lp.row_upper, np.inf * ones]))
    assert beside.status is (alone := sj.solve(lp)).status
    assert beside.objective - 1 == pytest.approx(alone.objective, abs=1e-3)


def test_a_margin_within_the_error_of_a_weight_that_counts_as_zero_is_no_proof():
    first = np.array([3, 0, -4, -2, -1, 0, -1, 1])
    A = np.c_[first, 10**9 * first + [4, 2, 5, 0, 0, -2, 1, 0]]
    sides = [-6, -4, -14, -2, -1, 2, None, None], [-3, -4, -14, -2, None, None, None, 3]
    assert sj.solve(sj.Problem([0, 1], A, *sides, None, [None, 0])).objective == -2
