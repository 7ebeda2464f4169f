"""The built-in crashes against their definitions."""

import numpy as np
import pytest
import swiglpk
from hypothesis import given
from support import needs_models, public_model, references, sparse_lp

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


def test_a_column_with_two_open_entries_does_not_extend_the_triangle():
    """Columns 0 and 1 are preferred, being free, but together they are a full block."""
    problem = sj.Problem(0, [[1, 1, 1, 0], [1, 2, 0, 1]], 1, 1, [None, None, 0, 0], None)
    assert is_triangular(crashed(problem, "triangular")[1])


def test_each_closed_equation_lets_the_triangle_grow():
    problem = sj.Problem(0, np.tril(np.ones((6, 6))), 1, 1)
    assert (crashed(problem, "triangular")[0].cols == BASIC).all()


@pytest.mark.parametrize("seed", range(5))
def test_the_triangular_basis_of_many_equations_is_triangular(seed):
    problem = sparse_lp(60, 100, seed)
    assert is_triangular(crashed(problem.replace(row_upper=problem.row_lower), "triangular")[1])


@pytest.mark.parametrize("crash", ["triangular", "bixby"])
def test_crashes_replace_fixed_variables_and_prefer_free_columns(crash):
    basis, _ = crashed(sj.Problem(0, [[1, 1, 1]], 1, 1, [0, None, 0], [1, None, None]), crash)
    assert list(basis.cols == BASIC) == [False, True, False]
    problem = sparse_lp(60, 100)
    is_equation = problem.row_lower == problem.row_upper
    assert np.mean(crashed(problem, crash)[0].rows[is_equation] == BASIC) < 0.5


def dual_crash(problem):
    return sj.solve(problem, sj.Params.textbook(method="dual", crash="dual", iteration_limit=0))


def test_the_dual_crash_takes_the_column_of_the_dual_ratio_test():
    problem = sj.Problem([3, 4, 5], [[1, 2, 2]], 1, None)
    assert list(dual_crash(problem).basis.cols == BASIC) == [False, True, False]
    assert not (dual_crash(problem.replace(upper=0.4)).basis.cols == BASIC).any()


@pytest.mark.parametrize("seed", range(10))
def test_the_dual_crash_is_triangular_and_dual_feasible_and_raises_the_objective(seed):
    problem = sparse_lp(60, 100, seed)
    problem = problem.replace(c=abs(problem.c), lower=0, upper=None, maximize=False)
    result = dual_crash(problem)
    is_basic = np.append(result.basis.cols, result.basis.rows) == BASIC
    assert is_triangular(np.hstack((problem.A.toarray(), -np.eye(60)))[:, is_basic])
    assert is_basic[:100].sum() >= 5 and result.objective > problem.offset
    is_inequality = problem.row_lower < problem.row_upper
    side = np.where(result.basis.rows == sj.Basis.AT_UPPER, -1, 1)
    assert (
        result.reduced_costs.min() > -1e-9
        and (side * result.row_duals)[is_inequality].min() > -1e-9
    )


def bixby_and_glpks(problem, path):
    sj.write(problem.replace(row_names=None, col_names=None, name=""), path)
    swiglpk.glp_term_out(swiglpk.GLP_OFF)
    lp = swiglpk.glp_create_prob()
    assert swiglpk.glp_read_mps(lp, swiglpk.GLP_MPS_FILE, None, str(path)) == 0
    swiglpk.glp_cpx_basis(lp)
    theirs = [swiglpk.glp_get_col_stat(lp, j + 1) == BASIC for j in range(problem.num_cols)]
    own = sj.solve(problem, sj.Params.textbook(crash="bixby", iteration_limit=0))
    return own.basis.cols == BASIC, np.array(theirs)


def test_bixbys_second_test_takes_a_row_that_is_touched():
    assert (crashed(sj.Problem(0, [[1, 0], [0.5, 1]], 1, 1), "bixby")[0].cols == BASIC).all()


def test_bixbys_basis_is_glpks(tmp_path):
    for seed in range(60):
        problem = sparse_lp(15, 25, seed, per_column=2 + seed % 3)
        sizes = 10.0 ** np.random.default_rng(seed).integers(-3, 1, problem.A.shape)
        lower = np.where(np.arange(25) % 7 == 0, -np.inf, -(np.arange(25) % 3))
        problem = problem.replace(A=problem.A.toarray() * sizes, lower=lower)
        own, theirs = bixby_and_glpks(problem, tmp_path / "a.mps")
        assert np.array_equal(own, theirs), seed


@needs_models
def test_bixbys_basis_has_the_size_of_glpks_on_netlib(tmp_path):
    models = (public_model("netlib", row["name"]) for row in references("netlib"))
    counts = np.array([[b.sum() for b in bixby_and_glpks(p, tmp_path / "a.mps")] for p in models])
    assert np.count_nonzero(abs(counts[:, 0] - counts[:, 1]) <= 0.05 * counts[:, 1]) >= 90
