"""Who holds a solve's memory and its threads, and what a limit may change."""

import gc
import sys
import weakref

import numpy as np
import pytest
import scipy.sparse as sp
from support import needs_models, network_lp, public_model, run_python, sparse_lp

import simplexjit as sj
from simplexjit.jit import OwnedArena


def interrupt(_):
    raise KeyboardInterrupt


STOPS = {
    "iterations": {"iteration_limit": 3},
    "time": {"time_limit": 1e-3},
    "callback": {"callback": lambda _: True},
    "Ctrl-C": {"callback": interrupt},
}


@pytest.mark.parametrize("stop", STOPS)
@pytest.mark.parametrize("way", ["dualise", "sifting", "blocks", "network", "barrier", "pdhg"])
def test_a_stopped_solve_is_freed_without_the_collector(way, stop, monkeypatch):
    rng, arenas, make = np.random.default_rng(0), [], OwnedArena.__init__
    problem = network_lp(rng, 500, 6000) if way == "network" else sparse_lp(400, 1500)
    options = {way: True} if way in ("dualise", "sifting", "blocks") else {"method": way}
    sj.solve(problem, **options)
    monkeypatch.setattr(
        OwnedArena, "__init__", lambda own: arenas.append(weakref.ref(own)) or make(own)
    )
    gc.disable()
    try:
        sj.Solver(problem, **options).solve(**STOPS[stop])
    except KeyboardInterrupt:
        assert stop == "Ctrl-C"
    finally:
        gc.enable()
    assert len(arenas) > 1 and not any(arena() for arena in arenas)


def test_a_limit_that_is_not_reached_changes_no_vertex():
    rng = np.random.default_rng(0)
    for _ in range(50):
        lp = -rng.integers(1, 3, 30), rng.integers(1, 3, (20, 30)), rng.integers(2, 6, 20)
        limited = sj.linprog(*lp, options={"maxiter": 10**6, "time_limit": 99})
        assert (sj.linprog(*lp).x == limited.x).all()


def test_threads_work_after_the_main_thread_has_ended():
    code = """import threading, simplexjit as sj
def work():
    threading.main_thread().join()
    print(sj.solve_batch([[1, 2], [2, 1]], [[1, 1]], 1, None, threads=2).objective)
sj.solve_batch([[1, 2]], [[1, 1]], 1, None)
threading.Thread(target=work).start()"""
    assert "[1. 1.]" in str(run_python(code))


@pytest.mark.skipif(sys.platform != "linux", reason="it uses SIGPROF")
def test_a_real_interrupt_drops_no_added_row():
    code = """import signal, numpy as np, scipy.sparse as sp, simplexjit as sj
solver = sj.Solver(sj.Problem(1, sp.csr_array(np.ones((1, 400_000))), 1, None), method="dual")
solver.solve()
solver.add_rows(sp.csr_array(np.ones((5, 400_000))), 7, None)
signal.signal(signal.SIGPROF, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_PROF, 0.005)
    solver.solve()
except KeyboardInterrupt:
    print("stopped", round(solver.solve().objective), solver.problem.num_rows)"""
    assert "stopped 7 6" in str(run_python(code))


@needs_models
def test_one_pivot_at_a_time_takes_as_many_as_all_at_once():
    solver = sj.Solver(problem := public_model("netlib", "boeing2"))
    results = [solver.solve(iteration_limit=1) for _ in range(sj.solve(problem).iterations)]
    assert results[-1].status is sj.Status.OPTIMAL


def test_value_iteration_heeds_a_time_limit():
    states, n, rng = 5000, 20_000, np.random.default_rng(0)
    places = rng.integers(0, states, 8 * n), np.repeat(np.arange(n), 8)
    A = sp.kron(sp.eye(states), np.ones((1, 4))) - sp.csc_array((np.full(8 * n, 0.999 / 8), places))
    problem = sj.Problem(rng.uniform(1, 2, n), A, 1, 1)
    assert sj.solve(problem, time_limit=0.01).status is sj.Status.TIME_LIMIT


def test_a_results_parameters_serve_again_if_only_one_block_is_a_network():
    parts = network_lp(np.random.default_rng(0), 1500, 7500), sparse_lp(900, 1500)
    names = "c", "row_lower", "row_upper", "lower", "upper"
    c, *bounds = (np.concatenate([getattr(part, name) for part in parts]) for name in names)
    first = sj.solve(problem := sj.Problem(c, sp.block_diag([own.A for own in parts]), *bounds))
    assert sj.solve(problem, first.params).status is first.status
