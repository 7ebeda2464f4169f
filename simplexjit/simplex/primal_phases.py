"""The primal simplex between pivots: its phases, its periodic rebuild and its verdicts.

Phase 1 minimises the sum of the bound violations, from any basis: a basic variable costs -1 while
it is below its lower bound and +1 while it is above its upper bound.
"""

from ..core.counters import BOUND_SHIFTED, BTRAN, UPDATE
from ..core.outcomes import HANDED_OVER, INFEASIBLE, OPTIMAL, RUNNING
from ..core.state import CURRENT, FACTORS, VALUES, State
from ..core.statuses import FREE
from ..jit import inline, kernel
from ..jit.primitives import choose
from ..linalg.solve import btran, load_position
from .candidates import gives_up_list, has_few, note_violation, prepare_pricing, set_violation
from .perturbation import restore_bounds, restore_costs
from .row_sums import combine_rows
from .safeguards import DRIFT, begin_phase, note_progress, readmit_barred
from .values import (
    compute_objective,
    compute_reduced_costs,
    compute_values,
    has_fresh_factors,
    refactorise,
)

ABSORBED = 100.0  # in tolerances: phase 2 moves a bound rather than return to phase 1 for less


@inline
def attraction(state: State, k: int) -> float:
    reduced_cost = state.reduced_cost[k]
    return choose(state.status[k] == FREE, abs(reduced_cost), -state.direction[k] * reduced_cost)


@inline
def note_variable(state: State, k: int) -> None:
    note_violation(state.candidates, k, attraction(state, k), state.dual_tol)


@kernel
def move_reduced_costs(state: State, step: float) -> None:
    """d -= step * pivot row."""
    row, candidates, tolerance = state.pivot_row, state.candidates, state.dual_tol
    is_unlisted, is_quiet = gives_up_list(candidates, row.count), has_few(candidates, row.count)
    for entry in range(row.count):
        k = row.index[entry]
        reduced_cost = state.reduced_cost[k] = state.reduced_cost[k] - step * row.value[entry]
        violation = attraction(state, k) if state.num_free else -state.direction[k] * reduced_cost
        if is_unlisted:
            set_violation(candidates, k, violation, tolerance)
        elif not is_quiet or max(violation, candidates.violation[k]) > 0.0:
            note_violation(candidates, k, violation, tolerance)
    state.counters.work += 4 * row.count


@inline
def infeasibility_cost(state: State, position: int) -> float:
    value = state.basic_value[position]
    is_above = value > state.basic_upper[position] + state.primal_tol
    is_below = value < state.basic_lower[position] - state.primal_tol
    return float(is_above - is_below)


@kernel
def primal_infeasibility(state: State, largest_only: bool) -> float:
    """Return the sum, or the largest, of the bound violations that exceed the tolerance."""
    total, count = 0.0, 0
    for position in range(state.num_rows):
        count += infeasibility_cost(state, position) != 0.0
    for position in range(state.num_rows if count > 0 else 0):  # counting is vector code
        value = state.basic_value[position]
        violation = max(state.basic_lower[position] - value, value - state.basic_upper[position])
        if infeasibility_cost(state, position) != 0.0:
            total = max(total, violation) if largest_only else total + violation
    return total


@inline
def set_phase_one_costs(state: State) -> None:
    state.cost[:] = 0.0
    state.reduced_cost[:] = 0.0
    state.num_infeasible = 0
    for position in range(state.num_rows):
        cost = state.cost[state.basic[position]] = infeasibility_cost(state, position)
        state.num_infeasible += cost != 0.0
    state.costs_altered = True


@kernel
def update_phase_one_costs(state: State) -> None:
    """Charge the variables that the step moved across a bound, and correct the reduced costs."""
    column, num_changes = state.pivot_column, 0
    for position in column.index[: column.count]:
        variable, cost = state.basic[position], infeasibility_cost(state, position)
        if cost != state.cost[variable]:
            load_position(state.factor, position, cost - state.cost[variable])
            state.num_infeasible += (cost != 0.0) - (state.cost[variable] != 0.0)
            state.cost[variable] = cost
            num_changes += 1
    if num_changes > 0:
        state.counters.charge(UPDATE)
        btran(state.factor, state.flip_history, False, state.vector)
        state.counters.charge(BTRAN)
        combine_rows(state, state.vector, False)
        move_reduced_costs(state, 1.0)
    if state.num_infeasible == 0:
        state.outdated = max(state.outdated, VALUES)


@inline
def absorb_violations(state: State) -> None:
    for position in range(state.num_rows):
        if infeasibility_cost(state, position) != 0.0:
            k, value = state.basic[position], state.basic_value[position]
            state.lower[k] = state.basic_lower[position] = min(state.lower[k], value)
            state.upper[k] = state.basic_upper[position] = max(state.upper[k], value)
            state.counters.note_intervention(BOUND_SHIFTED, 1)
    state.bounds_altered = True


@kernel
def settle_primal(state: State) -> float:
    """Choose the phase that the values call for, and price. Return the duals' correction."""
    largest = primal_infeasibility(state, True)
    is_slight = 0.0 < largest <= ABSORBED * state.primal_tol
    if state.phase == 2 and is_slight and state.settings.safeguards:
        absorb_violations(state)
        largest = 0.0
    phase = 1 if largest > 0.0 else 2
    is_new_phase = phase != state.phase
    if is_new_phase:
        state.num_setbacks += state.phase == 2
        begin_phase(state, phase)
    is_new_objective = state.costs_altered or phase == 1
    if phase == 1:
        set_phase_one_costs(state)
    elif state.costs_altered:
        restore_costs(state)
        state.reduced_cost[:] = 0.0
    correction = compute_reduced_costs(state)
    if phase == 1:
        note_progress(state, primal_infeasibility(state, False))
    elif not is_new_phase:
        compute_objective(state)
        note_progress(state, state.objective)

    prepare_pricing(state)
    for k in range(state.num_variables):
        set_violation(state.candidates, k, attraction(state, k), state.dual_tol)
    state.outdated, state.is_fresh = CURRENT, True
    state.counters.charge(UPDATE)
    return 0.0 if is_new_objective else correction


@kernel
def rebuild_primal(state: State) -> None:
    if state.outdated == FACTORS:
        refactorise(state)
    if state.wants_true_model and state.bounds_altered:
        restore_bounds(state)
    state.wants_true_model = False
    if max(compute_values(state), settle_primal(state)) > DRIFT and not has_fresh_factors(state):
        state.outdated = FACTORS


@kernel
def start_primal(state: State) -> None:
    """Begin on the true model, whose factors and values are current."""
    state.phase = 0
    settle_primal(state)


@kernel
def return_to_true_bounds(state: State) -> None:
    restore_bounds(state)
    compute_values(state)
    state.num_setbacks += 1
    state.phase = 0


@kernel
def conclude_primal(state: State) -> int:
    """No reduced cost is attractive. Return the verdict, or RUNNING if there is more to do."""
    if state.candidates.num_barred > 0:
        return readmit_barred(state)
    if state.is_hasty and state.phase == 2 and not state.bounds_altered:
        return OPTIMAL
    if not state.is_fresh:
        state.outdated = VALUES if state.phase == 2 or has_fresh_factors(state) else FACTORS
        return RUNNING
    if not state.bounds_altered:
        return OPTIMAL if state.phase == 2 else INFEASIBLE
    if state.phase == 1 or not state.settings.safeguards:
        return_to_true_bounds(state)
        settle_primal(state)
        return RUNNING
    restore_bounds(state)
    compute_values(state)
    return HANDED_OVER if primal_infeasibility(state, True) > 0.0 else OPTIMAL
