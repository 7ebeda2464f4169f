"""The objective at the point where the loops stand."""

from ..jit import kernel
from .settings import DUAL
from .state import State
from .statuses import nonbasic_status, nonbasic_value


@kernel
def current_objective(state: State) -> float:
    """Return it unscaled, for the true costs.

    In the dual's phase 1 the values belong to another LP, so there it is d · x at the true bounds.
    """
    total = 0.0
    if state.method == DUAL and state.phase == 1:
        for k in range(state.num_variables):
            lower, upper, marginal = state.true_lower[k], state.true_upper[k], state.reduced_cost[k]
            status = nonbasic_status(lower, upper, marginal < 0.0)
            total += marginal * nonbasic_value(status, lower, upper)
    else:
        for k in range(state.num_variables):
            total += state.true_cost[k] * state.value[k]
        for position in range(state.num_rows):
            total += state.true_cost[state.basic[position]] * state.basic_value[position]
    return total / (state.cost_scale * state.objective_scale) + state.offset
