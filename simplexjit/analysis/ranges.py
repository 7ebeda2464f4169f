"""Sensitivity: how far one cost, or one bound, can move while the basis stays optimal."""

import dataclasses
from typing import Any

import numpy as np

from .._stored import Stored
from ..display.tables import Cells, Tabular, data_frame, shortened
from ..inputs.lookup import named_axis
from ..problem import Problem
from ..result import Basis, Result, Status, in_floats
from .tableau import Tableau

NEGLIGIBLE = 1e-11  # share of the largest rate in the scaled model; smaller ones are round-off


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Ranging(Stored, Tabular):
    """Arrays of (lowest, highest) pairs, one for each column or row.

    The bound in question is the active one, or for a basic variable the nearest. As in GLPK, its
    range does not stop at the variable's other bound.
    """

    costs: np.ndarray
    col_bounds: np.ndarray
    row_bounds: np.ndarray
    row_names: tuple[str, ...] | None = None
    col_names: tuple[str, ...] | None = None

    def _columns(self, of_rows: bool) -> dict[str, Any]:
        noun, names = ("row", self.row_names) if of_rows else ("column", self.col_names)
        of_cols = {"cost": self.costs, "bound": self.col_bounds}
        parts = {"bound": self.row_bounds} if of_rows else of_cols
        columns: dict[str, Any] = {noun: named_axis(noun, len(parts["bound"]), names).names}
        for title, pairs in parts.items():
            columns[f"{title}_from"], columns[f"{title}_to"] = pairs.T
        return columns

    def col_frame(self) -> Any:
        """Return a pandas frame of the ranges of each column's cost and bound."""
        return data_frame(self._columns(False), bool(self.col_names))

    def row_frame(self) -> Any:
        """Return a pandas frame of the range of each row's bound."""
        return data_frame(self._columns(True), bool(self.row_names))

    def _tables(self) -> list[Cells]:
        return [shortened(self._columns(of_rows)) for of_rows in (False, True)]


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
    unit, status = np.array(tableau._state.scale), result.basis._joined()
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
    costs = costs[:n] + problem.c[:, None]
    return Ranging(costs, bounds[:n], bounds[n:], problem.row_names, problem.col_names)
