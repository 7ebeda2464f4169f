"""A column t that bounds an absolute value by two rows, t >= a·x - b and t >= b' - a·x.

Their sum gives t >= (b' - b) / 2, so t seldom needs a bound of its own. Without one, its row in the
dual is a doubleton equation. Dropping a bound needs no undo.
"""

from ..core.lp import INFINITY
from ..jit import inline, kernel
from .workspace import Presolver, set_bounds


@inline
def floor_of(pre: Presolver, place: int) -> float:
    """Return b in t + (the other terms) >= b, if the row has no other side. Else -inf."""
    k, value = pre.num_cols + pre.columns.index[place], pre.columns.value[place]
    ends = pre.lower[k] / value, pre.upper[k] / value
    return min(ends) if max(ends) == INFINITY else -INFINITY


@kernel
def free_absolute_value(pre: Presolver, column: int) -> None:
    """For a column with two entries, a positive cost, and only a lower bound."""
    rows, columns, place, dense = pre.rows, pre.columns, pre.columns.start[column], pre.dense
    first, second = columns.index[place], columns.index[place + 1]
    implied = 0.5 * (floor_of(pre, place) + floor_of(pre, place + 1))
    if rows.length(first) != rows.length(second) or implied < pre.lower[column]:
        return
    for entry in range(rows.start[first], rows.end[first]):
        dense[rows.index[entry]] = rows.value[entry] / columns.value[place]
    dense[column], cancels = -1.0, True
    for entry in range(rows.start[second], rows.end[second]):
        cancels &= dense[rows.index[entry]] == -rows.value[entry] / columns.value[place + 1]
    for other in rows.index[rows.start[first] : rows.end[first]]:
        dense[other] = 0.0
    pre.work += 3 * rows.length(first)
    if cancels:
        set_bounds(pre, column, -INFINITY, INFINITY)
