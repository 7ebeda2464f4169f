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
from ..jit.layout import exposed
from ..rules.registry import Registry
from ..rules.view import View


class RatioView(View):
    """The breakpoints 0 to count - 1, in no particular order. There is at least one."""

    count: int = exposed("breakpoints.count")
    step: np.ndarray = exposed("breakpoints.step", "breakpoints.count")
    reach: np.ndarray = exposed("breakpoints.reach", "breakpoints.count")
    rate: np.ndarray = exposed("breakpoints.rate", "breakpoints.count")
    slope_loss: np.ndarray = exposed("breakpoints.slope_loss", "breakpoints.count")
    variable: np.ndarray = exposed("breakpoints.variable", "breakpoints.count")
    slope: float = exposed("breakpoints.slope")
    iteration: int = exposed("counters.iterations")
    phase: int = exposed("phase")


RATIO_TESTS = Registry("ratio_test", {"select": (RatioView, int)})


def rule(source: Any = None, /, *, boundscheck: bool = True) -> Any:
    """Make a ratio test, for both methods, of a function `select(view)` or a class with one."""
    return RATIO_TESTS.decorate(source, (PRIMAL, DUAL), boundscheck=boundscheck)
