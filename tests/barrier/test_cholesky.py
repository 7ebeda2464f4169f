"""The ordering and the factors of the barrier method, against their definitions."""

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import splu
from support import sparse_lp

import simplexjit as sj
from simplexjit.barrier import sections, system
from simplexjit.jit import OwnedArena


def analysed(problem, most=1e18):
    solver = sj.Solver(problem, scaling=False, presolve=False, iteration_limit=0)
    solver.solve()
    state, arenas = solver._engine.job.state, (OwnedArena(), OwnedArena())
    return system.analyse(*arenas, state, most), state, arenas, solver


def grid(side):
    path = scipy.sparse.eye(side, side - 1) - scipy.sparse.eye(side, side - 1, -1)
    eye = scipy.sparse.eye(side)
    A = scipy.sparse.hstack([scipy.sparse.kron(eye, path), scipy.sparse.kron(path, eye)])
    return sj.Problem(np.ones(A.shape[1]), A, 1, None)


def with_long_columns(problem):
    long = np.random.default_rng(0).normal(size=(problem.num_rows, 3))
    A = scipy.sparse.hstack([problem.A, long])
    return sj.Problem(np.ones(A.shape[1]), A, 1, None)


@pytest.mark.parametrize(
    "problem",
    [sparse_lp(7, 9), sparse_lp(400, 900), grid(110), with_long_columns(grid(12))],
)
def test_the_factors_solve_the_normal_equations(problem):
    analysis, state, arenas, _solver = analysed(problem)
    own, rng = system.new_system(*arenas, state, analysis, 1), np.random.default_rng(1)
    m, long = problem.num_rows, np.asarray(own.long)
    theta, delta = rng.uniform(0.1, 9, len(own.theta)), rng.uniform(0.1, 1, m)
    rows, diagonal = np.asarray(own.place)[:m], np.asarray(own.diagonal)
    own.theta[:], diagonal[rows], own.factor.round = theta, delta, 1
    diagonal[np.asarray(own.long_place)], own.theta[long] = -1 / theta[long], 0
    for task in range(own.factor.num_tasks):
        system.factorise_part(own, task, 0)
    x, b = np.zeros(len(diagonal)), rng.normal(size=m)
    x[rows] = b
    sections.solve_cholesky(own.sections, own.crew, x)
    A = scipy.sparse.hstack([problem.A, -scipy.sparse.eye(m)], "csc")[:, np.asarray(own.variable)]
    assert A @ (theta * (A.T @ x[rows])) + delta * x[rows] == pytest.approx(b)


def test_a_large_factor_has_sections_that_share_few_supernodes():
    analysis, state, arenas, _solver = analysed(grid(110))
    own = system.new_system(*arenas, state, analysis, 1).sections
    assert len(own.cuts) == 5 and 0 < len(own.shared) < analysis.nodes.count / 20


@pytest.mark.parametrize("problem", [grid(60), sparse_lp(600, 700, per_column=3)])
def test_the_order_fills_in_about_as_much_as_superlu_s_minimum_degree(problem):
    analysis, _, _arenas, _solver = analysed(problem)
    order = np.array(analysis.order)
    K = (abs(problem.A) @ abs(problem.A).T + 99 * scipy.sparse.eye(problem.num_rows)).tocsc()
    options = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    ours = splu(K[order][:, order].tocsc(), "NATURAL", **options).L.nnz
    assert sorted(order) == list(range(problem.num_rows))
    assert ours <= 1.25 * splu(K, "MMD_AT_PLUS_A", **options).L.nnz


def test_long_columns_are_set_apart_and_a_dear_order_is_given_up():
    analysis, _, _arenas, _solver = analysed(with_long_columns(grid(30)))
    assert len(analysis.long) == 3 and analysis.nodes.total_products < 900**3 / 60
    analysis, _, _arenas, _solver = analysed(sparse_lp(400, 900), 1000)
    assert analysis.nodes is None
