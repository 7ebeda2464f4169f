"""The model while it shrinks, and the record of what was done to it.

Variables keep their original numbers. A removed row or column keeps the entries, bounds and cost
that it had at that moment, so its undo reads them in place.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from ..core.lp import Model, Solution
from ..core.statuses import AT_LOWER, AT_UPPER
from ..jit import Arena, Flags, Floats, Ints, Struct, inline, kernel, new
from ..jit.primitives import address_of
from ..jit.resizing import BY_COLUMN, BY_ROW, BY_VARIABLE
from ..linalg.alarm import Alarm
from .matrix import Side, cut, twin_place

CLOSE = 1e-10  # numbers this near, relative to their size, differ only by round-off
CANCELLED = 1e-13  # a sum this small beside its terms is zero
CANCELLED_ENTRY = 1e-9


class Step(Struct):
    """The head of a reduction's record. Each reduction adds the fields that its undo needs."""

    undo: Callable[[int, int, int], None]  # of the presolver, the step and the solution
    previous: int  # the address of the step before, or 0


S = TypeVar("S", bound=Step)


class Presolver(Struct):
    arena: Arena  # for what the undoing reads: the steps, the entries, the costs and the bounds
    scratch: Arena  # for the other arrays
    original: Model
    num_rows: int
    num_cols: int
    rows: Side
    columns: Side
    cost: Floats
    offset: float
    lower: Floats  # of all variables
    upper: Floats
    is_removed: Flags = BY_VARIABLE
    primal_tol: float
    dual_tol: float

    # What to look at: the queue holds lines so short that a reduction is certain.
    queue: Ints = BY_VARIABLE
    queue_length: int
    is_queued: Flags = BY_VARIABLE
    is_changed: Flags = BY_VARIABLE  # since the last round looked at it
    round: int
    work: int
    work_limit: int
    alarm: Alarm
    work_at_last_look: int
    fill_limit: int
    moved: Ints = BY_COLUMN  # columns with new bounds, whose rows have not yet been told
    num_moved: int
    has_moved: Flags = BY_COLUMN
    implied_lower: Floats = BY_COLUMN  # see `propagation.py`
    implied_upper: Floats = BY_COLUMN
    has_implied_bounds: bool
    is_due: Flags = BY_ROW
    dense: Floats = BY_VARIABLE  # zero between uses

    # For each row, what its columns' bounds and costs imply; see `summary.py`.
    is_stale: Flags = BY_ROW
    summary_round: Ints = BY_ROW
    signs: Flags = 2 * BY_ROW  # see `screen.py`
    largest_entry: Floats = BY_ROW
    least: Floats = BY_ROW
    most: Floats = BY_ROW
    num_least_infinite: Ints = BY_ROW
    num_most_infinite: Ints = BY_ROW
    dual_lower: Floats = BY_ROW
    dual_upper: Floats = BY_ROW
    dual_lower_source: Ints = BY_ROW
    dual_upper_source: Ints = BY_ROW

    last_step: int
    num_removed: int
    cutoff: int  # the variable of a dropped row that limits the objective, or 0
    cutoff_ratio: float  # of the costs to its entries
    has_ray: bool  # a column gains without limit. It stays, for the loops to prove that.
    proof: Solution  # of a contradiction, once there is one; see `contradictions.py`
    proof_step: int  # the last step before that
    reduced: Model
    original_variable: Ints  # of each variable of the reduced model

    @inline
    def record(self, fields: type[S], undo: Any) -> S:
        step = new(self.arena, fields)
        step.undo, step.previous, self.last_step = undo, self.last_step, address_of(step)
        return step

    @inline
    def is_equation(self, row: int) -> bool:
        return self.lower[self.num_cols + row] == self.upper[self.num_cols + row]

    @inline
    def enqueue(self, variable: int) -> None:
        if not self.is_queued[variable]:
            self.is_queued[variable] = 1
            self.queue[self.queue_length] = variable
            self.queue_length += 1

    @inline
    def touch_row(self, row: int) -> None:
        self.is_stale[row] = self.is_changed[self.num_cols + row] = 1
        if self.rows.length(row) <= 2:
            self.enqueue(self.num_cols + row)

    @inline
    def touch_column(self, column: int) -> None:
        self.is_changed[column] = 1
        if self.columns.length(column) == 0 or self.lower[column] == self.upper[column]:
            self.enqueue(column)

    @inline
    def shift_row(self, row: int, amount: float) -> None:
        """Move a constant term of a row into its bounds."""
        k = self.num_cols + row
        self.lower[k] = add_exactly(self.lower[k], -amount)
        self.upper[k] = add_exactly(self.upper[k], -amount)


@inline
def add_exactly(total: float, term: float) -> float:
    """Add, and let a cancellation give zero and not round-off."""
    return total + term if abs(total + term) > CANCELLED * abs(term) else 0.0


@inline
def add_entries(total: float, term: float) -> float:
    """Scaling would make a pivot of the data's own error, which the loops would never take."""
    return total + term if abs(total + term) > CANCELLED_ENTRY * abs(term) else 0.0


@kernel
def set_bounds(pre: Presolver, variable: int, lower: float, upper: float) -> None:
    pre.lower[variable], pre.upper[variable] = lower, upper
    if variable >= pre.num_cols:
        pre.touch_row(variable - pre.num_cols)
        return
    pre.touch_column(variable)
    if not pre.has_moved[variable]:
        pre.has_moved[variable], pre.moved[pre.num_moved] = 1, variable
        pre.num_moved += 1


@kernel
def tell_rows_of_new_bounds(pre: Presolver) -> None:
    """This waits until a summary is needed, since a long column's bounds may move many times."""
    columns = pre.columns
    for column in pre.moved[: pre.num_moved]:
        pre.has_moved[column] = 0
        for row in columns.index[columns.start[column] : columns.end[column]]:
            pre.is_stale[row] = pre.is_changed[pre.num_cols + row] = 1
        pre.work += columns.length(column)
    pre.num_moved = 0


@kernel
def remove_row(pre: Presolver, row: int) -> None:
    rows, columns = pre.rows, pre.columns
    pre.is_removed[pre.num_cols + row] = 1
    pre.num_removed += 1
    for place in range(rows.start[row], rows.end[row]):
        column = rows.index[place]
        cut(columns, rows, column, twin_place(rows, columns, place))
        pre.touch_column(column)
        if columns.length(column) == 1:  # and so may bound the dual of its row
            other = columns.index[columns.start[column]]
            pre.is_stale[other] = pre.is_changed[pre.num_cols + other] = 1


@kernel
def remove_column(pre: Presolver, column: int) -> None:
    rows, columns = pre.rows, pre.columns
    pre.is_removed[column] = 1
    pre.num_removed += 1
    for place in range(columns.start[column], columns.end[column]):
        cut(rows, columns, columns.index[place], twin_place(columns, rows, place))
        pre.touch_row(columns.index[place])


@inline
def line_product(side: Side, line: int, dense: Floats) -> float:
    total = 0.0
    for place in range(side.start[line], side.end[line]):
        total += side.value[place] * dense[side.index[place]]
    return total


@inline
def side_of(is_upper: bool) -> int:
    return AT_UPPER if is_upper else AT_LOWER


@inline
def set_side_by_sign(solution: Solution, variable: int) -> None:
    """While steps are undone, a fixed variable is on the side that its reduced cost allows."""
    solution.status[variable] = side_of(solution.reduced_cost[variable] < 0.0)
