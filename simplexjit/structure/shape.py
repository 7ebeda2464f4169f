"""The features of a model by which a stage is chosen. They cost one pass over the bounds."""

from ..core.lp import INFINITY, Model
from ..jit import Struct, inline, kernel
from .dualising import has_dual_row


class Shape(Struct):
    num_rows: int
    num_cols: int
    num_entries: int
    longest_column: int
    num_singletons: int
    num_dual_rows: int  # that the dual LP has, less the doubleton equations that presolve removes
    num_attracted: int  # boxed columns whose cost draws them away from zero


@inline
def is_attracted(model: Model, column: int) -> bool:
    cost, lower, upper = model.cost[column], model.lower[column], model.upper[column]
    return upper - lower < INFINITY and cost * (lower if cost > 0.0 else upper) < 0.0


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
        shape.num_attracted += is_attracted(model, column)
