"""An LP without an optimum, or with an old basis, costs about what its first solve did."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from support import needs_models, public_model, sparse_lp

import simplexjit as sj
from simplexjit import testing


def with_rows(problem, *rows):
    (solver := sj.Solver(problem)).add_rows(*rows)
    return solver.problem


@pytest.mark.parametrize("kind", ["bound", "activity", "doubleton", "parallel"])
def test_presolves_contradiction_needs_no_pivot(kind):
    rows = {
        "bound": ([[2, 0, 0]], 5, None),
        "activity": ([[1, 2, -1]], 4, None),
        "doubleton": ([[1, -3, 0]], 2, 2),
        "parallel": ([[1, 1, 1], [-2, -2, -2]], [2, -3], None),
    }
    A, *sides = rows[kind]
    problem = with_rows(
        sparse_lp(400, 1500).replace(upper=1), sp.csr_array(A) @ sp.eye(3, 1500), *sides
    )
    result = sj.solve(problem)
    assert (result.status, result.iterations) == (sj.Status.INFEASIBLE, 0)
    assert sj.check(problem, result).ok


@needs_models
@pytest.mark.parametrize("name", ["d2q06c", "pilot"])
def test_a_budget_that_is_too_tight(name):
    first = sj.solve(problem := public_model("netlib", name))
    tight = with_rows(problem, problem.c, None, first.objective - 0.02 * abs(first.objective))
    result = sj.solve(tight)
    assert result.status is sj.Status.INFEASIBLE and sj.check(tight, result).ok
    assert result.stats.work < 3 * first.stats.work


def test_a_basis_that_is_worse_than_none_is_given_up(capsys):
    problem = sparse_lp(1500, 3000)
    other = problem.replace(c=np.random.default_rng(1).permutation(problem.c))
    cold, basis = sj.solve(other), sj.solve(problem).basis
    warm = sj.solve(other, basis=basis, verbosity=3)
    assert warm.objective == pytest.approx(cold.objective)
    assert warm.stats.work < 2.5 * cold.stats.work and "Starting cold" in capsys.readouterr().out
    assert sj.solve(other, basis=basis, method="primal", verbosity=3).status is cold.status
    assert "Starting cold" not in capsys.readouterr().out


def test_a_network_keeps_its_method_after_new_costs():
    A = sp.vstack([sp.kron(sp.eye(60), np.ones((1, 60))), sp.kron(np.ones((1, 60)), sp.eye(60))])
    solver = sj.Solver(problem := sj.Problem(np.random.default_rng(0).random(3600), A, 1, 1))
    assert solver.solve().params.method == "network"
    solver.set_costs(range(problem.num_cols), problem.c[::-1])
    assert solver.solve().params.method == "network"


@pytest.mark.parametrize("method", ["barrier", "pdhg"])
@given(testing.lps())
def test_an_asked_detour_gives_the_right_verdict(method, problem):
    testing.assert_agrees(problem, sj.Params(method=method, presolve=False))


@pytest.mark.parametrize(("method", "words"), [("barrier", "barrier step"), ("pdhg", "PDHG step")])
def test_an_asked_detour_is_taken(method, words, capsys):
    result = sj.solve(problem := sparse_lp(100, 200), method=method, verbosity=3)
    assert words in capsys.readouterr().out and sj.check(problem, result).ok
