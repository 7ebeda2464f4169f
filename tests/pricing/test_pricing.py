"""The built-in pricing rules against their definitions."""

import numpy as np
import pytest
from support import CRASHES, METHODS, benchmark_module, first_pivot, sparse_lp

import simplexjit as sj
from simplexjit.pricing import short_edge

BASIC = sj.Basis.BASIC


def snapshots(problem, **params):
    """Return the basis, the weights and the statuses after each pivot."""
    solver = sj.Solver(problem, presolve=False, scaling=False, log_every=1, **params)
    shots = []

    def look(_):
        state = solver._engine.job.state
        if not state.is_cleanup:
            shots.append(
                [np.array(a) for a in (state.basic, state.candidates.weight, state.status)]
            )

    assert solver.solve(callback=look).status is sj.Status.OPTIMAL
    assert len(shots) > 20
    return shots


def weights_and_lengths(method, pricing, crash):
    """Yield the rule's weights after each pivot, and the squared lengths of their edges."""
    problem, is_exact = sparse_lp(40, 70, seed=2), pricing == "steepest"
    full = np.hstack((problem.A.toarray(), -np.eye(40)))
    shots = snapshots(problem, method=method, pricing=pricing, crash=crash)
    was_basic = shots[0][2] == BASIC
    for basic, weight, status in shots:
        squares = np.linalg.solve(full[:, basic], full) ** 2
        if method == "primal":
            counts = np.ones(110, bool) if is_exact else ~was_basic
            fresh, where = counts + counts[basic] @ squares, status != BASIC
        else:
            counts = np.arange(110) >= 70 if is_exact else was_basic
            fresh, where = squares @ counts, np.arange(40)
        yield weight[where], fresh[where]


@pytest.mark.parametrize("crash", CRASHES)
@pytest.mark.parametrize("pricing", ["steepest", "pse"])
@pytest.mark.parametrize("method", METHODS)
def test_updated_weights_equal_fresh_ones(method, pricing, crash):
    for weight, fresh in weights_and_lengths(method, pricing, crash):
        assert weight == pytest.approx(fresh, rel=1e-5, abs=1e-3)


@pytest.mark.parametrize("crash", CRASHES)
@pytest.mark.parametrize("method", METHODS)
def test_sketched_weights_are_mostly_within_a_third_of_projected_ones(method, crash):
    weight, fresh = map(
        np.concatenate, zip(*weights_and_lengths(method, "sketch", crash), strict=True)
    )
    has_changed = (weight != 1) & (fresh > 0.01)
    ratio = weight[has_changed] / fresh[has_changed]
    assert len(ratio) > 300 and np.mean(abs(ratio - 1) < 1 / 3) > 0.6
    assert np.mean((ratio > 0.3) & (ratio < 2.5)) > 0.98  # of χ² with 16 degrees of freedom, 0.996


@pytest.mark.parametrize("seed", range(2))
def test_a_pivot_row_that_stays_whole_gives_the_same_pivots(seed):
    def largest(skips_pivot_row):
        @sj.pricing.dual_rule(skips_pivot_row=skips_pivot_row)
        class Largest:
            longest: int = 0

            def select(self, view):
                return view.candidates[np.argmax(view.violation[view.candidates])]

            def update(self, view):
                self.longest = max(self.longest, len(view.pivot_row_index))

        return Largest

    problem = sparse_lp(30, 200, seed, per_column=8).replace(lower=0, upper=10)
    listed, whole = (
        sj.solve(problem, pricing=largest(skips), presolve=False, trace=True)
        for skips in (False, True)
    )
    assert listed.iterations > 10 and list(listed.trace["entering"]) == list(
        whole.trace["entering"]
    )
    assert listed.rule_state["pricing"].longest <= 200 < whole.rule_state["pricing"].longest


@pytest.mark.parametrize("method", METHODS)
def test_devex_weights_start_at_one_and_differ_from_projected_ones(method):
    problem = sparse_lp(40, 70, seed=2)
    devex, pse = (snapshots(problem, method=method, pricing=name) for name in ("devex", "pse"))
    assert (devex[0][1][:40] == 1).all()
    assert all((weight[:40] >= 1).all() for _, weight, _ in devex)
    assert any((weight[:40] > 1).any() for _, weight, _ in devex)
    assert not np.allclose(devex[15][1], pse[15][1])


def test_textbook_takes_the_largest_and_bland_the_first():
    primal = sj.Problem([-1, -3, -2], [[1, 1, 1]], None, 1)
    assert first_pivot(primal, method="primal", pricing="textbook")["entering"] == 1
    assert first_pivot(primal, method="primal", pricing="bland")["entering"] == 0
    dual = sj.Problem([1, 1, 1], np.eye(3), [1, 3, 2], None)
    assert first_pivot(dual, method="dual", pricing="textbook")["leaving"] == 3 + 1
    assert first_pivot(dual, method="dual", pricing="bland")["leaving"] == 3 + 0


@pytest.mark.parametrize("method", ["primal", "dual"])
def test_the_best_candidate_is_on_the_shortlist_of_a_huge_model(method):
    @sj.pricing.rule(shortlist=True)
    class Audited:
        misses = 0
        longest = 0

        def select(self, view):
            choice = view.candidates[np.argmax(view.violation[view.candidates])]
            if view.iteration % 7 == 0:
                self.misses += view.violation[choice] < view.violation.max()
            if view.iteration > 200:
                self.longest = max(self.longest, len(view.candidates))
            return choice

    family = getattr(benchmark_module("growth"), f"tiny_{method}_pivots")
    problem, options = family(np.random.default_rng(0), 25_000)
    result = sj.solve(problem, pricing=Audited, **options)
    state = result.rule_state["pricing"]
    assert sj.check(problem, result).ok and state.misses == 0 and state.longest < 250


def test_short_edge_weights_are_the_cubes_of_the_row_norms():
    @sj.pricing.dual_rule
    class Compared(short_edge.DualShortEdge):
        error: float = 0.0

        def select(self, view):
            for position in view.candidates:
                row = view.btran(np.array([position]), np.ones(1))[1]
                self.error = max(self.error, abs(np.sum(row**2) ** 1.5 / view.weight[position] - 1))
            return view.candidates[0]

    result = sj.solve(sparse_lp(20, 30), pricing=Compared, presolve=False)
    assert result.iterations > 10 and result.rule_state["pricing"].error < 1e-6


@pytest.mark.parametrize("method", METHODS)
def test_sketches_stay_true_while_lines_are_added(method):
    rng = np.random.default_rng(0)
    problem = benchmark_module("additions").covering(rng, 300)
    solver = sj.Solver(problem, method=method, pricing="sketch", presolve=False, scaling=False)
    solver.solve()
    for _ in range(100):
        line = np.zeros(300 if method == "primal" else 600)
        line[rng.choice(len(line), 6, replace=False)] = rng.uniform(0.5, 2, 6)
        solver.add_cols(1, line) if method == "primal" else solver.add_rows(line, 4, None)
        solver.solve()
    state, (m, n) = solver._engine.job.state, solver.problem.A.shape
    full = np.hstack((solver.problem.A.toarray(), -np.eye(m)))
    squares = np.linalg.solve(full[:, state.basic], full) ** 2
    if method == "primal":
        ratio = (state.candidates.weight / (1 + squares.sum(axis=0)))[state.status != BASIC]
    else:
        ratio = state.candidates.weight[:m] / squares[:, n:].sum(axis=1)
    assert np.quantile(ratio, 0.9) < 2
