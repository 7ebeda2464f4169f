"""Solving a problem once."""

import threading
import time
from typing import Any

import numpy as np

from .course.engine import borrow
from .course.race import race
from .params import Params, override
from .problem import Problem, require_problem
from .progress import Callback, require_callback
from .result import Basis, Result, Status, joined_statuses


def solve(
    problem: Problem,
    params: Params | None = None,
    *,
    basis: Basis | None = None,
    callback: Callback | None = None,
    **changes: Any,
) -> Result:
    """Solve a linear program. Keywords override the fields of `params`.

    `basis` is a start basis. `callback` gets a `Progress` at the start of each phase and every
    `log_every` pivots, and stops the solve by returning True.

    >>> result = solve(Problem([3, 2], [[1, 1], [1, 3]], None, [4, 6], upper=3, maximize=True))
    >>> result.status, result.objective, result.x
    (Status.OPTIMAL, 11.0, array([3., 1.]))
    """
    require_problem(problem)
    require_callback(callback)
    params = override(params, changes)
    return solve_checked(problem, params, basis, callback)


def solve_exact(
    problem: Problem,
    params: Params | None = None,
    *,
    basis: Basis | None = None,
    callback: Callback | None = None,
    binary: bool = False,
    **changes: Any,
) -> Result:
    """Solve without any tolerance. The result's numbers are `Fraction`s.

    A float stands for its shortest decimal, so 0.1 is 1/10, or with `binary` for its binary value.
    Fractions, decimals and integers stand for themselves. The other arguments are those of `solve`,
    which finds the basis to start from.

    >>> solve_exact(Problem([1], [[3]], 0.1, None)).objective
    Fraction(1, 30)
    """
    from .course.exact_results import made_exact  # which needs SciPy

    if not isinstance(binary, bool | np.bool_):
        raise TypeError(f"binary must be True or False, not {binary!r}")
    verbosity = (params := override(params, changes)).verbosity
    quieter = min(verbosity, 2) if verbosity > 1 else 0  # the floats' verdict is not the last word
    is_same = quieter == verbosity  # then no parameters need be made and checked
    first = override(params, {} if is_same else {"verbosity": quieter})
    result = solve(problem, first, basis=basis, callback=callback)
    result.params = override(result.params, {} if is_same else {"verbosity": verbosity})
    result = made_exact(problem, result, bool(binary), time.perf_counter() - result.stats.time)
    if verbosity >= (1 if result.status is Status.FAILED else 3):
        print(result.message, flush=True)
    return result


def solve_checked(
    problem: Problem,
    params: Params,
    basis: Basis | None,
    callback: Callback | None,
    cancelled: threading.Event | None = None,
) -> Result:
    statuses = None if basis is None else joined_statuses(basis, problem.num_rows, problem.num_cols)
    with borrow() as engine:
        engine.cancelled, engine.is_much_changed = cancelled, True
        engine.last_cold = (basis or Basis)._last_cold
        engine.open(problem._model, statuses, problem)
        if params.method == "race":
            return race(engine, statuses, params, callback)
        return engine.solve(params, callback)
