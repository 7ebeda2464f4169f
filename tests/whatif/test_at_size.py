"""The questions, on models with long proofs, wide spans and large penalties."""

import numpy as np
import pytest
import scipy.sparse as sp
from support import needs_models, public_model

import simplexjit as sj

MERIT_ORDER = sj.Problem([1, 2, 5], [[1, 1, 1]], 0, 0, upper=[3, 4, None])


def short_store(hours):
    eye, demand = sp.eye_array(hours), 10 + np.arange(hours) % 5
    before = sp.eye_array(hours, k=-1) + sp.eye_array(hours, k=hours - 1)
    names = [f"{family}[{t}]" for family in ("level", "made", "balance") for t in range(hours)]
    A, upper = sp.hstack([before - eye, eye]), np.repeat([1e5, 11.9], hours)
    return sj.Problem(0, A, demand, demand, 0, upper, 0, False, names[-hours:], names[:-hours])


def test_a_long_conflict_takes_one_solve_and_prints_by_family(monkeypatch):
    solves, solve = [], sj.Solver.solve
    monkeypatch.setattr(sj.Solver, "solve", lambda *a, **k: solves.append(1) or solve(*a, **k))
    found = sj.conflict(short_store(1000))
    assert found.is_irreducible and found.groups == {"balance": 1000, "made": 1000}
    assert len(solves) <= 2 and "1,000 of balance" in str(found) and str(found).count("\n") < 9


def test_a_search_that_is_stopped_says_so():
    found = sj.conflict(short_store(1000), iteration_limit=0, presolve=False)
    assert not found.is_irreducible and "stopped" in str(found)


def test_trusted_rows_are_not_blamed():
    problem = sj.Problem(0, [[1, 1], [1, 0], [0, 1]], [5, None, None], [None, 2, 2], None)
    found = sj.conflict(problem, trusted=["r0", 2])
    assert [member.name for member in found.members] == ["r1"] and found.is_irreducible
    with pytest.raises(ValueError, match="trusted rows contradict"):
        sj.conflict(problem, trusted=range(3))


@needs_models
@pytest.mark.parametrize("name", ["vol1", "qual"])
def test_a_conflict_cannot_hold_in_exact_arithmetic(name):
    problem = public_model("infeasible", name)
    n, bounds = problem.num_cols, np.outer([-np.inf, np.inf], np.ones(sum(problem.A.shape)))
    for kind, position, _, side, bound in sj.conflict(problem).members:
        bounds[int(side == "upper"), position + n * (kind == "row")] = bound
    part = sj.Problem(0, problem.A, *bounds[:, n:], *bounds[:, :n])
    assert sj.solve_exact(part).status is sj.Status.INFEASIBLE


@pytest.mark.parametrize("span", [(0, 1e12), (-1e12, 1e12), (0, np.inf), (-np.inf, np.inf)])
def test_a_wide_span_keeps_the_breakpoints_near_zero(span):
    path = sj.parametric(MERIT_ORDER, row_bounds=1, span=span)
    assert np.allclose(path.breakpoints, [0, 3, 7, span[1]]) and np.allclose(path.slopes, [1, 2, 5])
    assert np.allclose(path.objectives[:3], [0, 3, 11]) and path.regions[0].start == span[0]


def test_a_limit_applies_to_the_whole_path():
    path = sj.parametric(MERIT_ORDER, row_bounds=1, span=(0, 9), iteration_limit=1, presolve=False)
    assert path.iterations == 1 and path.regions[-1].status is sj.Status.ITERATION_LIMIT


def test_a_penalty_that_is_never_paid_makes_no_objective_give_way():
    problem = sj.Problem(0, [[1, 0, 0, 1], [0, 1, 1, 0]], 1, None, upper=[1e4, 1e4, 1e4, 1])
    first = np.array([1e9, 0.01, 0.02, 0])
    assert first @ sj.solve_lexicographic(problem, [first, [0, -1, -1, 0]]).x == pytest.approx(0.01)


def test_a_small_give_beside_a_penalty_that_is_paid():
    problem = sj.Problem(0, [[1, 1, 0, 0], [0, 0, 1, 1]], [300, 1], None, upper=[None, 9, 5, 5])
    result = sj.solve_lexicographic(problem, [[1e12, 1, 1, 2], [0, 0, 0, -1]], give=1e-3)
    assert result.x == pytest.approx([291, 9, 0.999, 0.001])
