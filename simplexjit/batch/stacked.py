"""Solving a stack of LPs of one shape, on all cores."""

import contextlib
import dataclasses
import functools
import math
import threading
from typing import Any

import numpy as np

from .._stored import Stored
from ..core.outcomes import BAD_INPUT, FINISHED, PAUSED
from ..core.settings import AUTO, DUAL, PRIMAL
from ..course.engine import borrow
from ..course.messages import IN_DOUBT, MEANINGS
from ..course.plan import Plan, plan_for
from ..course.user_rules import blame_rule, wrong_choice
from ..inputs.arrays import (
    check_size,
    columns_of,
    in_single_precision,
    is_sparse,
    note_precision,
    real_array,
    refuse,
)
from ..inputs.labels import COLUMN_AXES, ROW_AXES, closed, has_labels, names_along, opened
from ..jit.linker import link
from ..params import Params, asks_for_stage, is_auto, override
from ..problem import Problem
from ..result import Basis, Status, joined_statuses
from ..solving import solve
from ..threads import available_cores, run_together
from .items import Batch, Run, Stack, solve_run

LONGEST_RUN = 2048  # of consecutive items that one thread takes
SMALL = 50  # columns: so few are solved from cold in about the time of a call from Python
STATUS_OF = np.array([MEANINGS.get(outcome, [None])[0] for outcome in range(max(MEANINGS) + 1)])
IS_IN_DOUBT = np.isin(range(len(STATUS_OF)), list(IN_DOUBT))
NO_VALUE = {"row_lower": -math.inf, "row_upper": math.inf, "lower": -math.inf, "upper": math.inf}


@dataclasses.dataclass(eq=False)
class BatchResult(Stored):
    """Arrays with a leading batch axis. Where the status is not OPTIMAL, the values are NaN."""

    status: np.ndarray  # of Status
    objective: np.ndarray
    x: np.ndarray
    row_duals: np.ndarray
    iterations: np.ndarray
    reduced_costs: Any = None
    farkas: Any = None  # NaN unless the status is INFEASIBLE


def _stack(array: np.ndarray) -> Stack:
    """Wrap an array of shape (length,), which is shared, or (items, length)."""
    stack = Stack()
    stack.data = np.ascontiguousarray(array)
    stack.length, stack.stride = array.shape[-1], array.shape[-1] if array.ndim == 2 else 0
    return stack


def _vector_argument(name: str, values: Any, length: int) -> np.ndarray:
    array = real_array(name, values, NO_VALUE.get(name))
    fits = array.ndim == 0 or array.shape[-1] == length or array.shape[1:] == (1,)
    if array.ndim > 2 or not fits:
        raise ValueError(f"{name} has shape {array.shape}, not ({length},) or (items, {length})")
    if array.ndim < 2:
        refuse(name, array, ~np.isfinite(array) if name == "c" else np.isnan(array))
    return np.broadcast_to(array, (*array.shape[:-1], length))


def _by_labels(given: dict[str, Any]) -> dict[str, Any]:
    """Align the columns, the rows and the items. One number for each item is of no column."""
    given = {key: opened(key, value) for key, value in given.items()}
    shapes = {key: np.shape(value) for key, value in closed(given).items()}
    for axes in COLUMN_AXES, ROW_AXES, {key: -3 if key == "A" else -2 for key in given}:
        wide = {key: k for key, k in axes.items() if shapes.get(key, ())[k:][:1] != (1,)}
        names_along(given, wide, None, "")
    return closed(given)


def _new_batch(A: Any, vectors: dict[str, Any]) -> tuple[Batch, BatchResult]:
    batch, arrays = Batch(), {}
    note_precision(batch, in_single_precision(A=A, **vectors))
    A = A if is_sparse(A) else real_array("A", A)
    check_size("A", A.shape[1:] if A.ndim == 3 else A.shape)
    num_rows, num_cols = A.shape[-2:]
    if A.ndim == 3:
        check_size("A", A.shape[1:], num_rows * num_cols)
        arrays["A"] = real_array("A", A).reshape(A.shape[0], num_rows * num_cols)
    else:
        batch.shared = columns_of("A", A, A.shape).struct
    for name, values in vectors.items():
        arrays[name] = _vector_argument(name, values, num_rows if "row" in name else num_cols)
    sizes = {name: len(array) for name, array in arrays.items() if array.ndim == 2}
    counts = set(sizes.values()) - {1}
    if len(counts) > 1:
        listed = ", ".join(f"{name} has {size}" for name, size in sizes.items())
        raise ValueError(f"the numbers of items differ: {listed}")
    count = counts.pop() if counts else 1
    for name, array in arrays.items():
        setattr(batch, name, _stack(array[0] if sizes.get(name) == 1 else array))
    batch.suited_method = PRIMAL if sizes.keys() == {"c"} else AUTO if "c" in sizes else DUAL

    x, duals = np.empty((count, num_cols)), np.empty((count, num_rows))
    outcomes, iterations = np.empty((2, count), np.int64)
    result = BatchResult(outcomes, np.empty(count), x, duals, iterations)
    result.reduced_costs, result.farkas = np.empty_like(x), np.full_like(duals, math.nan)
    batch.reduced_costs, batch.farkas = _stack(result.reduced_costs), _stack(result.farkas)
    batch.outcome = result.status
    batch.objective = result.objective
    batch.iterations = result.iterations
    batch.x, batch.row_duals = _stack(x), _stack(duals)
    return batch, result


def _solve_runs(batch: Batch, plan: Plan, runs: list[range], halt: threading.Event) -> None:
    run = Run()
    with borrow() as engine:
        try:
            while not halt.is_set():
                try:
                    items = runs.pop()
                except IndexError:
                    break
                run.first, run.item, run.end, outcome = items.start, items.start, items.stop, PAUSED
                while outcome == PAUSED and not halt.is_set():
                    outcome = solve_run(engine.course, batch, run)
                if outcome not in (FINISHED, PAUSED):
                    raise wrong_choice(engine.course.running, plan, outcome)
        except BaseException as error:
            halt.set()
            blame_rule(error, engine.counters, plan)
            raise


def _item(A: Any, vectors: dict[str, Any], maximize: bool, k: int) -> Problem:
    singles = in_single_precision(A=A, **vectors)
    A = A if is_sparse(A) else real_array("A", A)
    own = {"A": A[k % len(A)] if A.ndim == 3 else A}
    for name, values in vectors.items():
        array = _vector_argument(name, values, A.shape[-2 if "row" in name else -1])
        own[name] = array[k % len(array)] if array.ndim == 2 else array
    return Problem(**own, maximize=maximize)._with_singles(singles)


def _settle(result: BatchResult, k: int, problem: Problem, params: Params) -> None:
    """Give an item a solve of its own, which has the stages and can turn to exact arithmetic."""
    own = solve(problem, params, verbosity=0)
    result.status[k], result.iterations[k] = own.status, own.iterations
    if own.status is Status.OPTIMAL:
        result.objective[k], result.x[k], result.row_duals[k] = own.objective, own.x, own.row_duals
        result.reduced_costs[k] = own.reduced_costs
    if own.farkas is not None:
        result.farkas[k] = own.farkas


def solve_batch(
    c: Any,
    A: Any,
    row_lower: Any,
    row_upper: Any,
    lower: Any = 0,
    upper: Any = math.inf,
    *,
    maximize: bool = False,
    threads: int | None = None,
    params: Params | None = None,
    basis: Basis | None = None,
    **changes: Any,
) -> BatchResult:
    """Solve LPs of one shape. Any argument may have a leading batch axis; the others are shared.

    With a shared `A`, which may be sparse, an item starts from the basis of the one before, or
    from `basis`, or from the first item's. The answers do not depend on `threads`.
    Limits apply to each item, and one that holds a NaN fails.

    >>> solve_batch([[1, 2], [2, 1]], [[1, 1]], 1, None).x
    array([[1., 0.],
           [0., 1.]])
    """
    params = override(params, changes)
    if params.method == "race" or params.trace:
        raise ValueError("solve_batch has no race and no trace; use solve_many")
    if threads is not None and (not isinstance(threads, int | np.integer) or threads < 1):
        raise ValueError(f"threads must be a positive integer, not {threads!r}")
    if not isinstance(maximize, bool | np.bool_):
        raise TypeError(f"maximize must be True or False, not {maximize!r}")
    vectors = {"A": A, "c": c, "row_lower": row_lower, "row_upper": row_upper}
    vectors |= {"lower": lower, "upper": upper}
    A = (vectors := _by_labels(vectors) if has_labels(*vectors.values()) else vectors).pop("A")
    batch, result = _new_batch(A, vectors)
    if asks_for_stage(params):
        result.status, result.objective[:] = STATUS_OF[np.full(len(result.x), BAD_INPUT)], math.nan
        result.x[:] = result.row_duals[:] = result.reduced_costs[:] = math.nan
        result.iterations[:] = 0
        for k in range(len(result.x)):
            try:
                problem = _item(A, vectors, bool(maximize), k)
            except ValueError:  # it holds a NaN
                continue
            _settle(result, k, problem, params)
        return result
    first_pivots = 0
    if basis is None and np.ndim(A) == 2 and len(result.x) > 1 and result.x.shape[1] > SMALL:
        with contextlib.suppress(ValueError):  # it holds a NaN
            first = solve(_item(A, vectors, bool(maximize), 0), params, verbosity=0)
            if first.status is Status.OPTIMAL:
                basis, first_pivots = first.basis, first.iterations
    if basis is not None:
        batch.start = joined_statuses(basis, result.row_duals.shape[1], result.x.shape[1])
    if is_auto(params.presolve):
        params = dataclasses.replace(params, presolve=is_sparse(A))
    cold, warm = plan_for(params), plan_for(params, is_warm=True)
    link([solve_run])
    batch.cold_settings, batch.warm_settings = cold.settings, warm.settings
    batch.maximize = bool(maximize)

    count = len(result.x)
    length = max(min(count // 32, LONGEST_RUN), min(8, (count + 1) // 2), 1)
    runs = [range(first, min(first + length, count)) for first in range(0, count, length)][::-1]
    num_helpers, halt = min(threads or available_cores(), len(runs)) - 1, threading.Event()
    task = functools.partial(_solve_runs, batch, cold, runs, halt)
    run_together(task, [task] * num_helpers, halt.set)
    result.iterations[:1] += first_pivots
    outcomes, result.status = result.status, STATUS_OF[result.status]
    for k in np.flatnonzero(IS_IN_DOUBT[outcomes]).tolist():
        _settle(result, k, _item(A, vectors, bool(maximize), k), params)
    return result
