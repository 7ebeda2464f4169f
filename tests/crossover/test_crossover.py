"""PDHG, the pushes from its iterate, and when a solve takes them."""

import _thread

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import benchmark_module, sparse_lp

import simplexjit as sj
from simplexjit import testing
from simplexjit.course import choice
from simplexjit.crossover import policy
from simplexjit.crossover.pdhg import price_columns
from simplexjit.simplex.values import compute_reduced_costs

CROSSOVERS = "restarts from an estimate"
HARD = sparse_lp(700, 1600)


def force(patch, **constants):
    """Cross over after one pivot, whatever the size."""
    patch.setattr(choice, "SMALLEST", 0)
    at_once = {"LEAST_SPENT": 0, "DEAR": 0, "LOOK_EVERY": 0}
    for name, value in (at_once | constants).items():
        patch.setattr(policy, name, value)


def solve_in_the_loops(problem, **params):
    return sj.solve(problem, presolve=False, dualise=False, sifting=False, blocks=False, **params)


@settings(max_examples=150)
@given(
    testing.lps() | testing.disguised_lps() | testing.degenerate_lps(),
    st.sampled_from([0, 30, 1000]),
    st.booleans(),
)
def test_any_iterate_leads_to_the_right_verdict(problem, budget, presolve):
    with pytest.MonkeyPatch.context() as patch:
        force(patch, FIRST_BUDGET=budget, PATIENCE=0.1)
        params = sj.Params(presolve=presolve, dualise=False, sifting=False)
        result = testing.assert_agrees(problem, params, testing.exact_reference)
    if result.status is sj.Status.OPTIMAL:
        assert sj.solve(problem, basis=result.basis).iterations == 0


@pytest.mark.parametrize("seed", range(5))
def test_pdhg_converges_to_the_optimum(monkeypatch, seed):
    """So closely that the pushes alone reach the optimal basis."""
    force(monkeypatch, FIRST_BUDGET=10**6, FIRST_ERROR=1e-11)
    problem, before_loops = sparse_lp(40, 90, seed), []
    cross_over = policy.Crossover._cross_over

    def recording(self, pdhg):
        yield from cross_over(self, pdhg)
        before_loops.append((self.counters.iterations, pdhg.error))

    monkeypatch.setattr(policy.Crossover, "_cross_over", recording)
    result = solve_in_the_loops(problem)
    assert result.objective == pytest.approx(testing.scipy_reference(problem)[1])
    [(iterations, error)] = before_loops
    assert error <= 1e-11 and iterations == result.iterations <= 1 + problem.num_rows


def test_dual_pushes_keep_the_reduced_costs_true_and_feasible(monkeypatch):
    """With noise in y, slack rows have pushes too, and those end without a pivot."""
    force(monkeypatch, FIRST_BUDGET=200)
    begin, turn, seen = policy.begin_crossover, policy.turn_to_primal_pushes, []

    def noisy(job, arena, pdhg):
        np.asarray(pdhg.image)[pdhg.num_cols :] += 1e-3
        price_columns(pdhg)
        return begin(job, arena, pdhg)

    def recording(job, pushes):
        state = job.state
        updated = np.array(state.reduced_cost)
        compute_reduced_costs(state)
        seen.append((updated, np.array(state.reduced_cost), np.array(state.direction)))
        turn(job, pushes)

    monkeypatch.setattr(policy, "begin_crossover", noisy)
    monkeypatch.setattr(policy, "turn_to_primal_pushes", recording)
    rng = np.random.default_rng(0)
    solve_in_the_loops(sj.Problem(rng.uniform(1, 9, 90), rng.random((60, 90)) < 0.1, 1, None))
    updated, computed, direction = seen[0]
    assert updated == pytest.approx(computed, abs=1e-9) and (direction * computed).min() > -1e-6


def test_primal_pushes_reach_a_vertex_from_the_middle_of_a_face(monkeypatch):
    force(monkeypatch, FIRST_BUDGET=10**6, FIRST_ERROR=1e-11)
    problem, seen = sparse_lp(40, 90), []
    problem = problem.replace(c=problem.A.T @ (problem.row_lower == problem.row_upper))
    result = solve_in_the_loops(problem, callback=seen.append, log_every=1)
    pushes = [at for at in seen if at.method == "primal" and at.iteration > 1]
    assert pushes[-1].iteration == result.iterations and sj.check(problem, result).ok
    assert max(at.infeasibility for at in pushes) < 1e-5


def test_a_dear_solve_crosses_over_and_takes_fewer_pivots():
    result, named = sj.solve(HARD), sj.solve(HARD, method="dual")
    assert CROSSOVERS in result.stats.interventions and CROSSOVERS not in named.stats.interventions
    assert sj.check(HARD, result).ok and result.iterations < 0.7 * named.iterations


def test_a_solve_with_cheap_pivots_does_not_cross_over():
    result = sj.solve(
        benchmark_module("growth").tiny_dual_pivots(np.random.default_rng(0), 5000)[0]
    )
    assert result.iterations > 1000 and CROSSOVERS not in result.stats.interventions


def test_dearer_pivots_get_a_better_iterate(monkeypatch):
    """Each pivot through the long row costs a pass, so the pivots left must not grow with it."""
    errors, cross_over = {}, policy.Crossover._cross_over

    def recording(self, pdhg):
        errors.setdefault(self.job.state.num_rows, pdhg.error)
        return cross_over(self, pdhg)

    monkeypatch.setattr(policy.Crossover, "_cross_over", recording)
    problem, _ = benchmark_module("growth").long_row(np.random.default_rng(0), 60_000)
    assert sj.check(problem, sj.solve(problem)).ok
    [(num_rows, error)] = errors.items()
    assert error * num_rows < 10


def test_watching_changes_no_pivot():
    quiet, watched = (
        sj.solve(HARD),
        sj.solve(HARD, callback=lambda _: None, log_every=7, trace=True),
    )
    assert np.array_equal(quiet.x, watched.x) and len(watched.trace) == quiet.iterations


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("how", ["limit", "callback", "ctrl-c"])
@pytest.mark.usefixtures("terminal_sigint")
def test_a_stop_at_any_pivot_leaves_a_basis_to_go_on_from(monkeypatch, how, presolve):
    force(monkeypatch, FIRST_BUDGET=100)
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


def test_the_time_limit_reaches_pdhg(monkeypatch):
    force(monkeypatch, FIRST_BUDGET=10**12, FIRST_ERROR=-1.0)
    result = solve_in_the_loops(HARD, time_limit=0.05)
    assert (result.status, result.iterations) == (sj.Status.TIME_LIMIT, 1)
    assert result.row_activity == pytest.approx(HARD.A @ result.x, abs=1e-7)
