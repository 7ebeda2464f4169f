"""Forged answers, given straight to the verifier's kernels."""

import itertools

import numpy as np
import pytest
from support import sparse_lp

import simplexjit as sj
from simplexjit.certify import certificates
from simplexjit.certify.certificates import EMPTY, INVALID, PROOF, WEAK
from simplexjit.certify.certifier import doubt_of
from simplexjit.certify.doubts import NO_DOUBT
from simplexjit.certify.gate import examine_optimum, has_clear_point
from simplexjit.certify.optimality import serves_basis
from simplexjit.course.driver import open_solve
from simplexjit.course.engine import Engine

B, L, U, FREE, FIXED = range(1, 6)


class Claim:
    def __init__(self, problem, **fields):
        self.engine = engine = Engine()
        engine.open(problem._model, None, problem)
        open_solve(engine.course, engine.plan.settings)
        self.certifier, self.solution = engine.certifier, engine.job.solution
        self.low = np.zeros(problem.num_cols + problem.num_rows)
        doubt_of(self.certifier)
        for name, values in fields.items():
            np.asarray(getattr(self.solution, name))[:] = values
        self.arguments = problem._model, self.solution, self.certifier.sums

    def is_feasible(self):
        return has_clear_point(*self.arguments, 1e-7)

    def is_optimal(self):
        return examine_optimum(*self.arguments, self.engine.plan.settings) == NO_DOUBT


def claim_of(problem, result, **changes):
    fields = {
        "status": np.append(result.basis.cols, result.basis.rows),
        "value": np.append(result.x, result.row_activity),
        "reduced_cost": np.append(result.reduced_costs, result.row_duals),
    }
    for name, (k, change) in changes.items():
        fields[name][k] = change(fields[name][k])
    return Claim(problem, **fields)


PROBLEM = sparse_lp(12, 20)
RESULT = sj.solve(PROBLEM)


def test_the_true_optimum_is_accepted():
    claim = claim_of(PROBLEM, RESULT)
    assert claim.is_optimal() and claim.solution.objective == pytest.approx(RESULT.objective)


@pytest.mark.parametrize("change", [lambda v: v + 1e-9, lambda v: v * 2, lambda v: np.nan])
def test_each_forged_basic_value_is_refused(change):
    for k in np.flatnonzero(RESULT.basis.cols == B):
        assert not claim_of(PROBLEM, RESULT, value=(k, change)).is_feasible()


@pytest.mark.parametrize("change", [lambda v: v + 1e-9, lambda v: -v, lambda v: np.nan])
def test_each_forged_dual_is_refused(change):
    for k in 20 + np.flatnonzero(RESULT.row_duals):
        assert not claim_of(PROBLEM, RESULT, reduced_cost=(k, change)).is_optimal()


def test_each_forged_status_is_refused():
    for k, true in enumerate(np.append(RESULT.basis.cols, RESULT.basis.rows)):
        for status in {B, L, U, FREE, FIXED} - {true}:
            assert not claim_of(PROBLEM, RESULT, status=(k, lambda _, s=status: s)).is_optimal()


def test_a_feasible_vertex_is_no_optimum():
    other = sj.solve(PROBLEM.replace(c=PROBLEM.c[::-1] + 5))
    claim = claim_of(PROBLEM, other)
    assert claim.is_feasible() and not claim.is_optimal()


def test_large_numbers_excuse_nothing():
    totals = sj.Problem([0], [[1], [1]], [1e9 + 50, None], [None, 1e9])
    assert not Claim(totals, status=[B, L, B], value=[1e9 + 50] * 3).is_feasible()
    drowned = sj.Problem([0, 0], [[1, -1]], 5, 5, -1e18, 1e18)
    assert not Claim(drowned, status=[U, B, FIXED], value=[1e18, 1e18, 5]).is_feasible()


def test_small_numbers_excuse_nothing():
    pico = sj.Problem([1], [[1]], 1e-12, None)
    assert not Claim(pico, status=[L, B]).is_feasible()
    wide = Claim(sj.Problem([-1e-8], [[1]], None, None, 0, 1e9), status=[L, B])
    assert wide.is_feasible() and not wide.is_optimal()


def test_wrong_signs_within_round_off_still_add_up_to_a_gap():
    def claim(width):
        problem = sj.Problem([1, 1 - 2.0**-46], np.ones((300, 2)), [0] + [None] * 299, None,
                             [None, 0], [None, width])  # fmt: skip
        return Claim(problem, status=[B, L, L] + [B] * 299, reduced_cost=[0, 0, 1] + [0] * 299)

    assert claim(1).is_optimal() and not claim(1e12).is_optimal()


@pytest.mark.parametrize(
    ("A", "lower", "upper", "farkas", "worth"),
    [
        ([[1, 1], [1, 1]], 2, 1, [1, -1], PROOF),
        ([[1, 1], [1, 1]], 2, 1, [-1, 1], INVALID),
        ([[1, 1], [1, 1]], 2, 1, [1, -0.5], INVALID),
        ([[1, 1], [1, 1]], 2, 1, [np.nan, -1], INVALID),
        ([[1, 1], [1, 1]], 2, 1, [0, 0], EMPTY),
        ([[1, 1], [1, 1]], 1, 2, [1, -1], EMPTY),
        ([[1, 1], [1, 1]], 0.1 + 0.2, 0.3, [1, -1], WEAK),
        ([[1, 1], [1, 1]], 1e9 + 50, 1e9, [1, -1], PROOF),
        ([[1.7e9 + 1, 1], [1.7e9, 1]], 2, 1, [1, -1], INVALID),
    ],
)
def test_farkas_vectors(A, lower, upper, farkas, worth):
    problem = sj.Problem([0, 0], A, [lower, None], [None, upper], None, None)
    claim = Claim(problem, certificate=[0, 0, *farkas])
    assert certificates.judge_proof(claim.certifier, claim.low, True) == worth


@pytest.mark.parametrize(
    ("c", "row", "ray", "worth"),
    [
        ([-1, 0], [1, -1], [1, 1], PROOF),
        ([-1, 0], [1, -1], [1, 0.5], INVALID),
        ([1, 0], [1, -1], [-1, -1], INVALID),
        ([-1, 0], [1, -1], [1, np.nan], INVALID),
        ([1, 0], [1, -1], [1, 1], EMPTY),
        ([-(0.1 + 0.2), 0.3], [1, -1], [1, 1], WEAK),
        ([-1, 0], [1.7e9 + 1, -1.7e9], [1, 1], INVALID),
    ],
)
def test_rays(c, row, ray, worth):
    claim = Claim(sj.Problem(c, [row], None, 1), certificate=[*ray, 0])
    assert certificates.judge_proof(claim.certifier, claim.low, False) == worth


def test_an_objective_limit_needs_duals_that_prove_it():
    true, forged = (
        claim_of(PROBLEM, RESULT),
        claim_of(PROBLEM, RESULT, reduced_cost=(slice(20, None), lambda y: 3 * y)),
    )
    assert certificates.passes_limit(true.certifier, RESULT.objective - 1e-6)
    assert not certificates.passes_limit(true.certifier, RESULT.objective + 1e-6)
    assert not certificates.passes_limit(forged.certifier, RESULT.objective - 1e-6)


def test_crossed_bounds_have_no_point():
    assert not Claim(sj.Problem([1], [[1]], 2, 1), status=[B, L], value=[2, 2]).is_feasible()


def test_a_point_serves_only_the_bases_whose_solution_it_is():
    """At (1, 0) the row x + y <= 1 and the bounds x <= 1 and y >= 0 all hold with equality."""
    problem = sj.Problem([-1, 0], [[1, 1]], None, 1, 0, [1, 5])
    claim = Claim(problem, status=[B, L, U], value=[1, 0, 1])
    assert claim.is_feasible()
    served = {
        status
        for status in itertools.product(range(1, 6), repeat=3)
        if serves_basis(*claim.arguments[:2], np.array([*status, 0, 0, 0, 0, 0], np.int8)[:3])
    }
    assert served == {(B, L, U), (U, B, U), (U, L, B)}
