"""The method of the books, and the count of all that the solver does beside the chosen rules."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from support import BEALE, METHODS, example, klee_minty, needs_models, public_model, sparse_lp

import simplexjit as sj
from simplexjit import testing

LEXICOGRAPHIC, EXPAND = example("lexicographic")["Lexicographic"], example("expand")["Expand"]
DUAL_OF_BEALE = sj.Problem(BEALE.row_upper, -BEALE.A.T, None, BEALE.c)


@pytest.mark.parametrize(("n", "base"), [(2, 2), (3, 2), (8, 2), (14, 2), (4, 10), (9, 10)])
def test_klee_minty(n, base):
    result = sj.solve(klee_minty(n, base), sj.Params.textbook())
    assert result.status is sj.Status.OPTIMAL and result.iterations == 2**n - 1


@pytest.mark.parametrize(("problem", "method"), [(BEALE, "primal"), (DUAL_OF_BEALE, "dual")])
def test_beale(problem, method):
    books = sj.Params.textbook(method=method)
    assert sj.solve(problem, books).iterations == books.iteration_limit
    cycle = sj.solve(problem, books, iteration_limit=600, trace=True)
    assert (cycle.trace["entering"].reshape(100, 6) == cycle.trace["entering"][:6]).all()
    assert cycle.status is sj.Status.ITERATION_LIMIT and not cycle.stats.interventions
    for cure in {"pricing": "bland"}, {"ratio_test": LEXICOGRAPHIC}, {"ratio_test": EXPAND}:
        result = sj.solve(problem, books, **cure)
        assert abs(result.objective) == pytest.approx(0.05) and result.iterations < 10
        assert result.status is sj.Status.OPTIMAL and not result.stats.interventions


def tableau_method(c, A, b, is_lexicographic):
    """Maximise on a tableau of fractions. Return the entering and leaving variables."""
    m, n = A.shape
    rows = np.vectorize(Fraction)(np.column_stack((b, A, np.eye(m))))
    gains, basic, pivots = np.append(c, [0] * m).astype(object), list(range(n, n + m)), []
    while gains.max() > 0:
        q = int(np.argmax(gains))
        blocking = [i for i in range(m) if rows[i, 1 + q] > 0]
        if not blocking:
            break
        ratios = {i: rows[i] / rows[i, 1 + q] for i in blocking}
        *_, p = min(
            (ratio[0], list(ratio[1 + n :]) if is_lexicographic else basic[i], i)
            for i, ratio in ratios.items()
        )
        pivots.append((q, basic[p]))
        row, basic[p] = rows[p] / rows[p, 1 + q], q
        rows, gains = rows - np.outer(rows[:, 1 + q], row), gains - gains[q] * row[1:]
        rows[p] = row
        if list(gains).count(gains.max()) > 1:  # round-off would break this tie
            break
    return pivots


@pytest.mark.parametrize("ratio_test", ["lowest-index", LEXICOGRAPHIC])
def test_the_pivots_are_those_of_a_tableau_in_fractions(ratio_test):
    rng, total = np.random.default_rng(0), 0
    for _ in range(150):
        c, A, b = rng.permutation(9)[:6], rng.integers(-2, 5, (6, 6)), rng.integers(0, 2, 6)
        expected = tableau_method(c, A, b, ratio_test is LEXICOGRAPHIC)
        params = sj.Params.textbook(ratio_test=ratio_test, trace=True)
        trace = sj.solve(sj.Problem(c, A, None, b, maximize=True), params).trace
        assert trace[["entering", "leaving"]].tolist()[: len(expected)] == expected
        total += len(expected)
    assert total > 300


@pytest.mark.parametrize("method", METHODS)
def test_expand_never_stands_still(method):
    problem = BEALE if method == "primal" else DUAL_OF_BEALE
    params = sj.Params.textbook(method=method, ratio_test=EXPAND, trace=True)
    if method == "primal":
        assert (sj.solve(problem, params).trace["step"] != 0).all()
    large = sparse_lp(60, 90)
    for period in 3, 1000:
        assert sj.check(large, sj.solve(large, params, ratio_test=EXPAND(period=period))).ok


@given(testing.lps(), testing.built_in_params(safeguards=False, iteration_limit=10_000))
def test_verdicts_are_verified_without_safeguards(problem, params):
    stats = testing.assert_agrees(problem, params).stats
    assert stats.interventions.keys() <= {"changes of method"} and stats.fallbacks == 0


def test_a_broken_cycle_is_counted_and_logged(capsys):
    result = sj.solve(BEALE, sj.Params.textbook(safeguards=True, verbosity=3))
    assert (
        result.status is sj.Status.OPTIMAL and result.stats.interventions["bounds perturbed"] == 1
    )
    assert "By iteration 21: bounds perturbed" in capsys.readouterr().out


def test_the_duals_first_perturbation_is_counted_and_can_be_switched_off(capsys):
    problem, params = sparse_lp(80, 130), sj.Params(method="dual", presolve=False)
    assert sj.solve(problem, params, verbosity=3).stats.interventions["costs perturbed"] == 1
    assert "By iteration 0: costs perturbed" in capsys.readouterr().out
    assert sj.solve(problem, params, safeguards=False).stats.interventions == {}


def test_a_tiny_pivot_is_overruled_only_with_safeguards():
    problem = sj.Problem([1], [[1e-6], [1]], None, [0, 0.01], maximize=True)
    aided, unaided = (
        sj.solve(problem, sj.Params.textbook(safeguards=s, trace=True)) for s in (True, False)
    )
    assert unaided.trace["leaving"][0] == 1 and not unaided.stats.interventions
    assert aided.trace["leaving"][0] == 2 and aided.stats.interventions["pivots overruled"] >= 1
    assert sj.check(problem, aided).ok


@sj.pricing.rule
class Counting:
    pivots: int = 0

    def select(self, view):
        return view.candidates[np.argmax(view.violation[view.candidates])]

    def update(self, view):
        self.pivots += 1


def test_the_named_rule_cleans_up_where_it_can():
    problem = sparse_lp(80, 130).replace(upper=None)
    problem = problem.replace(c=problem.c - 3 * (np.arange(130) % 2))  # the dual cannot finish it
    both = sj.solve(problem, method="dual", pricing=Counting, presolve=False)
    assert (
        both.stats.cleanup_iterations > 0
        and "pivots by another rule" not in both.stats.interventions
    )
    assert sum(state.pivots for state in both.rule_state.values()) == both.iterations
    one_sided = sj.pricing.dual_rule(lambda view: view.candidates[0])
    stats = sj.solve(problem, pricing=one_sided, presolve=False).stats
    assert stats.interventions["pivots by another rule"] == stats.cleanup_iterations > 0


@needs_models
def test_glpks_settings_use_no_other_rule():
    result = sj.solve(public_model("infeasible", "pilot4i"), sj.Params.glpk(verbosity=0))
    assert result.status is sj.Status.INFEASIBLE
    assert "pivots by another rule" not in result.stats.interventions
