"""What the range of a column's reduced cost says about where it, or one of its rows, must be."""

from ..core.lp import INFINITY, Solution
from ..core.statuses import BASIC, nonbasic_status, nonbasic_value
from ..jit import inline, kernel
from ..linalg.sparse import NONE
from .fixed_columns import fix_column
from .redundant_rows import drop_row
from .summary import has_summary, implied_sides, is_implied_free, signed_dual_range
from .workspace import (
    CANCELLED,
    Presolver,
    Step,
    remove_column,
    set_bounds,
    side_of,
    tell_rows_of_new_bounds,
)


class ForcingColumn(Step):
    column: int
    side: float  # +1 if it can rise for ever, -1 if it can fall


class TightRow(Step):
    auxiliary: int
    status: int


@inline
def dual_limit(pre: Presolver, row: int, column: int, is_upper: bool) -> float:
    """Return a bound on a row's dual that does not rest on this column."""
    if has_summary(pre, row):
        source = pre.dual_upper_source[row] if is_upper else pre.dual_lower_source[row]
        if source != column:
            return pre.dual_upper[row] if is_upper else pre.dual_lower[row]
    least, most = signed_dual_range(pre, row)
    return most if is_upper else least


@inline
def is_unlocked(pre: Presolver, column: int, side: float) -> bool:
    columns = pre.columns
    for place in range(columns.start[column], columns.end[column]):
        k = pre.num_cols + columns.index[place]
        if abs(pre.upper[k] if side * columns.value[place] > 0.0 else pre.lower[k]) < INFINITY:
            return False
    return True


@inline
def force_column(pre: Presolver, column: int, side: float) -> None:
    """The column can move for ever at no cost, and so satisfy all its rows."""
    step = pre.record(ForcingColumn, undo_forcing_column)
    step.column, step.side = column, side
    remove_column(pre, column)
    for row in pre.columns.index[pre.columns.start[column] : pre.columns.end[column]]:
        drop_row(pre, row)


@kernel
def undo_forcing_column(pre: Presolver, step: ForcingColumn, solution: Solution) -> None:
    """Move the column just as far as its most demanding row needs."""
    columns, column, side, value = pre.columns, step.column, step.side, solution.value
    x, tight, at_upper = pre.lower[column] if side > 0.0 else pre.upper[column], NONE, False
    for place in range(columns.start[column], columns.end[column]):
        k, falls = pre.num_cols + columns.index[place], side * columns.value[place] < 0.0
        needed = ((pre.upper[k] if falls else pre.lower[k]) - value[k]) / columns.value[place]
        if side * needed > side * x:
            x, tight, at_upper = needed, k, falls
    if tight == NONE:
        solution.status[column] = nonbasic_status(pre.lower[column], pre.upper[column], False)
        x = nonbasic_value(solution.status[column], pre.lower[column], pre.upper[column])
    else:
        solution.status[column], solution.status[tight] = BASIC, side_of(at_upper)
    value[column], solution.reduced_cost[column] = x, 0.0
    for place in range(columns.start[column], columns.end[column]):
        value[pre.num_cols + columns.index[place]] += columns.value[place] * x


@inline
def tighten_row(pre: Presolver, row: int, at_upper: bool) -> None:
    """This row alone stops a column that gains by moving, so it holds with equality."""
    k = pre.num_cols + row
    step = pre.record(TightRow, undo_tight_row)
    step.auxiliary, step.status = k, side_of(at_upper)
    bound = pre.upper[k] if at_upper else pre.lower[k]
    set_bounds(pre, k, bound, bound)


@kernel
def undo_tight_row(pre: Presolver, step: TightRow, solution: Solution) -> None:
    if solution.status[step.auxiliary] != BASIC:
        solution.status[step.auxiliary] = step.status


@kernel
def drop_implied_bound(pre: Presolver, column: int, place: int, side: float) -> bool:
    """If this entry's row stops the column no later than its bound does, the bound can go."""
    implies_lower, implies_upper = implied_sides(pre, column, place)
    if not (implies_upper if side > 0.0 else implies_lower):
        return False
    lower, upper = pre.lower[column], pre.upper[column]
    set_bounds(pre, column, lower if side > 0.0 else -INFINITY, INFINITY if side > 0.0 else upper)
    tell_rows_of_new_bounds(pre)
    return True


@kernel
def try_to_push(pre: Presolver, column: int, side: float) -> None:
    """See whether moving the column up (side 1) or down (side -1) can never be a loss."""
    columns, blocker = pre.columns, NONE
    bound = pre.upper[column] if side > 0.0 else pre.lower[column]
    gain, size = -side * pre.cost[column], abs(pre.cost[column])  # the least, over all duals
    for place in range(columns.start[column], columns.end[column]):
        value = side * columns.value[place]
        term = value * dual_limit(pre, columns.index[place], column, value < 0.0)
        if term > -INFINITY:
            gain, size = gain + term, size + abs(term)
        elif blocker != NONE or (abs(bound) < INFINITY and pre.is_equation(columns.index[place])):
            return
        else:
            blocker = place
    if gain < -CANCELLED * size:
        return
    is_strict = gain > pre.dual_tol * max(size, 1.0)
    if blocker != NONE:
        row = columns.index[blocker]
        is_bounded = abs(bound) < INFINITY
        if is_bounded and not (is_strict and drop_implied_bound(pre, column, blocker, side)):
            return
        is_useful = is_strict or pre.rows.length(row) == 2 or is_implied_free(pre, column)
        if is_useful and not pre.is_equation(row):
            tighten_row(pre, row, side * columns.value[blocker] > 0.0)
    elif abs(bound) < INFINITY:
        fix_column(pre, column, side_of(side > 0.0))
    elif is_strict:
        pre.has_ray = True
    elif size == 0.0 and is_unlocked(pre, column, side):
        force_column(pre, column, side)
