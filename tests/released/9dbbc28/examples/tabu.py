"""Dantzig's rule with a priority for each column, which avoids the variables that left lately."""

import numpy as np

import simplexjit as sj


@sj.pricing.primal_rule
class Tabu:
    priority = np.zeros(0)  # a parameter, by the user's columns: Tabu(priority=[1, 5, 1])
    lately = sj.pricing.fixed_size(7, int)
    detours: int = 0  # after the solve: result.rule_state["pricing"].detours

    def reset(self, view):
        self.lately[:] = -1

    def select(self, view):
        choice, best = view.candidates[0], 0.0
        for k in view.candidates:
            own = view.original(k)
            merit = view.violation[k] * (self.priority[own] if own < len(self.priority) else 1.0)
            if merit > best and (self.lately == k).any():
                self.detours += 1
            elif merit > best:
                choice, best = k, merit
        return choice

    def update(self, view):
        self.lately[view.iteration % len(self.lately)] = view.leaving
