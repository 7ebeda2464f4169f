"""Sensitivity: how far one cost, or one bound, can move while the basis stays optimal."""

import dataclasses

import numpy as np

from ..problem import Problem
from ..result import Basis, Result, Status, in_floats
from .tableau import Tableau

NEGLIGIBLE = 1e-11  # share of the largest rate in the scaled model; smaller ones are round-off


@dataclasses.dataclass(frozen=True, eq=False)
class Ranging:
    """Arrays of (lowest, highest) pairs, one for each column or row.

    The bound in question is the active one, or for a basic variable the nearest. As in GLPK, its
    range does not stop at the variable's other bound.
    """

    costs: np.ndarray
    col_bounds: np.ndarray
    row_bounds: np.ndarray


def _steps(rates: np.ndarray, unit: np.ndarray, least: np.ndarray, most: np.ndarray) -> np.ndarray:
    """Return the range of t for which least <= t * rates <= most."""
    scaled = abs(rates) / unit
    moving = np.flatnonzero(scaled > NEGLIGIBLE * scaled.max())
    ends = np.sort(np.array([least[moving], most[moving]]) / rates[moving], axis=0)
    return np.array([ends[0].max(initial=-np.inf), ends[1].min(initial=np.inf)])


def ranging(problem: Problem, result: Result) -> Ranging:
    """Range every cost and every bound of an optimal result."""
    if not isinstance(result, Result) or result.status is not Status.OPTIMAL or not result.basis:
        raise ValueError("ranging needs an optimal result")
    result = in_floats(result)
    assert result.basis is not None
    tableau, n = Tableau(problem, result.basis), problem.num_cols
    unit, status = np.array(tableau._state.scale), np.append(result.basis.cols, result.basis.rows)
    value = np.append(result.x, result.row_activity)
    below = np.minimum(np.append(problem.lower, problem.row_lower) - value, 0.0)
    above = np.maximum(np.append(problem.upper, problem.row_upper) - value, 0.0)

    # By how much each reduced cost may fall and rise.
    reduced_cost = np.append(result.reduced_costs, result.row_duals)
    positive, negative = (Basis.AT_LOWER, Basis.AT_UPPER)[:: -1 if problem.maximize else 1]
    falls = np.where(np.isin(status, (positive, Basis.FREE)), np.minimum(-reduced_cost, 0), -np.inf)
    rises = np.where(np.isin(status, (negative, Basis.FREE)), np.maximum(-reduced_cost, 0), np.inf)

    costs, bounds = np.column_stack((falls, rises)), np.empty((len(status), 2))
    for k in range(len(status)):
        if status[k] != Basis.BASIC:
            bounds[k] = _steps(tableau.column(k), unit, below, above)
            continue
        if k < n:
            costs[k] = _steps(tableau.row(k), 1 / unit, falls, rises)
        holds_lower, holds_upper = -below[k] <= above[k], above[k] <= -below[k]
        is_fixed = below[k] == above[k]
        bounds[k] = (-np.inf if holds_lower else 0.0, np.inf if holds_upper else 0.0)
        if holds_lower and holds_upper and np.isfinite(above[k]):
            bounds[k] = (0.0, 0.0) if is_fixed else (-np.inf, 0.0)
    bounds += value[:, None]
    return Ranging(costs[:n] + problem.c[:, None], bounds[:n], bounds[n:])
