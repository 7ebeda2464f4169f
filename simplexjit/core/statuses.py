"""Where a variable is in a basic solution: in the basis, or at one of its bounds."""

from ..jit import Flags, Floats, inline, kernel
from ..jit.primitives import choose
from .lp import INFINITY, Model, Solution

BASIC = 1
AT_LOWER = 2
AT_UPPER = 3
FREE = 4  # non-basic, without bounds, and at zero
FIXED = 5


@inline
def nonbasic_status(lower: float, upper: float, prefers_upper: bool) -> int:
    """Return the status that the bounds allow. Only a boxed variable has a choice."""
    if lower == upper:
        return FIXED
    if upper < INFINITY and (prefers_upper or lower == -INFINITY):
        return AT_UPPER
    return AT_LOWER if lower > -INFINITY else FREE


@inline
def resting_status(lower: float, upper: float) -> int:
    """Return the status at the smaller bound, where a variable starts."""
    return nonbasic_status(lower, upper, abs(upper) < abs(lower))


@inline
def nonbasic_value(status: int, lower: float, upper: float) -> float:
    return choose(status == AT_UPPER, upper, choose(status == FREE, 0.0, lower))


@inline
def dual_violation(status: int, reduced_cost: float) -> float:
    """Return by how much a reduced cost has the wrong sign for its status; at most 0 if none."""
    either = choose(status == FIXED, 0.0, abs(reduced_cost))
    otherwise = choose(status == AT_UPPER, reduced_cost, either)
    return choose(status == AT_LOWER, -reduced_cost, otherwise)


@kernel
def settle_statuses(status: Flags, lower: Floats, upper: Floats) -> None:
    """Give each non-basic variable the status that its bounds allow."""
    for k in range(len(status)):
        if status[k] != BASIC:
            status[k] = nonbasic_status(lower[k], upper[k], status[k] == AT_UPPER)


@kernel
def set_standard_basis(model: Model, solution: Solution) -> None:
    """Make every auxiliary variable basic, and let each column rest. Rows get no values."""
    solution.status[model.num_cols :] = BASIC
    for column in range(model.num_cols):
        lower, upper = model.lower[column], model.upper[column]
        solution.status[column] = resting_status(lower, upper)
        solution.value[column] = nonbasic_value(solution.status[column], lower, upper)
