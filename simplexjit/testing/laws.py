"""The laws that a verdict obeys, as assertions. Each takes an LP that has an optimum.

They move that LP to the edge of feasibility, with a row that holds its objective at the optimum.
"""

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from ..params import Params, override
from ..problem import Problem
from ..result import Result, Status
from ..solving import solve
from .agreement import outside_the_deadline

GAPS = (1e-13, 1e-10, 1e-9, 5e-9, 1e-8, 4e-8, 3e-7, 1e-5, 1e-3)
TOLERANCES = (1e-9, 1e-7, 1e-6, 1e-4)
DATA_ERRORS = (0, "auto", 1e-12, 1e-7, 1e-4)


def _optimum(problem: Problem, params: Params | None) -> Result:
    with outside_the_deadline():
        result = solve(problem, params)
    if result.status is not Status.OPTIMAL:
        raise AssertionError(f"the LP must have an optimum, but its status is {result.status}")
    return result


def _with_row(problem: Problem, entries: np.ndarray, upper: float) -> Problem:
    return problem.replace(
        A=sparse.vstack((problem.A, sparse.csr_array(entries[None]))),
        row_lower=np.append(problem.row_lower, -np.inf),
        row_upper=np.append(problem.row_upper, upper),
        row_names=None,
    )


def _past_the_optimum(problem: Problem, optimum: Result, gap: float) -> Problem:
    """Demand an objective that is better than the optimum by this much."""
    cost = -problem.c if problem.maximize else problem.c
    return _with_row(problem, cost, cost @ optimum.x - gap)


def _is_feasible(problem: Problem, params: Params | None, **changes: object) -> bool:
    status = solve(problem, override(params, changes)).status
    if status not in (Status.OPTIMAL, Status.UNBOUNDED, Status.INFEASIBLE):
        raise AssertionError(f"the status is {status}, with {changes} for {problem._as_code()}")
    return status is not Status.INFEASIBLE


def assert_monotone(problem: Problem, params: Params | None = None) -> None:
    """What is feasible stays so with a smaller gap, a larger `primal_tol` or `data_error`."""
    optimum = _optimum(problem, params)
    lps = [_past_the_optimum(problem, optimum, gap) for gap in GAPS]
    ladders = {f"the gaps {GAPS[::-1]}": [_is_feasible(lp, params) for lp in lps[::-1]]}
    # Read literally, computed rows that are parallel but for round-off meet far away.
    errors = DATA_ERRORS if (problem.A.data % 1 == 0).all() else DATA_ERRORS[1:]
    tried = ("primal_tol", TOLERANCES), ("data_error", errors)
    some = zip(GAPS[1::3], lps[1::3], strict=True)
    for (gap, lp), (field, values) in itertools.product(some, tried):
        verdicts = [_is_feasible(lp, params, **{field: value}) for value in values]
        ladders[f"{field} in {values}, at a gap of {gap}"] = verdicts
    for name, verdicts in ladders.items():
        if verdicts != sorted(verdicts):
            raise AssertionError(f"feasibility is {verdicts} for {name}")


def _beside(problem: Problem, other: Problem) -> Problem:
    names = "c", "row_lower", "row_upper", "lower", "upper"
    vectors = {name: np.append(getattr(problem, name), getattr(other, name)) for name in names}
    A = sparse.block_diag((problem.A, other.A))
    return problem.replace(A=A, **vectors, row_names=None, col_names=None, integrality=None)


def _harmless_changes(lp: Problem, x: np.ndarray) -> Iterator[tuple[str, Problem]]:
    far = 1000.01 * (1 + abs(x).sum())
    yield "an unrelated block", _beside(lp, Problem([1 / 3, 0.7], [[0.1, 3]], 0.3, 1e6, 0, 1e9))
    yield "an empty column", _beside(lp, Problem([0.1], np.zeros((0, 1)), [], [], 0, 1))
    yield "a slack row", _with_row(lp, np.full(lp.num_cols, 0.3), far)
    yield "bounds that are never reached", lp.replace(upper=np.minimum(lp.upper, far))
    names = "c", "row_lower", "row_upper", "lower", "upper"
    backwards = {name: getattr(lp, name)[::-1] for name in names}
    yield "a permutation", lp.replace(A=lp.A[::-1, ::-1], **backwards, col_names=None)


def assert_invariant(problem: Problem, params: Params | None = None) -> None:
    """No unrelated block, empty column, slack row, far bound or permutation changes a verdict."""
    optimum = _optimum(problem, params)
    for gap in GAPS[1::2]:
        lp = _past_the_optimum(problem, optimum, gap)
        verdict = _is_feasible(lp, params)
        for name, changed in _harmless_changes(lp, optimum.x):
            if _is_feasible(changed, params) != verdict:
                raise AssertionError(f"{name} changes the verdict, at a gap of {gap}")


def assert_tolerant(problem: Problem, params: Params | None = None) -> None:
    """An LP that has a point within half of `primal_tol` is feasible, even if its bounds cross."""
    optimum = _optimum(problem, params)
    lp = _past_the_optimum(problem, optimum, 0.0)
    lp = _with_row(lp, np.ones(lp.num_cols), 1 + abs(optimum.x).sum())  # so not all bounds are tiny
    for move in optimum.params.primal_tol * np.array([1e-5, 1e-2, 0.5]):
        lower = {"row_lower": lp.row_lower + move, "lower": lp.lower + move}
        tight = lp.replace(**lower, row_upper=lp.row_upper - move, upper=lp.upper - move)
        if not _is_feasible(tight, params):
            raise AssertionError(f"it is infeasible once each bound moves inwards by {move}")


def assert_reusable(
    problem: Problem,
    params: Params | None = None,
    peer: Callable[[Problem], np.ndarray] | None = None,
) -> None:
    """An answer can serve as bounds or as right-hand sides, with no exact arithmetic.

    The answer is the solver's own, or else the `x` that `peer(problem)` returns.
    """
    optimum = _optimum(problem, params)
    lp, x = _past_the_optimum(problem, optimum, 0.0), optimum.x if peer is None else peer(problem)
    is_kept = np.arange(lp.num_cols) % 2 == 0
    used, A = lp.A @ (x * ~is_kept), lp.A[:, is_kept]
    rows = lp.row_lower - used, lp.row_upper - used
    uses = {
        "all columns' bounds": lp.replace(lower=x, upper=x),
        "upper bounds": lp.replace(upper=x),
        "right-hand sides": Problem(0, A, *rows, lp.lower[is_kept], lp.upper[is_kept]),
    }
    for name, changed in uses.items():
        result = solve(changed, params)
        if result.status is not Status.OPTIMAL or "exact arithmetic" in result.stats.escalations:
            raise AssertionError(f"as {name} it gives {result.status}: {result.stats.escalations}")


LAWS = assert_monotone, assert_invariant, assert_tolerant, assert_reusable
