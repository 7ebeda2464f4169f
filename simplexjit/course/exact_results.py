"""From a floating-point result to the exact one."""

import dataclasses
import math
import time
from fractions import Fraction
from typing import Any

import numpy as np

from ..core.accuracy import LAST_PLACES
from ..core.counters import DUST, ESCALATION_NAMES, FORGIVING
from ..core.outcomes import CROSSED_BOUNDS, INFEASIBLE, INTERRUPTED, OBJECTIVE_LIMIT, UNBOUNDED
from ..exact.budget import Budget
from ..exact.lp import Exact, IntegerLP
from ..exact.numbers import Vector, objects
from ..exact.simplex import ExactSimplex
from ..problem import Problem, variable_label
from ..result import Basis, Result, Status
from .messages import MEANINGS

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


def _fractions_of(simplex: ExactSimplex, outcome: int, sign: int) -> dict[str, Any]:
    lp, n, (numerators, denominator) = simplex.lp, simplex.lp.num_cols, simplex.reduced_costs
    values = lp.values_of(simplex.values)
    marginals = lp.marginals_of(Vector(sign * numerators, denominator))
    return {
        "objective": sign * lp.objective(simplex.values),
        "x": values[:n],
        "row_activity": values[n:],
        "reduced_costs": marginals[:n],
        "row_duals": marginals[n:],
        "basis": Basis._split(simplex.status, n),
        "ray": simplex.certificate_for(outcome)[:n] if outcome == UNBOUNDED else None,
        "farkas": simplex.certificate_for(outcome)[n:] if outcome == INFEASIBLE else None,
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
    lp = IntegerLP(problem._model, exact_data(problem), is_binary)
    budget = Budget(
        math.inf if params.iteration_limit is None else params.iteration_limit - result.iterations,
        math.inf if params.time_limit is None else start + params.time_limit,
    )
    simplex = ExactSimplex(lp, np.append(result.basis.cols, result.basis.rows), budget)
    simplex.hint = None if result.farkas is None else _farkas_weights(problem, result.farkas)
    limit = params.objective_lower if problem.maximize else params.objective_upper
    if lp.is_crossed.any():
        outcome = CROSSED_BOUNDS
    elif result.status is Status.INTERRUPTED:
        outcome = INTERRUPTED
    elif result.status is Status.OBJECTIVE_LIMIT and limit is not None and math.isfinite(limit):
        outcome = simplex.solve(sign * Fraction(limit if is_binary else repr(limit)))
    else:
        outcome = simplex.solve()

    status, code, message = MEANINGS[outcome]
    if outcome == CROSSED_BOUNDS:
        message = message.format(variable_label(problem, int(np.argmax(lp.is_crossed))))
    elif outcome == OBJECTIVE_LIMIT:
        code = result.code
    numbers = (
        _fractions_of(simplex, outcome, sign) if simplex.is_evaluated else _as_fractions(result)
    )
    stats = dataclasses.replace(
        result.stats,
        time=time.perf_counter() - start,
        escalations=tuple(name for name in result.stats.escalations if name not in FORGIVEN),
        cleanup_iterations=result.stats.cleanup_iterations + simplex.iterations,
    )
    return dataclasses.replace(
        result,
        **numbers,
        status=status,
        code=code,
        message=message,
        iterations=result.iterations + simplex.iterations,
        stats=stats,
    )
