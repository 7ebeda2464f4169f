"""Columns whose value is known: it moves into the row bounds and the offset."""

from ..core.lp import Solution
from ..core.statuses import FIXED, nonbasic_value
from ..jit import kernel
from .workspace import Presolver, Step, line_product, remove_column, set_side_by_sign


class FixedColumn(Step):
    column: int
    status: int
    value: float


@kernel
def fix_column(pre: Presolver, column: int, status: int) -> None:
    columns, value = pre.columns, nonbasic_value(status, pre.lower[column], pre.upper[column])
    step = pre.record(FixedColumn, undo_fixed_column)
    step.column, step.status, step.value = column, status, value
    remove_column(pre, column)
    if value != 0.0:
        pre.offset += pre.cost[column] * value
        for place in range(columns.start[column], columns.end[column]):
            pre.shift_row(columns.index[place], columns.value[place] * value)


@kernel
def undo_fixed_column(pre: Presolver, step: FixedColumn, solution: Solution) -> None:
    columns, column, duals = pre.columns, step.column, solution.reduced_cost[pre.num_cols :]
    solution.value[column], solution.status[column] = step.value, step.status
    solution.reduced_cost[column] = pre.cost[column] - line_product(columns, column, duals)
    if step.status == FIXED:
        set_side_by_sign(solution, column)
    for place in range(columns.start[column], columns.end[column]):
        solution.value[pre.num_cols + columns.index[place]] += columns.value[place] * step.value
