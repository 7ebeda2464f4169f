"""From a pair (x, y) that is complementary, to a basis that has them both (Megiddo, 1991).

A *dual push* takes back the shifted cost of a basic variable, and moves no value. A *primal push*
takes a non-basic variable from inside its bounds to one of them, and moves no reduced cost. Either
may end in a pivot. There is no pricing, and one side is never updated, so pushes are cheap.
"""

import math

from ..core.lp import INFINITY
from ..core.outcomes import FINISHED, ITERATION_LIMIT, PAUSED, RUNNING
from ..core.settings import DUAL
from ..core.state import CURRENT, FACTORS, State, entry_and_side
from ..core.statuses import nonbasic_status, nonbasic_value
from ..jit import Ints, Struct, inline, kernel
from ..linalg.sparse import NONE, TINY
from ..simplex.breakpoints import choose_breakpoint
from ..simplex.dual import find_dual_breakpoints, forbid_backward_step, update_reduced_costs
from ..simplex.perturbation import shift_cost
from ..simplex.primal import find_primal_breakpoints, move_entering, update_values
from ..simplex.safeguards import count_iteration, is_safe_pivot
from ..simplex.statuses import exchange, set_nonbasic
from ..simplex.tableau import compute_pivot, compute_pivot_column, compute_pivot_row, prepare_update
from ..simplex.values import refactorise


class Pushes(Struct):
    index: Ints  # positions if the state's method is the dual, and else variables
    count: int  # still to do
    seeks_proof: bool  # y runs along a Farkas vector, and x means nothing
    culprit: int  # the basic variable whose row has turned out to be a proof, or NONE


@inline
def change_basic_cost(state: State, change: float) -> None:
    """d -= t α_p."""
    row = state.pivot_row
    state.cost[state.leaving] += change
    for entry in range(row.count):
        state.reduced_cost[row.index[entry]] -= change * row.value[entry]


@inline
def is_bound_missed(state: State, k: int, is_lower: bool) -> bool:
    """x_k = -α_p · x_N, where the pivot row is that of k."""
    row, value = state.pivot_row, 0.0
    for entry in range(row.count):
        value -= row.value[entry] * state.value[row.index[entry]]
    return (state.lower[k] - value if is_lower else value - state.upper[k]) > state.primal_tol


@kernel
def push_dual(state: State, position: int, seeks_proof: bool) -> bool:
    """Take back the shift of one basic variable's cost.

    If some d_q reaches zero first, q enters, and the rest of the shift becomes the reduced cost of
    the variable that leaves. If that pivot is not safe, the shift stays.

    With `seeks_proof`, the shift grows instead where that raises the dual objective. Tell whether
    it can grow without end, which shows that the LP is infeasible.
    """
    k, points = state.basic[position], state.breakpoints
    change = state.true_cost[k] - state.cost[k]
    compute_pivot_row(state, position)
    if seeks_proof and is_bound_missed(state, k, change > 0.0):
        change = -math.copysign(INFINITY, change)
    is_blocked = find_dual_breakpoints(state, TINY if change > 0.0 else -TINY) > 0
    chosen = choose_breakpoint(state) if is_blocked else NONE
    if chosen == NONE or points.step[chosen] >= abs(change):
        if abs(change) < INFINITY:
            change_basic_cost(state, change)
        return abs(change) == INFINITY
    from_row = state.pivot_row.value[points.entry[chosen]]
    if is_safe_pivot(state, from_row, compute_pivot(state, points.variable[chosen]), position):
        forbid_backward_step(state, chosen)
        update_reduced_costs(state)
        change, state.cost[k] = state.true_cost[k] - state.cost[k], state.true_cost[k]
        state.reduced_cost[k] += change
        state.step, state.basic_value[position] = 0.0, state.value[state.entering]
        exchange(state, change < 0.0)
        count_iteration(state, False)
    return False


@inline
def is_upper_nearer(state: State, k: int, value: float) -> bool:
    return state.true_upper[k] - value < value - state.true_lower[k]


@kernel
def push_primal(state: State, k: int) -> None:
    """It heads for its nearer bound. If a basic variable reaches one first, they change places."""
    lower, upper, value = state.true_lower[k], state.true_upper[k], state.value[k]
    to_upper = is_upper_nearer(state, k, value)
    target = nonbasic_value(nonbasic_status(lower, upper, to_upper), lower, upper)
    side, state.lower[k], state.upper[k] = 1.0 if target > value else -1.0, target, target
    shift_cost(state, k, 0.0)
    compute_pivot_column(state, k)
    chosen = choose_breakpoint(state) if find_primal_breakpoints(state, side) > 0 else NONE
    state.lower[k], state.upper[k] = lower, upper
    if chosen == NONE:
        move_entering(state, target - value)
        set_nonbasic(state, k, to_upper)
        return
    entry, leaves_at_upper = entry_and_side(state.breakpoints.entry[chosen])
    state.position, state.pivot = state.pivot_column.index[entry], state.pivot_column.value[entry]
    prepare_update(state)
    update_values(state, side * state.breakpoints.step[chosen])
    exchange(state, leaves_at_upper)
    count_iteration(state, False)


@kernel
def run_pushes(state: State, pushes: Pushes) -> int:
    counters, outcome = state.counters, RUNNING
    counters.open_calls += 1
    while outcome == RUNNING:
        if state.outdated == FACTORS:
            refactorise(state)
            state.outdated, state.candidates.num_barred = CURRENT, 0
        if pushes.count == 0:
            outcome = FINISHED
        elif counters.must_pause():
            outcome = PAUSED
        elif counters.iterations >= counters.iteration_limit:
            outcome = ITERATION_LIMIT
        else:
            pushes.count -= 1
            if state.method != DUAL:
                push_primal(state, pushes.index[pushes.count])
            elif push_dual(state, pushes.index[pushes.count], pushes.seeks_proof):
                pushes.count, pushes.culprit = 0, state.basic[state.position]
    counters.open_calls -= 1
    return outcome
