"""The dual simplex method on bounded variables (Lemke, 1954; Koberstein, 2005).

It keeps the reduced costs feasible, and at each pivot sends one basic variable to the bound that
it violates. The formulas use

    x_B, d     the basic values, and the reduced costs
    p, q       the basis position that leaves, and the variable that enters
    α_p, α_q   the pivot row e_pᵀ B⁻¹ N and the pivot column B⁻¹ a_q, which cross in the pivot α_pq
"""

from ..core.counters import COST_SHIFTED, FTRAN, UPDATE
from ..core.outcomes import (
    BAD_PRICING,
    BAD_RATIO_TEST,
    INFEASIBLE,
    ITERATION_LIMIT,
    PAUSED,
    RUNNING,
)
from ..core.state import CURRENT, FACTORS, VALUES, State
from ..core.statuses import AT_UPPER, FREE
from ..jit import inline, kernel
from ..jit.primitives import lowest_bit
from ..linalg.bits import without_lowest
from ..linalg.solve import ftran, load_column
from ..linalg.sparse import NONE, Vector
from .breakpoints import (
    FAR,
    add_breakpoint,
    begin_breakpoints,
    choose_breakpoint,
    is_within_limit,
    trim_breakpoints,
)
from .candidates import (
    announce_flip,
    choose_candidate,
    gather_candidates,
    gives_up_list,
    has_few,
    note_churn,
    note_violation,
    rules_watch_flips,
    set_violation,
    update_rules,
)
from .dual_phases import (
    bound_violation,
    conclude_dual,
    confirm_objective_limit,
    is_past_limit,
    note_position,
    rebuild_dual,
)
from .invariants import assert_ready_to_pivot
from .perturbation import perturb_costs, shift_cost
from .row_sums import combine_rows
from .safeguards import (
    DEGENERATE,
    count_iteration,
    count_stall,
    failure,
    is_safe_pivot,
    is_stalling,
    set_aside,
)
from .statuses import exchange, set_nonbasic
from .tableau import compute_inverse_row, compute_pivot_column, entry_at
from .values import has_fresh_factors

STALL_PIVOTS = 50  # degenerate pivots in a row that count as a stall


@inline
def point_free_variables(state: State, side: float) -> None:
    """Turn each free variable of the pivot row the way that blocks, or with side 0, back."""
    row = state.pivot_row
    for entry in range(row.count):
        if state.status[row.index[entry]] == FREE:
            state.direction[row.index[entry]] = side if row.value[entry] > 0.0 else -side


@inline
def search_listed_row(state: State, side: float) -> None:
    row, points, pivot_tol = state.pivot_row, state.breakpoints, state.pivot_tol
    index, value, direction, costs = row.index, row.value, state.direction, state.reduced_cost
    for entry in range(row.count):
        k = index[entry]
        rate, distance = side * direction[k] * value[entry], direction[k] * costs[k]
        if is_within_limit(points, distance, rate - pivot_tol) and rate > pivot_tol:
            add_breakpoint(points, entry, k, distance, rate, state.upper[k] - state.lower[k])


@inline
def search_whole_row(state: State, side: float) -> None:
    """Vector code marks those of 64 variables that are within the limit so far."""
    value, points, pivot_tol = state.pivot_row.value, state.breakpoints, state.pivot_tol
    direction, costs = state.direction, state.reduced_cost
    for first in range(0, len(costs), 64):
        marked = 0
        for bit in range(min(len(costs) - first, 64)):
            k = first + bit
            rate, distance = side * direction[k] * value[k], direction[k] * costs[k]
            marked |= (is_within_limit(points, distance, rate) & (rate > pivot_tol)) << bit
        while marked:
            k, marked = first + lowest_bit(marked), without_lowest(marked)
            rate, distance = side * direction[k] * value[k], direction[k] * costs[k]
            if is_within_limit(points, distance, rate):
                add_breakpoint(points, k, k, distance, rate, state.upper[k] - state.lower[k])


@kernel
def find_dual_breakpoints(state: State, excess: float) -> int:
    """List the reduced costs that the dual step drives towards zero. Return how many.

    A step t makes them d_j - t sign(excess) α_pj, so d_j changes its sign at t = |d_j / α_pj|.
    The objective rises at the rate |excess|, less |α_pj| (u_j - l_j) for each j that is passed.
    """
    side, state.entering = 1.0 if excess > 0.0 else -1.0, NONE
    begin_breakpoints(state.breakpoints, abs(excess), FAR, state.dual_tol)
    if state.is_row_whole:
        search_whole_row(state, side)
    elif state.num_free == 0:
        search_listed_row(state, side)
    else:
        point_free_variables(state, side)
        search_listed_row(state, side)
        point_free_variables(state, 0.0)
    return trim_breakpoints(state.breakpoints)


@kernel
def move_basic_values(state: State, column: Vector, step: float) -> None:
    """x_B -= step * column."""
    candidates, tolerance = state.candidates, state.primal_tol
    index, value = column.index, column.value
    is_unlisted = gives_up_list(candidates, column.count)
    is_quiet = has_few(candidates, column.count)
    for entry in range(column.count):
        k = index[entry]
        state.basic_value[k] -= step * value[entry]
        violation = bound_violation(state, k)
        if is_unlisted:
            set_violation(candidates, k, violation, tolerance)
        elif not is_quiet or max(violation, candidates.violation[k]) > 0.0:
            note_violation(candidates, k, violation, tolerance)


@kernel
def flip_passed_variables(state: State, chosen: int) -> None:
    """A boxed variable whose reduced cost changes sign stays feasible at its other bound.

    With Δ_j the jump of each, x_B -= B⁻¹ Σ a_j Δ_j.
    """
    points, num_flips = state.breakpoints, 0
    for b in range(points.count if rules_watch_flips(state) else 0):
        if points.reach[b] < points.step[chosen]:
            announce_flip(state, points.variable[b])
    for b in range(points.count):
        if points.reach[b] < points.step[chosen]:
            k = points.variable[b]
            before = state.value[k]
            set_nonbasic(state, k, state.status[k] != AT_UPPER)
            state.objective += state.reduced_cost[k] * (state.value[k] - before)
            load_column(state.factor, state.columns, k, state.value[k] - before)
            num_flips += 1
    if num_flips > 0:
        state.counters.charge(UPDATE)
        ftran(state.factor, state.flip_history, False, state.vector)
        state.counters.charge(FTRAN)
        move_basic_values(state, state.vector, 1.0)


@inline
def forbid_backward_step(state: State, chosen: int) -> None:
    """If d_q has the wrong sign, within the tolerance, shift its cost so that d_q = 0.

    A ratio test that asks for a longer step gets it by a shift too.
    """
    points, entering = state.breakpoints, state.entering
    if points.is_extended:
        distance = points.step[chosen] * points.rate[chosen]
        shift_cost(state, entering, state.direction[entering] * distance)
    elif points.step[chosen] == 0.0 and state.reduced_cost[entering] != 0.0:
        if state.settings.safeguards:
            is_notable = abs(state.reduced_cost[entering]) > DEGENERATE
            state.counters.note_intervention(COST_SHIFTED, is_notable)
            shift_cost(state, entering, 0.0)
        state.reduced_cost[entering] = 0.0


@inline
def update_values(state: State, leaves_at_upper: bool) -> None:
    """θ = (x_p - its bound) / α_pq;  x_B -= θ α_q;  x_q += θ;  z += θ d_q."""
    entering, position = state.entering, state.position
    bound = state.basic_upper[position] if leaves_at_upper else state.basic_lower[position]
    state.step = (state.basic_value[position] - bound) / state.pivot
    state.objective += state.reduced_cost[entering] * state.step
    move_basic_values(state, state.pivot_column, state.step)
    state.basic_value[position] = state.value[entering] + state.step


@inline
def update_reduced_costs(state: State) -> float:
    """t = d_q / α_pq;  d -= t α_p;  the leaving variable gets -t. Return t."""
    row, dual_step = state.pivot_row, state.reduced_cost[state.entering] / state.pivot
    if dual_step != 0.0 and state.is_row_whole:
        for k in range(row.count):
            state.reduced_cost[k] -= dual_step * row.value[k]
    elif dual_step != 0.0:
        for entry in range(row.count):
            state.reduced_cost[row.index[entry]] -= dual_step * row.value[entry]
    state.reduced_cost[state.leaving] = -dual_step
    return dual_step


@inline
def update_candidates(state: State) -> None:
    """The entering variable may itself be out of its bounds."""
    note_position(state, state.position)
    note_churn(state.candidates, state.pivot_column.count)


@kernel
def take_dual_step(state: State, chosen: int, leaves_at_upper: bool) -> None:
    forbid_backward_step(state, chosen)
    flip_passed_variables(state, chosen)
    update_values(state, leaves_at_upper)
    dual_step = update_reduced_costs(state)
    exchange(state, leaves_at_upper)
    update_candidates(state)
    count_iteration(state, abs(dual_step * state.pivot) < DEGENERATE)


@inline
def bound_excess(state: State, position: int) -> float:
    """Return how far a basic variable is above its upper bound, or (negative) below its lower."""
    value = state.basic_value[position]
    return value - min(max(value, state.basic_lower[position]), state.basic_upper[position])


@inline
def judge_empty_row(state: State, position: int) -> int:
    """No α_pj has the sign that brings x_p to its bound."""
    if state.phase == 1:  # its LP is feasible at zero
        set_aside(state, position)
    elif state.is_hasty or (state.is_fresh and has_fresh_factors(state)):
        return INFEASIBLE
    else:
        state.outdated = VALUES if has_fresh_factors(state) else FACTORS
    return RUNNING


@kernel
def dual_iteration(state: State) -> int:
    """Price a row p, compute α_p, find q by the ratio test, compute α_q, and pivot."""
    assert_ready_to_pivot(state)
    position = choose_candidate(state)
    if position == NONE:
        return BAD_PRICING
    excess = bound_excess(state, position)
    compute_inverse_row(state, position)
    combine_rows(state, state.inverse_row, state.num_free == 0 and not state.rules.read_pivot_row)

    if find_dual_breakpoints(state, excess) == 0:
        return judge_empty_row(state, position)
    chosen = choose_breakpoint(state)
    if chosen == NONE:
        return BAD_RATIO_TEST
    compute_pivot_column(state, state.breakpoints.variable[chosen])
    from_row = state.pivot_row.value[state.breakpoints.entry[chosen]]
    if is_safe_pivot(state, from_row, entry_at(state.pivot_column, position), position):
        update_rules(state)
        take_dual_step(state, chosen, excess > 0.0)
    return RUNNING


@kernel
def run_dual(state: State) -> int:
    """Iterate until there is a verdict, a limit or a pause."""
    outcome = RUNNING
    while outcome == RUNNING:
        if is_stalling(state, STALL_PIVOTS * (1 + state.num_stalls)):
            perturb_costs(state)
            count_stall(state)
        if state.outdated != CURRENT:
            rebuild_dual(state)
            outcome = failure(state)
        elif state.counters.must_pause():
            outcome = PAUSED
        elif gather_candidates(state.candidates) == 0:
            outcome = conclude_dual(state)
        else:
            if is_past_limit(state):
                outcome = confirm_objective_limit(state)
            if outcome == RUNNING:
                is_spent = state.counters.iterations >= state.counters.iteration_limit
                outcome = ITERATION_LIMIT if is_spent else dual_iteration(state)
    return outcome
