"""Bland's rule (1977), which cannot cycle."""

from ..linalg.sparse import NONE
from .interface import PricingView, rule


@rule(lowest_index_ties=True)
def lowest_index(view: PricingView) -> int:
    """Return the candidate whose variable comes first."""
    choice, lowest = NONE, view.num_variables
    for k in view.candidates:
        variable = k if view.is_primal() else view.basic[k]
        if variable < lowest:
            choice, lowest = k, variable
    return choice
