"""Partial pricing for the dual: a column far from entering is excluded until the next rebuild.

An excluded column lies on the basic side of its rows, so no pivot row has it, and only rebuilds
update its reduced cost. That must be several times as far from zero as reduced costs have lately
moved between two rebuilds. If it comes back with the wrong sign, it is flipped or shifted.
"""

import math

from ..core.counters import LONG_PIVOT_ROWS
from ..core.lp import INFINITY
from ..core.state import State
from ..jit import inline, kernel, rare_kernel
from ..jit.resizing import resized
from .statuses import move_in_rows
from .values import rebuild_work

FIRST_MARGIN, LEAST_MARGIN = 4.0, 3.0  # in typical moves
PIVOTS_PER_MISS = 200  # with more that turn attractive unseen, the margin grows
LEAST_SHARE = 0.3  # of the columns; fewer excluded ones do not pay for the rebuilds
ROW_SHARE = 0.15  # of all work, which the pivot rows must take
FIRST_PIVOTS = 200
SAMPLE = 16
INTERVAL = 10  # the work between two rebuilds, in rebuilds


@inline
def set_excluded(state: State, column: int, excludes: bool) -> None:
    if excludes != state.partial.is_excluded[column]:
        move_in_rows(state, column, excludes)
        state.partial.is_excluded[column] = excludes
        state.partial.count += 1 if excludes else -1


@kernel
def include_all(state: State) -> None:
    """Their reduced costs must then be computed."""
    partial = state.partial
    for column in range(state.num_cols if partial.count > 0 else 0):
        set_excluded(state, column, False)
    partial.last_iteration = -1


@inline
def partial_pricing_pays(state: State) -> bool:
    """Not if long rows are summed by vector code, nor if the objective must be a true bound."""
    partial, counters = state.partial, state.counters
    is_wide = partial.row_work > ROW_SHARE * (counters.work - partial.first_work)
    is_free = state.settings.is_pricing_open and state.objective_limit == INFINITY
    is_due = counters.iterations - partial.first_iteration >= FIRST_PIVOTS
    is_due &= len(state.dense_start) == 0
    partial.is_allowed |= is_wide and is_free and is_due
    counters.note_reason(LONG_PIVOT_ROWS, partial.is_allowed)
    return partial.is_allowed


@inline
def may_exclude(state: State, column: int, threshold: float) -> bool:
    return state.direction[column] * state.reduced_cost[column] > threshold


@kernel
def set_threshold(state: State) -> bool:
    """Learn from the reduced costs' moves since the last rebuild how far they go until the next."""
    partial, counters, squares, num_moved, num_missed = state.partial, state.counters, 0.0, 0, 0
    if len(partial.last_reduced_cost) == 0:
        partial.margin = FIRST_MARGIN
    partial.last_reduced_cost = resized(state.arena, partial.last_reduced_cost, state.num_cols)
    for column in range(state.num_cols):
        change = state.reduced_cost[column] - partial.last_reduced_cost[column]
        squares, num_moved = squares + change * change, num_moved + (abs(change) > state.dual_tol)
        num_missed += partial.is_excluded[column] & (
            not may_exclude(state, column, -state.dual_tol)
        )
    partial.last_reduced_cost[:] = state.reduced_cost[: state.num_cols]
    num_pivots, is_known = counters.iterations - partial.last_iteration, partial.last_iteration >= 0
    if is_known and num_pivots > 0:
        is_risky = PIVOTS_PER_MISS * num_missed > num_pivots
        partial.margin = (
            partial.margin * 1.3 if is_risky else max(0.95 * partial.margin, LEAST_MARGIN)
        )
        move = math.sqrt(squares / max(num_moved, 1) / num_pivots)
        partial.move = move if partial.move == 0.0 else 0.7 * partial.move + 0.3 * move
        partial.interval = max(
            int(
                INTERVAL
                * rebuild_work(state)
                * num_pivots
                / (counters.work - partial.last_work + 1)
            ),
            10,
        )
        partial.threshold = (
            partial.margin * partial.move * math.sqrt(min(partial.interval, 2 * num_pivots))
        )
    partial.last_iteration, partial.last_work = counters.iterations, counters.work
    return is_known and partial.threshold > 0.0


@rare_kernel
def exclude_columns(state: State) -> None:
    """For fresh reduced costs."""
    is_known, partial, count = set_threshold(state), state.partial, 0
    for column in range(state.num_cols):
        count += may_exclude(state, column, partial.threshold)
    is_worthwhile = is_known and count >= LEAST_SHARE * state.num_cols
    for column in range(state.num_cols):
        set_excluded(state, column, is_worthwhile and may_exclude(state, column, partial.threshold))


@inline
def is_interval_over(state: State) -> bool:
    partial = state.partial
    return (
        partial.count > 0 and state.counters.iterations >= partial.last_iteration + partial.interval
    )


@rare_kernel
def would_overshoot(state: State, step: float) -> bool:
    """Tell whether this one step moves a typical reduced cost past the threshold."""
    row, squares, count = state.pivot_row, 0.0, 0
    stride = 1 + row.count // (SAMPLE * (8 if state.is_row_whole else 1))
    for entry in range(0, row.count, stride):
        squares, count = squares + row.value[entry] ** 2, count + (row.value[entry] != 0.0)
    typical = math.sqrt(squares / max(count, 1))
    return step * typical > state.partial.threshold
