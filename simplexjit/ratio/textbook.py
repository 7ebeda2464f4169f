"""The minimum ratio test."""

from .interface import RatioView, rule


@rule
def first_breakpoint(view: RatioView) -> int:
    """Return the breakpoint with the shortest step; among equals, that with the largest pivot."""
    step, rate, choice = view.step, view.rate, 0
    for b in range(1, view.count):
        if step[b] < step[choice] or (step[b] == step[choice] and rate[b] > rate[choice]):
            choice = b
    return choice
