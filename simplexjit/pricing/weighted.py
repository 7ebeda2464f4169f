"""What the rules that weigh each candidate by the length of its edge have in common."""

from .interface import PricingView

SMALLEST_WEIGHT = 1e-4  # round-off must not make an edge look arbitrarily steep


class Weighted:
    def select(self, view: PricingView) -> int:
        """Return the candidate that maximises violation² / weight (Forrest and Goldfarb, 1992)."""
        violation, weight = view.violation, view.weight
        choice, best = view.candidates[0], 0.0
        for k in view.candidates:
            gain = violation[k] * violation[k]
            if gain > best * weight[k]:  # divides only when the leader changes
                choice, best = k, gain / weight[k]
        return choice
