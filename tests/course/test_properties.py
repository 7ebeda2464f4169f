import itertools
import json

import numpy as np
import pytest
from hypothesis import given, settings
from support import (
    CASES,
    CRASHES,
    METHODS,
    PRICINGS,
    RATIO_TESTS,
    combinations,
    dense_lp,
    sparse_lp,
)

import simplexjit as sj
from simplexjit import testing

ALL = combinations(method=METHODS, pricing=PRICINGS, ratio_test=RATIO_TESTS, crash=CRASHES)


@settings(max_examples=600)
@given(testing.lps(), testing.built_in_params())
def test_agrees_with_scipy(problem, params):
    testing.assert_agrees(problem, params)


@given(testing.badly_scaled_lps(), testing.built_in_params(scaling=True))
def test_badly_scaled(problem, params):
    testing.assert_agrees(problem, params)


def test_every_combination_runs_as_named():
    problem, paths = sparse_lp(60, 100), {}
    _, objective = testing.scipy_reference(problem)
    for names in ALL:
        seen = []
        result = sj.solve(problem, **names, presolve=False, trace=True, callback=seen.append)
        assert result.objective == pytest.approx(objective) and sj.check(problem, result).ok
        assert seen[0].method == names["method"]
        paths[tuple(names.values())] = result.trace["entering"].tobytes()
    for first, second in itertools.combinations(paths, 2):
        changed = set(first) ^ set(second)
        # Without ties Harris' test is the textbook one, and a long step need not pass anything.
        if len(changed) == 2 and not changed <= set(RATIO_TESTS):
            is_same_rule = changed == {"pse", "steepest"} and {"dual", "standard"} < set(first)
            is_same_rule |= changed == {"short-edge", "steepest"} and "primal" in first
            assert (paths[first] == paths[second]) == is_same_rule, (first, second)


def cycling_examples():
    beale = [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]]
    yield sj.Problem([-0.75, 150, -0.02, 6], beale, None, [0, 0, 1]), -0.05
    kuhn = [[-2, -9, 1, 9], [1 / 3, 1, -1 / 3, -2], [2, 3, -1, -12]]
    yield sj.Problem([-2, -3, 1, 12], kuhn, None, [0, 0, 2]), -2
    chvatal = [[0.5, -5.5, -2.5, 9], [0.5, -1.5, -0.5, 1], [1, 0, 0, 0]]
    yield sj.Problem([-10, 57, 9, 24], chvatal, None, [0, 0, 1]), -1
    case = json.loads((CASES / "degenerate-cycling.json").read_text())
    yield sj.Problem(case["c"], case["A_ub"], None, case["b_ub"]), -13.25


@pytest.mark.parametrize(("problem", "objective"), list(cycling_examples()))
def test_cycling_examples_end_under_every_rule(problem, objective):
    its_dual = sj.Problem(problem.row_upper, problem.A.T, -problem.c, None)
    for names in ALL:
        for posed, value in (problem, objective), (its_dual, -objective):
            result = sj.solve(posed, **names, presolve=False, scaling=False, iteration_limit=1000)
            assert result.status is sj.Status.OPTIMAL
            assert result.objective == pytest.approx(value)


@pytest.mark.parametrize("method", METHODS)
def test_runs_repeat_exactly_however_they_are_sliced(method):
    problem = sparse_lp(300, 500)
    whole, sliced = sj.solve(problem, method=method), sj.solve(problem, method=method, trace=True)
    assert whole.iterations == sliced.iterations == len(sliced.trace)
    assert np.array_equal(whole.x, sliced.x)


def test_resolved_params_have_no_auto_and_repeat_the_solve():
    for problem in sparse_lp(80, 120), dense_lp(20, 30):
        result = sj.solve(problem)
        assert "auto" not in (vars(result.params) | {"data_error": None}).values()
        assert np.array_equal(sj.solve(problem, result.params).x, result.x)


@given(testing.lps())
def test_race(problem):
    assert testing.assert_agrees(problem, sj.Params(method="race")).params.method in METHODS
