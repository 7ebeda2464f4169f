"""EXPAND (Gill, Murray, Saunders and Wright, 1989): a tolerance grows, so that no step is zero.

It is Harris' test with a working tolerance. Each pivot adds a little to that, and the step uses up
at least the addition. After a `period` of pivots the tolerance and the limits are set back.
"""

import simplexjit as sj

FIRST, LAST = 0.5, 0.99  # the working tolerance, as shares of the solver's


@sj.ratio.rule
class Expand:
    period: int = 1000
    pivots: int = 0

    def reset(self, view):
        self.pivots = 0

    def select(self, view):
        growth = (LAST - FIRST) * view.tolerance / self.period
        tolerance = FIRST * view.tolerance + (self.pivots + 1) * growth
        longest = view.reach.min()
        for b in range(view.count):
            longest = min(longest, max(view.distance(b) + tolerance, 0.0) / view.rate[b])
        choice, largest = 0, 0.0
        for b in range(view.count):
            if view.step[b] <= longest and view.rate[b] > largest:
                choice, largest = b, view.rate[b]
        view.extend_step(choice, growth / view.rate[choice])
        return choice

    def update(self, view):
        self.pivots += 1
        if self.pivots == self.period:
            self.pivots = 0
            view.restore_limits()
