import numpy as np
import pytest
from support import CRASHES, METHODS, combinations, needs_models, public_model, references

import simplexjit as sj

pytestmark = needs_models


def by_name(rows):
    return pytest.mark.parametrize("row", rows, ids=[f"{r['set']}/{r['name']}" for r in rows])


def solve_rightly(row, problem=None, **params):
    problem = problem or public_model(row["set"], row["name"])
    if row["name"] == "cplex2":  # see its own test
        params["primal_tol"] = 1e-11
    result = sj.solve(problem, **params)
    assert result.status.value == row["status"].lower(), (row["name"], result.message)
    if result.status is sj.Status.OPTIMAL:
        assert result.objective == pytest.approx(float(row["objective"]), rel=1e-7, abs=1e-7)
    assert (report := sj.check(problem, result)).ok, report
    assert "exact arithmetic" not in result.stats.escalations, row["name"]
    return result


@by_name(references())
def test_default_settings(row):
    solve_rightly(row)


def test_cplex2_is_infeasible_by_far_less_than_the_tolerance():
    problem = public_model("infeasible", "cplex2")
    result = sj.solve(problem)
    activity = problem.A @ result.x
    assert result.status is sj.Status.OPTIMAL and sj.check(problem, result).ok
    assert np.maximum(problem.row_lower - activity, activity - problem.row_upper).max() < 1e-7
    assert sj.solve(problem, data_error=0).status is sj.Status.INFEASIBLE
    assert sj.solve(problem, primal_tol=2e-11).status is sj.Status.OPTIMAL


@by_name(references("netlib", "infeasible"))
@pytest.mark.parametrize("method", METHODS)
def test_each_method_alone(row, method):
    seen = []
    solve_rightly(row, method=method, callback=seen.append, log_every=10**9)
    assert seen[0].method == method if seen else row["status"] == "infeasible"  # by presolve


@pytest.mark.parametrize("presolve", [True, False])
def test_textbook_combinations_are_right_and_differ(presolve):
    small = [r for r in references("netlib") if int(r["rows"]) <= 500 and int(r["cols"]) < 5000]
    settings = combinations(
        method=METHODS,
        pricing=["textbook", "pse"],
        ratio_test=["textbook", "harris"],
        crash=CRASHES,
    )
    pivots = [
        tuple(solve_rightly(row, presolve=presolve, **setting).iterations for row in small)
        for setting in settings
    ]
    assert len(set(pivots)) == 8 * len(CRASHES)


def test_the_basis_from_postsolve_is_optimal():
    optimal = [row for row in references() if row["status"].lower() == "optimal"]
    pivots = [
        solve_rightly(row, basis=solve_rightly(row, presolve=True).basis, presolve=False).iterations
        for row in optimal
    ]
    assert np.mean(np.equal(pivots, 0)) >= 0.95


def test_no_optimal_basis_is_refused_as_ill_conditioned():
    for row in references("netlib"):
        problem = public_model("netlib", row["name"])
        strict = sj.Params.glpk(verbosity=0, iteration_limit=0)
        result = sj.solve(problem, strict, basis=sj.solve(problem).basis)
        assert result.status is not sj.Status.FAILED, (row["name"], result.message)


@by_name([row for row in references("infeasible") if row["name"] == "gosh"])
def test_round_off_in_a_certificate_costs_no_second_solve(row):
    assert solve_rightly(row, method="dual").iterations < 15_000  # 30,000 with the round-off


@by_name([row for row in references() if row["set"] != "kennington" or int(row["rows"]) < 10_000])
def test_huge_numbers_for_infinity(row):
    problem = public_model(row["set"], row["name"])
    sides = "row_lower", "row_upper", "lower", "upper"
    huge = problem.replace(**{side: getattr(problem, side).clip(-1e18, 1e18) for side in sides})
    solve_rightly(row, huge)
