"""Rows and columns of the simplex tableau, from the solver's own factors."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..core.outcomes import SOUND
from ..course.answer import evaluate, export
from ..course.engine import Engine
from ..course.messages import MEANINGS
from ..course.plan import plan_for
from ..display.sheets import Sheet, Typeset
from ..params import Params
from ..problem import Problem, names_of, require_problem
from ..result import Basis, joined_statuses, settled_statuses
from .exact_tableau import ExactTableau, exact_bounds
from .forms import (
    CORNER,
    MOST_SHOWN,
    Line,
    Variable,
    as_in_books,
    checked_form,
    objective_line,
    sheet_of,
)

NEGLIGIBLE = 1e-11  # a rate of the scaled model that is round-off


def variable_number(names: Sequence[str], variable: Any, suits: Callable[[int], bool]) -> int:
    """Of a column and a row that share a name, the first that suits is meant."""
    if isinstance(variable, str):
        if not (found := [k for k, name in enumerate(names) if name == variable]):
            raise ValueError(f"no row or column is named {variable!r}")
        return next(filter(suits, found), found[0])
    is_number = isinstance(variable, int | np.integer) and not isinstance(variable, bool)
    if not is_number or not 0 <= variable < len(names):
        raise ValueError(f"variable must be a name or from 0 to {len(names) - 1}")
    return int(variable)


class Tableau(Typeset):
    """How the basic variables follow the non-basic ones.

    Variable j < num_cols is column j, and num_cols + i is the activity of row i. A name stands
    for the column, or else the row, that has it. Each method returns a vector over all variables,
    and so do `values` and `reduced_costs`. With `fractions`, all are exact, as in `solve_exact`.

    `form` says how it prints: "bounded", as Chvátal's "dictionary", or as the "slack" tableau.
    """

    def __init__(
        self, problem: Problem, basis: Basis, fractions: bool = False, form: str = "bounded"
    ) -> None:
        require_problem(problem)
        self._problem, self.form = problem, checked_form(form)
        statuses = joined_statuses(basis, problem.num_rows, problem.num_cols)
        self._engine, self._lock = Engine(), threading.Lock()
        self._engine.open(problem._model, statuses, problem)
        self._plan = self._engine.plan = plan_for(Params(repair_basis=False), is_warm=True)
        outcome = evaluate(self._engine.course, self._plan.settings)
        if outcome != SOUND:
            raise ValueError(f"basis is not usable: {MEANINGS[outcome][2].format('a variable')}")
        self._state = self._engine.job.state
        self._position = {int(k): position for position, k in enumerate(self._state.basic)}
        row_names, col_names = names_of(problem)
        self.names = col_names + row_names
        self.basic = np.flatnonzero(statuses == Basis.BASIC)
        self._exact = ExactTableau(problem, statuses) if fractions else None
        self._statuses = settled_statuses(statuses, problem._model.lower, problem._model.upper)
        self.basis = Basis._split(self._statuses, problem.num_cols)
        self._lower, self._upper = exact_bounds(problem, fractions)
        is_row, has_upper = np.arange(len(statuses)) >= problem.num_cols, self._upper < np.inf
        self._counts_down = has_upper & (is_row | (self._lower == -np.inf))
        self._infeasibility: tuple[Any, np.ndarray] | None = None  # the objective of a phase 1
        self.objective: Any
        solution = self._basic_solution() if self._exact is None else self._exact.basic_solution()
        self.values, self.reduced_costs, self.objective = solution

    def _basic_solution(self) -> tuple[np.ndarray, np.ndarray, Any]:
        numbers, statuses = np.empty((2, len(self.names))), np.empty(len(self.names), np.int8)
        objective = export(self._engine.course, numbers.ravel(), statuses)
        return numbers[0], numbers[1], objective

    def _variable(self, variable: int | str, is_basic: bool) -> int:
        basic = self._position
        variable = variable_number(self.names, variable, lambda k: (k in basic) == is_basic)
        if (variable in self._position) != is_basic:
            has = "column, not a row" if is_basic else "row, not a column"
            state = "non-basic" if is_basic else "basic"
            raise ValueError(f"{self.names[variable]!r} is {state}: it has a tableau {has}")
        return int(variable)

    def _line(self, variable: int | str, is_row: bool) -> np.ndarray:
        k = self._variable(variable, is_row)
        if self._exact is not None:
            return self._exact.row(k) if is_row else self._exact.column(k)
        with self._lock:
            return self._engine.tableau_line(k, is_row)

    def row(self, variable: int | str) -> np.ndarray:
        """Return the rate at which this basic variable changes with each non-basic one."""
        return self._line(variable, True)

    def column(self, variable: int | str) -> np.ndarray:
        """Return the rate at which each basic variable changes with this non-basic one."""
        return self._line(variable, False)

    def _leaves_at_upper(self, entering: int, leaving: int) -> bool:
        """It goes to the bound that it is beyond, or else to that which it is moving towards."""
        if entering == leaving:
            if not 0 < self._upper[entering] - self._lower[entering] < np.inf:
                raise ValueError(f"{self.names[entering]!r} has no other bound to move to")
            return bool(self._statuses[entering] == Basis.AT_LOWER)
        rate, scale = self.row(leaving)[entering], self._state.scale
        if abs(rate) <= (0 if self._exact else NEGLIGIBLE * scale[leaving] / scale[entering]):
            pair = f"{self.names[leaving]} does not change with {self.names[entering]}"
            raise ValueError(f"the pivot is zero: {pair}")
        value = self.values[leaving]
        if not self._lower[leaving] <= value <= self._upper[leaving]:
            return bool(value > self._upper[leaving])
        return bool((rate > 0) != (self._statuses[entering] == Basis.AT_UPPER))

    def pivot(self, entering: int | str, leaving: int | str) -> "Tableau":
        """Return the tableau after a pivot on any entry that is not zero, wise or not.

        With one variable as both, it moves to its other bound.
        """
        q = self._variable(entering, False)
        is_flip = variable_number(self.names, leaving, self._position.__contains__) == q
        p, statuses = q if is_flip else self._variable(leaving, True), self._statuses.copy()
        statuses[q] = Basis.BASIC
        statuses[p] = Basis.AT_UPPER if self._leaves_at_upper(q, p) else Basis.AT_LOWER
        basis = Basis._split(statuses, self._problem.num_cols)
        return Tableau(self._problem, basis, self._exact is not None, self.form)

    def _shown(self, k: int) -> Variable:
        bounds = self._lower[k], self._upper[k]
        own = Variable(k, self.names[k], self.values[k], *bounds, self._state.scale[k])
        if self.form == "bounded":
            return own
        is_row = k >= self._problem.num_cols
        return as_in_books(own, is_row, self._counts_down[k], k in self._position)

    def _sheet(self, pivot: tuple[int, int] | None = None) -> Sheet:
        """Mark the entry of this leaving and this entering variable."""
        basic, others = self.basic.tolist(), np.flatnonzero(self._statuses != Basis.BASIC).tolist()
        if is_cut := len(basic) * len(others) > MOST_SHOWN:
            basic, others = basic[:CORNER], others[:CORNER]
        is_slack, unit = self.form == "slack", 1 / self._state.cost_scale
        is_negated = is_slack and not self._problem.maximize
        own = objective_line("objective", self.objective, self.reduced_costs, unit, is_negated)
        objectives = [own]
        if self._infeasibility is not None:
            objectives.append(objective_line("infeasibility", *self._infeasibility, 1.0, is_slack))
        lines = [Line(self._shown(k), self.row(k)) for k in basic]
        return sheet_of(self.form, lines, objectives, list(map(self._shown, others)), pivot, is_cut)

    def __repr__(self) -> str:
        return self._sheet().text()
