"""The crossover from an iterate (x, y) to a basis for the dual simplex.

The guessed basis gets shifted costs, under which y is its dual solution and is feasible. Dual
pushes take back the shifts of the rows that are still in it, and so bring in more of the columns
that x has inside their bounds. Primal pushes see to the rest of those. The dual simplex then mends
the error of x, and the primal that of y.
"""

from ..core.counters import CROSSED_OVER, SETUP
from ..core.iterate import Iterate
from ..core.lp import INFINITY
from ..core.settings import DUAL, PRIMAL
from ..core.state import State
from ..core.statuses import BASIC, FIXED, FREE
from ..jit import Arena, floats, inline, kernel, new
from ..jit.arena import unset_ints
from ..jit.primitives import highest_bit
from ..linalg.selection import sort_by_key
from ..linalg.sparse import NONE, list_if
from ..simplex.driver import return_to_model
from ..simplex.dual_phases import is_dual_infeasible, start_dual
from ..simplex.job import Job, equip
from ..simplex.perturbation import shift_cost
from ..simplex.rays import detour_cost
from ..simplex.rules_in_use import select_rules
from ..simplex.start import condition_of_basis
from ..simplex.statuses import adopt_statuses, load_basic_bounds, set_nonbasic
from ..simplex.values import compute_reduced_costs
from .guess import guess_basis
from .pushes import Pushes, is_upper_nearer

WORST_GUESS = 1e10  # condition number; beyond it, the basis is guessed again with stricter pivots
PIVOT_SHARES = 0.1, 1.0, INFINITY  # the last leaves the standard basis
PUSH_PIVOT_TOL = 1e-4  # what is smaller cannot be told from the iterate's error


@inline
def shift_to(state: State, k: int, estimated: float) -> None:
    """The reduced cost is the iterate's if that is feasible, and else zero."""
    is_feasible = state.status[k] == FIXED or state.direction[k] * estimated > 0.0
    state.reduced_cost[k] = estimated if is_feasible else 0.0
    state.cost[k] += state.reduced_cost[k] - estimated


@kernel
def load_iterate(state: State, iterate: Iterate) -> None:
    """A column inside its bounds loses them for now, so that it stops a push from either side."""
    for k in range(state.num_variables):
        value, estimated = iterate.value[k], iterate.reduced_cost[k]
        if state.status[k] != BASIC:
            if k < state.num_cols and iterate.is_inside[k]:
                state.lower[k], state.upper[k] = -INFINITY, INFINITY
            set_nonbasic(state, k, is_upper_nearer(state, k, value))
            if k < state.num_cols:
                state.value[k] = value
        state.cost[k] = detour_cost(state, k)
        shift_to(state, k, estimated)
    for position in range(state.num_rows):
        state.basic_value[position] = iterate.value[state.basic[position]]
    state.costs_altered = state.bounds_altered = True


@kernel
def list_dual_pushes(arena: Arena, state: State) -> Pushes:
    """List the basic rows whose cost is shifted. They are pushed from the end of the list.

    Short rows go first, since each pushed row adds its entries to later pivot rows. Among rows of
    about one length, those with the larger duals go first.
    """
    pushes, start, key = new(arena, Pushes), state.rows.start, floats(arena, state.num_rows)
    pushes.index = unset_ints(arena, state.num_variables + 1)
    for position in range(state.num_rows):
        row, shift = state.basic[position] - state.num_cols, abs(state.cost[state.basic[position]])
        if row >= 0 and shift > state.dual_tol:
            key[position] = shift / (1.0 + shift) - highest_bit((start[row + 1] - start[row]) | 1)
            pushes.count = list_if(pushes.index, pushes.count, position, True)
    sort_by_key(pushes.index[: pushes.count], key)
    return pushes


@kernel
def begin_crossover(job: Job, arena: Arena, iterate: Iterate) -> Pushes:
    """Give the state the guessed basis, the iterate's values and the job's new rules."""
    state = job.state
    equip(job)
    for share in PIVOT_SHARES:
        guess_basis(arena, state, iterate, share)
        adopt_statuses(state)
        return_to_model(state)
        if condition_of_basis(state) <= WORST_GUESS:
            break
    state.method, state.phase = DUAL, 2
    state.pivot_tol = state.settings.pivot_tol if iterate.is_divergent else PUSH_PIVOT_TOL
    select_rules(state)
    load_iterate(state, iterate)
    pushes = list_dual_pushes(arena, state)
    pushes.seeks_proof, pushes.culprit = iterate.is_divergent, NONE
    state.counters.note_intervention(CROSSED_OVER, 1)
    state.counters.note_news()
    state.counters.charge(SETUP)
    return pushes


@kernel
def turn_to_primal_pushes(job: Job, arena: Arena, pushes: Pushes) -> None:
    """The columns that are nearest to a bound come first."""
    state, key = job.state, floats(arena, job.state.num_cols)
    for k in range(state.num_cols):
        pushes.count = list_if(pushes.index, pushes.count, k, state.status[k] == FREE)
        key[k] = -min(state.value[k] - state.true_lower[k], state.true_upper[k] - state.value[k])
    sort_by_key(pushes.index[: pushes.count], key)
    state.lower[:], state.upper[:] = state.true_lower, state.true_upper
    load_basic_bounds(state)
    state.method = PRIMAL
    select_rules(state)


@kernel
def end_crossover(job: Job) -> None:
    state = job.state
    state.method, state.pivot_tol, state.bounds_altered = DUAL, state.settings.pivot_tol, False
    select_rules(state)
    compute_reduced_costs(state)
    for k in range(state.num_variables):
        if is_dual_infeasible(state, k):  # a flip would move x
            shift_cost(state, k, 0.0)
    start_dual(state, True)
