"""Taking back the shifted costs of basic variables, and staying dual feasible (Megiddo, 1991).

Raising the cost at position p by t makes d = d - t α_p. If some d_q reaches zero first, q enters,
and the variable at p leaves with the rest of the change as its reduced cost. No value moves, and
there are no pricing weights, so a push costs less than a pivot of the dual.
"""

from ..core.outcomes import ITERATION_LIMIT, OPTIMAL, PAUSED
from ..core.state import CURRENT, FACTORS, State
from ..jit import Ints, Struct, inline, kernel
from ..linalg.sparse import NONE, TINY
from .breakpoints import choose_breakpoint
from .dual import find_dual_breakpoints, forbid_backward_step, update_reduced_costs
from .safeguards import count_iteration, is_safe_pivot
from .statuses import exchange
from .tableau import compute_pivot_column, compute_pivot_row, entry_at
from .values import refactorise


class Pushes(Struct):
    position: Ints
    count: int  # still to do


@inline
def change_basic_cost(state: State, change: float) -> None:
    row = state.pivot_row
    state.cost[state.leaving] += change
    for entry in range(row.count):
        state.reduced_cost[row.index[entry]] -= change * row.value[entry]


@kernel
def push(state: State, position: int) -> None:
    """One whose pivot is not safe keeps its shift."""
    k, points = state.basic[position], state.breakpoints
    change = state.true_cost[k] - state.cost[k]
    compute_pivot_row(state, position)
    is_blocked = find_dual_breakpoints(state, TINY if change > 0.0 else -TINY) > 0
    chosen = choose_breakpoint(state) if is_blocked else NONE
    if chosen == NONE or points.step[chosen] >= abs(change):
        change_basic_cost(state, change)
        return
    compute_pivot_column(state, points.variable[chosen])
    from_row = state.pivot_row.value[points.entry[chosen]]
    if is_safe_pivot(state, from_row, entry_at(state.pivot_column, position), position):
        forbid_backward_step(state, chosen)
        update_reduced_costs(state)
        state.cost[k] += change
        state.reduced_cost[k] += change
        state.step, state.basic_value[position] = 0.0, state.value[state.entering]
        exchange(state, change < 0.0)
        count_iteration(state, False)


@kernel
def run_pushes(state: State, pushes: Pushes) -> int:
    """Return OPTIMAL when all are done."""
    while pushes.count > 0:
        if state.outdated == FACTORS:
            refactorise(state)
            state.outdated = CURRENT
        if state.counters.must_pause():
            return PAUSED
        if state.counters.iterations >= state.settings.iteration_limit:
            return ITERATION_LIMIT
        pushes.count -= 1
        push(state, pushes.position[pushes.count])
    return OPTIMAL
