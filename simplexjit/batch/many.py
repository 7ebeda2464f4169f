"""Solving unlike problems on threads, processes or a cluster."""

import contextlib
import dataclasses
import operator
import os
import threading
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from .._progress_bar import new_bar
from ..formats import read
from ..formats.files import FilePath
from ..params import Params, override
from ..problem import Problem, require_problem
from ..result import Result
from ..rules.registry import KINDS
from ..solving import solve_checked
from ..threads import Threads, available_cores


def _solve_one(item: Problem | FilePath, params: Params, halt: threading.Event | None) -> Result:
    problem = item if isinstance(item, Problem) else read(item)
    return solve_checked(problem, params, None, None, halt)


def _portable(params: Params) -> Params:
    """Put the rule in place of a registered name, which another process would not know."""
    choices = {name: (kind, getattr(params, name)) for name, kind in KINDS.items()}
    rules: dict[str, Any] = {
        name: kind.find(choice)
        for name, (kind, choice) in choices.items()
        if not kind.is_built_in(choice)
    }
    return dataclasses.replace(params, **rules)


def solve_many(
    problems: Iterable[Problem | FilePath],
    executor: Any = None,
    *,
    params: Params | None = None,
    progress: bool = False,
    max_in_flight: int | None = None,
    **changes: Any,
) -> list[Result]:
    """Solve problems, or files, and return their results in order.

    `executor` is any of `concurrent.futures`, or a Dask client; the default is a thread for each
    core. At most `max_in_flight` items are drawn from `problems` and not yet solved.
    """
    params = _portable(override(params, changes))
    if isinstance(problems, str | os.PathLike | Problem):
        raise TypeError("problems must be a collection of problems or of paths, not a single one")
    if max_in_flight is not None and operator.index(max_in_flight) < 1:
        raise ValueError(f"max_in_flight must be at least 1, not {max_in_flight}")
    num_workers = getattr(executor, "_max_workers", available_cores())
    if hasattr(executor, "get_executor"):
        num_workers = max(sum(executor.nthreads().values()), num_workers)
        executor = executor.get_executor(pure=False)
    elif executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be an Executor or a Dask client, not {executor!r}")

    results: dict[int, Result] = {}
    pending: dict[Future[Result], int] = {}
    with contextlib.ExitStack() as stack:
        halt = None
        if executor is None:
            executor = stack.enter_context(Threads(num_workers))
            halt = threading.Event()
            stack.callback(halt.set)
        stack.callback(lambda: [future.cancel() for future in pending])
        total = operator.length_hint(problems) or None
        bar = stack.enter_context(new_bar(total=total, unit="LP")) if progress else None

        def collect(leave: int) -> None:
            while len(pending) > leave:
                done = wait(pending, return_when=FIRST_COMPLETED).done
                for future in sorted(done, key=pending.__getitem__):
                    results[pending.pop(future)] = future.result()
                    if bar is not None:
                        bar.update()

        for number, item in enumerate(problems):
            if not isinstance(item, str | os.PathLike):
                require_problem(item)
            pending[executor.submit(_solve_one, item, params, halt)] = number
            collect((max_in_flight or 4 * num_workers) - 1)
        collect(0)
    return [results[number] for number in range(len(results))]
