"""Greatest improvement: do each candidate's ratio test, and take the largest gain."""

import numpy as np

import simplexjit as sj


@sj.pricing.primal_rule
class GreatestImprovement:
    def step(self, view, k):
        """Return how far variable k can move before it, or a basic variable, meets a bound."""
        side = 1.0 if view.reduced_cost[k] < 0.0 else -1.0
        rows, values = view.column(k)
        positions, column = view.ftran(rows, values)
        step = view.upper[k] - view.lower[k]
        for position in positions:
            velocity, variable = -side * column[position], view.basic[position]
            bound = view.upper[variable] if velocity > 0.0 else view.lower[variable]
            room = (bound - view.basic_value[position]) / velocity
            if abs(velocity) > 1e-9 and room > -1e-9:
                step = min(step, max(room, 0.0))
        return step

    def select(self, view):
        choice, best = view.candidates[0], -np.inf
        for k in view.candidates:
            gain = view.violation[k] * (self.step(view, k) + 1e-9)  # the slope breaks ties
            if gain > best:
                choice, best = k, gain
        return choice
