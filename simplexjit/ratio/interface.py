"""The interface of ratio tests.

Both methods move along a line on which the objective improves at `slope`. At each *breakpoint* a
basic variable reaches a bound (primal), or a reduced cost reaches zero (dual). A test picks the
breakpoint to stop at. Passing one costs its `slope_loss`, which is infinite if it cannot be passed.
Breakpoints beyond the tolerance of such a one are never offered, so every choice is feasible.
Those beyond the step at which the losses have used up the slope may be left out too.
"""

from typing import Any

import numpy as np

from ..core.settings import DUAL, PRIMAL
from ..core.state import VALUES, entry_and_side
from ..jit import inline
from ..jit.layout import exposed
from ..rules.basis_view import BasisView, FlipView, PivotView
from ..rules.registry import Registry
from ..rules.view import check_index


class RatioResetView(BasisView):
    """What `reset` sees."""


class RatioView(BasisView):
    """The breakpoints 0 to count - 1, in no particular order. There is at least one."""

    count: int = exposed("breakpoints.count")
    """The number of breakpoints."""
    step: np.ndarray = exposed("breakpoints.step", "breakpoints.count")
    """Floats by breakpoint: the step at which the limit is met."""
    reach: np.ndarray = exposed("breakpoints.reach", "breakpoints.count")
    """Floats by breakpoint: the step at which it is passed by the whole tolerance."""
    rate: np.ndarray = exposed("breakpoints.rate", "breakpoints.count")
    """Floats by breakpoint: the magnitude of the pivot."""
    slope_loss: np.ndarray = exposed("breakpoints.slope_loss", "breakpoints.count")
    """Floats by breakpoint: what passing it takes from `slope`."""
    variable: np.ndarray = exposed("breakpoints.variable", "breakpoints.count")
    """Integers by breakpoint: whose limit it is."""
    slope: float = exposed("breakpoints.slope")
    """The objective's rate of improvement at the start of the step."""
    tolerance: float = exposed("breakpoints.tolerance")
    """By which a limit may be passed."""
    entering: int = exposed("entering")
    """The variable that enters; -1 while the dual's ratio test is choosing it."""
    leaving: int = exposed("leaving")
    """The variable that leaves; -1 while the primal's ratio test is choosing it."""

    @inline
    def distance(self, b: int) -> float:
        """Return how far the limit is; it is negative if the limit has been passed."""
        check_index(b, self.count)
        if self.step[b] > 0.0:
            return self.step[b] * self.rate[b]
        return min(self.reach[b] * self.rate[b] - self.tolerance, 0.0)

    @inline
    def position_of(self, b: int) -> int:
        """Return the basis position that leaves if the step ends at this breakpoint."""
        check_index(b, self.count)
        state = self._state
        if self.is_primal():
            return state.pivot_column.index[entry_and_side(state.breakpoints.entry[b])[0]]
        return state.position

    @inline
    def velocity(self, b: int) -> float:
        """Return the change of the value (primal) or reduced cost (dual) for a unit of the step."""
        check_index(b, self.count)
        state, entry = self._state, self._state.breakpoints.entry[b]
        if self.is_primal():
            change = state.pivot_column.value[entry_and_side(entry)[0]]
            return change if state.reduced_cost[state.entering] > 0.0 else -change
        is_above = state.basic_value[state.position] > state.basic_upper[state.position]
        return -state.pivot_row.value[entry] if is_above else state.pivot_row.value[entry]

    @inline
    def extend_step(self, b: int, step: float) -> None:
        """Lengthen a breakpoint's step, as far as the tolerance allows. Its limit gives way."""
        check_index(b, self.count)
        points = self._state.breakpoints
        if step > points.step[b]:
            points.step[b] = min(step, points.reach[b], points.limit)
            points.is_extended = True


class RatioUpdateView(RatioView, PivotView):
    """What `update` sees."""

    @inline
    def restore_limits(self) -> None:
        """After this pivot, take back all that bounds (primal) or costs (dual) have given way."""
        state = self._state
        state.wants_true_model, state.outdated = True, max(state.outdated, VALUES)


RATIO_TESTS = Registry(
    "ratio_test",
    {
        "select": (RatioView, int),
        "reset": (RatioResetView, None),
        "update": (RatioUpdateView, None),
        "bound_flip": (FlipView, None),
    },
)


def rule(
    source: Any = None,
    /,
    *,
    boundscheck: bool = True,
    lowest_index_ties: bool = False,
    cache: bool = False,
) -> Any:
    """Make a ratio test, for both methods.

    Decorate a function `select(view)`, or a class with `select`, and perhaps `reset`, `update`
    and `bound_flip`.

    boundscheck: check the rule's indexing. Without it a wrong index can crash the process.
    cache: keep the compiled rule on disk, for later processes.
    lowest_index_ties: pricing gets its candidates in order, so that its ties go to the lowest.
    """
    options = {"boundscheck": boundscheck, "lowest_index_ties": lowest_index_ties}
    return RATIO_TESTS.decorate(source, (PRIMAL, DUAL), **options, cache=cache)
