"""Each stage, forced on, against SciPy and the exact solver."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import block_diag
from support import network_lp, sparse_lp

import simplexjit as sj
from simplexjit import testing

KINDS = {
    "optimal": testing.optimal_lps,
    "degenerate": testing.degenerate_lps,
    "infeasible": testing.infeasible_lps,
    "unbounded": testing.unbounded_lps,
}
STAGES = ["dualise", "sifting", "blocks"]


def assert_right(problem, **params):
    params = sj.Params(**params)
    result = testing.assert_agrees(problem, params)
    testing.assert_agrees(problem, params, testing.exact_reference)
    if result.status is sj.Status.OPTIMAL:
        assert sj.solve(problem, basis=result.basis).iterations == 0
        assert sj.solve(problem, params, basis=result.basis, sifting=False).status is result.status
    return result


def side_by_side(*parts):
    vectors = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("row_lower", "row_upper", "lower", "upper")
    )
    costs = np.concatenate([-part.c if part.maximize else part.c for part in parts])
    return sj.Problem(costs, block_diag([part.A for part in parts]), *vectors)


def needs_no_mending(problem, **params):
    """The job has a state only if the loops had to go over the stage's answer."""
    solver = sj.Solver(problem, **params)
    return solver.solve().status is sj.Status.OPTIMAL and not solver._engine.job.has_state


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("stage", STAGES)
@settings(max_examples=40)
@given(data=st.data(), presolve=st.booleans(), method=st.sampled_from(["auto", "primal", "dual"]))
def test_each_stage(stage, kind, data, presolve, method):
    problem = data.draw(KINDS[kind](5, 14) if stage == "sifting" else KINDS[kind]())
    if stage == "blocks":
        problem = side_by_side(data.draw(testing.optimal_lps(4, 4)), problem)
    result = assert_right(problem, presolve=presolve, method=method, **{stage: True})
    assert getattr(result.params, stage) or result.code is sj.ReturnCode.EBOUND


@given(testing.lps() | testing.disguised_lps(), st.sets(st.sampled_from(STAGES), min_size=1))
def test_stages_within_each_other(problem, stages):
    testing.assert_agrees(
        problem, sj.Params(**dict.fromkeys(stages, True)), testing.exact_reference
    )


@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_gives_values_and_duals_that_need_no_mending(stage):
    problems = [side_by_side(sparse_lp(6, 20, seed), sparse_lp(9, 14, seed)) for seed in range(30)]
    problems += [
        problem.replace(row_upper=problem.row_upper.clip(None, problem.row_lower + 0.7), lower=-0.1)
        for problem in problems
    ]
    assert np.mean([needs_no_mending(p, presolve=False, **{stage: True}) for p in problems]) > 0.9


@given(testing.optimal_lps() | testing.degenerate_lps())
def test_the_dual_starts_at_its_optimum_from_the_optimal_basis(problem):
    result = sj.solve(problem, dualise=True, presolve=False)
    again = sj.solve(problem, dualise=True, basis=result.basis)
    assert (again.status, again.iterations) == (sj.Status.OPTIMAL, 0)


def test_split_residuals_become_bounds_of_the_dual(capsys):
    rng = np.random.default_rng(0)
    X, y, eye = rng.normal(size=(40, 3)), rng.normal(size=40), np.eye(40)
    lower = np.append([-np.inf] * 3, [0] * 80)
    problem = sj.Problem([0] * 3 + [1] * 80, np.hstack((X, eye, -eye)), y, y, lower)
    assert needs_no_mending(problem, dualise=True, presolve=False, verbosity=3)
    assert "The dual has 3 rows and 40 columns" in capsys.readouterr().out


@settings(max_examples=400)
@given(st.integers(0, 10**6), st.integers(1, 8), st.integers(1, 14))
def test_networks(seed, nodes, arcs):
    problem = network_lp(np.random.default_rng(seed), nodes, arcs)
    result = assert_right(problem, method="network")
    assert result.params.method == "network"
    if result.status is sj.Status.OPTIMAL:
        assert needs_no_mending(problem, method="network")
        assert sj.solve(problem, method="network", basis=result.basis).iterations == 0


@pytest.mark.parametrize("seed", range(20))
def test_larger_networks_from_any_basis(seed):
    rng = np.random.default_rng(seed)
    problem = network_lp(rng, 60, 300)
    problem = problem.replace(lower=problem.lower.clip(-20), upper=problem.upper.clip(None, 20))
    expected = testing.assert_agrees(problem, sj.Params(method="network"))
    start = sj.solve(problem.replace(c=rng.normal(size=300), row_lower=None)).basis
    warm = sj.solve(problem, method="network", basis=start)
    assert warm.status is expected.status and sj.check(problem, warm).ok


@pytest.mark.parametrize(
    ("A", "reason"),
    [
        ([[1, 1], [-1, 1], [0, 1]], "column 'b' has 3 entries"),
        ([[1, 1], [-1, 1], [0, 0]], "column 'b' closes a cycle"),
        ([[1, 1], [-1, -0.9], [0, 0]], "column 'b' closes a cycle"),
    ],
)
def test_another_lp_is_told_why_it_is_no_network(A, reason):
    solver = sj.Solver(sj.Problem(1, A, 0, 1, col_names=["a", "b"]))
    with pytest.raises(ValueError, match=f"no network: {reason}"):
        solver.solve(method="network")
    assert solver.solve().status is sj.Status.OPTIMAL


def test_faces_that_have_no_stages_of_their_own():
    costs = [[1, 2], [2, 1], [np.nan, 1]]
    batch = sj.solve_batch(costs, [[1, 1]], 1, None, method="network")
    assert batch.x[:2].tolist() == [[1, 0], [0, 1]] and batch.status[2] is sj.Status.FAILED
    with pytest.raises(ValueError, match="stage"):
        sj.steps(sj.Problem([1], [[1]], 1, 2), dualise=True)
    with pytest.raises(ValueError, match="rules of its own"):
        sj.Params(method="network", pricing=sj.pricing.rule(lambda view: 0))
