"""What both loops do about unsafe pivots, drifting values and stalling.

Without `settings.safeguards` they only factorise again, and else take the pivot or fail.
"""

from ..core.counters import OTHER_RULE, SET_ASIDE, UPDATE
from ..core.lp import INFINITY
from ..core.outcomes import RUNNING, STALLED, UNSTABLE
from ..core.state import FACTORS, VALUES, State
from ..jit import inline, kernel
from ..linalg.update import num_updates
from .candidates import bar
from .values import has_fresh_factors, tighten_threshold

AGREEMENT = 1e-7  # between the pivot from the row and that from the column
LAST_AGREEMENT = 1e-3  # the same, on fresh factors
SMALL_PIVOT = 1e-7
DRIFT = 1e-6  # a larger correction of the values shows that the updates lost accuracy
DEGENERATE = 1e-12  # a pivot that changes no more than this has made no progress
MAX_IDLE_REBUILDS = 50

# One budget, `State.num_setbacks`, covers stalls, repairs, returns to phase 1, changes of method
# and the verifier's remedies. The first method may use half of it.
BUDGET = 400
SERIOUS = 20  # the price of a cycle, or of a remedy


@kernel
def set_aside(state: State, candidate: int) -> None:
    """Give up this iteration: try again on fresh factors, or else without the candidate."""
    if not has_fresh_factors(state):
        state.outdated = FACTORS
    elif state.settings.safeguards:
        bar(state.candidates, candidate)
        state.counters.fallbacks += 1
        state.counters.note_intervention(SET_ASIDE, 1)
    else:
        state.outdated, state.num_setbacks = VALUES, BUDGET + 1


@kernel
def is_safe_pivot(state: State, from_row: float, from_column: float, candidate: int) -> bool:
    """Accept the pivot if its two computations agree and it is not tiny. Else set it aside."""
    error = abs(from_row - from_column) / min(abs(from_row), abs(from_column))
    is_small = abs(from_column) < SMALL_PIVOT
    state.pivot = from_column
    if error <= AGREEMENT and not is_small:
        return True
    if not is_small and num_updates(state.factor) < 10:
        tighten_threshold(state)
    is_large_enough = state.accepts_small_pivots or not (is_small and state.settings.safeguards)
    if has_fresh_factors(state) and error <= LAST_AGREEMENT and is_large_enough:
        state.outdated = FACTORS
        return True
    set_aside(state, candidate)
    return False


@kernel
def readmit_barred(state: State) -> int:
    """Only barred candidates are left, so let their pivots be taken. Fail if that was tried."""
    if state.accepts_small_pivots:
        return UNSTABLE
    state.accepts_small_pivots = True
    state.candidates.num_barred = 0
    state.outdated = VALUES if has_fresh_factors(state) else FACTORS
    return RUNNING


@inline
def begin_phase(state: State, phase: int) -> None:
    state.phase = phase
    state.best_objective = INFINITY
    state.degenerate_run = state.idle_rebuilds = state.candidates.num_barred = 0
    state.counters.note_news()


@inline
def count_iteration(state: State, is_degenerate: bool) -> None:
    counters = state.counters
    counters.iterations += 1
    counters.phase_one_iterations += state.phase == 1
    counters.cleanup_iterations += state.is_cleanup
    if state.rules.replaces_pricing:
        counters.note_intervention(OTHER_RULE, 1)
    state.degenerate_run = state.degenerate_run + 1 if is_degenerate else 0
    state.is_fresh = state.accepts_small_pivots = False
    counters.charge(UPDATE)


@inline
def note_progress(state: State, falling_objective: float) -> None:
    """Count the rebuilds without a new best objective, which catches every kind of cycle."""
    if falling_objective < state.best_objective - 1e-12 * abs(falling_objective):
        state.best_objective, state.idle_rebuilds = falling_objective, 0
    else:
        state.idle_rebuilds += 1


@inline
def is_stalling(state: State, patience: int) -> bool:
    is_idle = state.degenerate_run > patience or state.idle_rebuilds > MAX_IDLE_REBUILDS
    return is_idle and state.settings.safeguards


@inline
def count_stall(state: State) -> None:
    state.num_stalls += 1
    state.num_setbacks += SERIOUS if state.idle_rebuilds > MAX_IDLE_REBUILDS else 1
    state.counters.fallbacks += 1
    state.degenerate_run = state.idle_rebuilds = 0
    state.best_objective = INFINITY
    state.outdated = max(state.outdated, VALUES)


@inline
def failure(state: State) -> int:
    """Return why the solve should be given up, or RUNNING."""
    if state.counters.work > state.most_work:
        return STALLED
    if state.num_setbacks <= (BUDGET if state.has_switched else BUDGET // 2):
        return RUNNING
    return STALLED if state.num_stalls > 0 else UNSTABLE
