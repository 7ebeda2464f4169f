"""Holding the driver between two pivots, and giving it a choice."""

from ..core.outcomes import PAUSED
from ..core.settings import NEVER, PRIMAL
from ..core.state import VALUES, State, entry_and_side
from ..core.statuses import AT_UPPER, BASIC
from ..course.driver import Course, drive
from ..jit import Struct, inline, kernel
from ..jit.primitives import address_of, nanoseconds
from ..linalg.sparse import NONE
from ..simplex.candidates import choose_candidate
from ..simplex.driver import begin_method, return_to_model
from ..simplex.dual import bound_excess, find_dual_breakpoints
from ..simplex.primal import find_primal_breakpoints, room_to_move
from ..simplex.safeguards import count_iteration
from ..simplex.statuses import exchange, set_nonbasic
from ..simplex.tableau import compute_pivot_column, compute_pivot_row, entry_at
from .journal import Changes, note_statuses, note_vertex

GIVEN, NO_CANDIDATE, NO_BREAKPOINT, TIED_FLIP = range(4)  # what `give_choice` finds
NUM_READ = 8


class Hand(Struct):
    # The first NUM_READ fields describe a pivot.
    iteration: int
    method: int
    phase: int
    is_cleanup: bool
    before: int  # marks in the journal
    after: int
    entering: int
    leaving: int

    changes: Changes
    course: Course
    state: State  # whose scale the journal has
    time_left: int  # the clock runs only while the loops do
    priced: int  # the variable that was last given as the candidate


@inline
def drive_on_the_clock(hand: Hand) -> int:
    counters = hand.course.counters
    counters.deadline, counters.has_news = nanoseconds() + hand.time_left, False
    outcome = drive(hand.course)
    hand.time_left = counters.deadline - nanoseconds()
    return outcome


@kernel
def come_to_rest(hand: Hand) -> int:
    """Run until a pivot is due, and return ITERATION_LIMIT; or until the solve ends."""
    counters, outcome, job = hand.course.counters, PAUSED, hand.course.job
    counters.pause_iteration, counters.iteration_limit = NEVER, counters.iterations
    while outcome == PAUSED:
        outcome = drive_on_the_clock(hand)
    if job.has_state:
        state = job.state
        is_new = address_of(state) != address_of(hand.state) or counters.escalations != 0
        hand.before, hand.state = note_vertex(hand.changes, state, is_new), state
        hand.method, hand.phase, hand.is_cleanup = state.method, state.phase, state.is_cleanup
    return outcome


@inline
def note_pivot(hand: Hand, state: State) -> None:
    hand.iteration = state.counters.iterations
    hand.entering, hand.leaving = state.entering, state.leaving
    hand.after = note_statuses(hand.changes, state)


@kernel
def try_pivot(hand: Hand) -> int:
    """Run until one pivot is taken, or there is news, such as that of another phase."""
    counters = hand.course.counters
    counters.pause_iteration = counters.iteration_limit = hand.iteration + 1
    outcome, state = drive_on_the_clock(hand), hand.course.job.state
    state.has_given_candidate = state.has_given_breakpoint = False
    if counters.iterations > hand.iteration:
        note_pivot(hand, state)
    return outcome


@inline
def position_of(state: State, variable: int) -> int:
    return state.position_of[variable] if state.status[variable] == BASIC else NONE


@kernel
def find_breakpoint(state: State, variable: int, status: int) -> int:
    """Phase 1 may offer both bounds of a variable. Take that of this status, or else the nearer."""
    points, found = state.breakpoints, NONE
    for b in range(points.count):
        if points.variable[b] == variable:
            if status and entry_and_side(points.entry[b])[1] == (status == AT_UPPER):
                return b
            found = b if found == NONE or points.step[b] < points.step[found] else found
    return found


@kernel
def give_choice(hand: Hand, priced: int, blocker: int, status: int) -> int:
    """Have the next iteration price one variable, and stop at another. NONE leaves it to a rule."""
    state, is_primal = hand.state, hand.state.method == PRIMAL
    if priced == NONE:
        candidate = choose_candidate(state)
    else:
        candidate = priced if is_primal else position_of(state, priced)
    if candidate == NONE or not state.candidates.violation[candidate] > 0.0:
        return NO_CANDIDATE
    hand.priced = candidate if is_primal else state.basic[candidate]
    if blocker != NONE and is_primal:
        compute_pivot_column(state, candidate)
        side = 1.0 if state.reduced_cost[candidate] < 0.0 else -1.0
        count = find_primal_breakpoints(state, side)
        if blocker == candidate:
            room = room_to_move(state, side)
            for b in range(count):
                if state.breakpoints.reach[b] < room:
                    return NO_BREAKPOINT
            if count > 0 or room > 1e300:
                return TIED_FLIP if count > 0 else NO_BREAKPOINT
            blocker = NONE
    elif blocker != NONE:
        compute_pivot_row(state, candidate)
        find_dual_breakpoints(state, bound_excess(state, candidate))
    if blocker != NONE:
        state.given_breakpoint = find_breakpoint(state, blocker, status)
        if state.given_breakpoint == NONE:
            return NO_BREAKPOINT
    state.given_candidate, state.has_given_candidate = candidate, True
    state.has_given_breakpoint = blocker != NONE
    return GIVEN


@kernel
def impose_pivot(hand: Hand, entering: int, leaving: int, at_upper: bool) -> None:
    """Take a pivot that no ratio test has chosen. The method then begins again, from that basis."""
    state = hand.state
    return_to_model(state)
    state.entering, state.leaving, state.step = entering, leaving, 0.0
    if entering == leaving:
        set_nonbasic(state, entering, at_upper)
    else:
        compute_pivot_column(state, entering)
        compute_pivot_row(state, position_of(state, leaving))
        state.pivot = entry_at(state.pivot_column, state.position)
        exchange(state, at_upper)
    count_iteration(state, False)
    note_pivot(hand, state)
    state.outdated, state.has_weights = max(state.outdated, VALUES), False
    begin_method(state, state.method, False)
