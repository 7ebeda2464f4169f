"""Rows and columns of the simplex tableau, from the solver's own factors."""

import threading
from typing import Any

import numpy as np

from ..core.outcomes import SOUND
from ..core.state import State
from ..course.answer import evaluate, export
from ..course.messages import MEANINGS
from ..course.plan import plan_for
from ..course.runner import Runner
from ..formats.tables import html_table, short_number, wrapped_table
from ..jit import Floats, kernel
from ..params import Params
from ..problem import Problem, names_of, require_problem
from ..result import Basis, joined_statuses
from ..simplex.tableau import compute_pivot_column, compute_pivot_row
from .exact_tableau import ExactTableau

MOST_SHOWN, CORNER = 10_000, 20  # a tableau with more entries prints only its corner


@kernel
def copy_row(state: State, position: int, rates: Floats) -> None:
    compute_pivot_row(state, position)
    row, scale = state.pivot_row, state.scale
    for entry in range(row.count):
        k = row.index[entry]
        rates[k] = -row.value[entry] * scale[state.leaving] / scale[k]


@kernel
def copy_column(state: State, variable: int, rates: Floats) -> None:
    compute_pivot_column(state, variable)
    column, scale = state.pivot_column, state.scale
    for entry in range(column.count):
        k = state.basic[column.index[entry]]
        rates[k] = -column.value[entry] * scale[k] / scale[variable]


class Tableau:
    """How the basic variables follow the non-basic ones.

    Variable j < num_cols is column j, and num_cols + i is the activity of row i. A name stands
    for the column, or else the row, that has it. Each method returns a vector over all variables,
    and so do `values` and `reduced_costs`. With `fractions`, all are exact, as in `solve_exact`.
    """

    def __init__(self, problem: Problem, basis: Basis, fractions: bool = False) -> None:
        require_problem(problem)
        statuses = joined_statuses(basis, problem.num_rows, problem.num_cols)
        self._runner, self._lock = Runner(), threading.Lock()
        self._runner.open(problem._model, statuses, problem)
        self._plan = plan_for(Params(repair_basis=False), is_warm=True)
        outcome = evaluate(self._runner.course, self._plan.settings, self._plan.kit)
        if outcome != SOUND:
            raise ValueError(f"basis is not usable: {MEANINGS[outcome][2].format('a variable')}")
        self._state = self._runner.job.state
        self._position = {int(k): position for position, k in enumerate(self._state.basic)}
        row_names, col_names = names_of(problem)
        self.names = col_names + row_names
        self.basic = np.flatnonzero(statuses == Basis.BASIC)
        self._exact = ExactTableau(problem, statuses) if fractions else None
        self.objective: Any
        self.values, self.reduced_costs, self.objective = (
            self._basic_solution() if self._exact is None else self._exact.basic_solution()
        )

    def _basic_solution(self) -> tuple[np.ndarray, np.ndarray, Any]:
        numbers, statuses = np.empty((2, len(self.names))), np.empty(len(self.names), np.int8)
        objective = export(self._runner.course, numbers.ravel(), statuses)
        return numbers[0], numbers[1], objective

    def _variable(self, variable: int | str, is_basic: bool) -> int:
        if isinstance(variable, str):
            if variable not in self.names:
                raise ValueError(f"no row or column is named {variable!r}")
            variable = self.names.index(variable)
        if not isinstance(variable, int | np.integer) or not 0 <= variable < len(self.names):
            raise ValueError(f"variable must be a name or from 0 to {len(self.names) - 1}")
        if (variable in self._position) != is_basic:
            has = "column, not a row" if is_basic else "row, not a column"
            state = "non-basic" if is_basic else "basic"
            raise ValueError(f"{self.names[variable]!r} is {state}: it has a tableau {has}")
        return int(variable)

    def row(self, variable: int | str) -> np.ndarray:
        """Return the rate at which this basic variable changes with each non-basic one."""
        rates, k = np.zeros(len(self.names)), self._variable(variable, True)
        if self._exact is not None:
            return self._exact.row(k)
        with self._lock:
            copy_row(self._state, self._position[k], rates)
        return rates

    def column(self, variable: int | str) -> np.ndarray:
        """Return the rate at which each basic variable changes with this non-basic one."""
        rates, k = np.zeros(len(self.names)), self._variable(variable, False)
        if self._exact is not None:
            return self._exact.column(k)
        with self._lock:
            copy_column(self._state, k, rates)
        return rates

    def _cells(self, pivot: tuple[int, int] | None = None) -> tuple[list[list[str]], Any]:
        """Return the texts, with brackets on the pivot of these two variables, and its place."""
        basic, others = (
            self.basic.tolist(),
            np.setdiff1d(range(len(self.names)), self.basic).tolist(),
        )
        if len(basic) * len(others) > MOST_SHOWN:
            basic, others = basic[:CORNER], others[:CORNER]

        scale = self._state.scale  # in whose units a number is round-off or not

        def line(title: str, value: Any, rates: np.ndarray, unit: float) -> list[str]:
            texts = [short_number(rates[k], unit / scale[k]) for k in others]
            return [title, short_number(value, unit), *texts]

        cells = [
            ["", "value", *(self.names[k] for k in others)],
            ["(value)", "", *(short_number(self.values[k], 0.0) for k in others)],
        ]
        cells += [line(self.names[k], self.values[k], self.row(k), scale[k]) for k in basic]
        cells.append(
            line("objective", self.objective, self.reduced_costs, 1 / self._state.cost_scale)
        )
        if len(basic) + len(others) < len(self.names):
            cells = [[*row, "..."] for row in [*cells[:-1], ["..."] * len(cells[0]), cells[-1]]]
        if pivot is None or pivot[0] not in basic or pivot[1] not in others:
            return cells, None
        row, column = 2 + basic.index(pivot[0]), 2 + others.index(pivot[1])
        cells[row][column] = f"[{cells[row][column]}]"
        return cells, (row, column)

    def __repr__(self) -> str:
        return "\n".join(wrapped_table(self._cells()[0]))

    def _repr_html_(self) -> str:
        return html_table(self._cells()[0])
