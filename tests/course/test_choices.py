"""Choices that correct themselves."""

import numpy as np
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


def test_blocks_can_be_stopped_and_resumed():
    whole, solver = sj.solve(BLOCKS, blocks=True), sj.Solver(BLOCKS, blocks=True)
    pivots = 0
    while (result := solver.solve(time_limit=0.01)).status is sj.Status.TIME_LIMIT:
        pivots += result.iterations
    assert pivots > 0 and pivots + result.iterations == whole.iterations
    assert np.array_equal(result.x, whole.x)
