"""Choices that correct themselves, and blocks on several threads."""

import threading

import numpy as np
import pytest
import scipy.sparse
from support import benchmark_module, sparse_lp

import simplexjit as sj


def made(module, family, *sizes):
    recipe = getattr(benchmark_module(module), family)
    return benchmark_module("applications").generate(recipe, *sizes)


def log_of(capsys, problem, **params):
    result = sj.solve(problem, verbosity=3, **params)
    assert sj.check(problem, result).ok
    return result, capsys.readouterr().out


def test_a_tight_network_is_handed_to_the_dual_unless_it_was_asked_for(capsys):
    problem = made("shapes", "capacitated_flow")
    result, log = log_of(capsys, problem)
    assert "Handing over to the dual" in log and result.params.method == "dual"
    assert "Handing over" not in log_of(capsys, problem, method="network", log_every=10**6)[1]


def test_a_network_whose_flow_is_feasible_stays(capsys):
    result, log = log_of(capsys, made("applications", "maximum_flow"))
    assert "Handing over" not in log and result.params.method == "network"


def test_sifting_that_spares_little_hands_over(capsys):
    result, log = log_of(capsys, made("large_families", "parity_decoding"))
    assert "Handing over to the whole LP" in log and not result.params.sifting
    result, log = log_of(capsys, made("applications", "chebyshev_centre"))
    assert "Handing over" not in log and result.params.sifting


def side_by_side(parts):
    vectors = ("c", "row_lower", "row_upper", "lower", "upper")
    c, *bounds = (np.concatenate([getattr(part, name) for part in parts]) for name in vectors)
    return sj.Problem(c, scipy.sparse.block_diag([part.A for part in parts]), *bounds)


BLOCKS = side_by_side([sparse_lp(150 + 100 * k, 900, k) for k in range(6)])


@pytest.mark.parametrize("last", [None, {"row_lower": 1e6, "row_upper": None, "upper": 1}])
def test_blocks_on_threads_take_the_same_pivots(monkeypatch, last):
    problem = side_by_side([BLOCKS, sparse_lp(9, 20).replace(**last)]) if last else BLOCKS
    names, run = set(), sj.course.team.run_solve
    monkeypatch.setattr(
        sj.course.team, "run_solve", lambda solve: names.add(id(solve)) or run(solve)
    )
    one, three = (sj.solve(problem, blocks=True, presolve=False, threads=count) for count in (1, 3))
    assert len(names) == 3 and sj.check(problem, three).ok
    assert (one.iterations, one.stats.interventions) == (
        three.iterations,
        three.stats.interventions,
    )
    assert np.array_equal(one.x, three.x) and one.basis == three.basis


def test_blocks_on_threads_can_be_stopped_and_resumed():
    whole, solver = sj.solve(BLOCKS, blocks=True), sj.Solver(BLOCKS, blocks=True, threads=2)
    before, pivots = threading.active_count(), 0
    while (result := solver.solve(time_limit=0.01)).status is sj.Status.TIME_LIMIT:
        pivots += result.iterations
        assert threading.active_count() == before
    assert pivots > 0 and pivots + result.iterations == whole.iterations
    assert np.array_equal(result.x, whole.x)
