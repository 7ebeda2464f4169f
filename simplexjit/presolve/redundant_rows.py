"""Rows that the column bounds decide: they always hold, or hold only at one corner."""

from ..core.accuracy import CLEAR, allowance
from ..core.lp import INFINITY, Solution
from ..core.statuses import BASIC
from ..jit import inline, kernel
from ..linalg.sparse import NONE
from .contradictions import refute_row
from .fixed_columns import fix_column
from .summary import summarise
from .workspace import CLOSE, Presolver, Step, line_product, remove_row, set_bounds, side_of

SHORTEST_CUTOFF = 10  # entries; a shorter row is of more use to the other reductions


class DroppedRow(Step):
    row: int


class ForcingRow(Step):
    row: int
    at_upper: bool


@kernel
def drop_row(pre: Presolver, row: int) -> None:
    pre.record(DroppedRow, undo_dropped_row).row = row
    remove_row(pre, row)


@kernel
def undo_dropped_row(pre: Presolver, step: DroppedRow, solution: Solution) -> None:
    k = pre.num_cols + step.row
    solution.value[k] = line_product(pre.rows, step.row, solution.value)
    solution.status[k], solution.reduced_cost[k] = BASIC, 0.0


@kernel
def drop_objective_cutoffs(pre: Presolver) -> None:
    """A row that only keeps the objective below a limit holds at the optimum, if anywhere.

    If it does not, the optimal duals, with -ratio for this row, are a Farkas vector.
    """
    rows, cost, num_costs = pre.rows, pre.cost[: pre.num_cols], 0
    for own in cost:
        num_costs += own != 0.0
    for row in range(pre.num_rows):
        if rows.length(row) == num_costs >= SHORTEST_CUTOFF:
            first, k, count = rows.start[row], pre.num_cols + row, 0
            ratio = cost[rows.index[first]] / rows.value[first]
            for place in range(first, rows.end[row]):
                own = cost[rows.index[place]]
                count += abs(own - ratio * rows.value[place]) < CLEAR * abs(own)
            other_side = pre.lower[k] if ratio > 0.0 else pre.upper[k]
            if count == num_costs and abs(other_side) == INFINITY:
                pre.cutoff, pre.cutoff_ratio = k, ratio
                drop_row(pre, row)


@inline
def force_row(pre: Presolver, row: int, at_upper: bool) -> None:
    """The least activity is the upper bound, or the greatest the lower: every column is decided."""
    rows = pre.rows
    step = pre.record(ForcingRow, undo_forcing_row)
    step.row, step.at_upper = row, at_upper
    drop_row(pre, row)
    for place in range(rows.start[row], rows.end[row]):
        fix_column(pre, rows.index[place], side_of((rows.value[place] < 0.0) == at_upper))


@kernel
def undo_forcing_row(pre: Presolver, step: ForcingRow, solution: Solution) -> None:
    """Give the row the smallest dual that mends the signs of all its columns' reduced costs."""
    rows, row, reduced_cost = pre.rows, step.row, solution.reduced_cost
    dual, entering, sign = 0.0, NONE, -1.0 if step.at_upper else 1.0
    for place in range(rows.start[row], rows.end[row]):
        needed = reduced_cost[rows.index[place]] / rows.value[place]
        if sign * (needed - dual) > 0.0:
            dual, entering = needed, rows.index[place]
    if entering != NONE:
        for place in range(rows.start[row], rows.end[row]):
            reduced_cost[rows.index[place]] -= dual * rows.value[place]
        solution.status[entering], reduced_cost[entering] = BASIC, 0.0
        k = pre.num_cols + row
        solution.status[k], reduced_cost[k] = side_of(step.at_upper), dual


@kernel
def examine_row(pre: Presolver, row: int) -> None:
    """Compare a row's bounds with the range of its activity."""
    if pre.is_stale[row]:
        summarise(pre, row)
    k = pre.num_cols + row
    lower, upper = pre.lower[k], pre.upper[k]
    least = pre.least[row] if pre.num_least_infinite[row] == 0 else -INFINITY
    most = pre.most[row] if pre.num_most_infinite[row] == 0 else INFINITY
    is_above = least - upper > allowance(pre.primal_tol, abs(upper))
    if is_above or lower - most > allowance(pre.primal_tol, abs(lower)):
        refute_row(pre, row, -1.0 if is_above else 1.0)
    elif pre.rows.length(row) == 0:
        drop_row(pre, row)
    else:
        # Round-off is forgiven only where it is small beside the range.
        slack = CLOSE * min(most - least, 1.0)
        is_lower_idle, is_upper_idle = least >= lower - slack, most <= upper + slack
        if is_lower_idle and is_upper_idle:
            drop_row(pre, row)
        elif least >= upper - slack or most <= lower + slack:
            force_row(pre, row, least >= upper - slack)
        elif (is_lower_idle and lower > -INFINITY) or (is_upper_idle and upper < INFINITY):
            lower, upper = (-INFINITY, upper) if is_lower_idle else (lower, INFINITY)
            set_bounds(pre, k, lower, upper)
