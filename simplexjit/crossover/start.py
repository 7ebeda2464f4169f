"""The crossover from a PDHG iterate (x, y) to a basis for the dual simplex.

The standard basis gets shifted costs, under which y is its dual solution and is feasible. Dual
pushes take back the shifts of the rows, and so bring in columns that x has inside their bounds.
Primal pushes see to the other such columns. The dual simplex then mends the error of x, and the
primal that of y.
"""

from ..core.counters import CROSSED_OVER, SETUP
from ..core.lp import INFINITY
from ..core.settings import DUAL, PRIMAL
from ..core.state import State
from ..core.statuses import AT_LOWER, BASIC, FIXED, FREE
from ..jit import Arena, inline, kernel, new
from ..jit.arena import unset_ints
from ..jit.primitives import highest_bit
from ..linalg.sparse import list_if
from ..simplex.driver import return_to_model, select_rules
from ..simplex.dual_phases import is_dual_infeasible, start_dual
from ..simplex.job import Job, equip
from ..simplex.perturbation import shift_cost
from ..simplex.statuses import adopt_statuses, load_basic_bounds, set_nonbasic
from ..simplex.values import compute_reduced_costs
from .pdhg import Pdhg
from .pushes import Pushes, is_upper_nearer

PUSH_PIVOT_TOL = 1e-4  # what is smaller cannot be told from the iterate's error


@inline
def shift_to(state: State, k: int, estimated: float) -> None:
    """The reduced cost is the iterate's if that is feasible, and else zero."""
    is_feasible = state.status[k] == FIXED or state.direction[k] * estimated > 0.0
    state.reduced_cost[k] = estimated if is_feasible else 0.0
    state.cost[k] += state.reduced_cost[k] - estimated


@kernel
def load_iterate(state: State, pdhg: Pdhg) -> None:
    """A column inside its bounds loses them for now, so that it stops a push from either side."""
    n = state.num_cols
    for j in range(n):
        k, value = pdhg.variable[j], pdhg.image[j] * pdhg.scale[j]
        if pdhg.lower[j] < pdhg.image[j] < pdhg.upper[j]:
            state.lower[k], state.upper[k] = -INFINITY, INFINITY
        set_nonbasic(state, k, is_upper_nearer(state, k, value))
        state.value[k] = value
        shift_to(state, k, pdhg.reduced_cost[j] / pdhg.scale[j])
    for row in range(state.num_rows):
        state.basic_value[row] = pdhg.activity[row] * pdhg.scale[n + row]
        shift_to(state, n + row, pdhg.image[n + row] / pdhg.scale[n + row])
    state.costs_altered = state.bounds_altered = True


@kernel
def list_dual_pushes(arena: Arena, state: State) -> Pushes:
    """They are taken from the end, short rows first: a pushed row is in later ones' sums."""
    pushes, start, longest = new(arena, Pushes), state.rows.start, 1
    pushes.index = unset_ints(arena, state.num_variables + 1)
    for row in range(state.num_rows):
        longest = max(longest, start[row + 1] - start[row])
    for size_class in range(highest_bit(longest), -1, -1):
        for row in range(state.num_rows):
            is_shifted = abs(state.cost[state.num_cols + row]) > state.dual_tol
            is_due = highest_bit((start[row + 1] - start[row]) | 1) == size_class
            pushes.count = list_if(pushes.index, pushes.count, row, is_shifted and is_due)
    return pushes


@kernel
def begin_crossover(job: Job, arena: Arena, pdhg: Pdhg) -> Pushes:
    """The job's kit gives the rules from here on."""
    state = job.state
    equip(job)
    state.status[: state.num_cols], state.status[state.num_cols :] = AT_LOWER, BASIC
    adopt_statuses(state)
    return_to_model(state)
    state.method, state.phase, state.pivot_tol = DUAL, 2, PUSH_PIVOT_TOL
    select_rules(state)
    load_iterate(state, pdhg)
    pushes = list_dual_pushes(arena, state)
    state.counters.note_intervention(CROSSED_OVER, 1)
    state.counters.note_news()
    state.counters.charge(SETUP)
    return pushes


@kernel
def turn_to_primal_pushes(job: Job, pushes: Pushes) -> None:
    state = job.state
    for k in range(state.num_cols):
        pushes.count = list_if(pushes.index, pushes.count, k, state.status[k] == FREE)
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
