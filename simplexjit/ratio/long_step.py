"""The long-step ratio test: pass breakpoints for as long as the objective still improves.

In the dual, passing one flips a boxed variable to its other bound (Kostina, 2002; Koberstein,
2005). In the primal's phase 1, it lets a basic variable cross a bound (Wolfe, 1965).
"""

import numpy as np

from ..core.lp import INFINITY
from ..jit import inline
from ..linalg.sparse import list_if
from ..rules.fields import per_breakpoint
from .interface import RatioView, rule

STABLE_SHARE = 0.1  # of the largest pivot on the way; a shorter step is better than a smaller one


@inline
def turning_step(view: RatioView, undecided: np.ndarray) -> float:
    """Return the step at which the slope is used up, or else the last one.

    This is a weighted median, found in linear time by splitting at a trial step.
    """
    step, loss, slope, count = view.step, view.slope_loss, view.slope, view.count
    for b in range(count):
        undecided[b] = b
    trial = 0.0
    while count > 0:
        trial = step[undecided[count >> 1]]
        before = through = 0.0
        for b in undecided[:count]:
            capped = min(loss[b], view.slope)
            before += capped * (step[b] < trial)
            through += capped * (step[b] <= trial)
        if before < slope <= through:
            break
        side = -1.0 if before >= slope else 1.0
        if side > 0.0:
            slope -= through
        kept = 0
        for b in undecided[:count]:
            kept = list_if(undecided, kept, b, side * (step[b] - trial) > 0.0)
        count = kept
    return trial


@rule
class LongStep:
    undecided: np.ndarray = per_breakpoint(np.uint32)

    def select(self, view: RatioView) -> int:
        if view.count == 1:
            return 0
        step, reach, rate = view.step, view.reach, view.rate
        turn = turning_step(view, self.undecided)

        # Harris' two passes, on the breakpoints from the turn on.
        longest = INFINITY
        for b in range(view.count):
            longest = min(longest, reach[b] if step[b] >= turn else INFINITY)
        choice, largest, largest_passed = 0, 0.0, 0.0
        for b in range(view.count):
            if step[b] < turn:
                largest_passed = max(largest_passed, rate[b])
            elif step[b] <= longest and rate[b] > largest:
                choice, largest = b, rate[b]

        stable = min(STABLE_SHARE * largest_passed, 1.0)
        if largest < stable:
            latest = -INFINITY
            for b in range(view.count):
                if latest < step[b] < turn and rate[b] >= stable:
                    choice, latest = b, step[b]
        return choice
