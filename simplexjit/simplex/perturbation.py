"""Small random changes of costs or bounds, which break the ties of a degenerate vertex."""

from ..core.counters import BOUNDS_PERTURBED, COSTS_PERTURBED
from ..core.lp import INFINITY
from ..core.state import State
from ..core.statuses import BASIC
from ..jit import inline, kernel
from .statuses import load_basic_bounds, return_to_bounds

COST_SIZE = 3e-5
BOUND_SIZE = 5e-7
MAX_GROWTH = 200.0


@inline
def random_factor(state: State) -> float:
    """Return a number in [1, 2) from a linear congruential generator with Knuth's constants."""
    state.random_state = state.random_state * 6364136223846793005 + 1442695040888963407
    return 1.0 + ((state.random_state >> 40) & 0xFFFFFF) / 2.0**24


@inline
def growth(state: State) -> float:
    """Each further stall gets a larger perturbation."""
    return min(1.0 + state.num_stalls**2, MAX_GROWTH)


@inline
def shift_cost(state: State, variable: int, reduced_cost: float) -> None:
    """Change a non-basic variable's cost so that it has this reduced cost."""
    state.cost[variable] += reduced_cost - state.reduced_cost[variable]
    state.reduced_cost[variable] = reduced_cost
    state.costs_altered = True


@kernel
def perturb_costs(state: State) -> None:
    """Push each non-basic reduced cost away from zero, to the side that is feasible."""
    total, count = 0.0, 0
    for cost in state.true_cost[: state.num_cols]:
        total += abs(cost)
        count += cost != 0.0
    typical = min(total / count, 100.0) if count > 0 else 1.0
    size = COST_SIZE * growth(state)
    for k in range(state.num_variables):
        amount = size * (abs(state.true_cost[k]) + typical) * random_factor(state)
        state.cost[k] += state.direction[k] * amount
        state.reduced_cost[k] += state.direction[k] * amount
    state.costs_altered = True
    state.counters.note_intervention(COSTS_PERTURBED, 1)
    state.counters.note_news()


@kernel
def perturb_bounds(state: State) -> None:
    """Widen all bounds but those of fixed variables. No variable moves."""
    size = BOUND_SIZE * growth(state)
    for k in range(state.num_variables):
        lower, upper = state.lower[k], state.upper[k]
        if lower < upper or (state.num_stalls > 1 and state.status[k] == BASIC):
            if lower > -INFINITY:
                state.lower[k] -= size * (1.0 + 0.01 * abs(lower)) * random_factor(state)
            if upper < INFINITY:
                state.upper[k] += size * (1.0 + 0.01 * abs(upper)) * random_factor(state)
    load_basic_bounds(state)
    state.bounds_altered = True
    state.counters.note_intervention(BOUNDS_PERTURBED, 1)
    state.counters.note_news()


@kernel
def restore_costs(state: State) -> None:
    """Return to the model's costs. The reduced costs must then be computed."""
    for k in range(state.num_cols, state.num_variables):
        state.reduced_cost[k] += state.true_cost[k] - state.cost[k]  # keeps the row duals
    state.cost[:] = state.true_cost
    state.costs_altered = False


@kernel
def restore_bounds(state: State) -> None:
    """Return to the model's bounds. The values must then be computed."""
    state.lower[:] = state.true_lower
    state.upper[:] = state.true_upper
    return_to_bounds(state)
    state.bounds_altered = False
