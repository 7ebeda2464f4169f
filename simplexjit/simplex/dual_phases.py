"""The dual simplex between pivots: its phases, its periodic rebuild and its verdicts.

Phase 1 solves the same LP with every bound replaced by 0 or ±1 (Fourer, 1994; Koberstein, 2005).
All its variables are boxed, so any basis is dual feasible for it, and its objective is minus the
sum of the true dual infeasibilities.
"""

from ..core.counters import COST_SHIFTED, UPDATE
from ..core.lp import INFINITY
from ..core.outcomes import HANDED_OVER, OBJECTIVE_LIMIT, OPTIMAL, RUNNING
from ..core.state import CURRENT, FACTORS, VALUES, State
from ..core.statuses import AT_UPPER, BASIC, dual_violation
from ..jit import inline, kernel
from .candidates import note_violation, prepare_pricing, set_violation
from .perturbation import perturb_costs, random_factor, restore_bounds, restore_costs, shift_cost
from .rays import note_ray
from .safeguards import DRIFT, begin_phase, note_progress, readmit_barred
from .statuses import return_to_bounds, set_nonbasic
from .values import (
    compute_objective,
    compute_reduced_costs,
    compute_values,
    has_fresh_factors,
    refactorise,
)

RAY_GAIN = 1e-4  # a smaller one may be the tolerances' doing
FREE_BOX = 1000.0  # a wide box drives free variables into the basis early


@inline
def bound_violation(state: State, position: int) -> float:
    value = state.basic_value[position]
    return max(state.basic_lower[position] - value, value - state.basic_upper[position])


@inline
def note_position(state: State, position: int) -> None:
    note_violation(state.candidates, position, bound_violation(state, position), state.primal_tol)


@inline
def is_dual_infeasible(state: State, k: int) -> bool:
    return dual_violation(state.status[k], state.reduced_cost[k]) > state.dual_tol


@inline
def is_boxed(state: State, k: int) -> bool:
    return state.upper[k] - state.lower[k] < INFINITY


@kernel
def count_dual_infeasible(state: State, boxed_too: bool) -> int:
    count = 0
    for k in range(state.num_variables):
        count += is_dual_infeasible(state, k) & (boxed_too | (not is_boxed(state, k)))
    return count


@kernel
def force_dual_feasibility(state: State) -> None:
    """Flip the boxed variables whose reduced costs have the wrong sign; shift the others' costs."""
    for k in range(state.num_variables):
        if not is_dual_infeasible(state, k):
            continue
        if is_boxed(state, k):
            set_nonbasic(state, k, state.status[k] != AT_UPPER)
        else:
            shift_cost(state, k, state.direction[k] * state.dual_tol * random_factor(state))
            state.counters.note_intervention(COST_SHIFTED, 1)


@kernel
def begin_phase_one(state: State) -> None:
    for k in range(state.num_variables):
        has_lower, has_upper = state.lower[k] > -INFINITY, state.upper[k] < INFINITY
        if has_lower or has_upper:
            state.lower[k], state.upper[k] = 0.0 if has_lower else -1.0, 0.0 if has_upper else 1.0
        elif k < state.num_cols or state.status[k] != BASIC:
            state.lower[k], state.upper[k] = -FREE_BOX, FREE_BOX
    return_to_bounds(state)
    state.basic_value[:] = 0.0
    state.bounds_altered = True
    begin_phase(state, 1)


@kernel
def list_violated_rows(state: State) -> None:
    prepare_pricing(state)
    for position in range(state.num_rows):
        violation = bound_violation(state, position)
        set_violation(state.candidates, position, violation, state.primal_tol)
    state.outdated, state.is_fresh = CURRENT, True
    state.counters.charge(UPDATE)


@kernel
def settle_dual(state: State) -> None:
    """Bring all else in line with the reduced costs."""
    if not state.settings.safeguards and state.phase == 2 and count_dual_infeasible(state, False):
        state.num_setbacks += 1
        begin_phase_one(state)
    force_dual_feasibility(state)
    compute_values(state)
    compute_objective(state)
    note_progress(state, -state.objective)
    list_violated_rows(state)


@kernel
def rebuild_dual(state: State) -> None:
    if state.outdated == FACTORS:
        refactorise(state)
    if state.wants_true_model:
        restore_costs(state)
    state.wants_true_model = False
    compute_reduced_costs(state)
    settle_dual(state)


@kernel
def start_dual(state: State, perturb: bool) -> None:
    """Begin on the true model, whose factors and reduced costs are current."""
    needs_phase_one = count_dual_infeasible(state, False) > 0
    if perturb and state.settings.safeguards and state.objective_limit == INFINITY:
        for k in range(state.num_variables):
            if is_boxed(state, k) and is_dual_infeasible(state, k):
                set_nonbasic(state, k, state.status[k] != AT_UPPER)
        perturb_costs(state)
    if needs_phase_one:
        begin_phase_one(state)
    else:
        begin_phase(state, 2)
    settle_dual(state)


@kernel
def resume_dual(state: State) -> None:
    """Begin on a dual feasible basis whose values are current too."""
    begin_phase(state, 2)
    compute_objective(state)
    list_violated_rows(state)


@kernel
def end_phase_one(state: State) -> int:
    """What dual infeasibility remains is shifted away, and left to the primal clean-up.

    If the objective is below zero, the point of phase 1 is a ray.
    """
    if state.objective < -RAY_GAIN and state.settings.is_pricing_open:
        ray = state.by_variable
        ray[:] = state.value
        for position in range(state.num_rows):
            ray[state.basic[position]] = state.basic_value[position]
        note_ray(state, ray, state.primal_tol)
        ray[:] = 0.0
    restore_bounds(state)
    state.basic_value[:] = 0.0
    begin_phase(state, 2)
    state.outdated = VALUES
    may_go_on = state.settings.safeguards or count_dual_infeasible(state, False) == 0
    return RUNNING if may_go_on else HANDED_OVER


@kernel
def conclude_dual(state: State) -> int:
    """No row is violated. Return the verdict, or RUNNING if there is more to do."""
    if state.candidates.num_barred > 0:
        return readmit_barred(state)
    if state.phase == 1:
        return end_phase_one(state)
    if state.is_hasty and not state.costs_altered:
        return OPTIMAL
    if not state.is_fresh:
        if compute_values(state) > DRIFT and not has_fresh_factors(state):
            state.outdated = FACTORS
        else:
            list_violated_rows(state)
        return RUNNING
    restore_costs(state)
    compute_reduced_costs(state)
    return HANDED_OVER if count_dual_infeasible(state, True) > 0 else OPTIMAL


@inline
def is_past_limit(state: State) -> bool:
    limit = (state.objective_limit - state.offset) * state.cost_scale
    is_due = state.counters.iterations >= state.limit_iteration
    return state.phase == 2 and state.objective >= limit and is_due


@kernel
def confirm_objective_limit(state: State) -> int:
    """The limit counts only if the basis is dual feasible, and past it, for the true costs."""
    if state.costs_altered:
        state.by_variable[:] = state.cost
        restore_costs(state)
        compute_reduced_costs(state)
        compute_objective(state)
        is_confirmed = is_past_limit(state) and count_dual_infeasible(state, True) == 0
        if not is_confirmed:
            state.cost[:] = state.by_variable
            state.costs_altered = True
            compute_reduced_costs(state)
            compute_objective(state)
        state.by_variable[:] = 0.0
        return OBJECTIVE_LIMIT if is_confirmed else RUNNING
    return OBJECTIVE_LIMIT
