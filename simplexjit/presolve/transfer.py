"""From the original model into the presolver, and from there into the reduced model."""

from ..core.lp import INFINITY, Model, new_model
from ..jit import Arena, flags, floats, inline, ints, kernel, new, words
from ..jit.arena import unset_floats, unset_ints
from .matrix import new_side
from .workspace import NUM_REDUCTIONS, Presolver


@inline
def load_entries(pre: Presolver, model: Model) -> None:
    source, num_entries = model.columns, model.columns.start[model.num_cols]
    rows = pre.rows = new_side(pre.arena, pre.num_rows, 2 * num_entries + 100)
    columns = pre.columns = new_side(pre.arena, pre.num_cols, 2 * num_entries + 100)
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
def new_presolver(arena: Arena, model: Model) -> Presolver:
    pre = new(arena, Presolver)
    num_rows, size = model.num_rows, model.num_rows + model.num_cols
    pre.arena, pre.original, pre.num_rows, pre.num_cols = arena, model, num_rows, model.num_cols
    load_entries(pre, model)
    pre.cost, pre.offset = unset_floats(arena, model.num_cols), model.offset
    pre.lower, pre.upper = unset_floats(arena, size), unset_floats(arena, size)
    pre.cost[:], pre.lower[:], pre.upper[:] = model.cost, model.lower, model.upper
    pre.is_removed, pre.counts = flags(arena, size), words(arena, NUM_REDUCTIONS)
    pre.queue, pre.is_queued = unset_ints(arena, size), flags(arena, size)
    pre.is_changed, pre.is_stale = flags(arena, size), flags(arena, num_rows)
    pre.moved, pre.has_moved = unset_ints(arena, model.num_cols), flags(arena, model.num_cols)
    pre.dense, pre.largest_entry = (
        floats(arena, max(num_rows, model.num_cols)),
        floats(arena, num_rows),
    )
    pre.implied_lower, pre.implied_upper = (
        unset_floats(arena, model.num_cols),
        unset_floats(arena, model.num_cols),
    )
    pre.implied_lower[:], pre.implied_upper[:], pre.is_due = (
        -INFINITY,
        INFINITY,
        flags(arena, num_rows),
    )
    pre.summary_round = ints(arena, num_rows)
    pre.least, pre.most = floats(arena, num_rows), floats(arena, num_rows)
    pre.num_least_infinite, pre.num_most_infinite = ints(arena, num_rows), ints(arena, num_rows)
    pre.dual_lower, pre.dual_upper = floats(arena, num_rows), floats(arena, num_rows)
    pre.dual_lower_source, pre.dual_upper_source = ints(arena, num_rows), ints(arena, num_rows)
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
    for small in range(size):
        k = pre.original_variable[small]
        model.lower[small], model.upper[small] = pre.lower[k], pre.upper[k]
        if small < num_cols:
            model.cost[small] = pre.cost[k]
            matrix.start[small + 1] = end[k] + pre.columns.length(k)
            continue
        for place in range(rows.start[k - pre.num_cols], rows.end[k - pre.num_cols]):
            column = rows.index[place]
            matrix.index[end[column]], matrix.value[end[column]] = (
                small - num_cols,
                rows.value[place],
            )
            end[column] += 1
