"""What "auto" chooses, and limits, progress and resuming inside each stage."""

import _thread
import signal

import numpy as np
import pytest
import scipy.sparse as sp
from support import benchmark_module, sparse_lp

import simplexjit as sj
from simplexjit.crossover import policy

applications, shapes, growth = map(benchmark_module, ("applications", "shapes", "growth"))
MODELS = {
    "dualise": (applications.quantile_regression, 400, 12),
    "sifting": (shapes.covering, 60, 3000),
    "network": (applications.optimal_transport, 55),
    "blocks": (shapes.scenarios, 12, 100, 200),
    "dualise sifting": (applications.chebyshev_centre, 900, 20),
    "dualise network": (applications.total_variation, 42),
}
each_stage = pytest.mark.parametrize("stages", MODELS)


def stages_of(result):
    ran = [name for name in ("dualise", "sifting", "blocks") if getattr(result.params, name)]
    return " ".join(ran + ["network"] * (result.params.method == "network"))


@each_stage
def test_auto_finds_the_stage_unless_something_is_named(stages):
    problem = applications.generate(*MODELS[stages])
    result = sj.solve(problem)
    assert stages_of(result) == stages and sj.check(problem, result).ok
    assert sj.solve(problem, basis=result.basis).iterations == 0
    assert stages_of(sj.solve(problem, result.params)) == stages
    for named in {"method": "dual"}, {"pricing": "devex"}, {"safeguards": False}:
        plain = sj.solve(problem, **named)
        assert stages_of(plain) == "" and plain.objective == pytest.approx(result.objective)


def test_a_wide_dual_of_costless_boxed_columns_is_left_to_long_steps():
    result = sj.solve(applications.generate(applications.cvar_portfolio, 1500, 30))
    assert (stages_of(result), result.params.method) == ("dualise", "dual")
    assert result.iterations < 100


@each_stage
def test_watching_changes_no_pivot_and_sees_the_users_problem(stages, monkeypatch):
    monkeypatch.setattr(policy, "OVERHEAD", 10**12)  # a crossover replaces the basis without pivots
    problem = applications.generate(*MODELS[stages])
    problem, seen = problem.replace(c=-problem.c, maximize=True, offset=7), []
    quiet = sj.solve(problem)
    watched = sj.solve(problem, callback=seen.append, log_every=10, trace=True)
    assert np.array_equal(quiet.x, watched.x) and len(watched.trace) == quiet.iterations
    assert set(range(0, quiet.iterations, 10)) <= {progress.iteration for progress in seen}
    assert watched.trace["objective"][-1] == pytest.approx(quiet.objective, rel=1e-3)
    if stages in ("sifting", "network", "blocks", "dualise sifting"):
        basic = np.flatnonzero(quiet.basis.cols == sj.Basis.BASIC)
        stayed = np.setdiff1d(watched.trace["entering"], watched.trace["leaving"])
        assert np.isin(stayed[stayed < problem.num_cols], basic).mean() > 0.9


@each_stage
def test_limits_and_resuming(stages):
    problem = applications.generate(*MODELS[stages])
    whole, solver = sj.solve(problem), sj.Solver(problem)
    step = whole.iterations // 4
    results = [solver.solve(iteration_limit=step)]
    assert (results[0].status, results[0].iterations) == (sj.Status.ITERATION_LIMIT, step)
    assert results[0].row_activity == pytest.approx(problem.A @ results[0].x, abs=1e-7)
    while results[-1].status is sj.Status.ITERATION_LIMIT and len(results) < 20:
        results.append(solver.solve(iteration_limit=step))
    assert (
        results[-1].objective == pytest.approx(whole.objective)
        and sj.check(problem, results[-1]).ok
    )
    late = sj.solve(problem, time_limit=0)
    assert late.status is sj.Status.TIME_LIMIT
    assert sj.solve(problem, basis=late.basis).objective == pytest.approx(whole.objective)
    stopped = sj.solve(problem, callback=lambda progress: progress.iteration >= 10, log_every=5)
    assert (stopped.status, stopped.iterations) == (sj.Status.INTERRUPTED, 10)


@each_stage
@pytest.mark.usefixtures("terminal_sigint")
def test_ctrl_c_keeps_the_basis(stages):
    problem = applications.generate(*MODELS[stages])
    whole, solver = sj.solve(problem), sj.Solver(problem, log_every=1)
    last = whole.iterations - 2
    with pytest.raises(KeyboardInterrupt):
        solver.solve(callback=lambda at: at.iteration == last and _thread.interrupt_main())
    assert solver.basis is not None
    assert solver.solve().objective == pytest.approx(whole.objective)


@each_stage
def test_a_race_has_the_stage_and_a_plan_without_it(stages):
    problem = applications.generate(*MODELS[stages])
    result = sj.solve(problem, method="race")
    assert stages_of(result) in (stages, "") and sj.check(problem, result).ok


@pytest.mark.parametrize("sign", [1, -1])
def test_value_iteration_leaves_a_decision_process_few_pivots(sign):
    problem = applications.generate(applications.markov_decision, 300, 4)
    if sign < 0:
        problem = problem.replace(
            A=-problem.A, row_lower=None, row_upper=-problem.row_lower, lower=0
        )
    result = sj.solve(problem)
    assert result.iterations < 5 and sj.check(problem, result).ok


def test_a_network_with_side_constraints_gets_short_edges():
    problem = applications.generate(applications.multicommodity_flow, 8, 18)
    result = sj.solve(problem)
    assert (result.params.method, result.params.pricing) == ("dual", "short-edge")
    assert sj.check(problem, result).ok


def slow_factorisation():
    size = 2500
    A = np.random.default_rng(0).normal(size=(size, size))
    start = sj.Basis([sj.Basis.FIXED] * size, [sj.Basis.BASIC] * size)
    return sj.Solver(sj.Problem(1, A, 1, 1, None, None), basis=start, scaling=False), start


def test_the_time_limit_reaches_a_factorisation():
    solver, start = slow_factorisation()
    result = solver.solve(time_limit=0)
    assert (result.status, result.stats.factorisations) == (sj.Status.TIME_LIMIT, 0)
    assert result.basis == start


def interrupt_soon():
    def interrupt(*_):
        raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    return previous


@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="there is no timer signal")
def test_ctrl_c_reaches_a_factorisation():
    solver, start = slow_factorisation()
    previous = interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    signal.signal(signal.SIGALRM, previous)
    assert solver._engine.counters.factorisations == 0 and solver.basis == start


def test_a_huge_lp_is_not_factorised_after_its_time_limit():
    cols = np.arange(n := 1_500_000)
    A = sp.csc_array((1.0 + cols % 7, (cols % 1000, cols)))
    solver = sj.Solver(sj.Problem(1.0 + cols % 11, A, 1, None), sifting=True, presolve=False)
    stopped = solver.solve(time_limit=0)
    assert stopped.status is sj.Status.TIME_LIMIT and not solver._engine.job.has_state
    assert np.allclose(stopped.row_activity, A @ stopped.x) and len(stopped.x) == n
    assert solver.solve().status is sj.Status.OPTIMAL


def test_the_time_limit_reaches_presolve():
    problem, _ = growth.long_chain(np.random.default_rng(0), 400_000)
    result = sj.solve(problem, time_limit=0)
    assert result.status is sj.Status.TIME_LIMIT and result.stats.presolved_rows > 0


@pytest.mark.parametrize(
    ("shape", "fields", "reason"),
    [
        ((10, 20), {}, "No stage: the LP is small"),
        ((10, 20), {"presolve": False}, "simplex: "),
        ((10, 20), {"presolve": False}, "usual rules for a cold start"),
        ((700, 1600), {}, "No stage: none suits"),
        ((700, 1600), {}, "Looking for a short cut: a pivot costs"),
        ((700, 1600), {}, "Crossing over"),
    ],
)
def test_each_automatic_choice_says_why(shape, fields, reason, capsys):
    sj.solve(sparse_lp(*shape), verbosity=3, **fields)
    assert reason in capsys.readouterr().out
    sj.solve(sparse_lp(*shape), verbosity=2, **fields)
    assert reason not in capsys.readouterr().out
