"""Partial pricing: look at a window of the candidates, and move the window on at each pivot."""

import simplexjit as sj


@sj.pricing.rule
class PartialPricing:
    window: int = 20  # a parameter: PartialPricing(window=50)
    start: int = 0  # state: it keeps its value from one pivot to the next

    def select(self, view):
        count = len(view.candidates)
        choice = view.candidates[self.start % count]
        for offset in range(min(self.window, count)):
            k = view.candidates[(self.start + offset) % count]
            if view.violation[k] > view.violation[choice]:
                choice = k
        self.start = (self.start + self.window) % count
        return choice
