"""Comparing a solve with a reference solver."""

import contextlib
import itertools
import math
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from hypothesis.control import cleanup, current_build_context, currently_in_test_context
from scipy.optimize import linprog
from scipy.sparse import vstack

from ..analysis import check
from ..params import Params
from ..problem import Problem
from ..result import Result, Status
from ..solving import solve, solve_exact
from .generators import rescaled

Reference = Callable[[Problem], Any]


def _balanced(problem: Problem) -> Problem:
    """Scale by powers of two, because HiGHS drops tiny entries and has absolute tolerances."""
    m, n = problem.num_rows, problem.num_cols
    entries = problem.A.tocoo()
    rows, cols = [entries.row, np.full(n, m)], [entries.col, np.arange(n)]
    values = [entries.data, problem.c]
    for bound in problem.row_lower, problem.row_upper:  # as one more column; the costs are a row
        rows, cols, values = [*rows, np.arange(m)], [*cols, np.full(m, n)], [*values, bound]
    for bound in problem.lower, problem.upper:
        with np.errstate(divide="ignore"):
            rows, cols, values = [*rows, np.full(n, m)], [*cols, np.arange(n)], [*values, 1 / bound]
    row, col, size = np.concatenate(rows), np.concatenate(cols), abs(np.concatenate(values))
    is_kept = (size > 0) & (size < np.inf)
    row, col, exponent = row[is_kept], col[is_kept], np.log2(size[is_kept])
    row_shift, col_shift = np.zeros(m + 1), np.zeros(n + 1)
    for _ in range(30):
        for own, index, other in (row_shift, row, col_shift), (col_shift, col, row_shift):
            total = np.bincount(index, exponent + other[col if own is row_shift else row], len(own))
            own[:-1] = -(total / np.maximum(np.bincount(index, minlength=len(own)), 1))[:-1]
    return rescaled(problem, 2.0 ** row_shift[:m].round(), 2.0 ** col_shift[:n].round())


def scipy_reference(problem: Problem) -> tuple[Status, float]:
    """Return the status and the objective according to `scipy.optimize.linprog`."""
    problem = _balanced(problem)
    if (problem.lower > problem.upper).any() or (problem.row_lower > problem.row_upper).any():
        return Status.INFEASIBLE, math.nan
    if problem.num_cols == 0:
        holds = (problem.row_lower <= 0).all() and (problem.row_upper >= 0).all()
        return (Status.OPTIMAL, problem.offset) if holds else (Status.INFEASIBLE, math.nan)
    A, sign = problem.A.tocsr(), -1.0 if problem.maximize else 1.0
    limits = np.append(problem.row_upper, -problem.row_lower)
    finite = np.flatnonzero(np.isfinite(limits))
    rows = {"A_ub": vstack((A, -A), format="csr")[finite], "b_ub": limits[finite]}
    bounds = np.column_stack((problem.lower, problem.upper))

    def run(c: np.ndarray, presolve: bool) -> Any:
        return linprog(c, **rows, bounds=bounds, method="highs-ds", options={"presolve": presolve})

    for presolve in (False, True):
        answer = run(sign * problem.c, presolve)
        if answer.status == 0:
            return Status.OPTIMAL, sign * answer.fun + problem.offset
        # HiGHS does not always tell infeasible from unbounded, so ask about feasibility alone.
        feasibility = run(0.0 * problem.c, presolve).status
        if feasibility == 2:
            return Status.INFEASIBLE, math.nan
        if feasibility == 0 and answer.status in (2, 3):
            return Status.UNBOUNDED, math.nan
    raise RuntimeError(f"SciPy gave no verdict: {answer.message}")


def exact_reference(problem: Problem) -> tuple[Status, float]:
    """Return the status and the objective of the floats as they are, proved in exact arithmetic."""
    result = solve_exact(problem, binary=True)
    return result.status, float(result.objective) if result.status is Status.OPTIMAL else math.nan


@contextlib.contextmanager
def outside_the_deadline() -> Iterator[None]:
    """The first solve with a rule compiles it, which Hypothesis would take for a slow example."""
    start = time.perf_counter()
    try:
        yield
    finally:
        if currently_in_test_context():
            # Time spent drawing is exempt. It is taken back before the health check sees it.
            exempt = getattr(current_build_context().data, "draw_times", {})
            exempt["simplexjit"] = exempt.get("simplexjit", 0.0) + time.perf_counter() - start
            cleanup(lambda: exempt.pop("simplexjit", None))


def assert_agrees(
    problem: Problem,
    params: Params | None = None,
    reference: Reference = scipy_reference,
    tolerance: float = 1e-6,
) -> Result:
    """Solve, verify the result with `check`, and compare it with the reference. Return it.

    `reference(problem)` returns a pair of `Status` and objective, or an object with both.
    """
    __tracebackhide__ = True
    with outside_the_deadline():
        result, expected = solve(problem, params), reference(problem)
        report = check(problem, result, tolerance)
    is_pair = isinstance(expected, tuple)
    status, objective = expected if is_pair else (expected.status, expected.objective)
    if result.status is not Status(status):
        raise AssertionError(f"the status is {result.status}, but the reference's is {status}")
    if not report.ok:
        raise AssertionError(f"the result does not check:\n{report}")
    error = abs(result.objective - objective) if result.status is Status.OPTIMAL else 0.0
    if error != 0.0 and not error <= tolerance * max(1.0, abs(objective)):
        raise AssertionError(
            f"the objective is {result.objective}, but the reference's is {objective}"
        )
    return result


def assert_same_choices(problem: Problem, params: Params, **definitions: Any) -> None:
    """Assert that the rules of `params` take the pivots that plain definitions of them take.

    Give a definition as `pricing=`, `ratio_test=` or `crash=`. It runs as ordinary Python.
    """
    with outside_the_deadline():
        compiled = solve(problem, params, trace=True)
        defined = solve(problem, params, trace=True, interpret_rules=True, **definitions)
    found, wanted = (np.asarray(own.trace)[["entering", "leaving"]] for own in (compiled, defined))
    for number, (own, other) in enumerate(itertools.zip_longest(found.tolist(), wanted.tolist())):
        assert own == other, (
            f"pivot {number + 1} has (entering, leaving) = {own}, but the definition has {other}"
        )
