"""Return codes, limits, callbacks and progress lines."""

import _thread
import re

import numpy as np
import pytest
from support import METHODS, dense_lp, sparse_lp

import simplexjit as sj
from simplexjit import Basis, ReturnCode, Status

QUIET_GLPK = sj.Params.glpk(verbosity=0)
LINE = re.compile(r"([ *|]) *(\d+): obj = +(\S+) infeas = +(\S+) \((\d+)\)")


def faulty_bases():
    square = sj.Problem([1, 1], [[1, 2], [2, 4]], 1, None)
    yield square, Basis([1, 1], [1, 2]), ReturnCode.EBADB
    yield square, Basis([2, 2], [2, 2]), ReturnCode.EBADB
    yield square, Basis([2, 2], [1, 1]), ReturnCode.ESING
    size = 60  # every pivot is 1, and yet the condition number is 2**60
    A = np.eye(size) - np.triu(np.ones((size, size)), 1)
    yield sj.Problem(1, A, -1, 1, -1, 1), Basis([2] * size, [1] * size), ReturnCode.ECOND


@pytest.mark.parametrize(("problem", "basis", "code"), list(faulty_bases()))
@pytest.mark.parametrize("method", METHODS)
def test_a_faulty_basis_is_refused_by_glpk_settings_and_else_repaired(problem, basis, code, method):
    refused = sj.solve(problem, QUIET_GLPK, basis=basis, method=method)
    assert (refused.status, refused.code, refused.basis) == (Status.FAILED, code, None)
    repaired = sj.solve(problem, basis=basis, method=method)
    assert repaired.stats.repairs > 0
    assert repaired.objective == pytest.approx(sj.solve(problem).objective)
    assert sj.check(problem, repaired).ok


def test_crossed_bounds():
    problem = sj.Problem([1, 1], [[1, 1]], 0, 1, [0, 3], 2, col_names=["a", "b"])
    result = sj.solve(problem)
    assert (result.status, result.code) == (Status.INFEASIBLE, ReturnCode.EBOUND)
    assert "column 'b'" in result.message
    assert sj.check(problem, result).ok


def test_numbers_that_overflow_fail_with_a_reason(capsys):
    problem = sj.Problem([1e308, 1e308], [[1, 1]], 1e19, None)
    result = sj.solve(problem, verbosity=1)
    assert (result.status, result.code) == (Status.FAILED, ReturnCode.EFAIL)
    assert capsys.readouterr().out == result.message + "\n"


@pytest.mark.parametrize("presolve", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_objective_limits(sign, presolve):
    problem = sparse_lp(80, 120)
    problem = problem.replace(c=sign * problem.c, maximize=sign < 0)
    best = sj.solve(problem).objective
    field, code = (
        ("objective_upper", ReturnCode.EOBJUL)
        if sign > 0
        else ("objective_lower", ReturnCode.EOBJLL)
    )
    result = sj.solve(problem, presolve=presolve, **{field: best - sign})
    assert (result.status, result.code) == (Status.OBJECTIVE_LIMIT, code)
    assert -1 <= sign * (result.objective - best) <= 0
    assert sj.solve(problem, presolve=presolve, **{field: best + sign}).status is Status.OPTIMAL
    assert sj.solve(problem, method="primal", **{field: best - sign}).status is Status.OPTIMAL


@pytest.mark.parametrize("presolve", [False, True])
@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_a_limited_solve_can_be_resumed(method, presolve):
    problem = sparse_lp(100, 150)
    whole = sj.solve(problem, method=method)
    solver = sj.Solver(problem, method=method, presolve=presolve, iteration_limit=7)
    first = result = solver.solve()
    assert (first.status, first.code, first.iterations) == (
        Status.ITERATION_LIMIT,
        ReturnCode.EITLIM,
        7,
    )
    assert first.row_activity == pytest.approx(problem.A @ first.x)
    total = 0
    while result.status is Status.ITERATION_LIMIT and total < 3 * whole.iterations:
        result = solver.solve()
        total += result.iterations
    assert result.status is Status.OPTIMAL
    assert result.objective == pytest.approx(whole.objective)
    assert sj.solve(problem, basis=first.basis).objective == pytest.approx(whole.objective)


def test_time_limit():
    problem = sparse_lp(100, 150)
    result = sj.solve(problem, time_limit=0)
    assert (result.status, result.code) == (Status.TIME_LIMIT, ReturnCode.ETMLIM)
    assert sj.solve(problem, basis=result.basis).status is Status.OPTIMAL


def test_a_callback_sees_the_progress_and_can_stop():
    seen = []

    def watch(progress):
        seen.append(progress.iteration)
        return progress.iteration >= 20

    result = sj.solve(sparse_lp(100, 150), callback=watch, log_every=10)
    assert (result.status, result.iterations) == (Status.INTERRUPTED, 20)
    assert {0, 10, 20} <= set(seen)


@pytest.mark.usefixtures("terminal_sigint")
@pytest.mark.parametrize("presolve", [False, True])
def test_ctrl_c_leaves_the_solver_usable(presolve):
    problem = sparse_lp(200, 300)
    problem = problem.replace(upper=np.append(problem.lower[0], problem.upper[1:]))  # reducible
    solver = sj.Solver(problem, presolve=presolve, log_every=50)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(
            callback=lambda progress: progress.iteration == 100 and _thread.interrupt_main()
        )
    assert (solver.basis.cols == Basis.BASIC).sum() > 20
    assert solver.solve().objective == pytest.approx(sj.solve(problem).objective)


def progress_lines(capsys, problem, **params):
    result = sj.solve(problem, sj.Params.glpk(verbosity=2, **params))
    lines = [LINE.fullmatch(line).groups() for line in capsys.readouterr().out.splitlines()]
    return result, [
        (mark, int(n), float(obj), float(inf), int(fixed)) for mark, n, obj, inf, fixed in lines
    ]


def test_progress_lines_field_by_field(capsys):
    # Maximise 2x + y + 5 with x + y = 4 and x <= 3. The standard basis is feasible for neither.
    problem = sj.Problem([2, 1], [[1, 1], [1, 0]], [4, None], [4, 3], offset=5, maximize=True)
    _, lines = progress_lines(capsys, problem, log_every=1)
    assert lines == [(" ", 0, 5, 4, 1), (" ", 1, 11, 1, 1), ("*", 2, 12, 0, 0)]
    _, lines = progress_lines(capsys, problem, method="dual", log_every=1)
    assert lines[0] == (" ", 0, 5, 3, 1)  # the reduced costs 2 and 1 have the wrong sign
    assert lines[-2:] == [("|", 2, 13, 1, 0), ("|", 3, 12, 0, 0)]  # x = 4 is 1 too many


@pytest.mark.parametrize(("method", "mark"), [("primal", "*"), ("dual", "|")])
def test_progress_lines_come_as_often_as_asked(capsys, method, mark):
    problem = sparse_lp(100, 150)
    result, lines = progress_lines(capsys, problem, method=method, log_every=10)
    assert re.fullmatch(rf" +\{mark}+", "".join(line[0] for line in lines))
    assert set(range(0, result.iterations, 10)) <= {line[1] for line in lines}
    assert lines[-1][1:4] == (result.iterations, pytest.approx(result.objective), 0)
    assert progress_lines(capsys, problem, method=method, log_delay=100)[1] == []


def test_message_levels(capsys):
    outputs = []
    for verbosity in range(4):
        sj.solve(dense_lp(2, 2), basis=Basis([1, 1], [1, 1]), verbosity=verbosity)
        outputs.append(capsys.readouterr().out)
    assert outputs[0] == ""
    assert outputs[1].startswith("Warning") and "obj" not in outputs[1]
    assert "obj =" in outputs[2] and "optimal" not in outputs[2]
    assert "obj =" in outputs[3] and "optimal" in outputs[3]


def test_each_moment_is_charged_to_at_most_one_step_that_ran():
    stats = sj.solve(sparse_lp(100, 150), time_steps=True).stats
    measured = {step: seconds for step, seconds in stats.step_times.items() if step != "python"}
    assert {"presolve", "factorise", "ftran", "btran", "pricing"} < measured.keys()
    assert min(measured.values()) > 0 and sum(measured.values()) < stats.time
    idle = sj.solve(sparse_lp(100, 150), time_steps=True, presolve=False, iteration_limit=0).stats
    assert {idle.step_times[step] for step in ("presolve", "ratio_test", "pivot_row")} == {0}


@pytest.mark.parametrize(
    "limit", [{"iteration_limit": 13}, {"callback": lambda at: at.iteration > 9}]
)
def test_a_presolved_solve_that_is_stopped_reports_where_it_stands(limit, capsys):
    problem = sparse_lp(60, 150, per_column=2)
    result = sj.solve(problem, verbosity=2, log_every=5, presolve=True, **limit)
    assert result.stats.presolved_cols < problem.num_cols and result.basis is not None
    assert f" {result.iterations}: obj" in capsys.readouterr().out.splitlines()[-1]
