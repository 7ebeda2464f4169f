"""What is implied about a row: the range of its activity, and the range of its dual.

Both come straight from explicit bounds and costs, never from other implied ones, so that no two
reductions can each rest on what the other removes.
"""

import math

from ..core.accuracy import ROUND_OFF
from ..core.lp import INFINITY
from ..jit import inline, kernel
from ..jit.primitives import choose
from ..linalg.sparse import NONE
from .screen import note_signs
from .workspace import CLOSE, Presolver

LONG_ROW = 40  # a longer row is summarised once a round at most, which keeps the time linear
IDLE_MARGIN = 1e-6


@inline
def signed_dual_range(pre: Presolver, row: int) -> tuple[float, float]:
    """A dual can be positive only at a lower bound, and negative only at an upper one."""
    k = pre.num_cols + row
    least = -INFINITY if pre.upper[k] < INFINITY else 0.0
    return least, INFINITY if pre.lower[k] > -INFINITY else 0.0


@inline
def bound_dual(pre: Presolver, row: int, column: int, value: float) -> None:
    """A singleton without an upper bound has c - a y >= 0, and one without a lower c - a y <= 0."""
    rises, falls = pre.upper[column] == INFINITY, pre.lower[column] == -INFINITY
    limit = pre.cost[column] / value
    if (rises if value > 0.0 else falls) and limit < pre.dual_upper[row]:
        pre.dual_upper[row], pre.dual_upper_source[row] = limit, column
    if (falls if value > 0.0 else rises) and limit > pre.dual_lower[row]:
        pre.dual_lower[row], pre.dual_lower_source[row] = limit, column


@kernel
def summarise(pre: Presolver, row: int) -> None:
    rows = pre.rows
    pre.dual_lower[row], pre.dual_upper[row] = signed_dual_range(pre, row)
    pre.dual_lower_source[row] = pre.dual_upper_source[row] = NONE
    least = most = largest = widest = 0.0
    num_least_infinite = num_most_infinite = 0
    for place in range(rows.start[row], rows.end[row]):
        column, value = rows.index[place], rows.value[place]
        at_lower, at_upper = value * pre.lower[column], value * pre.upper[column]
        low, high = min(at_lower, at_upper), max(at_lower, at_upper)
        largest, widest = max(largest, abs(value)), max(widest, high - low)
        least += choose(low > -INFINITY, low, 0.0)
        most += choose(high < INFINITY, high, 0.0)
        num_least_infinite += low == -INFINITY
        num_most_infinite += high == INFINITY
        if pre.columns.length(column) == 1:
            bound_dual(pre, row, column, value)
    pre.least[row], pre.num_least_infinite[row] = least, num_least_infinite
    pre.most[row], pre.num_most_infinite[row] = most, num_most_infinite
    pre.is_stale[row], pre.summary_round[row], pre.largest_entry[row] = 0, pre.round, largest
    note_signs(pre, row, widest)
    pre.work += rows.length(row)


@inline
def has_summary(pre: Presolver, row: int) -> bool:
    """Bring the summary up to date if that is cheap, and tell whether it is."""
    if pre.is_stale[row]:
        if pre.rows.length(row) > LONG_ROW and pre.summary_round[row] == pre.round:
            return False
        summarise(pre, row)
    return True


@inline
def has_rounded(total: float, term: float) -> bool:
    """A sum of moderate integers has not."""
    return not (abs(term) < 1e9 and term == math.floor(term) and total == math.floor(total))


@inline
def without_term(total: float, num_infinite: int, term: float, unknown: float) -> float:
    """Return an activity bound less one of its terms, erring towards `unknown`."""
    if abs(term) == INFINITY:
        return total if num_infinite == 1 else unknown
    margin = math.copysign(ROUND_OFF * abs(term), unknown) if has_rounded(total, term) else 0.0
    return total - term + margin if num_infinite == 0 else unknown


@inline
def is_idle(most: float, upper: float) -> bool:
    """Tell whether a value that is at most `most` stays clear of this limit."""
    return most + IDLE_MARGIN * (1.0 + abs(most)) < upper < INFINITY


@inline
def implied_sides(pre: Presolver, column: int, place: int) -> tuple[bool, bool]:
    """Tell whether this entry's row implies the column's lower bound, and its upper."""
    row, value = pre.columns.index[place], pre.columns.value[place]
    is_known = has_summary(pre, row)
    if not is_known or min(pre.num_most_infinite[row], pre.num_least_infinite[row]) > 1:
        return False, False
    ends = value * pre.lower[column], value * pre.upper[column]
    low, high, slack = min(ends), max(ends), CLOSE * abs(value)
    rest_most = without_term(pre.most[row], pre.num_most_infinite[row], high, INFINITY)
    rest_least = without_term(pre.least[row], pre.num_least_infinite[row], low, -INFINITY)
    holds_low = pre.lower[pre.num_cols + row] - rest_most >= low - slack
    holds_high = pre.upper[pre.num_cols + row] - rest_least <= high + slack
    return (holds_low, holds_high) if value > 0.0 else (holds_high, holds_low)


@kernel
def is_implied_free(pre: Presolver, column: int) -> bool:
    """Tell whether the rows keep the column within its bounds, so that it needs none."""
    lower, upper = pre.lower[column], pre.upper[column]
    needs_lower = lower > -INFINITY and not is_idle(-pre.implied_lower[column], -lower)
    needs_upper = upper < INFINITY and not is_idle(pre.implied_upper[column], upper)
    for place in range(pre.columns.start[column], pre.columns.end[column]):
        if not (needs_lower or needs_upper):
            break
        implies_lower, implies_upper = implied_sides(pre, column, place)
        needs_lower = needs_lower and not implies_lower
        needs_upper = needs_upper and not implies_upper
    return not (needs_lower or needs_upper)
