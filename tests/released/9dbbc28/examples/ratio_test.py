"""A ratio test that, within the tolerance, prefers to move a fixed variable out of the way."""

import simplexjit as sj


@sj.ratio.rule
def fixed_first(view):
    longest = view.reach.min()
    choice, best = 0, 0.0
    for b in range(view.count):
        k = view.variable[b]
        merit = view.rate[b] * (10.0 if view.lower[k] == view.upper[k] else 1.0)
        if view.step[b] <= longest and merit > best:
            choice, best = b, merit
    return choice
