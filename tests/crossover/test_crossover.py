"""PDHG and the barrier method, the pushes from their iterates, and when a solve takes them."""

import _thread
import contextlib
import os
import subprocess
import sys
import threading
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from soak import crossing_over_at_once
from support import benchmark_module, sparse_lp

import simplexjit as sj
from simplexjit import testing
from simplexjit.course import choice
from simplexjit.crossover import policy
from simplexjit.simplex.values import compute_reduced_costs

CROSSOVERS = "restarts from an estimate"
HARD = sparse_lp(1200, 2700)


@pytest.fixture
def force(monkeypatch):
    """Cross over after one pivot, whatever the size."""
    monkeypatch.setattr(choice, "SMALLEST", 0)
    with contextlib.ExitStack() as stack:
        yield lambda *how: stack.enter_context(crossing_over_at_once(*how))


def solve_in_the_loops(problem, **params):
    return sj.solve(problem, presolve=False, dualise=False, sifting=False, blocks=False, **params)


@settings(max_examples=150)
@given(
    testing.lps() | testing.disguised_lps() | testing.degenerate_lps(),
    st.sampled_from([("pdhg", 0), ("pdhg", 30), ("pdhg", 1000), ("barrier",), ("face",)]),
    st.booleans(),
)
def test_any_iterate_leads_to_the_right_verdict(problem, source, presolve):
    with mock.patch.object(choice, "SMALLEST", 0), crossing_over_at_once(*source):
        params = sj.Params(presolve=presolve, dualise=False, sifting=False)
        result = testing.assert_agrees(problem, params, testing.exact_reference)
    if result.status is sj.Status.OPTIMAL:
        assert sj.solve(problem, basis=result.basis).iterations == 0


@pytest.mark.parametrize("source", [("pdhg", 10**5), ("barrier",)])
@pytest.mark.parametrize("seed", range(5))
def test_each_source_converges_to_the_optimum(monkeypatch, force, seed, source):
    """So closely that the pushes alone reach the optimal basis."""
    force(*source)
    problem, before_loops = sparse_lp(40, 90, seed), []
    cross_over = policy.Crossover._cross_over

    def recording(self):
        yield from cross_over(self)
        before_loops.append(self.counters.iterations)

    monkeypatch.setattr(policy.Crossover, "_cross_over", recording)
    result = solve_in_the_loops(problem)
    assert result.objective == pytest.approx(testing.scipy_reference(problem)[1])
    assert before_loops == [result.iterations]
    assert result.iterations < problem.num_rows, "the guess spares pushes"


def test_dual_pushes_keep_the_reduced_costs_true_and_feasible(monkeypatch, force):
    """With noise in y, slack rows have pushes too, and those end without a pivot."""
    force("pdhg", 200)
    begin, turn, seen = policy.begin_crossover, policy.turn_to_primal_pushes, []

    def noisy(job, arena, iterate):
        columns, marginals = job.state.columns, np.asarray(iterate.reduced_cost)
        for k in range(len(marginals)):
            marginals[k] -= 1e-3 * sum(columns.value[columns.start[k] : columns.start[k + 1]])
        return begin(job, arena, iterate)

    def recording(job, arena, pushes):
        state = job.state
        updated = np.array(state.reduced_cost)
        compute_reduced_costs(state)
        seen.append((updated, np.array(state.reduced_cost), np.array(state.direction)))
        turn(job, arena, pushes)

    monkeypatch.setattr(policy, "begin_crossover", noisy)
    monkeypatch.setattr(policy, "turn_to_primal_pushes", recording)
    rng = np.random.default_rng(0)
    solve_in_the_loops(sj.Problem(rng.uniform(1, 9, 90), rng.random((60, 90)) < 0.1, 1, None))
    updated, computed, direction = seen[0]
    assert updated == pytest.approx(computed, abs=1e-9) and (direction * computed).min() > -1e-6


def test_primal_pushes_reach_a_vertex_from_the_middle_of_a_face(force):
    force("barrier")
    problem, seen = sparse_lp(40, 90), []
    problem = problem.replace(c=problem.A.T @ (problem.row_lower == problem.row_upper))
    result = solve_in_the_loops(problem, callback=seen.append, log_every=1)
    pushes = [at for at in seen if at.method == "primal" and at.iteration > 1]
    assert len(pushes) > 10 and "pushes left" in pushes[-1].detail
    assert pushes[-1].iteration >= result.iterations - 1 and sj.check(problem, result).ok
    assert max(at.infeasibility for at in pushes) < 1e-5


def test_a_run_on_the_optimal_face_spares_the_primal_pushes(force):
    problem, pivots = sparse_lp(40, 400), []
    problem = problem.replace(c=problem.A.T @ (problem.row_lower == problem.row_upper))
    for source in "barrier", "face":
        force(source)
        result = solve_in_the_loops(problem, callback=(seen := []).append, log_every=1)
        assert sj.check(problem, result).ok
        pivots.append(sum(at.method == "primal" and at.iteration > 1 for at in seen))
    assert pivots[0] > 100 and pivots[1] < 0.1 * pivots[0]


def test_a_dear_solve_crosses_over_and_takes_fewer_pivots():
    result, named = sj.solve(HARD), sj.solve(HARD, method="dual")
    assert CROSSOVERS in result.stats.interventions and CROSSOVERS not in named.stats.interventions
    assert sj.check(HARD, result).ok and result.iterations < 0.7 * named.iterations


def test_a_solve_with_cheap_pivots_does_not_cross_over():
    result = sj.solve(
        benchmark_module("growth").tiny_dual_pivots(np.random.default_rng(0), 5000)[0]
    )
    assert result.iterations > 1000 and CROSSOVERS not in result.stats.interventions


def test_a_long_row_leaves_few_pivots():
    """Each pivot through it costs a pass, so those after the crossover must not grow with it."""
    problem, _ = benchmark_module("growth").long_row(np.random.default_rng(0), 60_000)
    seen = []
    result = sj.solve(problem, callback=seen.append, log_every=10**6)
    first_push = next(at.iteration for at in seen if "pushes" in at.detail)
    assert sj.check(problem, result).ok and result.iterations - first_push < 30


def test_a_diverging_barrier_method_leads_to_the_proof(force):
    force("barrier")
    problem = sparse_lp(40, 90).replace(row_lower=1e6, row_upper=None, upper=1)
    result = solve_in_the_loops(problem)
    assert result.status is sj.Status.INFEASIBLE and CROSSOVERS in result.stats.interventions
    assert sj.check(problem, result).ok


def test_watching_changes_no_pivot():
    quiet, watched = (
        sj.solve(HARD),
        sj.solve(HARD, callback=lambda _: None, log_every=7, trace=True),
    )
    assert np.array_equal(quiet.x, watched.x) and len(watched.trace) == quiet.iterations


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("how", ["limit", "callback", "ctrl-c"])
@pytest.mark.usefixtures("terminal_sigint")
def test_a_stop_at_any_pivot_leaves_a_basis_to_go_on_from(force, how, presolve):
    force("pdhg", 100)
    problem = sparse_lp(25, 60, 3)
    params = sj.Params(presolve=presolve, dualise=False, sifting=False, log_every=1)
    whole = sj.solve(problem, params)
    assert whole.stats.interventions[CROSSOVERS]
    for last in range(1, whole.iterations - 1):
        solver = sj.Solver(problem, params)
        if how == "ctrl-c":
            with pytest.raises(KeyboardInterrupt):
                solver.solve(
                    callback=lambda at, k=last: at.iteration == k and _thread.interrupt_main()
                )
        else:
            stop = {"callback": lambda at, k=last: at.iteration == k}
            result = solver.solve(**({"iteration_limit": last} if how == "limit" else stop))
            assert result.iterations == last and result.status is not sj.Status.OPTIMAL
            assert result.row_activity == pytest.approx(problem.A @ result.x, abs=1e-7)
            assert sj.Basis.FREE not in result.basis.cols
        assert solver.solve().objective == pytest.approx(whole.objective)


def test_the_time_limit_reaches_pdhg(force):
    force("pdhg", 10**10)
    result = solve_in_the_loops(HARD, time_limit=0.05)
    assert (result.status, result.iterations) == (sj.Status.TIME_LIMIT, 1)
    assert result.row_activity == pytest.approx(HARD.A @ result.x, abs=1e-7)


@pytest.mark.parametrize("source", [("pdhg", 500), ("barrier",)])
def test_threads_change_no_pivot_and_none_is_left(force, source):
    force(*source)
    before = threading.active_count()
    one, *more = (sj.solve(HARD, threads=count, trace=True) for count in (1, 2, 5))
    for other in more:
        assert np.array_equal(one.trace, other.trace) and np.array_equal(one.x, other.x)
    assert threading.active_count() == before


def test_threads_are_safe_beside_solve_many():
    results = sj.solve_many([HARD] * 3, threads=2)
    assert all(np.array_equal(result.x, sj.solve(HARD).x) for result in results)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_solve_with_threads_goes_on_in_a_forked_child(monkeypatch, force):
    monkeypatch.setattr("simplexjit.course.watcher.DETAIL_EVERY", 0.0)
    force("pdhg", 500)
    whole, solver = sj.solve(HARD), sj.Solver(HARD, sj.Params(threads=2))
    assert solver.solve(callback=lambda at: "PDHG" in at.detail, log_every=1).iterations == 1
    if (child := os.fork()) == 0:
        os._exit(0 if np.array_equal(solver.solve().x, whole.x) else 1)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize(
    "source, words", [(("pdhg", 500), "PDHG step"), (("barrier",), "barrier step")]
)
def test_the_log_and_the_bar_show_the_error_and_the_pushes(
    monkeypatch, force, capsys, source, words
):
    force(*source)
    monkeypatch.setattr("simplexjit.course.watcher.DETAIL_EVERY", 0.0)
    monkeypatch.setattr("simplexjit._progress_bar.REDRAW_EVERY", 0.0)
    sj.solve(HARD, verbosity=2, progress=True)
    for text in capsys.readouterr():
        assert words in text and ": error " in text and "pushes left" in text


def test_a_solve_loads_the_barrier_only_to_use_it():
    program = "import sys, simplexjit as sj; sj.solve(sj.read('examples/bakery.lp'))"
    program += "; sys.exit('simplexjit.barrier' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_a_dense_lp_is_charged_for_assembling_the_normal_equations(capsys):
    applications = benchmark_module("applications")
    result = sj.solve(applications.generate(applications.basis_pursuit), verbosity=3)
    assert result.status is sj.Status.OPTIMAL and "barrier" not in capsys.readouterr().out


class Scripted(policy.Crossover):
    """An LP of a million entries with 40,000 pivots left, whose prices in passes are given."""

    def __init__(self):
        counters, model = (
            SimpleNamespace(iterations=0, work=0),
            SimpleNamespace(pass_work=10**6 + 1),
        )
        super().__init__(mock.Mock(), SimpleNamespace(counters=counters, model=model), None, None)
        self._pivots_left, self._barrier_cost = lambda: 40_000, lambda rest: np.inf
        self._cross_over, self.detours = lambda: (), 0

    def _find_iterate(self, *_):
        self.detours, self.counters.work = self.detours + 1, self.counters.work + 3 * 10**9
        yield from ()
        return True

    def pivot_at(self, *prices):
        for price in prices:
            self.counters.iterations += int((self.next_look - self.counters.work) / price / 1e6)
            self.counters.work = self.next_look
            list(self.look())
        return self.detours


def test_a_spike_in_the_price_of_pivots_starts_no_detour_unless_it_lasts():
    assert Scripted().pivot_at(0.01, 0.012, 0.09, 0.02, 0.02) == 0
    assert Scripted().pivot_at(0.01, 0.012, 0.09, 0.09, 0.09) == 1


def test_the_pivots_after_a_crossover_get_half_its_work_before_the_next():
    crossover = Scripted()
    assert crossover.pivot_at(0.1) == 1
    assert crossover.next_look - crossover.counters.work > 1.5e9


def test_threads_that_share_the_barriers_solves_and_products_change_no_digit():
    problem = sparse_lp(2500, 5000, per_column=3)
    one, three = (sj.solve(problem, method="barrier", threads=count) for count in (1, 3))
    assert np.array_equal(one.x, three.x) and one.stats.work == three.stats.work
