"""The features of a model by which a stage is chosen."""

from ..core.lp import INFINITY, Model
from ..jit import Struct, inline, kernel
from .dualising import has_dual_row

ARC_SHARE = 0.9  # of the columns, in a network with side constraints


class Shape(Struct):
    num_rows: int
    num_cols: int
    num_entries: int
    longest_column: int
    num_singletons: int
    num_equations: int
    num_arcs: int  # columns with two entries in the equations, in whatever units; 0 if they are few
    num_dual_rows: int  # that the dual LP has, less the doubleton equations that presolve removes
    num_boxed: int
    num_attracted: int  # boxed columns whose cost does not hold them at zero


@inline
def is_attracted(model: Model, column: int) -> bool:
    cost, lower, upper = model.cost[column], model.lower[column], model.upper[column]
    cheaper = lower if cost > 0.0 else upper
    return upper - lower < INFINITY and (cost == 0.0 or cost * cheaper < 0.0)


@kernel
def count_arcs(model: Model) -> int:
    matrix, n, num_others = model.columns, model.num_cols, 0
    for column in range(n):
        count = 0
        for row in matrix.index[matrix.start[column] : matrix.start[column + 1]]:
            count += model.lower[n + row] == model.upper[n + row]
        num_others += count != 2
        if num_others > (1.0 - ARC_SHARE) * n:
            return 0
    return n - num_others


@kernel
def measure_shape(model: Model, shape: Shape) -> None:
    start = model.columns.start
    shape.num_rows, shape.num_cols = model.num_rows, model.num_cols
    shape.num_entries = start[model.num_cols]
    for column in range(model.num_cols):
        length = start[column + 1] - start[column]
        is_free = model.lower[column] == -INFINITY and model.upper[column] == INFINITY
        shape.longest_column = max(shape.longest_column, length)
        shape.num_singletons += length == 1
        shape.num_dual_rows += has_dual_row(model, column) and not (is_free and length == 2)
        shape.num_boxed += model.upper[column] - model.lower[column] < INFINITY
        shape.num_attracted += is_attracted(model, column)
    for k in range(model.num_cols, len(model.lower)):
        shape.num_equations += model.lower[k] == model.upper[k]
    shape.num_arcs = count_arcs(model) if shape.longest_column > 2 else 0
