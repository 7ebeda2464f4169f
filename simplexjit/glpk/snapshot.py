"""A problem and its basic solution as GLPK numbers them: from 0 here, the rows first.

The basis matrix B holds the basic columns of (I | -A), in the order of their numbers.
"""

import functools
from typing import Any

import numpy as np

from ..linalg.sparse import NONE
from ..problem import Problem
from .constants import GLP_BS, GLP_FEAS, GLP_KKT_DE, GLP_KKT_PB, GLP_KKT_PE, GLP_NF, GLP_NL, GLP_NU
from .objects import glp_prob, model_of

SMALLEST_PIVOT = 1e-9
Line = tuple[np.ndarray, np.ndarray]  # of the tableau: variables, and rates


def _nonzeros(variables: np.ndarray, rates: np.ndarray) -> Line:
    return variables[rates != 0], rates[rates != 0]


def _first_to_block(steps: np.ndarray, rates: np.ndarray) -> int:
    """Ties go to the largest rate."""
    if not np.isfinite(steps).any():
        return NONE
    return int(np.lexsort((-abs(rates), steps.clip(0)))[0])


class Snapshot:
    def __init__(
        self, problem: Problem, status: Any, value: Any, dual: Any, objective: float,
        feasibility: tuple[int, int],
    ) -> None:  # fmt: skip
        self.problem, self.m, self.objective = problem, problem.num_rows, objective
        self.status, self.value, self.dual = map(np.asarray, (status, value, dual))
        self.primal_status, self.dual_status = feasibility
        self.lower = np.append(problem.row_lower, problem.lower)
        self.upper = np.append(problem.row_upper, problem.upper)
        self.cost = np.append(np.zeros(self.m), problem.c)
        self.sign = -1.0 if problem.maximize else 1.0
        self.head = np.flatnonzero(self.status == GLP_BS)

    @property
    def is_optimal(self) -> bool:
        return self.primal_status == self.dual_status == GLP_FEAS

    @functools.cached_property
    def matrix(self) -> Any:
        from scipy.sparse import eye_array, hstack

        return hstack((eye_array(self.m), -self.problem.A), format="csc")

    @functools.cached_property
    def _factors(self) -> Any:
        from scipy.sparse.linalg import splu

        return splu(self.matrix[:, self.head].tocsc())

    def solve(self, vector: np.ndarray, is_transposed: bool = False) -> np.ndarray:
        return self._factors.solve(vector, "T" if is_transposed else "N") if self.m else vector

    def express_row(self, weights: np.ndarray) -> Line:
        """Write a sum over all variables as one over the non-basic ones."""
        rates = weights - self.matrix.T @ self.solve(weights[self.head], True)
        rates[self.head] = 0.0
        return _nonzeros(np.arange(len(rates)), rates)

    def express_column(self, entries: np.ndarray) -> Line:
        """Return how the basic variables follow a column that has these entries in A."""
        return _nonzeros(self.head, self.solve(entries))

    def column(self, k: int) -> Line:
        return self.express_column(-self.matrix[:, [k]].toarray().ravel())

    def primal_ratio_test(self, column: Line, side: int, eps: float, freed: int = NONE) -> int:
        variables, rates = column[0], side * column[1]
        lower, upper = self.lower[variables], self.upper[variables]
        room = np.where(rates > 0, upper, lower) - self.value[variables]
        blocks = (abs(rates) >= eps) & (variables != freed)
        steps = np.where(lower == upper, 0.0, room) / np.where(blocks, rates, 1.0)
        return _first_to_block(np.where(blocks, steps, np.inf), rates)

    def dual_ratio_test(self, row: Line, side: int, eps: float) -> int:
        status, rates = self.status[row[0]], side * row[1]
        may_move = (status == np.where(rates > 0, GLP_NL, GLP_NU)) | (status == GLP_NF)
        blocks = may_move & (abs(rates) >= eps)
        marginal = np.where(status == GLP_NF, 0.0, self.sign * self.dual[row[0]])
        steps = marginal / np.where(blocks, rates, 1.0)
        return _first_to_block(np.where(blocks, steps, np.inf), rates)

    def _longest_step(self, column: Line, side: int, freed: int = NONE) -> tuple[float, int]:
        """Return how far a non-basic variable can move, and the basic one that stops it."""
        place = self.primal_ratio_test(column, side, SMALLEST_PIVOT, freed)
        if place == NONE:
            return side * np.inf, NONE
        k, rate = int(column[0][place]), column[1][place]
        return float(((self.upper if side * rate > 0 else self.lower)[k] - self.value[k]) / rate), k

    def bound_range(self, k: int) -> list[tuple[float, int]]:
        """For each end: the active bound of a non-basic variable, and the variable that leaves."""
        steps = [self._longest_step(self.column(k), side) for side in (-1, 1)]
        return [(float(self.value[k] + step), leaving) for step, leaving in steps]

    def cost_range(self, k: int) -> list[tuple[float, int, float]]:
        """For each end: a basic variable's cost, the variable that enters, and its value beyond."""
        row, ends = self.express_row(1.0 * (np.arange(len(self.value)) == k)), []
        for end in -1, 1:
            side = int(-end * self.sign)
            if (place := self.dual_ratio_test(row, side, SMALLEST_PIVOT)) == NONE:
                ends.append((end * np.inf, NONE, float(self.value[k])))
                continue
            entering, rate = int(row[0][place]), row[1][place]
            step, _ = self._longest_step(self.column(entering), side if rate > 0 else -side, k)
            cost = self.cost[k] - self.dual[entering] / rate
            ends.append((float(cost), entering, float(self.value[k] + rate * step)))
        return ends

    def worst_errors(self, condition: int) -> list[tuple[float, int]]:
        """Return the largest absolute and relative error, each with its place from 1, or 0."""
        value, dual, first = self.value, self.dual, 1
        if condition == GLP_KKT_PE:
            errors, sizes = abs(self.matrix @ value), abs(self.matrix) @ abs(value)
        elif condition == GLP_KKT_PB:
            errors = np.maximum(self.lower - value, value - self.upper).clip(0)
            sizes = abs(np.where(value < self.lower, self.lower, self.upper))
        elif condition == GLP_KKT_DE:
            A, own, first = self.problem.A, (dual - self.cost)[self.m :], self.m + 1
            errors = abs(own + A.T @ dual[: self.m])
            sizes = abs(own) + abs(A.T) @ abs(dual[: self.m])
        else:
            is_wrong = np.isinf(np.where(self.sign * dual < 0, self.upper, self.lower))
            errors, sizes = abs(dual) * is_wrong, np.zeros(len(dual))
        return [
            (float(each.max()), first + int(each.argmax())) if each.any() else (0.0, 0)
            for each in (errors, errors / (1.0 + sizes))
        ]


def named_problem(lp: glp_prob) -> Problem:
    return model_of(lp).problem(is_named=True).replace(objective_name=lp.objective_name or "")


def snapshot_of(lp: glp_prob, is_fresh: bool = False) -> Snapshot:
    """Names are those of the last call with `is_fresh`."""
    model, feasibility = model_of(lp), (lp.primal_status, lp.dual_status)
    key = id(model), model.version, model.maximize, model.offset, feasibility
    if is_fresh or lp.snapshot is None or lp.snapshot[0] != key:
        lines = model.rows + model.cols
        vectors = [list(map(read, lines)) for read in (model.status, model.value, model.marginal)]
        status, value, dual = vectors
        solution = Snapshot(named_problem(lp), status, value, dual, lp.objective, feasibility)
        lp.snapshot = key, solution
    return lp.snapshot[1]
