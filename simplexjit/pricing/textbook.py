"""Dantzig's rule."""

from ..linalg.sparse import NONE
from .interface import PricingView, rule


@rule
def largest_violation(view: PricingView) -> int:
    """Return the candidate with the largest |reduced cost| (primal) or bound violation (dual)."""
    violation = view.violation
    choice, largest = NONE, 0.0
    for k in view.candidates:
        if violation[k] > largest:
            choice, largest = k, violation[k]
    return choice
