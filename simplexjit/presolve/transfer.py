"""From the original model into the presolver, and from there into the reduced model."""

from ..core.lp import INFINITY, Model, new_model
from ..jit import Arena, inline, kernel, new
from ..jit.arena import unset_floats, unset_ints
from ..jit.resizing import size_arrays
from .matrix import new_side
from .workspace import Presolver


@inline
def load_entries(pre: Presolver, model: Model) -> None:
    source, num_entries = model.columns, model.columns.start[model.num_cols]
    room = min(3 * num_entries + 100, 2**31 - 1)  # unwritten pages are free, and growing copies
    rows = pre.rows = new_side(pre.arena, pre.num_rows, room)
    columns = pre.columns = new_side(pre.arena, pre.num_cols, room)
    for row in source.index[:num_entries]:
        rows.limit[row] += 1
    for row in range(pre.num_rows):
        rows.begin(row, rows.limit[row])
    columns.start[:] = source.start[: pre.num_cols]
    columns.end[:] = source.start[1 : pre.num_cols + 1]
    columns.limit[:], columns.used = columns.end, num_entries
    columns.index[:num_entries] = source.index[:num_entries]
    columns.value[:num_entries] = source.value[:num_entries]
    for column in range(pre.num_cols):
        for place in range(source.start[column], source.start[column + 1]):
            row = source.index[place]
            columns.twin[place] = rows.length(row)
            rows.twin[rows.end[row]] = place - source.start[column]
            rows.put(row, column, source.value[place])


@kernel
def new_presolver(arena: Arena, scratch: Arena, model: Model) -> Presolver:
    pre, size = new(arena, Presolver), model.num_rows + model.num_cols
    pre.arena, pre.scratch = arena, scratch
    pre.original, pre.num_rows, pre.num_cols = model, model.num_rows, model.num_cols
    load_entries(pre, model)
    pre.cost, pre.offset = unset_floats(arena, model.num_cols), model.offset
    pre.lower, pre.upper = unset_floats(arena, size), unset_floats(arena, size)
    pre.cost[:], pre.lower[:], pre.upper[:] = model.cost, model.lower, model.upper
    size_arrays(scratch, pre, model.num_rows, model.num_cols)
    pre.implied_lower[:], pre.implied_upper[:] = -INFINITY, INFINITY
    return pre


@kernel
def build_reduced(pre: Presolver) -> None:
    """Filling the columns from the rows leaves them sorted."""
    arena, rows, size = pre.arena, pre.rows, pre.num_cols + pre.num_rows - pre.num_removed
    pre.original_variable, end = unset_ints(arena, size), pre.moved
    num_rows = num_cols = num_entries = 0
    for k in range(pre.num_cols + pre.num_rows):
        if not pre.is_removed[k]:
            pre.original_variable[num_cols + num_rows] = k
            num_cols, num_rows = num_cols + (k < pre.num_cols), num_rows + (k >= pre.num_cols)
            if k < pre.num_cols:
                end[k], num_entries = num_entries, num_entries + pre.columns.length(k)

    model = pre.reduced = new_model(arena, num_rows, num_cols, num_entries)
    model.offset, model.maximize, matrix = pre.offset, pre.original.maximize, model.columns
    model.original_variable, model.original_cols = pre.original_variable, pre.num_cols
    for small in range(size):
        k = pre.original_variable[small]
        model.lower[small], model.upper[small] = pre.lower[k], pre.upper[k]
        if small < num_cols:
            model.cost[small] = pre.cost[k]
            matrix.start[small + 1] = end[k] + pre.columns.length(k)
            continue
        for place in range(rows.start[k - pre.num_cols], rows.end[k - pre.num_cols]):
            column = rows.index[place]
            matrix.index[end[column]] = small - num_cols
            matrix.value[end[column]] = rows.value[place]
            end[column] += 1
