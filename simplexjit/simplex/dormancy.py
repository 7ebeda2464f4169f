"""Partial pivot rows for the dual: a column far from entering sleeps until the next review.

A sleeping column lies on the basic side of its rows, so no pivot row has it, and its reduced cost
is updated only by the reviews. It may sleep if that is several times as far from zero as reduced
costs have lately moved between two reviews. One that oversleeps has the wrong sign when it wakes,
and is flipped or shifted like any other.
"""

import math

from ..core.lp import INFINITY
from ..core.state import State
from ..jit import floats, inline, kernel, rare_kernel
from .statuses import move_in_rows
from .values import review_work

FIRST_MARGIN, LEAST_MARGIN = 4.0, 3.0  # in typical moves
PIVOTS_PER_MISS = 200  # with more that oversleep, the margin grows
LEAST_SHARE = 0.3  # of the columns; fewer sleepers do not pay for the reviews
ROW_SHARE = 0.2  # of all work, which the pivot rows must take
FIRST_PIVOTS = 200
SAMPLE = 16
NAP = 10  # the work between two reviews, in reviews


@inline
def set_sleeping(state: State, column: int, sleeps: bool) -> None:
    if sleeps != state.sleep.is_asleep[column]:
        move_in_rows(state, column, sleeps)
        state.sleep.is_asleep[column] = sleeps
        state.sleep.count += 1 if sleeps else -1


@kernel
def wake_all(state: State) -> None:
    """Their reduced costs must then be computed."""
    sleep = state.sleep
    for column in range(state.num_cols if sleep.count > 0 else 0):
        set_sleeping(state, column, False)
    sleep.last_iteration = -1


@inline
def pays_to_sleep(state: State) -> bool:
    """Not if long rows are summed by vector code, nor if the objective must be a true bound."""
    sleep, counters = state.sleep, state.counters
    is_wide = sleep.row_work > ROW_SHARE * (counters.work - sleep.first_work)
    is_free = state.settings.partial_rows and state.objective_limit == INFINITY
    is_due = counters.iterations >= FIRST_PIVOTS and len(state.dense_start) == 0
    sleep.is_allowed |= is_wide and is_free and is_due
    return sleep.is_allowed


@inline
def may_sleep(state: State, column: int, threshold: float) -> bool:
    return state.direction[column] * state.reduced_cost[column] > threshold


@kernel
def set_threshold(state: State) -> bool:
    """Learn from the reduced costs' moves since the last review how far they may go in a nap."""
    sleep, counters, squares, num_moved, num_missed = state.sleep, state.counters, 0.0, 0, 0
    if len(sleep.last_reduced_cost) == 0:
        sleep.last_reduced_cost, sleep.margin = floats(state.arena, state.num_cols), FIRST_MARGIN
    for column in range(state.num_cols):
        change = state.reduced_cost[column] - sleep.last_reduced_cost[column]
        squares, num_moved = squares + change * change, num_moved + (abs(change) > state.dual_tol)
        num_missed += sleep.is_asleep[column] & (not may_sleep(state, column, -state.dual_tol))
    sleep.last_reduced_cost[:] = state.reduced_cost[: state.num_cols]
    num_pivots, is_known = counters.iterations - sleep.last_iteration, sleep.last_iteration >= 0
    if is_known and num_pivots > 0:
        is_risky = PIVOTS_PER_MISS * num_missed > num_pivots
        sleep.margin = sleep.margin * 1.3 if is_risky else max(0.95 * sleep.margin, LEAST_MARGIN)
        move = math.sqrt(squares / max(num_moved, 1) / num_pivots)
        sleep.move = move if sleep.move == 0.0 else 0.7 * sleep.move + 0.3 * move
        sleep.nap = max(
            int(NAP * review_work(state) * num_pivots / (counters.work - sleep.last_work + 1)), 10
        )
        sleep.threshold = sleep.margin * sleep.move * math.sqrt(min(sleep.nap, 2 * num_pivots))
    sleep.last_iteration, sleep.last_work = counters.iterations, counters.work
    return is_known and sleep.threshold > 0.0


@rare_kernel
def choose_sleepers(state: State) -> None:
    """For fresh reduced costs."""
    is_known, sleep, count = set_threshold(state), state.sleep, 0
    for column in range(state.num_cols):
        count += may_sleep(state, column, sleep.threshold)
    is_worthwhile = is_known and count >= LEAST_SHARE * state.num_cols
    for column in range(state.num_cols):
        set_sleeping(state, column, is_worthwhile and may_sleep(state, column, sleep.threshold))


@inline
def is_time_to_wake(state: State) -> bool:
    sleep = state.sleep
    return sleep.count > 0 and state.counters.iterations >= sleep.last_iteration + sleep.nap


@rare_kernel
def would_overshoot(state: State, step: float) -> bool:
    """Tell whether this one step moves a typical reduced cost as far as a sleeper's."""
    row, squares = state.pivot_row, 0.0
    stride = 1 + row.count // SAMPLE
    for entry in range(0, row.count, stride):
        squares += row.value[entry] ** 2
    typical = math.sqrt(squares * stride / row.count)
    return step * typical > state.sleep.threshold
