"""Bounds that the rows imply through one another, and the limits that those show to be idle.

A limit that no feasible point reaches can go, and so can all such limits at once: the feasible set
is convex, so it would have to grow through one of them. The implied bounds are never imposed, and
so need no undo.
"""

from ..core.lp import INFINITY
from ..jit import inline, kernel
from ..jit.primitives import choose
from .redundant_rows import drop_row
from .summary import is_idle, without_term
from .workspace import Presolver

MAX_SWEEPS = 40
WORK_PER_ENTRY = 8
LARGEST = 1e9  # of a bound worth finding; sums of larger ones would drown the rest
NOTABLE = 0.1  # of a bound: a smaller gain is not passed on


@inline
def term_range(pre: Presolver, place: int) -> tuple[float, float]:
    column, value = pre.rows.index[place], pre.rows.value[place]
    ends = value * pre.implied_lower[column], value * pre.implied_upper[column]
    return min(ends), max(ends)


@inline
def wake_rows(pre: Presolver, column: int) -> None:
    columns = pre.columns
    for row in columns.index[columns.start[column] : columns.end[column]]:
        pre.is_due[row] = 1
    pre.work += columns.length(column)


@inline
def narrow(pre: Presolver, column: int, lower: float, upper: float) -> None:
    raises = lower - NOTABLE * abs(lower) > pre.implied_lower[column] and abs(lower) < LARGEST
    lowers = upper + NOTABLE * abs(upper) < pre.implied_upper[column] and abs(upper) < LARGEST
    if raises:
        pre.implied_lower[column] = min(lower, pre.implied_upper[column])
    if lowers:
        pre.implied_upper[column] = max(upper, pre.implied_lower[column])
    if raises or lowers:
        wake_rows(pre, column)
        is_upper_idle = is_idle(pre.implied_upper[column], pre.upper[column])
        if is_upper_idle or is_idle(-pre.implied_lower[column], -pre.lower[column]):
            pre.touch_column(column)


@kernel
def propagate_row(pre: Presolver, row: int) -> None:
    """a_j x_j lies between the row's bounds, less the range of its other terms."""
    rows, k = pre.rows, pre.num_cols + row
    least = most = 0.0
    num_least_infinite = num_most_infinite = 0
    for place in range(rows.start[row], rows.end[row]):
        low, high = term_range(pre, place)
        least += choose(low > -INFINITY, low, 0.0)
        most += choose(high < INFINITY, high, 0.0)
        num_least_infinite += low == -INFINITY
        num_most_infinite += high == INFINITY
    pre.work += rows.length(row)
    lower, upper = pre.lower[k], pre.upper[k]
    is_lower_idle = lower == -INFINITY or (num_least_infinite == 0 and is_idle(-least, -lower))
    is_upper_idle = upper == INFINITY or (num_most_infinite == 0 and is_idle(most, upper))
    if is_lower_idle and is_upper_idle:
        drop_row(pre, row)
    elif (num_least_infinite < 2 and not is_upper_idle) or (
        num_most_infinite < 2 and not is_lower_idle
    ):
        for place in range(rows.start[row], rows.end[row]):
            low, high = term_range(pre, place)
            floor = lower - without_term(most, num_most_infinite, high, INFINITY)
            ceiling = upper - without_term(least, num_least_infinite, low, -INFINITY)
            if floor > low or ceiling < high:
                ends = floor / rows.value[place], ceiling / rows.value[place]
                narrow(pre, rows.index[place], min(ends), max(ends))


@kernel
def propagate_bounds(pre: Presolver) -> None:
    """Sweep down and up the rows, within a budget."""
    n, m = pre.num_cols, pre.num_rows
    pre.implied_lower[:], pre.implied_upper[:], pre.is_due[:] = pre.lower[:n], pre.upper[:n], 1
    pre.has_implied_bounds = True
    limit = pre.work + WORK_PER_ENTRY * pre.original.columns.start[n]
    for sweep in range(MAX_SWEEPS):
        before = pre.work
        for step in range(m):
            row = m - 1 - step if sweep & 1 else step
            if pre.is_due[row] and not pre.is_removed[n + row]:
                propagate_row(pre, row)
                pre.is_due[row] = 0
        if pre.work == before or pre.work > limit:
            break
