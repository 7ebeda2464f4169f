"""The built-in crashes against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from support import sparse_lp

import simplexjit as sj
from simplexjit import testing

BASIC = sj.Basis.BASIC


def crashed(problem, crash):
    result = sj.solve(problem, crash=crash, method="primal", presolve=False, iteration_limit=0)
    assert result.stats.repairs == 0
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
