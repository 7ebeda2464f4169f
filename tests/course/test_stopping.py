"""Stopping loses nothing: no edit, and none of a solve's progress."""

import _thread
import itertools
import sys

import numpy as np
import pytest
import scipy.sparse
import soak
from support import benchmark_module, needs_models, public_model, references, sparse_lp

import simplexjit as sj
from simplexjit import Status

applications, shapes = map(benchmark_module, ("applications", "shapes"))
MODELS = {
    "straight": lambda: sparse_lp(60, 150, per_column=2),
    "crossover": lambda: sparse_lp(700, 1600),
    "dualise sifting": lambda: applications.generate(applications.chebyshev_centre, 900, 20),
    "sifting": lambda: applications.generate(shapes.covering, 60, 3000),
    "network": lambda: applications.generate(applications.optimal_transport, 55),
    "blocks": lambda: applications.generate(shapes.scenarios, 12, 100, 200),
}


def in_steps(solver, **limit):
    results = [solver.solve(**limit)]
    while results[-1].status in (Status.ITERATION_LIMIT, Status.INTERRUPTED):
        assert len(results) < 100_000
        results.append(solver.solve(**limit))
    return results


def pivots_of(*results):
    return [pair for result in results for pair in result.trace[["entering", "leaving"]].tolist()]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("presolve", ["auto", False])
def test_a_solve_that_is_stopped_takes_the_pivots_of_one_that_is_not(name, presolve):
    problem = MODELS[name]()
    whole = sj.solve(problem, presolve=presolve, trace=True)
    solver = sj.Solver(problem, presolve=presolve, trace=True)
    by_limit = in_steps(solver, iteration_limit=7)
    solver.basis = None
    by_callback = in_steps(solver, callback=lambda at: at.iteration == 11, log_every=1)
    assert pivots_of(*by_limit) == pivots_of(*by_callback) == pivots_of(whole)
    assert by_limit[-1].objective == pytest.approx(whole.objective, rel=1e-12)
    assert by_limit[-1].params == sj.Params(**vars(whole.params) | {"iteration_limit": 7})
    for stopped in by_limit[:-1:9]:
        tableau = sj.Tableau(problem, stopped.basis)
        assert stopped.iterations == 7
        assert stopped.x == pytest.approx(tableau.values[: problem.num_cols], rel=1e-6, abs=1e-6)
        marginals = np.append(stopped.reduced_costs, stopped.row_duals)
        assert marginals == pytest.approx(tableau.reduced_costs, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.usefixtures("terminal_sigint")
def test_so_does_one_that_gets_ctrl_c(name):
    problem = MODELS[name]()
    whole, solver = sj.solve(problem), sj.Solver(problem, log_every=1)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(callback=lambda at: at.iteration == 20 and _thread.interrupt_main())
    rest = solver.solve()
    assert whole.iterations - rest.iterations in (20, 21) and np.array_equal(rest.x, whole.x)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("change", ["costs", "rows", "method"])
def test_a_change_ends_the_stopped_solve_and_keeps_its_basis(name, change):
    problem = MODELS[name]()
    solver, fields = sj.Solver(problem), {"method": "primal"} if change == "method" else {}
    stopped = solver.solve(iteration_limit=sj.solve(problem).iterations * 4 // 5)
    if change == "costs":
        solver.set_costs(np.arange(problem.num_cols), 2 * problem.c)
    elif change == "rows":
        solver.add_rows(problem.A[[0]], problem.row_lower[0], problem.row_upper[0])
    assert np.array_equal(solver.basis.cols, stopped.basis.cols)
    result = solver.solve(**fields)
    assert result.objective == pytest.approx(sj.solve(solver.problem).objective)
    assert sj.check(solver.problem, result).ok


def test_after_an_edit_an_early_stop_still_gets_the_crossover():
    problem = MODELS["crossover"]()
    solver = sj.Solver(problem)
    solver.solve(iteration_limit=1)
    solver.set_costs(0, problem.c[0] + 1)
    assert "restarts from an estimate" in solver.solve().stats.interventions


@needs_models
def test_netlib_one_pivot_at_a_time():
    for row in references("netlib"):
        if int(row["rows"]) < 1000:
            problem = public_model("netlib", row["name"])
            results = in_steps(sj.Solver(problem, presolve=False), iteration_limit=1)
            pivots = sum(result.iterations for result in results)
            assert pivots <= 1.5 * sj.solve(problem, presolve=False).iterations, row["name"]
            assert results[-1].objective == pytest.approx(float(row["objective"]), rel=1e-7)


def edits_of(problem):
    """Each is given the solver, and may be repeated without harm unless it changes the size."""
    n, m = problem.num_cols, problem.num_rows
    cut = scipy.sparse.csr_array(np.ones((2, n)))
    return [
        lambda solver: solver.solve(iteration_limit=3),
        lambda solver: solver.solve(),
        lambda solver: solver.add_rows(cut, 9, None),
        lambda solver: solver.solve(iteration_limit=1),
        lambda solver: solver.set_costs([0, 1], [7.0, 8.0]),
        lambda solver: solver.add_rows(cut[[0]], 10, None),
        lambda solver: solver.add_cols([0.5], np.ones(m + 3), upper=1),
        lambda solver: solver.set_col_bounds([2, 3], 0.25, 2),
        lambda solver: solver.solve(),
        lambda solver: solver.delete_rows([1]),
        lambda solver: solver.set_row_status([0], sj.Basis.BASIC),
        lambda solver: solver.delete_cols([4]),
        lambda solver: solver.solve(),
    ]


def interrupted(edit, solver, error, count):
    """Raise at the entry of the function call of this number. Tell whether there was one."""
    calls = itertools.count()

    def trace(frame, event, _):
        is_ours = "simplexjit" in frame.f_code.co_filename and frame.f_code.co_name != "__del__"
        if event == "call" and is_ours and next(calls) == count:
            raise error

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        edit(solver)
    except error:
        return True
    finally:
        sys.settrace(before)
    return False


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    ("error", "fields"),
    [(KeyboardInterrupt, {}), (MemoryError, {"dualise": True, "sifting": True})],
)
def test_an_exception_at_any_function_entry_loses_no_edit(error, fields):
    problem = sparse_lp(8, 14, per_column=2)
    edits, solver = edits_of(problem), sj.Solver(problem, **fields)
    stands, optima = [problem._as_code()], [sj.solve(problem).objective]
    for edit in edits:
        edit(solver)
        stands.append(solver.problem._as_code())
        optima.append(sj.solve(solver.problem).objective)
    num_raised = 0
    for place, edit in enumerate(edits):
        for count in itertools.count():
            solver = sj.Solver(problem, **fields)
            for earlier in edits[:place]:
                earlier(solver)
            if not interrupted(edit, solver, error, count):
                break
            num_raised += 1
            result, stand = solver.solve(), solver.problem._as_code()
            assert stand in stands[place : place + 2], (place, count)
            assert result.objective == pytest.approx(optima[stands.index(stand)]), (place, count)
    assert num_raised > 500  # so the trace has reached the solver


def test_the_time_limit_reaches_value_iteration():
    with soak.without_thresholds(0):
        solver = sj.Solver(applications.generate(applications.markov_decision, 300, 4))
        assert solver.solve(time_limit=0).status is Status.TIME_LIMIT
        stage = solver._engine.solve_in_hand.stages[-1]
    assert stage.name == "leontief" and stage.suppliers.sweeps == 0
    assert solver.solve().iterations < 5 and stage.suppliers.sweeps > 0


def test_the_time_limit_reaches_the_first_exact_weights():
    problem = sparse_lp(6000, 9000, per_column=3)
    solver = sj.Solver(problem, presolve=False, method="primal", pricing="devex")
    solver.solve(iteration_limit=6000)
    result = solver.solve(pricing="steepest", time_limit=0)
    state = solver._engine.job.state
    assert result.status is Status.TIME_LIMIT
    assert np.count_nonzero(np.asarray(state.candidates.weight) > 1) < problem.num_cols / 2
