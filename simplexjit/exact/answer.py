"""The one driver of the exact simplex: from a model and a basis to the answer in fractions."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core.lp import Model
from ..core.outcomes import CROSSED_BOUNDS, INFEASIBLE, UNBOUNDED
from .budget import Budget
from .lp import ONLY_FLOATS, Exact, IntegerLP
from .simplex import ExactSimplex


class ExactAnswer(NamedTuple):
    """Of the minimisation. The vectors are by variable, and None if the budget ran out first."""

    outcome: int
    iterations: int
    status: np.ndarray
    objective: Any = None
    values: Any = None
    marginals: Any = None
    certificate: Any = None  # the ray or the Farkas vector, with a largest entry of 1
    crossed: int = 0  # the variable, if the outcome is CROSSED_BOUNDS


def solve_in_fractions(
    model: Model,
    status: np.ndarray,
    budget: Budget,
    exact: Exact = ONLY_FLOATS,
    is_binary: bool = True,
    farkas_weights: np.ndarray | None = None,
    objective_limit: Fraction | None = None,
) -> ExactAnswer:
    """`farkas_weights` is [A -I]ᵀ y for a floating-point proof, which is tried first."""
    lp = IntegerLP(model, exact, is_binary)
    simplex = ExactSimplex(lp, status, budget, farkas_weights)
    if lp.is_crossed.any():
        return ExactAnswer(CROSSED_BOUNDS, 0, status, crossed=int(np.argmax(lp.is_crossed)))
    outcome = simplex.solve(objective_limit)
    budget.iterations -= simplex.iterations
    if not simplex.is_evaluated:
        return ExactAnswer(outcome, simplex.iterations, status)
    return ExactAnswer(
        outcome,
        simplex.iterations,
        simplex.status,
        lp.objective(simplex.values),
        lp.values_of(simplex.values),
        lp.marginals_of(simplex.reduced_costs),
        simplex.certificate_for(outcome) if outcome in (INFEASIBLE, UNBOUNDED) else None,
    )
