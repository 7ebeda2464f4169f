"""The interface of crash rules, which build the first basis."""

from typing import Any

import numpy as np

from ..core.lp import INFINITY
from ..core.settings import DUAL, PRIMAL
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FREE
from ..jit import inline
from ..rules import RuleError
from ..rules.registry import Registry
from ..rules.view import View, check_index


class CrashView(View):
    """The model, with every auxiliary variable basic. A singular result is repaired."""

    @inline
    def make_basic(self, column: int, row: int) -> None:
        """Put a column into the basis in place of a row's auxiliary variable."""
        check_index(column, self.num_cols)
        check_index(row, self.num_rows)
        state, auxiliary = self._state, self.num_cols + row
        if state.status[column] == BASIC or state.status[auxiliary] != BASIC:
            raise RuleError("make_basic was given a column or a row for the second time")
        state.status[column], state.status[auxiliary] = BASIC, FREE

    @inline
    def put_at_upper(self, variable: int) -> None:
        """Let a non-basic variable start at its upper bound, and not at its smaller one."""
        self._place(variable, AT_UPPER, self.upper)

    @inline
    def put_at_lower(self, variable: int) -> None:
        """Let a non-basic variable start at its lower bound."""
        self._place(variable, AT_LOWER, self.lower)

    @inline
    def _place(self, variable: int, status: int, bounds: np.ndarray) -> None:
        check_index(variable, self.num_variables)
        if self._state.status[variable] == BASIC or abs(bounds[variable]) == INFINITY:
            raise RuleError("a crash put a variable at a bound that is infinite, or a basic one")
        self._state.status[variable] = status


CRASHES = Registry("crash", {"build": (CrashView, None)})


def rule(source: Any = None, /, *, boundscheck: bool = True, cache: bool = False) -> Any:
    """Make a crash of a function `build(view)` or a class with one."""
    return CRASHES.decorate(source, (PRIMAL, DUAL), boundscheck=boundscheck, cache=cache)
