"""One variable follows another, `other = ratio * kept + shift`, and hands it its bounds.

That is so for a singleton row, for a duplicate row, and for one column of a doubleton equation.
"""

from ..core.accuracy import allowance
from ..core.lp import INFINITY, Solution
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC
from ..jit import inline, kernel
from ..linalg.sparse import NONE
from .contradictions import refute_move
from .redundant_rows import drop_row
from .workspace import (
    CANCELLED,
    Presolver,
    Step,
    add_exactly,
    set_bounds,
    set_side_by_sign,
    side_of,
)


class MovedBounds(Step):
    kept: int
    other: int
    ratio: float
    row: int  # the equation that links two columns, or NONE
    moved_lower: bool  # the lower bound of `kept` is now the other's
    moved_upper: bool


@kernel
def move_bounds(
    pre: Presolver, kept: int, other: int, ratio: float, shift: float, row: int
) -> None:
    of_lower = add_exactly(pre.lower[other], -shift) / ratio
    ends = of_lower, add_exactly(pre.upper[other], -shift) / ratio
    lower, upper = pre.lower[kept], pre.upper[kept]
    raises, lowers = min(ends) > lower, max(ends) < upper
    if not (raises or lowers):
        return
    lower, upper = max(lower, min(ends)), min(upper, max(ends))
    size = min(abs(lower), abs(upper))
    if lower - upper > allowance(pre.primal_tol, size):
        refute_move(pre, kept, other, ratio, row, 1.0 if raises else -1.0)
    elif upper - lower <= CANCELLED * size and size < INFINITY:
        lower = upper = upper if raises else lower
    step = pre.record(MovedBounds, undo_moved_bounds)
    step.kept, step.other, step.ratio = kept, other, ratio
    step.row, step.moved_lower, step.moved_upper = row, raises, lowers
    set_bounds(pre, kept, lower, upper)


@kernel
def undo_moved_bounds(pre: Presolver, step: MovedBounds, solution: Solution) -> None:
    """`other` is basic. If `kept` sits at a bound that is really the other's, they trade places."""
    kept, status, reduced_cost = step.kept, solution.status, solution.reduced_cost
    at_moved_lower = step.moved_lower and status[kept] == AT_LOWER
    if at_moved_lower or (step.moved_upper and status[kept] == AT_UPPER):
        status[step.other] = side_of((status[kept] == AT_UPPER) == (step.ratio > 0.0))
        reduced_cost[step.other] = reduced_cost[kept] / step.ratio
        if step.row != NONE:
            first = pre.rows.start[step.row]
            value = pre.rows.value[first + (pre.rows.index[first] != kept)]
            reduced_cost[pre.num_cols + step.row] += reduced_cost[kept] / value
            set_side_by_sign(solution, pre.num_cols + step.row)
        status[kept], reduced_cost[kept] = BASIC, 0.0


@inline
def remove_singleton_row(pre: Presolver, row: int) -> None:
    place = pre.rows.start[row]
    move_bounds(pre, pre.rows.index[place], pre.num_cols + row, pre.rows.value[place], 0.0, NONE)
    drop_row(pre, row)
