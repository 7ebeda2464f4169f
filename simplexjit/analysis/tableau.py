"""Rows and columns of the simplex tableau, from the solver's own factors."""

import threading

import numpy as np

from ..core.outcomes import RUNNING
from ..core.state import State
from ..jit import Floats, kernel
from ..params import Params
from ..pipeline.answer import evaluate
from ..problem import Problem, names_of, require_problem
from ..result import Basis, joined_statuses
from ..runtime.messages import MEANINGS
from ..runtime.plan import plan_for
from ..runtime.runner import Runner
from ..simplex.tableau import compute_pivot_column, compute_pivot_row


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
    for the column, or else the row, that has it. Each method returns a vector over all variables.
    """

    def __init__(self, problem: Problem, basis: Basis) -> None:
        require_problem(problem)
        statuses = joined_statuses(basis, problem.num_rows, problem.num_cols)
        self._runner, self._lock = Runner(), threading.Lock()
        self._runner.open(problem._model, statuses, problem)
        self._plan = plan_for(Params(repair_basis=False), is_warm=True)
        outcome = evaluate(self._runner.job, self._plan.settings, self._plan.kit)
        if outcome != RUNNING:
            raise ValueError(f"basis is not usable: {MEANINGS[outcome][2].format('a variable')}")
        self._state = self._runner.job.state
        self._position = {int(k): position for position, k in enumerate(self._state.basic)}
        row_names, col_names = names_of(problem)
        self.names = col_names + row_names
        self.basic = np.flatnonzero(statuses == Basis.BASIC)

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
        rates = np.zeros(len(self.names))
        with self._lock:
            copy_row(self._state, self._position[self._variable(variable, True)], rates)
        return rates

    def column(self, variable: int | str) -> np.ndarray:
        """Return the rate at which each basic variable changes with this non-basic one."""
        rates = np.zeros(len(self.names))
        with self._lock:
            copy_column(self._state, self._variable(variable, False), rates)
        return rates
