"""`solve_exact`, against the definitions worked out here in fractions."""

import dataclasses
import json
import pickle
import signal
import threading
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from support import ROOT, dense_lp, needs_models, public_model, references, run_python, sparse_lp

import simplexjit as sj
from simplexjit import testing
from simplexjit.cli import main
from simplexjit.course.exact_results import made_exact
from simplexjit.exact import basis
from simplexjit.exact.budget import Budget
from simplexjit.exact.elimination import RationalFactors
from simplexjit.exact.lifting import Lifter
from simplexjit.exact.lp import ONLY_FLOATS, IntegerLP


def fractions(array, binary):
    def one(value):
        return value if np.isinf(value) else Fraction(value if binary else repr(float(value)))

    return np.vectorize(one, [object])(array)


def assert_proved(problem, result, binary=False):
    A, c = fractions(problem.A.toarray(), binary), fractions(problem.c, binary)
    lower = fractions(np.append(problem.lower, problem.row_lower), binary)
    upper = fractions(np.append(problem.upper, problem.row_upper), binary)
    sign = -1 if problem.maximize else 1
    if result.status is sj.Status.INFEASIBLE:
        if not (lower > upper).any():
            weights = np.append(-A.T @ result.farkas, result.farkas)
            pairs = zip(weights, np.where(weights > 0, lower, upper), strict=True)
            assert sum(weight * bound for weight, bound in pairs if weight) > 0
        return
    values = np.append(result.x, result.row_activity)
    assert all(type(value) is Fraction for value in [*values, result.objective, *result.row_duals])
    assert (A @ result.x == result.row_activity).all()
    assert (lower <= values).all() and (values <= upper).all()
    if result.status is sj.Status.UNBOUNDED:
        change = np.append(result.ray, A @ result.ray)
        assert (upper[change > 0] == np.inf).all() and (lower[change < 0] == -np.inf).all()
        assert sign * c @ result.ray < 0
        return
    assert result.status is sj.Status.OPTIMAL
    assert (c - A.T @ result.row_duals == result.reduced_costs).all()
    marginals = sign * np.append(result.reduced_costs, result.row_duals)
    assert (values == lower)[marginals > 0].all() and (values == upper)[marginals < 0].all()
    assert result.objective == c @ result.x + fractions(problem.offset, binary)


@given(testing.lps() | testing.badly_scaled_lps())
def test_every_answer_is_proved(problem):
    assert_proved(problem, sj.solve_exact(problem))
    assert_proved(problem, sj.solve_exact(problem, binary=True), True)


@given(testing.lps())
def test_the_exact_simplex_needs_no_help(problem):
    start = sj.solve(problem, iteration_limit=0, presolve=False, crash="standard")
    start.params, start.farkas = sj.Params(), None
    assert_proved(problem, made_exact(problem, start, False, 0.0))


@given(testing.disguised_lps())
def test_the_solver_agrees_with_it_on_disguised_lps(problem):
    testing.assert_agrees(problem, reference=testing.exact_reference)


@pytest.mark.parametrize("problem", [dense_lp(60, 70), sparse_lp(150, 220)], ids=repr)
def test_long_fractions(problem):
    result = sj.solve_exact(problem)
    assert_proved(problem, result)
    assert result.objective.denominator > 10**100 and sj.check(problem, result).ok


def test_a_basis_that_is_singular_only_in_decimals_is_repaired():
    problem = sj.Problem([1, 1], [[0.1, 0.3], [0.7, 2.1]], [1, 7], None)
    start = dataclasses.replace(sj.solve(problem), basis=sj.Basis([2, 2], [1, 1]))
    assert_proved(problem, made_exact(problem, start, False, 0.0))


def test_what_a_number_stands_for():
    def least(bound, entry=1, **options):
        return sj.solve_exact(sj.Problem([1], [[entry]], [bound], None), **options).objective

    assert least(0.1) == Fraction(1, 10) and least(0.1, binary=True) == Fraction(0.1)
    assert least(Fraction(1, 3), Fraction(2, 7)) == Fraction(7, 6)
    assert least(2**60 + 1) == 2**60 + 1
    assert least(Decimal("0.12345678901234567890123")) == Fraction("0.12345678901234567890123")
    long = sj.Problem([1], scipy.sparse.csr_array([[2**60 + 1]]), 1, None, offset=Fraction(1, 3))
    for problem in long, pickle.loads(pickle.dumps(long)), long.replace(name="copy"):
        assert sj.solve_exact(problem).objective == Fraction(1, 2**60 + 1) + Fraction(1, 3)


def test_there_is_no_tolerance():
    rows = sj.Problem([1], [[1], [1]], [1 + Fraction(1, 10**30), None], [None, 1])
    crossed = sj.Problem([1], [[1]], None, None, 1 + Fraction(1, 10**30), 1)
    flat = sj.Problem([1, -1 - Fraction(1, 10**30)], [[1, -1]], 0, 0)
    assert {sj.solve(p).status for p in (rows, crossed, flat)} == {sj.Status.OPTIMAL}
    statuses = [sj.solve_exact(p).status.value for p in (rows, crossed, flat)]
    assert statuses == ["infeasible", "infeasible", "unbounded"]


def test_it_needs_only_the_standard_library():
    code = f"""
import sys; sys.modules["gmpy2"] = None; sys.path.append({str(ROOT / "tests")!r})
import simplexjit as sj, support
print(hash(sj.solve_exact(support.dense_lp(60, 70)).objective))"""
    assert int(run_python(code).stdout) == hash(sj.solve_exact(dense_lp(60, 70)).objective)


def test_limits():
    problem = sparse_lp(40, 60)
    stopped = sj.solve_exact(problem, iteration_limit=3, presolve=False)
    assert (stopped.status, stopped.iterations) == (sj.Status.ITERATION_LIMIT, 3)
    assert type(stopped.objective) is Fraction
    assert sj.solve_exact(problem, time_limit=0).status is sj.Status.TIME_LIMIT
    assert sj.solve_exact(problem, callback=lambda _: True).status is sj.Status.INTERRUPTED
    assert (
        sj.solve_exact(problem, basis=stopped.basis).objective == sj.solve_exact(problem).objective
    )


@pytest.mark.usefixtures("terminal_sigint")
def test_ctrl_c_reaches_the_exact_pivots():
    problem = dense_lp(300, 300)
    start = sj.solve(problem, iteration_limit=0)
    start.params = sj.Params()
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        made_exact(problem, start, False, 0.0)


def test_files_and_the_command_line(tmp_path, capsys):
    model, saved = tmp_path / "model.lp", tmp_path / "solution.json"
    sj.write(sj.Problem([1], [[3]], 0.1, None), model)
    flags = ["solve", str(model), "--exact", "--check", "--ranging"]
    assert main([*flags, "--report", "--solution", str(saved)]) == 0
    assert "objective: 1/30" in capsys.readouterr().out
    assert list(sj.read_solution(saved).x) == [Fraction(1, 30)]
    assert main([*flags, "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["objective"], record["row_duals"], record["check"]["ok"]) == (
        "1/30",
        ["1/3"],
        True,
    )

    long = sj.Problem([1], [[1]], Fraction(3**20000 + 1, 3**20000), None)
    sj.write_solution(long, result := sj.solve_exact(long), saved)
    assert sj.read_solution(saved).objective == result.objective and "1.0000" in repr(result)


@needs_models
def test_public_models():
    assert sj.solve_exact(public_model("netlib", "afiro")).objective == Fraction(-406659, 875)
    for row in references("netlib", "infeasible"):
        if int(row["rows"]) <= 200:
            problem = public_model(row["set"], row["name"])
            result = sj.solve_exact(problem)
            assert result.status.value == row["status"].lower()
            if problem.num_cols <= 300:
                assert_proved(problem, result)


@pytest.mark.parametrize(
    ("problem", "solver"),
    [(sparse_lp(40, 60, per_column=3), RationalFactors), (dense_lp(200, 200), Lifter)],
)
def test_a_nucleus_is_lifted_unless_elimination_is_soon_done(problem, solver, monkeypatch):
    result, lp = sj.solve(problem), IntegerLP(problem._model, ONLY_FLOATS, False)
    is_basic = np.append(result.basis.cols, result.basis.rows) == sj.Basis.BASIC
    chosen = basis.ExactBasis(lp, is_basic, Budget())
    assert isinstance(chosen.solver, solver)
    monkeypatch.setattr(basis, "TRIAL_WORK", 0 if solver is RationalFactors else 10**12)
    other = basis.ExactBasis(lp, is_basic, Budget())
    assert not isinstance(other.solver, solver)
    (first, unit), (second, other_unit) = (each.reduced_costs(lp.cost) for each in (chosen, other))
    assert first.any() and (first * other_unit == second * unit).all()
