"""Running a method with its strategies, and passing the basis to the other when it must."""

from ..core.counters import FEASIBLE_BASIS, INFEASIBLE_BASIS, METHOD_CHANGED, SETUP
from ..core.outcomes import HANDED_OVER, STALLED, UNSTABLE
from ..core.settings import AUTO, CONTRARY, DUAL, DUAL_THEN_PRIMAL, PRIMAL
from ..core.state import CURRENT, FACTORS, State
from ..core.statuses import BASIC
from ..jit import kernel
from .choice import choose_method
from .dual import bound_excess, find_dual_breakpoints, run_dual
from .dual_phases import count_dual_infeasible, resume_dual, start_dual
from .perturbation import restore_bounds, restore_costs
from .primal import run_primal
from .primal_phases import primal_infeasibility, start_primal
from .resolving import is_at_rest
from .rules_in_use import select_rules
from .safeguards import BUDGET
from .start import crash
from .tableau import compute_pivot_row
from .values import compute_reduced_costs, compute_values, refactorise

SMALL_MODEL = 60  # rows; smaller models are perturbed only if they stall


@kernel
def return_to_model(state: State) -> None:
    """Undo all perturbation and phase 1, and make sure that the factors are those of the basis."""
    if state.bounds_altered:
        restore_bounds(state)
    if state.costs_altered:
        restore_costs(state)
    state.counters.charge(SETUP)
    if state.outdated == FACTORS:
        refactorise(state)
    state.outdated = CURRENT


@kernel
def begin_method(state: State, method: int, is_cold: bool) -> None:
    has_values = state.is_fresh and state.outdated == CURRENT and not state.bounds_altered
    may_resume = state.is_hasty and is_at_rest(state)
    return_to_model(state)
    state.method = method
    state.accepts_small_pivots = False
    select_rules(state)
    if method == PRIMAL:
        if not has_values:
            compute_values(state)
        start_primal(state)
    elif may_resume and count_dual_infeasible(state, True) == 0:
        resume_dual(state)
    else:
        compute_reduced_costs(state)
        start_dual(state, is_cold and state.num_rows > SMALL_MODEL)


@kernel
def begin_cold(state: State, method: int) -> None:
    """Crash a basis and begin. With AUTO, the model's shape chooses the method."""
    if method in (AUTO, CONTRARY):
        method = PRIMAL if (choose_method(state) == PRIMAL) == (method == AUTO) else DUAL
    method = PRIMAL if method == PRIMAL else DUAL
    crash(state, state.rule_set.primal.crash if method == PRIMAL else state.rule_set.dual.crash)
    begin_method(state, method, True)


@kernel
def begin_warm(state: State, method: int) -> None:
    """Begin from the current basis. With AUTO, the side on which it is feasible chooses."""
    if method == AUTO:
        if not is_at_rest(state):
            return_to_model(state)
            compute_values(state)
            state.is_fresh = False  # the reduced costs are still the old ones
        method = DUAL if primal_infeasibility(state, True) > 0.0 else PRIMAL
        state.counters.note_reason(INFEASIBLE_BASIS if method == DUAL else FEASIBLE_BASIS, True)
    begin_method(state, PRIMAL if method == PRIMAL else DUAL, False)


@kernel
def is_refuted_by(state: State, variable: int) -> bool:
    """Tell whether it is basic, and its row of the tableau cannot reach its bounds. The state is
    then as if the dual simplex had found that."""
    if state.status[variable] != BASIC:
        return False
    return_to_model(state)
    compute_values(state)
    state.method, state.phase, position = DUAL, 2, state.position_of[variable]
    select_rules(state)
    compute_pivot_row(state, position)
    excess = bound_excess(state, position)
    return abs(excess) > state.primal_tol and find_dual_breakpoints(state, excess) == 0


@kernel
def run(state: State) -> int:
    """Iterate until there is a verdict on the scaled model, a limit or a pause."""
    while True:
        outcome = run_primal(state) if state.method == PRIMAL else run_dual(state)
        other = DUAL if state.method == PRIMAL else PRIMAL
        asked = state.settings.method
        may_switch = asked == DUAL_THEN_PRIMAL or (asked == AUTO and state.settings.safeguards)
        if outcome == HANDED_OVER:
            state.is_cleanup = True
            state.num_setbacks += 1
        elif outcome in (STALLED, UNSTABLE) and may_switch and not state.has_switched:
            state.has_switched, state.is_cleanup = True, False
            state.num_stalls, state.num_setbacks = 0, min(state.num_setbacks, BUDGET // 2)
            state.counters.fallbacks += 1
        else:
            return outcome
        state.counters.note_intervention(METHOD_CHANGED, 1)
        begin_method(state, other, False)
        if state.num_setbacks > BUDGET:
            return UNSTABLE
