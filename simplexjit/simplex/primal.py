"""The primal simplex method on bounded variables (Dantzig, 1951; Maros, 2003).

It keeps the values feasible, and at each pivot moves one variable whose reduced cost is attractive
until it, or a basic variable, reaches a bound. The formulas use

    x_B, d     the basic values, and the reduced costs
    q, p       the variable that enters, and the basis position that leaves
    α_q, α_p   the pivot column B⁻¹ a_q and the pivot row e_pᵀ B⁻¹ N, which cross in the pivot α_pq
    side       +1 if x_q rises, and -1 if it falls
"""

from ..core.counters import BOUND_SHIFTED
from ..core.lp import INFINITY
from ..core.outcomes import BAD_PRICING, BAD_RATIO_TEST, ITERATION_LIMIT, PAUSED, RUNNING, UNBOUNDED
from ..core.state import CURRENT, FACTORS, VALUES, State, entry_and_side, entry_with_side
from ..jit import inline, kernel
from ..jit.primitives import choose
from ..linalg.sparse import NONE
from .breakpoints import (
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
    note_churn,
    rules_watch_flips,
    update_rules,
)
from .invariants import assert_ready_to_pivot
from .perturbation import perturb_bounds
from .primal_phases import (
    conclude_primal,
    move_reduced_costs,
    note_variable,
    rebuild_primal,
    return_to_true_bounds,
    settle_primal,
    update_phase_one_costs,
)
from .rays import candidate_of_ray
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
from .tableau import compute_pivot_column, compute_pivot_row, entry_at
from .values import has_fresh_factors

STALL_PIVOTS = 20  # degenerate pivots in a row that count as a stall
LONGEST_FLIPS = 500  # flips wear no factors, yet only a rebuild notices a cycle


@kernel
def confirm_reduced_cost(state: State) -> bool:
    """Recompute d_q = c_q - c_B · α_q. Tell whether it is still attractive."""
    column, entering = state.pivot_column, state.entering
    exact = state.cost[entering]
    for entry in range(column.count):
        exact -= state.cost[state.basic[column.index[entry]]] * column.value[entry]
    updated, state.reduced_cost[entering] = state.reduced_cost[entering], exact
    if exact * updated > 0.0 and abs(exact) > 0.5 * state.dual_tol:
        return True
    note_variable(state, entering)
    if abs(exact - updated) > 10.0 * state.dual_tol and not has_fresh_factors(state):
        state.outdated = FACTORS
    return False


@inline
def room_to_move(state: State, side: float) -> float:
    """Return u_q - x_q, or x_q - l_q."""
    k = state.entering
    return state.upper[k] - state.value[k] if side > 0.0 else state.value[k] - state.lower[k]


@kernel
def find_primal_breakpoints(state: State, side: float) -> int:
    """List the bounds that the basic variables move towards. Return how many.

    A step θ makes them x_B - θ side α_q, so x_i meets a bound at θ = distance / |α_iq|. Phase 1
    may pass a bound, and then gains |α_iq| less for each further unit of the step.
    """
    column, points, pivot_tol = state.pivot_column, state.breakpoints, state.pivot_tol
    slope, state.leaving = abs(state.reduced_cost[state.entering]), NONE
    begin_breakpoints(points, slope, room_to_move(state, side), state.primal_tol)
    width = 1.0 if state.phase == 1 else INFINITY
    for entry in range(column.count):
        position, velocity = column.index[entry], -side * column.value[entry]
        rate, rises, value = abs(velocity), velocity > 0.0, state.basic_value[position]
        below, above = value - state.basic_lower[position], state.basic_upper[position] - value
        ahead = choose(rises, above, below)
        if state.phase == 1:
            behind = choose(rises, below, above)
            cost = state.cost[state.basic[position]]
            if cost * velocity > 0.0:  # infeasible, and moving further away
                continue
            if cost != 0.0 and is_within_limit(points, -behind, rate) and rate > pivot_tol:
                code = entry_with_side(entry, not rises)
                add_breakpoint(points, code, state.basic[position], -behind, rate, width)
        if is_within_limit(points, ahead, rate) and rate > pivot_tol:
            code = entry_with_side(entry, rises)
            add_breakpoint(points, code, state.basic[position], ahead, rate, width)
    return trim_breakpoints(points)


@kernel
def move_entering(state: State, step: float) -> None:
    """x_B -= θ α_q."""
    column = state.pivot_column
    state.step = step
    if step != 0.0:
        for entry in range(column.count):
            state.basic_value[column.index[entry]] -= step * column.value[entry]


@kernel
def flip_entering(state: State, side: float) -> None:
    """The entering variable reaches its other bound first, so the basis stays."""
    if rules_watch_flips(state):
        announce_flip(state, state.entering)
    move_entering(state, side * room_to_move(state, side))
    set_nonbasic(state, state.entering, side > 0.0)
    note_variable(state, state.entering)
    state.leaving = state.entering
    if state.phase == 1:
        update_phase_one_costs(state)
    count_iteration(state, False)
    if state.counters.iterations % LONGEST_FLIPS == 0:
        state.outdated = max(state.outdated, VALUES)


@inline
def update_values(state: State, step: float) -> float:
    """x_B -= θ α_q;  x_q += θ. Return where that leaves x_p."""
    move_entering(state, step)
    leaving_value = state.basic_value[state.position]
    state.basic_value[state.position] = state.value[state.entering] + step
    return leaving_value


@inline
def update_reduced_costs(state: State) -> None:
    """t = d_q / α_pq;  d -= t α_p;  the leaving variable gets -t."""
    dual_step = state.reduced_cost[state.entering] / state.pivot
    move_reduced_costs(state, dual_step)
    state.reduced_cost[state.leaving] = -dual_step


@inline
def forbid_backward_step(state: State, leaving_value: float) -> None:
    """If x_p was past its bound, within the tolerance, it stays: moving it would move all x_B.

    It stays there too if the ratio test has lengthened the step.
    """
    is_off = abs(leaving_value - state.value[state.leaving]) > DEGENERATE
    is_shifted = is_off and state.step == 0.0 and state.settings.safeguards
    if is_shifted or state.breakpoints.is_extended:
        state.value[state.leaving] = leaving_value
        state.bounds_altered = True
        state.counters.note_intervention(BOUND_SHIFTED, is_shifted)


@inline
def drop_leaving_cost(state: State) -> None:
    """At its bound the leaving variable is feasible, so phase 1 stops charging it."""
    leaving = state.leaving
    state.num_infeasible -= state.cost[leaving] != 0.0
    state.reduced_cost[leaving] -= state.cost[leaving]
    state.cost[leaving] = 0.0


@inline
def update_candidates(state: State) -> None:
    note_variable(state, state.entering)
    note_variable(state, state.leaving)


@kernel
def take_primal_step(state: State, step: float, leaves_at_upper: bool) -> None:
    leaving_value = update_values(state, step)
    update_reduced_costs(state)
    exchange(state, leaves_at_upper)
    forbid_backward_step(state, leaving_value)
    note_churn(state.candidates, state.pivot_row.count)
    if state.phase == 1:
        drop_leaving_cost(state)
        update_phase_one_costs(state)
    update_candidates(state)
    count_iteration(state, abs(step * state.pivot) < DEGENERATE)


@kernel
def judge_open_edge(state: State) -> int:
    """No bound stops the entering variable. Believe that only of fresh, true numbers."""
    if state.phase == 1:  # its objective cannot fall below zero
        set_aside(state, state.entering)
    elif not has_fresh_factors(state):
        state.outdated = FACTORS
    elif state.bounds_altered:
        return_to_true_bounds(state)
        settle_primal(state)
    elif not state.is_fresh:
        state.outdated = VALUES
    else:
        return UNBOUNDED
    return RUNNING


@kernel
def primal_iteration(state: State) -> int:
    """Price a variable q, compute α_q, find p by the ratio test, compute α_p, and pivot."""
    assert_ready_to_pivot(state)
    entering = candidate_of_ray(state) if state.phase == 2 else NONE
    entering = choose_candidate(state) if entering == NONE else entering
    if entering == NONE:
        return BAD_PRICING
    compute_pivot_column(state, entering)
    if not confirm_reduced_cost(state):
        return RUNNING
    side = 1.0 if state.reduced_cost[entering] < 0.0 else -1.0

    if find_primal_breakpoints(state, side) == 0:
        if room_to_move(state, side) == INFINITY:
            return judge_open_edge(state)
        flip_entering(state, side)
        return RUNNING
    chosen = choose_breakpoint(state)
    if chosen == NONE:
        return BAD_RATIO_TEST
    entry, leaves_at_upper = entry_and_side(state.breakpoints.entry[chosen])

    compute_pivot_row(state, state.pivot_column.index[entry])
    from_column = state.pivot_column.value[entry]
    if is_safe_pivot(state, entry_at(state.pivot_row, entering), from_column, entering):
        update_rules(state)
        take_primal_step(state, side * state.breakpoints.step[chosen], leaves_at_upper)
    return RUNNING


@kernel
def run_primal(state: State) -> int:
    """Iterate until there is a verdict, a limit or a pause."""
    outcome = RUNNING
    while outcome == RUNNING:
        if is_stalling(state, STALL_PIVOTS * (1 + 10 * state.num_stalls)):
            perturb_bounds(state)
            count_stall(state)
        if state.outdated != CURRENT:
            rebuild_primal(state)
            outcome = failure(state)
        elif state.counters.must_pause():
            outcome = PAUSED
        elif gather_candidates(state.candidates) == 0:
            outcome = conclude_primal(state)
        elif state.counters.iterations >= state.counters.iteration_limit:
            outcome = ITERATION_LIMIT
        else:
            outcome = primal_iteration(state)
    return outcome
