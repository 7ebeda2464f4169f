"""An LP without an optimum, or with an old basis, costs about what its first solve did."""

import re

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from support import benchmark_module, needs_models, public_model, sparse_lp

import simplexjit as sj
from simplexjit import testing
from simplexjit.course import engine
from simplexjit.crossover import sources
from simplexjit.transforms import sifting


def with_rows(problem, *rows):
    (solver := sj.Solver(problem)).add_rows(*rows)
    return solver.problem


@pytest.mark.parametrize("kind", ["bound", "activity", "doubleton", "parallel"])
def test_presolves_contradiction_needs_no_pivot(kind):
    rows = {
        "bound": ([[2, 0, 0]], 5, None),
        "activity": ([[1, 2, -1]], 4, None),
        "doubleton": ([[1, -3, 0]], 2, 2),
        "parallel": ([[1, 1, 1], [-2, -2, -2]], [2, -3], None),
    }
    A, *sides = rows[kind]
    problem = with_rows(
        sparse_lp(400, 1500).replace(upper=1), sp.csr_array(A) @ sp.eye(3, 1500), *sides
    )
    result = sj.solve(problem)
    assert (result.status, result.iterations) == (sj.Status.INFEASIBLE, 0)
    assert sj.check(problem, result).ok


@needs_models
@pytest.mark.parametrize("name", ["netlib/d2q06c", "netlib/pilot", "large/model10"])
def test_a_budget_that_is_too_tight(name):
    first = sj.solve(problem := public_model(*name.split("/")))
    tight = with_rows(problem, problem.c, None, first.objective - 0.02 * abs(first.objective))
    result = sj.solve(tight)
    assert result.status is sj.Status.INFEASIBLE and sj.check(tight, result).ok
    assert result.stats.work < 3 * first.stats.work


@pytest.mark.parametrize(
    ("lower", "upper", "status"),
    [(-np.inf, -1, "infeasible"), (-np.inf, 1, "optimal"), (1, np.inf, "optimal")],
)
def test_a_limit_on_the_objective(lower, upper, status):
    first = sj.solve(problem := sparse_lp(300, 600).replace(offset=0))
    limited = with_rows(problem, problem.c, first.objective + lower, first.objective + upper)
    result = sj.solve(limited)
    assert result.status.value == status and sj.check(limited, result).ok
    if lower < 0:  # then the row cannot move the optimum, and so costs next to nothing
        assert result.iterations <= first.iterations + 2
    else:
        assert result.objective == pytest.approx(first.objective + lower)


@needs_models
@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", ["d2q06c", "80bau3b"])
def test_a_product_that_sells_for_more_than_it_costs(name, presolve):
    first = sj.solve(problem := public_model("netlib", name), presolve=presolve)
    twin = benchmark_module("twins").resale(problem, first.x, np.random.default_rng(0))
    result = sj.solve(twin, presolve=presolve)
    assert result.status is sj.Status.UNBOUNDED and sj.check(twin, result).ok
    assert result.stats.work < 1.5 * first.stats.work


@needs_models
def test_a_remedy_gives_up_the_last_digits_of_a_degenerate_lp():
    first = sj.solve(problem := public_model("large", "lpl1"))
    twin = benchmark_module("twins").other_units(problem, first.x, np.random.default_rng(0))
    result = sj.solve(twin, iteration_limit=3 * first.iterations)
    assert result.objective == pytest.approx(first.objective)
    assert result.stats.work < 2 * first.stats.work


def test_sifting_hands_over_once_it_is_dear(monkeypatch, capsys):
    first = sj.solve(problem := sparse_lp(60, 6000), verbosity=3)
    assert "Sifting" in (log := capsys.readouterr().out) and "Handing over" not in log
    monkeypatch.setattr(sifting, "MOST_PASSES", 0)
    assert sj.solve(problem, verbosity=3).objective == pytest.approx(first.objective)
    assert "as much as a detour" in capsys.readouterr().out


@pytest.mark.parametrize(("most", "status"), [(0.3, "optimal"), (0.001, "infeasible")])
def test_a_side_constraint_leaves_a_transport_problem_cheap(most, status):
    rng, size = np.random.default_rng(0), 300
    (sources, sinks), masses = rng.random((2, size, 2)), rng.random((2, size))
    one, ones, masses = sp.eye_array(size), np.ones((1, size)), masses / masses.sum(1)[:, None]
    costs = ((sources[:, None] - sinks) ** 2).sum(axis=2).ravel()
    A = sp.vstack((sp.kron(one, ones), sp.kron(ones, one)))
    network = sj.Problem(costs, A, masses.ravel(), masses.ravel())
    result = sj.solve(with_rows(network, rng.random(size * size), None, most))
    assert result.status.value == status
    assert result.stats.work < 20 * sj.solve(network).stats.work


def test_a_barrier_without_memory_gives_way(monkeypatch, capsys):
    def run(*_):
        raise MemoryError

    monkeypatch.setattr(sources.BarrierSource, "run", run)
    result = sj.solve(problem := sparse_lp(100, 200), method="barrier", verbosity=3)
    assert "lacks memory" in capsys.readouterr().out and sj.check(problem, result).ok


def test_the_barrier_converges_on_a_grid_with_stores(capsys):
    island = benchmark_module("large_families").island_grid
    problem = benchmark_module("applications").generate(island, 1000)
    result = sj.solve(problem, method="barrier", verbosity=3)
    steps, error = re.search(r"barrier step (\d+): error (\S+)", capsys.readouterr().out).groups()
    assert int(steps) < 40 and float(error) < 1e-9
    assert result.iterations < problem.num_rows / 20 and sj.check(problem, result).ok


def test_a_basis_that_is_worse_than_none_is_given_up(capsys):
    problem = sparse_lp(1500, 3000)
    other = problem.replace(c=np.random.default_rng(1).permutation(problem.c))
    cold, basis = sj.solve(other), sj.solve(problem).basis
    warm = sj.solve(other, basis=basis, verbosity=3)
    assert warm.objective == pytest.approx(cold.objective)
    assert warm.stats.work < 2.5 * cold.stats.work and "Starting cold" in capsys.readouterr().out
    assert sj.solve(other, basis=basis, method="primal", verbosity=3).status is cold.status
    assert "Starting cold" not in capsys.readouterr().out


def test_a_network_keeps_its_method_after_new_costs():
    A = sp.vstack([sp.kron(sp.eye(60), np.ones((1, 60))), sp.kron(np.ones((1, 60)), sp.eye(60))])
    solver = sj.Solver(problem := sj.Problem(np.random.default_rng(0).random(3600), A, 1, 1))
    assert solver.solve().params.method == "network"
    solver.set_costs(range(problem.num_cols), problem.c[::-1])
    assert solver.solve().params.method == "network"


@pytest.mark.parametrize("method", ["barrier", "pdhg"])
@given(testing.lps())
def test_an_asked_detour_gives_the_right_verdict(method, problem):
    testing.assert_agrees(problem, sj.Params(method=method, presolve=False))


@pytest.mark.parametrize(("method", "words"), [("barrier", "barrier step"), ("pdhg", "PDHG step")])
def test_an_asked_detour_is_taken(method, words, capsys):
    result = sj.solve(problem := sparse_lp(100, 200), method=method, verbosity=3)
    assert words in capsys.readouterr().out and sj.check(problem, result).ok


@needs_models
def test_misses_that_are_forgiven_do_not_lose_the_basis():
    problem = public_model("energy", "tulipa-coupling-672").replace(integrality=None)
    first = sj.solve(problem)
    twin = benchmark_module("twins").next_year(problem, first.x, np.random.default_rng(0))
    result = sj.solve(twin, iteration_limit=20_000)
    assert result.status is sj.Status.OPTIMAL and sj.check(twin, result).ok


def test_a_basis_that_plainly_costs_more_is_given_up_early():
    first = sj.solve(problem := sparse_lp(3000, 6000))
    twin = benchmark_module("twins").next_year(problem, first.x, np.random.default_rng(0))
    assert sj.solve(twin, basis=first.basis).stats.work < 1.3 * sj.solve(twin).stats.work


@needs_models
def test_an_lp_without_costs_is_no_dearer_than_with_them():
    result = sj.solve(twin := (problem := public_model("large", "lp22")).replace(c=0))
    assert result.stats.work < sj.solve(problem).stats.work and sj.check(twin, result).ok


STAGED = {
    "dual": ("applications", "quantile_regression", 1000, 10),
    "sifted dual": ("applications", "chebyshev_centre", 2000, 15),
    "dual network": ("applications", "total_variation"),
    "network": ("applications", "optimal_transport", 80),
    "sifting": ("shapes", "covering", 40, 8000),
}


def staged_twin(name, kind):
    module, family, *sizes = STAGED[name]
    family = getattr(benchmark_module(module), family)
    first = sj.solve(problem := benchmark_module("applications").generate(family, *sizes))
    twin = getattr(benchmark_module("twins"), kind)(problem, first.x, np.random.default_rng(0))
    return first, twin


@pytest.mark.parametrize("name", STAGED)
@pytest.mark.parametrize("kind", ["resale", "tight_budget"])
def test_a_stage_hands_over_its_proof(name, kind):
    first, twin = staged_twin(name, kind)
    result = (solver := sj.Solver(twin)).solve()
    assert result.status is (sj.Status.UNBOUNDED if kind == "resale" else sj.Status.INFEASIBLE)
    assert sj.check(twin, result).ok and result.stats.work < 3 * first.stats.work
    if (name, kind) != ("network", "resale"):  # whose ray is only named by its first arc
        assert not solver._engine.job.has_state


def test_sifting_finds_a_farkas_vector():
    _, twin = staged_twin("sifting", "contradiction")
    twin = twin.replace(A=0.3 * twin.A)  # among integers, a rounded vector needs refinement
    result = (solver := sj.Solver(twin, presolve=False)).solve()
    assert result.status is sj.Status.INFEASIBLE and sj.check(twin, result).ok
    assert result.params.sifting and not solver._engine.job.has_state


def test_many_columns_do_not_buy_a_budget_with_their_tolerances():
    c, one = np.linspace(1.1, 99.9, 100_000), np.ones((1, 100_000))
    short = sj.Problem(c, np.vstack((one, c)), [1, None], [None, 1.1 - 0.02])
    result = sj.solve(short)
    assert result.status is sj.Status.INFEASIBLE and sj.check(short, result).ok
    assert sj.solve(short.replace(row_upper=[None, 1.1 - 0.002])).status is sj.Status.OPTIMAL


@pytest.mark.parametrize(("name", "stage"), [("dual", "dualise"), ("sifting", "sifting")])
def test_a_warm_solve_keeps_its_stage_while_it_takes_many_pivots(name, stage):
    first, twin = staged_twin(name, "prices")
    warm = sj.solve(twin, basis=first.basis)
    assert getattr(warm.params, stage) and warm.iterations < sj.solve(twin).iterations
    (solver := sj.Solver(twin)).solve()
    for is_staged in True, False:
        solver.set_costs(range(twin.num_cols), twin.c)
        assert getattr(solver.solve().params, stage) is is_staged


def test_a_warm_stage_is_given_up_too(monkeypatch, capsys):
    monkeypatch.setattr(engine, "LEAST_WARM_WORK", 0)
    first, twin = staged_twin("network", "next_year")
    vars(first.basis)["_last_cold"] = first.basis._last_cold._replace(passes=1)
    warm = sj.solve(twin, basis=first.basis, verbosity=3)
    assert re.search(r"(?s)network.*Starting cold", capsys.readouterr().out)
    assert warm.objective == pytest.approx(sj.solve(twin).objective)
