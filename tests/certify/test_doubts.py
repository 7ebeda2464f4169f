"""Models on which round-off could excuse a wrong verdict, through every face of the solver."""

import json

import numpy as np
import pytest
import soak
from support import CASES, case_problem, sparse_lp

import simplexjit as sj
from simplexjit import compiled
from simplexjit.exact import budget

OPTIMAL, INFEASIBLE = sj.Status.OPTIMAL, sj.Status.INFEASIBLE
NAMES = [
    "large-totals-contradict.json", "int64-capacities-flow.lp", "huge-bounds-infeasible.lp",
    "huge-bounds-dispatch.lp", "separate-second-stamps.lp", "mix-with-large-offset.json",
    "tiny-cost-wide-range.lp", "thousandfold-chain.lp", "pico-units.json",
]  # fmt: skip
ANSWERS = {case["file"]: case for case in json.loads((CASES / "index.json").read_text())}
each_case = pytest.mark.parametrize("name", NAMES)
each_presolve = pytest.mark.parametrize("presolve", [True, False])
each_method = pytest.mark.parametrize("method", ["auto", "primal", "dual", "dual-primal", "race"])


def assert_right(name, status, objective):
    assert status == ANSWERS[name]["status"]
    if status == "optimal":
        assert objective == pytest.approx(ANSWERS[name]["objective"], rel=1e-7, abs=1e-9)


@each_case
@each_presolve
@each_method
@pytest.mark.parametrize("scaling", [True, False])
def test_each_method(name, presolve, method, scaling):
    problem = case_problem(name)
    result = sj.solve(problem, presolve=presolve, method=method, scaling=scaling)
    assert_right(name, result.status.value, result.objective)
    assert (report := sj.check(problem, result)).ok, report


@each_case
@each_presolve
def test_linprog(name, presolve):
    p = case_problem(name)
    A, limits = p.A.toarray(), np.append(p.row_upper, -p.row_lower)
    sign, is_finite = -1 if p.maximize else 1, np.isfinite(limits)
    rows = np.vstack((A, -A))[is_finite], limits[is_finite]
    bounds = np.column_stack((p.lower, p.upper))
    answer = sj.linprog(sign * p.c, *rows, bounds=bounds, options={"presolve": presolve})
    status = {0: "optimal", 2: "infeasible"}[answer.status]
    assert_right(name, status, answer.success and sign * answer.fun + p.offset)


@each_case
@pytest.mark.parametrize("form", ["stacked", "dense", "sparse"])
def test_batches(name, form):
    p = case_problem(name)
    A = {"stacked": np.stack([p.A.toarray()] * 3), "dense": p.A.toarray(), "sparse": p.A}[form]
    batch = sj.solve_batch(
        [p.c] * 3, A, p.row_lower, p.row_upper, p.lower, p.upper, maximize=p.maximize
    )
    for status, objective in zip(batch.status, batch.objective, strict=True):
        assert_right(name, status.value, objective + p.offset)


@each_presolve
@each_method
@pytest.mark.parametrize(
    ("lower", "upper", "status"),
    [
        (0.1 + 0.2, 0.3, OPTIMAL),
        (1 + 1e-9, 1, OPTIMAL),
        (1e9 + 3 * np.spacing(1e9), 1e9, OPTIMAL),
        (1e15 + np.spacing(1e15), 1e15, OPTIMAL),
        (1e9 + 1e-4, 1e9, INFEASIBLE),
        (1e12 + 1, 1e12, INFEASIBLE),
        (1e15 + 1, 1e15, INFEASIBLE),
        (1 + 1e-5, 1, INFEASIBLE),
        (2e-9, 1e-9, INFEASIBLE),
    ],
)
def test_only_rounding_and_the_tolerance_are_forgiven(lower, upper, status, presolve, method):
    problem = sj.Problem([1, 2], [[1, 1], [1, 1]], [lower, None], [None, upper])
    result = sj.solve(problem, presolve=presolve, method=method)
    assert result.status is status and sj.check(problem, result).ok


@each_presolve
def test_supplies_that_balance_but_for_their_rounding(presolve):
    rng = np.random.default_rng(0)
    for _ in range(30):
        flows = rng.uniform(1e8, 1e10, (4, 5))
        A = np.vstack((np.kron(np.eye(4), np.ones(5)), np.kron(np.ones(4), np.eye(5))))
        totals = np.append(flows.sum(1), flows.sum(0))
        problem = sj.Problem(rng.uniform(1, 2, 20), A, totals, totals)
        result = sj.solve(problem, presolve=presolve)
        assert result.status is OPTIMAL and sj.check(problem, result).ok


def test_a_warm_solve_follows_the_data_to_a_new_scale():
    problem = sparse_lp(20, 35).replace(offset=0, upper=None)
    solver = sj.Solver(problem)
    solver.solve()
    other = np.random.default_rng(1).uniform(0, 1e-9, 35)
    solver.set_row_bounds(np.arange(20), problem.A @ other, problem.A @ other)
    warm, truth = solver.solve(), sj.solve(solver.problem)
    assert warm.objective == pytest.approx(truth.objective, rel=1e-9, abs=0)
    assert sj.check(solver.problem, warm).ok


def test_an_objective_limit_is_claimed_only_if_the_optimum_is_past_it():
    claims = 0
    for seed in range(0, 6000, 3):
        truth, problem, params = soak.case(seed)
        if truth.status is OPTIMAL:
            sign, field = (-1, "objective_lower") if problem.maximize else (1, "objective_upper")
            for distance in -0.5, 0.5:
                limit = float(truth.objective) + sign * distance
                fields = {field: limit, "data_error": params.data_error}
                status = sj.solve(problem, presolve=False, **fields).status
                assert status is OPTIMAL or (distance < 0 and status is sj.Status.OBJECTIVE_LIMIT)
                claims += status is not OPTIMAL
    assert claims > 100


def test_stats_say_what_was_needed():
    assert sj.solve(sparse_lp(20, 35)).stats.escalations == ()
    assert "huge bounds hidden" in sj.solve(case_problem(NAMES[3])).stats.escalations
    rounded = sj.Problem([1, 2], [[1, 1]] * 2, [1e12 + 2 * np.spacing(1e12), None], [None, 1e12])
    assert "rounding forgiven" in sj.solve(rounded).stats.escalations


@each_presolve
@each_method
@pytest.mark.parametrize("unit", [1, 10**3, 10**6])
def test_time_stamps_in_any_unit(unit, presolve, method):
    stamps, side = 1.7e9 * unit + np.arange(6), np.array([-1, -1, -1, 1, 1, 1])
    A = side[:, None] * np.column_stack((stamps, np.ones(6)))
    separation = sj.Problem([0, 0], A, 1, None, None, None)
    assert sj.solve(separation, presolve=presolve, method=method).status is OPTIMAL
    its_dual = sj.Problem(np.ones(6), A.T, 0, 0, maximize=True)
    assert sj.solve(its_dual, presolve=presolve, method=method).objective == 0


# Two rows whose entries are exact, and whose determinant is 1 beside products of 1e24.
BEYOND_FLOATS = sj.Problem([0, 1], [[1e12, 1e12 - 1], [1e12 + 1, 1e12]], [1, 0], [1, 0], None, None)


def test_exact_arithmetic_is_the_last_resort():
    result = sj.solve(BEYOND_FLOATS, presolve=False)
    assert result.status is OPTIMAL and result.objective == -(1e12 + 1)
    assert "exact arithmetic" in result.stats.escalations
    p = BEYOND_FLOATS
    batch = sj.solve_batch(p.c, p.A.toarray(), [p.row_lower] * 2, p.row_upper, None, None)
    assert list(batch.objective) == [result.objective] * 2


def test_without_it_the_solve_fails_and_says_what_to_rescale(monkeypatch):
    p = BEYOND_FLOATS
    vectors = map(np.array, (p.row_lower, p.row_upper, p.lower, p.upper))
    assert compiled.solve(np.array(p.c), p.A.toarray(), *vectors).status == compiled.FAILED
    monkeypatch.setattr(budget, "WORK", 0)
    monkeypatch.setattr(budget, "WORK_PER_ENTRY", 0)
    result = sj.solve(p.replace(c=[0, 1e18], col_names=["x", "y"]), presolve=False)
    assert result.status is sj.Status.FAILED and "Rescale column 'y'" in result.message
