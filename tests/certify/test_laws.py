"""The tolerance is kept, whatever else the LP holds and whoever computed its data."""

import pickle
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import LinearConstraint, milp
from support import needs_models, public_model

import simplexjit as sj
from simplexjit import Status, testing
from simplexjit.testing import generators, laws


def in_odd_units(problem, seed):
    rng = np.random.default_rng(seed)
    factors = (rng.uniform(0.3, 3, size) for size in problem.A.shape)
    return generators.rescaled(problem, *factors)


PLAIN = testing.optimal_lps() | testing.degenerate_lps()
LPS = PLAIN | st.builds(in_odd_units, PLAIN, st.integers(0, 999))


@pytest.mark.parametrize("law", testing.LAWS)
@settings(max_examples=60)
@given(LPS, testing.built_in_params() | st.just(sj.Params()))
def test_law(law, problem, params):
    law(problem, params)


@pytest.mark.parametrize("law", testing.LAWS)
def test_each_law_notices_a_solver_that_breaks_it(law, monkeypatch):
    def is_fickle(problem, params):
        """Every other LP is infeasible."""
        calls.append(problem)
        is_strict = len(calls) % 2 == 0
        return sj.solve(problem.replace(lower=2, upper=1) if is_strict else problem, params)

    calls = []
    monkeypatch.setattr(laws, "solve", is_fickle)
    with pytest.raises(AssertionError, match=r"feasib|verdict|INFEASIBLE"):
        law(sj.Problem([1, 2], [[1, 1]], 1, None))


def highs(p):
    rows = LinearConstraint(p.A, p.row_lower, p.row_upper)
    return milp(p.c, constraints=rows, bounds=(p.lower, p.upper)).x


@needs_models
@pytest.mark.parametrize("name", ["afiro", "agg2", "agg3", "ganges", "kb2", "share1b"])
@pytest.mark.parametrize("peer", [None, highs])
def test_an_answer_to_a_public_model_can_be_used_as_data(name, peer):
    testing.assert_reusable(public_model("netlib", name), peer=peer)


@needs_models
@pytest.mark.parametrize("name", ["fffff800", "etamacro", "kb2", "maros"])
def test_bounds_can_be_tightened_over_the_optimal_face(name):
    problem = public_model("netlib", name)
    solver, lower, upper = sj.Solver(problem), problem.lower.copy(), problem.upper.copy()
    solver.add_rows(problem.c, None, solver.solve().objective)
    solver.set_costs(np.arange(problem.num_cols), 0.0)
    for j in np.random.default_rng(0).choice(problem.num_cols, 20, replace=False):
        for sign, side in (1.0, lower), (-1.0, upper):
            solver.set_costs(j, sign)
            result = solver.solve()
            assert result.status is Status.OPTIMAL
            assert "exact arithmetic" not in result.stats.escalations
            side[j] = np.clip(result.x[j], lower[j], upper[j])
            solver.set_col_bounds(j, lower[j], upper[j])
        solver.set_costs(j, 0.0)


NOISE = -3e-10


@pytest.mark.parametrize(
    "problem",
    [
        sj.Problem([1, 0], [[1, -20]], None, 0, [0, NOISE], [None, NOISE]),
        sj.Problem([1, 0], [[1, -2000]], None, 0, [0, NOISE], [None, NOISE]),
        sj.Problem([1, 2], [[1, 0], [1, 1]], [None, 1], [NOISE, 1]),
        sj.Problem([1, 2], [[1, 1]], 1, 1, 0, [NOISE, 1]),
    ],
)
@pytest.mark.parametrize("fields", [{}, {"primal_tol": 1e-6}, {"data_error": 1e-7}])
def test_a_binary_as_a_mip_solver_gave_it(problem, fields):
    result = sj.solve(problem, **fields)
    assert result.status is Status.OPTIMAL and sj.check(problem, result).ok
    assert sj.solve(problem, data_error=0).status is Status.INFEASIBLE


def test_the_lines_of_a_chain_each_give_their_share():
    def chain(gap):
        A = np.eye(11, 10) - np.eye(11, 10, -1)
        return sj.Problem(np.ones(10), A, [1 + gap, *[0] * 9, -1], None, None)

    result = sj.solve(chain(5e-7))
    assert result.status is Status.OPTIMAL and sj.check(chain(5e-7), result).ok
    assert (chain(5e-7).row_lower - chain(5e-7).A @ result.x).max() <= 1e-7
    assert sj.solve(chain(12e-7)).status is Status.INFEASIBLE


def test_columns_keep_their_bounds_if_the_rows_can_give_enough():
    problem = sj.Problem([1, 1], [[1, 1], [1, 1]], [1 + 1.5e-7, None], [None, 1])
    result = sj.solve(problem)
    assert result.status is Status.OPTIMAL and result.x.min() == 0


def test_a_feasible_lp_uses_none_of_the_tolerance():
    problem = sj.Problem([1e9, 1], [[1, 0], [1, 1]], [1e-8, 1], None)
    assert sj.solve(problem).objective == pytest.approx(11)


def test_a_contradiction_stands_beside_a_large_bound():
    s = np.array([0, -2, 2, 0, 0, 2, 3, -1, -1])
    A = [s, s, [1, 2, 0, 0, 2, 3, 1, 0, -1]]
    lower, upper = [0, 0, 0, None, 0, None, 0, 0, 0], [None, None, 3, 4, 3, None, 1e9, None, None]
    cost = [-2, 3, 1, 2, 2, 3, -3, 0, 0]
    problem = sj.Problem(cost, A, [None, 3.00001, 13], [3, None, 13], lower, upper)
    assert sj.solve(problem).status is Status.INFEASIBLE


def test_tiny_units_shrink_the_tolerance_of_their_own_part_alone():
    pico = sj.Problem([1], [[1], [1]], [2e-12, None], [None, 1e-12], 0, 1e-11)
    ordinary = sj.Problem([1], [[1], [1]], [1 + 1e-9, None], [None, 1])
    assert sj.solve(laws._beside(pico, ordinary)).status is Status.INFEASIBLE
    both = laws._beside(pico.replace(row_upper=[None, 3e-12]), ordinary)
    assert sj.solve(both).x == pytest.approx([2e-12, 1], rel=1e-6, abs=0)


def test_integers_are_exact_beside_a_part_that_gives_way():
    exact = sj.Problem([0], [[10**8], [10**8 + 1]], [1, None], [None, 1], None)
    noisy = sj.Problem([1], [[1], [1]], [1 + 1e-9, None], [None, 1])
    for problem in (
        exact,
        laws._beside(noisy, exact),
        laws._beside(noisy, laws._beside(noisy, exact)),
    ):
        assert sj.solve(problem).status is Status.INFEASIBLE


def test_costs_have_their_tolerance_too():
    def ray(slope):
        return sj.Problem([1, -1 - slope], [[1, -1]], 0, 0)

    statuses = [sj.solve(ray(slope)).status for slope in (1e-12, 5e-9, 1.5e-7, 3e-7)]
    assert statuses == [Status.OPTIMAL] * 3 + [Status.UNBOUNDED]
    assert sj.solve(ray(3e-7), dual_tol=1e-6).status is Status.OPTIMAL
    for width in 1e9, 1e18:
        objective = sj.solve(ray(5e-8).replace(upper=width)).objective
        assert objective == pytest.approx(-5e-8 * width)


@pytest.mark.parametrize(
    "problem",
    [
        sj.Problem([0], [[1], [1]], [1.234567, None], [None, 1.234566]),
        sj.Problem([0], [[1]], None, None, 1.234567, 1.234566),
        sj.Problem([0] * 3, np.vstack((np.eye(3), [1] * 3)), *[[0.333333] * 3 + [1]] * 2),
        sj.Problem([0], [[1], [1]], [1e9 + 50, None], [None, 1e9]),
    ],
)
def test_a_small_contradiction_says_what_would_accept_it(problem):
    result = sj.solve(problem)
    assert result.status is Status.INFEASIBLE and "The contradiction is only" in result.message
    advice = re.findall(r"(primal_tol|data_error)=([\d.e-]+)", result.message)
    statuses = {sj.solve(problem, **{name: float(value)}).status for name, value in advice}
    assert statuses == {Status.OPTIMAL}


def test_a_large_one_does_not():
    assert sj.solve(sj.Problem([0], [[1]], 2, None, 0, 1)).message == "The problem is infeasible."


def test_float32_says_its_error_by_its_dtype_and_not_by_its_bits():
    A, b = np.vstack((np.eye(3), [1] * 3)), np.float32([100 / 3] * 3 + [100])
    for rhs, status in (b, Status.OPTIMAL), (b.astype(float), Status.INFEASIBLE):
        problem = sj.Problem(np.ones(3), A, rhs, rhs)
        edited, grown = (
            sj.Solver(problem.replace(row_lower=0, row_upper=0)),
            sj.Solver(sj.Problem(np.ones(3), None, [], [])),
        )
        edited.set_row_bounds(np.arange(4), rhs, rhs)
        grown.add_rows(A, rhs, rhs)
        results = sj.solve(problem.replace(c=2)), edited.solve(), grown.solve()
        assert {result.status for result in results} == {status}
        assert sj.solve(pickle.loads(pickle.dumps(problem))).status is status
        assert sj.solve_batch(problem.c, A, rhs, rhs).status[0] is status
        for matrix in A, sparse.csr_array(A):
            assert sj.linprog(problem.c, A_eq=matrix, b_eq=rhs).success == (rhs is b)


def test_dust_in_a_cut_keeps_the_factors():
    def count_factorisations(dust, n=600):
        rng, count = np.random.default_rng(0), 0
        A = sparse.random_array((300, n), density=0.006, rng=rng).ceil() + sparse.eye_array(300, n)
        solver = sj.Solver(sj.Problem(rng.integers(1, 99, n), A, 1, None))
        solver.solve()
        for k in range(20):
            cut = np.zeros(n)
            cut[:30], cut[100] = rng.uniform(0.5, 1, 30), dust * (k == 0)
            solver.add_rows(cut, 1, None)
            count += solver.solve().stats.factorisations
        return count

    assert count_factorisations(np.cos(np.pi / 2)) == count_factorisations(0) < 10


def test_one_row_of_long_integers_can_be_unbounded():
    N = 3 * 10**7
    problem = sj.Problem([N, -(N + 1)], [[N - 1, -N]], 0, 0, None)
    assert sj.solve(problem).status is Status.UNBOUNDED
    assert (
        sj.linprog(problem.c, A_eq=problem.A.toarray(), b_eq=[0], bounds=(None, None)).status == 3
    )
