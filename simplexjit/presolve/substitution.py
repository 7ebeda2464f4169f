"""Eliminating a column with an equation, when the column's bounds are implied or can be moved."""

from ..core.lp import Solution
from ..core.statuses import BASIC
from ..jit import inline, kernel
from ..linalg.selection import largest_magnitude
from ..linalg.sparse import NONE
from .matrix import append, cut, find_entry, twin_place
from .moved_bounds import move_bounds
from .summary import has_summary, is_implied_free
from .workspace import (
    Presolver,
    Step,
    add_entries,
    add_exactly,
    line_product,
    remove_column,
    remove_row,
    set_side_by_sign,
)

SMALLEST_PIVOT = 0.01  # as a share of the largest entry of its row, or of its column
MOST_OVERLAP = 3  # with more products for each entry that may be added, too few will cancel
LONGEST_COUNT = 2000  # fill is counted entry by entry for at most this many products


class Substitution(Step):
    column: int
    row: int
    pivot: float


@kernel
def add_to_entry(pre: Presolver, row: int, column: int, amount: float) -> None:
    rows, columns = pre.rows, pre.columns
    place = find_entry(rows, columns, row, column)
    pre.work += 4 + (min(rows.length(row), columns.length(column)) >> 2)
    if place == NONE:
        append(rows, row, column, amount, columns.length(column))
        append(columns, column, row, amount, rows.length(row) - 1)
        return
    twin = twin_place(rows, columns, place)
    rows.value[place] = columns.value[twin] = add_entries(rows.value[place], amount)
    if rows.value[place] == 0.0:
        cut(rows, columns, row, place)
        cut(columns, rows, column, twin)


@kernel
def subtract_row_from_costs(pre: Presolver, row: int, multiplier: float) -> None:
    """The row is an equation, so this changes the objective only by a constant."""
    rows = pre.rows
    pre.offset += multiplier * pre.lower[pre.num_cols + row]
    for place in range(rows.start[row], rows.end[row]):
        column = rows.index[place]
        pre.cost[column] = add_exactly(pre.cost[column], -multiplier * rows.value[place])
        pre.is_changed[column] = 1
        if pre.columns.length(column) == 1:
            pre.is_stale[pre.columns.index[pre.columns.start[column]]] = 1
    pre.work += rows.length(row)


@kernel
def substitute(pre: Presolver, row: int, column: int, pivot: float) -> None:
    rows, columns, cost = pre.rows, pre.columns, pre.cost[column]
    step = pre.record(Substitution, undo_substitution)
    step.column, step.row, step.pivot = column, row, pivot
    remove_row(pre, row)
    remove_column(pre, column)
    if cost != 0.0:
        subtract_row_from_costs(pre, row, cost / pivot)
        pre.cost[column] = cost
    for entry in range(columns.start[column], columns.end[column]):
        target, multiplier = columns.index[entry], columns.value[entry] / pivot
        pre.shift_row(target, multiplier * pre.lower[pre.num_cols + row])
        for place in range(rows.start[row], rows.end[row]):
            if rows.index[place] != column:
                add_to_entry(pre, target, rows.index[place], -multiplier * rows.value[place])
        pre.touch_row(target)
    for other in rows.index[rows.start[row] : rows.end[row]]:
        pre.touch_column(other)


@kernel
def undo_substitution(pre: Presolver, step: Substitution, solution: Solution) -> None:
    """The column is basic: the equation gives its value, and its zero reduced cost the dual."""
    columns, column, k, value = pre.columns, step.column, pre.num_cols + step.row, solution.value
    value[k], value[column] = pre.lower[k], 0.0
    value[column] = (value[k] - line_product(pre.rows, step.row, value)) / step.pivot
    solution.status[column], solution.reduced_cost[column] = BASIC, 0.0
    duals = solution.reduced_cost[pre.num_cols :]
    duals[step.row] = (pre.cost[column] - line_product(columns, column, duals)) / step.pivot
    set_side_by_sign(solution, k)
    for place in range(columns.start[column], columns.end[column]):
        value[pre.num_cols + columns.index[place]] += columns.value[place] / step.pivot * value[k]


@kernel
def remove_doubleton_equation(pre: Presolver, row: int) -> None:
    """Eliminate the shorter column, unless its entry is too small to divide by."""
    rows, columns = pre.rows, pre.columns
    gone, kept = rows.start[row], rows.start[row] + 1
    if columns.length(rows.index[gone]) > columns.length(rows.index[kept]):
        gone, kept = kept, gone
    if abs(rows.value[gone]) < 0.1 * SMALLEST_PIVOT * abs(rows.value[kept]):
        gone, kept = kept, gone
    column, pivot, rhs = rows.index[gone], rows.value[gone], pre.lower[pre.num_cols + row]
    move_bounds(pre, rows.index[kept], column, -rows.value[kept] / pivot, rhs / pivot, row)
    substitute(pre, row, column, pivot)


@kernel
def has_little_fill(pre: Presolver, row: int, column: int) -> bool:
    rows, columns = pre.rows, pre.columns
    products = (rows.length(row) - 1) * (columns.length(column) - 1)
    allowed = rows.length(row) + columns.length(column) - 1 + pre.fill_limit
    if products <= allowed or products > LONGEST_COUNT:
        return products <= allowed
    for target in columns.index[columns.start[column] : columns.end[column]]:
        if target != row and allowed >= 0:
            pre.work += rows.length(row)
            for other in rows.index[rows.start[row] : rows.end[row]]:
                allowed -= find_entry(rows, columns, target, other) == NONE
    return allowed >= 0


@inline
def is_sound_pivot(pre: Presolver, row: int, column: int, value: float) -> bool:
    bar, columns = abs(value) / SMALLEST_PIVOT, pre.columns
    if largest_magnitude(columns.value[columns.start[column] : columns.end[column]]) <= bar:
        return True
    return has_summary(pre, row) and pre.largest_entry[row] <= bar


@kernel
def try_substitution(pre: Presolver, column: int) -> None:
    """If the column is implied free, eliminate it with its shortest equation."""
    columns, best, shortest = pre.columns, NONE, pre.num_cols + 1
    for place in range(columns.start[column], columns.end[column]):
        row = columns.index[place]
        if pre.is_equation(row) and pre.rows.length(row) < shortest:
            best, shortest = place, pre.rows.length(row)
    length = columns.length(column)
    allowed = shortest + length + pre.fill_limit
    is_too_dense = (shortest - 1) * (length - 1) > MOST_OVERLAP * allowed
    if best == NONE or is_too_dense or not is_implied_free(pre, column):
        return
    row, pivot = columns.index[best], columns.value[best]
    if is_sound_pivot(pre, row, column, pivot) and has_little_fill(pre, row, column):
        substitute(pre, row, column, pivot)
