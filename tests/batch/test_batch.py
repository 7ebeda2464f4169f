import dataclasses
import itertools

import numba
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from support import dense_lp, example

import simplexjit as sj
from simplexjit import compiled, testing

NAMES = "c", "A", "row_lower", "row_upper", "lower", "upper"


def stacked(count=40):
    rng = np.random.default_rng(0)
    return {
        "c": rng.normal(size=(count, 6)),
        "A": rng.normal(size=(count, 4, 6)),
        "row_lower": rng.uniform(-2, 0.5, (count, 4)),
        "row_upper": rng.uniform(0.1, 2, (count, 4)),
        "lower": rng.choice([0, -1, -np.inf], (count, 6)),
        "upper": rng.choice([1, 1e30], (count, 6)),
    }


def test_any_arguments_may_be_stacked():
    arrays, statuses = stacked(), set()
    for mask in itertools.product([False, True], repeat=6):
        given = {
            k: arrays[k] if is_stacked else arrays[k][1]
            for k, is_stacked in zip(NAMES, mask, strict=True)
        }
        batch = sj.solve_batch(**given, maximize=mask[0])
        assert len(batch.status) == (40 if any(mask) else 1)
        for item, status in enumerate(batch.status):
            data = [
                arrays[k][item if is_stacked else 1]
                for k, is_stacked in zip(NAMES, mask, strict=True)
            ]
            single = sj.solve(sj.Problem(*data, maximize=mask[0]))
            assert status is single.status
            statuses.add(status)
            if status is sj.Status.OPTIMAL:
                assert batch.objective[item] == pytest.approx(single.objective)
                assert batch.x[item] == pytest.approx(single.x)
                assert batch.row_duals[item] == pytest.approx(single.row_duals)
            else:
                assert np.isnan(batch.objective[item]) and np.isnan(batch.x[item]).all()
    assert len(statuses) == 3


def test_a_shared_matrix_starts_warm_and_threads_change_nothing():
    problem = dense_lp(20, 40)
    costs = problem.c + np.random.default_rng(0).normal(0, 0.01, (200, 40))
    rest = None, problem.row_upper
    one, two = (sj.solve_batch(costs, problem.A, *rest, maximize=True, threads=t) for t in (1, 2))
    copies = np.tile(problem.A.toarray(), (200, 1, 1))
    cold = sj.solve_batch(costs, copies, *rest, maximize=True)
    assert np.array_equal(one.x, two.x) and np.array_equal(one.iterations, two.iterations)
    assert one.objective == pytest.approx(cold.objective)
    assert one.iterations.sum() < cold.iterations.sum() / 2


@pytest.mark.parametrize("name", NAMES)
def test_a_failing_item_spoils_no_other(name):
    arrays = stacked()
    if name != "A":
        arrays["A"] = scipy.sparse.csr_array(arrays["A"][0])
    clean = sj.solve_batch(**arrays)
    arrays[name][3].flat[0] = np.nan
    spoilt = sj.solve_batch(**arrays)
    assert spoilt.status[3] is sj.Status.FAILED
    assert np.delete(spoilt.objective, 3) == pytest.approx(
        np.delete(clean.objective, 3), nan_ok=True
    )


def test_limits_empty_batches_and_bad_arguments():
    arrays = stacked()
    assert sj.solve_batch(**arrays, iteration_limit=1).iterations.max() == 1
    assert sj.Status.TIME_LIMIT in sj.solve_batch(**arrays, time_limit=0).status
    assert sj.solve_batch(**stacked(0)).x.shape == (0, 6)
    for name, value in (
        ("c", np.ones((7, 6))),
        ("upper", np.ones(5)),
        ("lower", np.nan),
        ("threads", 0),
    ):
        with pytest.raises(ValueError, match=name):
            sj.solve_batch(**arrays | {name: value})


@given(testing.lps())
def test_the_short_cut_for_tiny_items_agrees_with_the_engine(problem):
    problem = problem.replace(offset=0)
    arrays = [problem.A.toarray()[None] if k == "A" else getattr(problem, k) for k in NAMES]
    batch, result = sj.solve_batch(*arrays, maximize=problem.maximize), sj.solve(problem)
    assert batch.status[0] is result.status
    if result.status is sj.Status.OPTIMAL:
        (x,), (duals,) = batch.x, batch.row_duals
        same = {"x": x, "row_duals": duals, "objective": batch.objective[0]}
        derived = {"row_activity": problem.A @ x, "reduced_costs": problem.c - problem.A.T @ duals}
        assert sj.check(problem, dataclasses.replace(result, **same, **derived)).ok


@pytest.mark.parametrize("scale", [1e-13, 1.0, 1e13])
def test_the_short_cut_is_not_fooled_by_the_scale(scale):
    problem = dense_lp(5, 10)
    best, A = sj.solve(problem).objective, problem.A.toarray()[None]
    for c, b in (scale * problem.c, problem.row_upper), (problem.c, scale * problem.row_upper):
        (objective,) = sj.solve_batch(c, A, None, b, maximize=True).objective
        assert objective / scale == pytest.approx(best)


def test_the_short_cut_takes_tiny_items_unless_a_strategy_is_named():
    problem = dense_lp(20, 40)
    arrays = problem.c, problem.A.toarray()[None], None, problem.row_upper
    named = {"method": "dual", "pricing": "bland", "presolve": False}
    textbook = sj.solve(problem, method="primal", pricing="textbook", presolve=False, scaling=False)
    assert sj.solve_batch(*arrays, maximize=True).iterations[0] == textbook.iterations
    expected = sj.solve(problem, **named).iterations
    assert sj.solve_batch(*arrays, maximize=True, **named).iterations[0] == expected
    assert expected != textbook.iterations


@given(testing.lps())
def test_the_compiled_entry_agrees(problem):
    arrays = [
        np.array(problem.A.toarray() if k == "A" else getattr(problem, k), order="C") for k in NAMES
    ]
    answer, result = compiled.solve(*arrays, problem.maximize), sj.solve(problem)
    assert answer.status == getattr(compiled, result.status.name)
    assert answer.status != compiled.OPTIMAL or answer.objective + problem.offset == pytest.approx(
        result.objective, abs=1e-9
    )


def test_the_compiled_entry_in_prange():
    @numba.njit(parallel=True)
    def objectives(c, A, row_lower, row_upper, lower, upper, handle):
        values = np.empty(len(c))
        for k in numba.prange(len(c)):
            answer = compiled.solve(
                c[k], A[k], row_lower[k], row_upper[k], lower[k], upper[k], False, handle
            )
            values[k] = answer.objective
        return values

    arrays = stacked(300)
    handle = compiled.prepare(pricing=example("random_edge")["RandomEdge"])
    expected = sj.solve_batch(**arrays).objective
    assert objectives(*arrays.values(), handle) == pytest.approx(expected, nan_ok=True)
    first = [array[0] for array in arrays.values()]
    with pytest.raises(ValueError, match="handle"):
        compiled.solve(*first, False, 4000)
    with pytest.raises(ValueError, match="each column"):
        compiled.solve(first[0][1:], *first[1:], False, 0)
