"""Harris' ratio test (1973), which trades a tolerance's worth of infeasibility for a good pivot."""

from ..core.lp import INFINITY
from .interface import RatioView, rule


@rule
def two_passes(view: RatioView) -> int:
    """Find the longest step that the tolerance allows, then the largest pivot within it."""
    step, reach, rate = view.step, view.reach, view.rate
    longest = INFINITY
    for b in range(view.count):
        longest = min(longest, reach[b])
    choice, largest = 0, 0.0
    for b in range(view.count):
        if step[b] <= longest and rate[b] > largest:
            choice, largest = b, rate[b]
    return choice
