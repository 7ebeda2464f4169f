"""Each question against plain cold solves by SciPy."""

import json
from fractions import Fraction

import highspy
import numpy as np
import pandas as pd
import pytest
import scipy.optimize
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    ROOT,
    benchmark_module,
    example,
    needs_models,
    public_model,
    references,
    sparse_lp,
)

import simplexjit as sj
from simplexjit import testing
from simplexjit.cli import main
from simplexjit.whatif import sweep

FILE = str(ROOT / "examples" / "workshop.lp")
WORKSHOP, LPS, SEEDS = sj.read(FILE), testing.lps(6, 6), st.integers(0, 10**6)
OPTIMAL = sj.Status.OPTIMAL


def assert_cold(problem, status, objective=None):
    truth, value = testing.scipy_reference(problem)
    assert truth is status
    assert status is not OPTIMAL or objective == pytest.approx(value, rel=1e-6, abs=1e-6)


def violation(problem, x):
    values, model = np.append(x, problem.A @ x), problem._model
    return np.maximum(model.lower - values, values - model.upper).max(initial=0)


@settings(max_examples=200)
@given(LPS, SEEDS, st.sampled_from([0, 0, 1.5, [0, 2], [2, 0]]))
def test_objectives_in_turn(problem, seed, give):
    rng = np.random.default_rng(seed)
    objectives = rng.integers(-2, 3, (3, problem.num_cols)) * (
        rng.random((3, problem.num_cols)) < 0.5
    )
    objectives = np.vstack((problem.c, objectives[1:])) if seed % 2 else objectives
    result, cold = sj.solve_lexicographic(problem, objectives, give=give), problem
    for costs, allowed in zip(objectives, [*np.broadcast_to(give, 2), 0], strict=True):
        status, value = testing.scipy_reference(cold.replace(c=costs))
        if status is not OPTIMAL:
            break
        sign = -1 if problem.maximize else 1
        level = sign * (value - problem.offset) + allowed
        assert result.status is not OPTIMAL or sign * costs @ result.x <= level + 1e-6
        rows = np.append(cold.row_lower, -np.inf), np.append(cold.row_upper, level + 1e-10)
        cold = cold.replace(
            A=np.vstack((cold.A.toarray(), sign * costs)), row_lower=rows[0], row_upper=rows[1]
        )
    assert result.status is status and len(result.row_duals) == problem.num_rows
    if status is OPTIMAL:
        assert (
            result.objective == pytest.approx(value, abs=1e-5)
            and violation(problem, result.x) < 1e-7
        )
        assert np.any(give) or sj.Tableau(problem, result.basis).values[
            : problem.num_cols
        ] == pytest.approx(result.x)


def moved(problem, t, costs=0, row_bounds=(0, 0), col_bounds=(0, 0)):
    return problem.replace(
        c=problem.c + t * costs,
        row_lower=problem.row_lower + t * row_bounds[0],
        row_upper=problem.row_upper + t * row_bounds[1],
        lower=problem.lower + t * col_bounds[0], upper=problem.upper + t * col_bounds[1],
    )  # fmt: skip


@settings(max_examples=300)
@given(LPS, SEEDS, st.sampled_from(["costs", "row_bounds", "col_bounds"]))
def test_a_path(problem, seed, what):
    rng, size = (
        np.random.default_rng(seed),
        problem.num_rows if what == "row_bounds" else problem.num_cols,
    )
    pair = rng.integers(-3, 4, (2, size)) * (rng.random(size) < 0.6)
    direction = {what: pair[0] if what == "costs" else (pair[0], pair[seed % 3 // 2])}
    path = sj.parametric(problem, span=(-3, 4), **direction)
    ends = [end for region in path.regions for end in region[:2]]
    assert (ends[0], ends[-1]) == (-3, 4) and ends[1:-1:2] == pytest.approx(ends[2::2])
    for start, end, status in path.regions:
        for t in start + (end - start) * np.array([0.01, rng.uniform(0.1, 0.9), 0.99]):
            value = np.interp(t, path.breakpoints, path.objectives) if status is OPTIMAL else None
            assert_cold(moved(problem, t, **direction), status, value)
    for t, objective, x in zip(path.breakpoints, path.objectives, path.solutions, strict=True):
        there = moved(problem, t, **direction)
        assert violation(there, x) < 1e-7 and there.c @ x + there.offset == pytest.approx(
            objective, abs=1e-7
        )
    assert np.diff(path.objectives) == pytest.approx(
        path.slopes * np.diff(path.breakpoints), abs=1e-7
    )
    assert (abs(np.diff(path.slopes)) > 1e-9).all() and repr(path)


def test_a_path_finds_a_lone_feasible_point_and_a_tiny_segment():
    lone = sj.parametric(sj.Problem(1, [[1], [1]], [0, 1], [0, 1]), row_bounds=[3, 0])
    assert [r.status.value for r in lone.regions] == ["infeasible", "optimal", "infeasible"]
    assert lone.breakpoints == pytest.approx([1 / 3]) and len(lone.plot().axes[0].texts) == 2
    tiny = sj.parametric(
        sj.Problem([1, 2, 3], [[1, 1, 1]], 0, None, upper=[1, 1e-8, 9]), row_bounds=1, span=(0, 2)
    )
    assert tiny.slopes == pytest.approx([1, 2, 3])


def test_a_path_ends_although_round_off_shrinks_each_piece_to_a_point(monkeypatch):
    follow, probes = sweep.follow_costs, []

    def follow_noisily(job, slopes):
        follow(job, slopes)
        slopes.back, slopes.ahead, slopes.beyond = 0.0, 0.0, 1e6
        probes.append(slopes.slope)
        assert len(probes) < 5000

    monkeypatch.setattr(sweep, "follow_costs", follow_noisily)
    path = sj.parametric(sj.Problem([1, 2], [[1, 1]], 1, None), costs=[1, 0], span=(0, 3.3))
    assert path.breakpoints == pytest.approx([0, 1, 3.3], abs=1e-9)
    assert path.objectives == pytest.approx([1, 2, 2], abs=1e-9)


def test_the_pareto_front_is_that_of_bounding_one_objective():
    own = example("pareto_front")
    front = own["pareto_front"](own["GRID"], own["COST"], own["EMISSIONS"])
    assert len(front) > 3
    for cost, emissions in [*front, *(front[1:] + front[:-1]) / 2]:
        solver = sj.Solver(own["GRID"])
        solver.add_rows(own["EMISSIONS"], None, emissions + 1e-9)
        assert_cold(solver.problem, OPTIMAL, cost)


@settings(max_examples=200)
@given((LPS | testing.infeasible_lps(6, 6)).filter(lambda lp: lp.num_cols), SEEDS)
def test_a_relaxation(problem, seed):
    rng, n = np.random.default_rng(seed), problem.num_cols
    if seed % 4 == 0:
        problem = problem.replace(
            lower=np.minimum(problem.upper, 1) + 1, row_lower=np.minimum(problem.row_upper, 0) + 2
        )
    weights = rng.choice([1, 2, 0.25, np.inf], (2, n + problem.num_rows))
    lines, bounds = (
        np.vstack((np.eye(n), problem.A.toarray())),
        np.array([problem._model.lower, problem._model.upper]),
    )
    side, k = np.nonzero(np.isfinite(bounds))
    sign, is_hard = 2 * side - 1, np.isinf(weights[side, k])
    truth = scipy.optimize.linprog(
        np.append(np.zeros(n), np.where(is_hard, 0, weights[side, k])),
        np.hstack((sign[:, None] * lines[k], -np.eye(len(k)))), sign * bounds[side, k],
        bounds=[(None, None)] * n + [(0, 0 if hard else None) for hard in is_hard],
    )  # fmt: skip
    given = {"col_weights": tuple(weights[:, :n]), "row_weights": tuple(weights[:, n:])}
    if truth.status == 2:
        with pytest.raises(ValueError, match="must not move contradict"):
            sj.relax(problem, **given)
        return
    found = sj.relax(problem, **given)
    assert (
        found.total == pytest.approx(truth.fun, abs=1e-7)
        and violation(found.problem, found.x) < 1e-9
    )
    assert sj.solve(found.problem).status is not sj.Status.INFEASIBLE
    costs = [
        weights[int(own.side == "upper"), own.position + n * (own.kind == "row")]
        * abs(own.new_bound - own.bound)
        for own in found.moves
    ]
    assert sum(costs) == pytest.approx(found.total, abs=1e-7) and np.array_equal(
        found.problem.c, problem.c
    )


@needs_models
@pytest.mark.parametrize("name", [row["name"] for row in references("infeasible")])
def test_the_total_is_that_of_highs(name):
    problem = public_model("infeasible", name)
    peer = benchmark_module("peers").load_highs(problem)
    peer.setOptionValue("threads", 0)  # it refuses another count than the process has used before
    peer.setOptionValue("primal_feasibility_tolerance", 1e-9)  # by which each bound gives way free
    assert peer.feasibilityRelaxation(1, 1, 1) != highspy.HighsStatus.kError
    assert sj.relax(problem).total == pytest.approx(
        peer.getInfo().objective_function_value, rel=1e-6, abs=1e-7
    )


@settings(max_examples=150)
@given(LPS, SEEDS)
def test_new_entries(problem, seed):
    rng, solver, A = np.random.default_rng(seed), sj.Solver(problem), problem.A.toarray()
    for _ in range(3 * bool(A.size)):
        rows, cols = rng.integers(A.shape, size=(4, 2)).T
        A[rows, cols] = values = rng.integers(-2, 3, 4)
        solver.solve()
        solver.set_entries(rows, cols, values)
        result = solver.solve()
        assert np.array_equal(solver.problem.A.toarray(), A) and solver.problem.A.data.all()
        assert_cold(problem.replace(A=A), result.status, result.objective)


def test_new_entries_keep_the_basis_the_names_and_exact_numbers():
    solver = sj.Solver(WORKSHOP)
    solver.solve()
    solver.set_entries("wood", "tables", Fraction(19, 3))
    assert solver.solve().iterations == 0 and sj.solve_exact(solver.problem).x[0] == Fraction(
        135, 29
    )


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda s: s.set_entries([0, 1], [0, 1, 0], 1), "equally long"),
        (lambda s: s.set_entries("oak", 0, 1), "no row is named 'oak'"),
        (lambda s: s.set_entries([0, 1], 0, [1, np.nan]), r"values\[1\] is NaN"),
        (lambda s: s.add_rows(pd.Series({"tables": 1, "stools": 1}), 0, 1), "'stools' are not in"),
        (lambda s: sj.solve_lexicographic(WORKSHOP, [1, 2]), "list of at least one cost vector"),
        (lambda s: sj.solve_lexicographic(WORKSHOP, [[1, 2], [1]]), r"objectives\[1\] has shape"),
        (lambda s: sj.solve_lexicographic(WORKSHOP, [{"table": 1}]), "did you mean 'tables'"),
        (lambda s: sj.solve_lexicographic(WORKSHOP, [[1, 2]] * 2, give=-1), "at least 0"),
        (lambda s: sj.parametric(WORKSHOP), "give a direction"),
        (lambda s: sj.parametric(WORKSHOP, costs=1, row_bounds=1), "give a direction"),
        (lambda s: sj.parametric(WORKSHOP, costs=[1, np.nan]), r"costs\[1\] is NaN"),
        (lambda s: sj.parametric(WORKSHOP, row_bounds=[1, 2]), "4 entries are needed"),
        (lambda s: sj.parametric(WORKSHOP, col_bounds=(1, 2)), "ambiguous"),
        (lambda s: sj.parametric(WORKSHOP, costs=1, span=(1, 0)), "the smaller first"),
        (lambda s: sj.parametric(WORKSHOP, costs=1, span=(0, np.nan)), "pair of numbers"),
        (lambda s: sj.relax(WORKSHOP, row_weights={"wood": 0}), "above 0"),
        (lambda s: sj.relax(WORKSHOP, col_weights=np.nan), "is NaN"),
        (lambda s: s.solve().value("table"), "no row or column is named 'table'; did you mean"),
        (lambda s: sj.linprog([1, 2], x0=[1]), "x0 must be"),
        (lambda s: sj.linprog([1, 2], options={"basis": s.solve().basis}), "basis has 4 rows"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(call, message):
    solver = sj.Solver(WORKSHOP)
    with pytest.raises(ValueError, match=message):
        call(solver)
    assert solver.solve().objective == 43 and solver.problem is WORKSHOP


@pytest.mark.parametrize("is_dense", [True, False])
def test_linprog_starts_warm_from_a_basis_or_from_x0(is_dense):
    problem = sparse_lp(40, 90)
    A = problem.A.toarray() if is_dense else problem.A
    arguments = problem.c, -A, -problem.row_lower
    cold = sj.linprog(*arguments)
    for warm in {"options": {"basis": cold.basis}}, {"x0": cold.x}:
        again = sj.linprog(*arguments, **warm)
        assert again.nit == 0 < cold.nit and again.fun == pytest.approx(cold.fun)
    assert sj.linprog(*arguments, x0=np.full(90, -3.0)).fun == pytest.approx(cold.fun)


def test_the_flags(capsys, tmp_path):
    flags = (
        "--json",
        "-q",
        "--vary-rows",
        "wood=1",
        "--span",
        "-40",
        "9",
        "--then",
        "chairs=1",
        "--give",
        "1",
    )
    assert main(["solve", FILE, *flags, "--plot-path", str(tmp_path / "a.png")]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["path"]["regions"][0] == [-40, -35, "infeasible"] and record["x"][1] > 4.5
    sj.write(WORKSHOP.replace(row_lower=[None, None, None, 20]), tmp_path / "a.lp")
    assert main(["solve", str(tmp_path / "a.lp"), "--relax", "-q"]) == 0
    assert "must give way by 10.5" in capsys.readouterr().out
