"""The minimum ratio test as the books have it, with ties to the lowest index."""

from ..core.lp import INFINITY
from .interface import RatioView, rule

ROUND_OFF = 1e-12  # steps that differ by less are a tie


@rule(lowest_index_ties=True)
def lowest_of_the_first(view: RatioView) -> int:
    step, variable, shortest = view.step, view.variable, INFINITY
    for b in range(view.count):
        shortest = min(shortest, step[b])
    choice, lowest = 0, view.num_variables
    for b in range(view.count):
        if step[b] <= shortest + ROUND_OFF * (1.0 + shortest) and variable[b] < lowest:
            choice, lowest = b, variable[b]
    return choice
