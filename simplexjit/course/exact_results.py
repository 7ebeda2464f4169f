"""From a floating-point result to the exact one."""

import dataclasses
import math
import time
from fractions import Fraction
from typing import Any

import numpy as np

from ..core.accuracy import LAST_PLACES
from ..core.counters import DUST, ESCALATION_NAMES, FORGIVING
from ..core.outcomes import INFEASIBLE, INTERRUPTED, OBJECTIVE_LIMIT, UNBOUNDED
from ..exact.answer import ExactAnswer, solve_in_fractions
from ..exact.budget import Budget
from ..exact.lp import Exact
from ..exact.numbers import objects
from ..problem import Problem, variable_label
from ..result import Basis, Result, Status
from .messages import MEANINGS, OF_THE_RELAXATION

VECTORS = ("x", "row_activity", "row_duals", "reduced_costs")
FORGIVEN = ESCALATION_NAMES[FORGIVING], ESCALATION_NAMES[DUST]  # which exact pivots take back


def exact_data(problem: Problem) -> Exact:
    given, n, sign = problem._exact, problem.num_cols, -1 if problem.maximize else 1
    bounds = [
        given.get(side, {}) | {n + i: value for i, value in given.get(f"row_{side}", {}).items()}
        for side in ("lower", "upper")
    ]
    cost, offset = ({k: sign * v for k, v in given.get(key, {}).items()} for key in ("c", "offset"))
    return Exact(given.get("A", {}), cost, bounds[0], bounds[1], offset)


def _as_fractions(result: Result) -> dict[str, Any]:
    """Time ran out before there were exact values, so the floats stand in."""
    vectors = {name: np.nan_to_num(getattr(result, name)).tolist() for name in VECTORS}
    changes: dict[str, Any] = {name: objects(map(Fraction, v)) for name, v in vectors.items()}
    objective = Fraction(np.nan_to_num(result.objective))
    return changes | {"objective": objective, "ray": None, "farkas": None}


def _fractions_of(answer: ExactAnswer, n: int, sign: int) -> dict[str, Any]:
    marginals = answer.marginals if sign > 0 else -answer.marginals
    return {
        "objective": sign * answer.objective,
        "x": answer.values[:n],
        "row_activity": answer.values[n:],
        "reduced_costs": marginals[:n],
        "row_duals": marginals[n:],
        "basis": Basis._split(answer.status, n),
        "ray": answer.certificate[:n] if answer.outcome == UNBOUNDED else None,
        "farkas": answer.certificate[n:] if answer.outcome == INFEASIBLE else None,
    }


def _farkas_weights(problem: Problem, farkas: np.ndarray) -> np.ndarray:
    """Return [A -I]ᵀ y without its round-off."""
    weights = problem.A.T @ farkas
    weights[abs(weights) <= LAST_PLACES * (abs(problem.A).T @ abs(farkas))] = 0.0
    return np.append(weights, -farkas)


def made_exact(problem: Problem, result: Result, is_binary: bool, start: float) -> Result:
    """Go on in exact arithmetic from the result's basis, within what is left of its limits."""
    if result.basis is None:
        return result
    params, sign = result.params, -1 if problem.maximize else 1
    budget = Budget(
        math.inf if params.iteration_limit is None else params.iteration_limit - result.iterations,
        math.inf if params.time_limit is None else start + params.time_limit,
    )
    if is_interrupted := result.status is Status.INTERRUPTED:
        budget.work = -1
    limit, cutoff = params.objective_lower if problem.maximize else params.objective_upper, None
    if result.status is Status.OBJECTIVE_LIMIT and limit is not None and math.isfinite(limit):
        cutoff = sign * Fraction(limit if is_binary else repr(limit))
    statuses = result.basis._joined()
    hint = None if result.farkas is None else _farkas_weights(problem, result.farkas)
    data = exact_data(problem)
    answer = solve_in_fractions(problem._model, statuses, budget, data, is_binary, hint, cutoff)
    status, code, message = MEANINGS[INTERRUPTED if is_interrupted else answer.outcome]
    message = message.format(variable_label(problem, answer.crossed))
    message += OF_THE_RELAXATION * result.is_relaxation
    code = result.code if answer.outcome == OBJECTIVE_LIMIT else code
    has_values = answer.values is not None
    numbers = _fractions_of(answer, problem.num_cols, sign) if has_values else _as_fractions(result)
    stats = dataclasses.replace(
        result.stats,
        time=time.perf_counter() - start,
        escalations=tuple(name for name in result.stats.escalations if name not in FORGIVEN),
        cleanup_iterations=result.stats.cleanup_iterations + answer.iterations,
    )
    return dataclasses.replace(
        result,
        **numbers,
        status=status,
        code=code,
        message=message,
        iterations=result.iterations + answer.iterations,
        stats=stats,
    )
