"""The interface of crash rules, which build the first basis."""

from typing import Any

from ..core.settings import DUAL, PRIMAL
from ..core.statuses import BASIC, FREE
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


CRASHES = Registry("crash", {"build": (CrashView, None)})


def rule(source: Any = None, /, *, boundscheck: bool = True) -> Any:
    """Make a crash of a function `build(view)` or a class with one."""
    return CRASHES.decorate(source, (PRIMAL, DUAL), boundscheck=boundscheck)
