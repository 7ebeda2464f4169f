"""The last stage of a factorisation: dense elimination with partial pivoting."""

from ..jit import Floats, Ints, inline, kernel
from ..jit.arena import unset_floats
from .elimination import Elimination
from .sparse import NONE, TINY, list_if, make_room


@inline
def subtract_multiple(target: Floats, multiplier: float, source: Floats) -> None:
    for index in range(len(target)):
        target[index] -= multiplier * source[index]


@kernel
def load_dense(active: Elimination, rows: Ints, positions: Ints) -> None:
    """Copy the active entries into `active.dense`, a column after another."""
    size, columns, local_row = len(rows), active.columns, active.row_count
    if len(active.dense) < size * size:
        active.dense = unset_floats(columns.arena, 2 * size * size)
    active.dense[: size * size] = 0.0
    for local in range(size):
        local_row[rows[local]] = local
    for local in range(size):
        position = positions[local]
        for place in range(active.active_start(position), columns.end[position]):
            active.dense[local * size + local_row[columns.index[place]]] = columns.value[place]
        columns.end[position] = active.active_start(position)


@kernel
def eliminate_dense(active: Elimination) -> None:
    """Pivot on what remains, sparsest column first. A dependent column gets no pivot."""
    factor, columns = active.factor, active.columns
    size = 0
    for row in range(factor.size):
        size = list_if(active.stack, size, row, factor.slot_of_row[row] == NONE)
    rows, positions, listed = active.stack[:size], active.column_count[:size], 0
    for count in range(size + 1):
        position = active.column_buckets.first[count]
        while position != NONE:
            positions[listed] = position
            listed += 1
            position = active.column_buckets.next[position]
    load_dense(active, rows, positions)

    dense, rank = active.dense, 0
    for local in range(size):
        column = dense[local * size : (local + 1) * size]
        best, largest = NONE, active.singular
        for candidate in range(rank, size):
            if abs(column[candidate]) > largest:
                best, largest = candidate, abs(column[candidate])
        if best == NONE:
            continue
        rows[rank], rows[best] = rows[best], rows[rank]
        column[rank], column[best] = column[best], column[rank]
        inverse_pivot = 1.0 / column[rank]
        for later in range(local + 1, size):
            other = dense[later * size : (later + 1) * size]
            other[rank], other[best] = other[best], other[rank]
            if abs(other[rank]) > TINY:
                multiplier = other[rank] * inverse_pivot
                subtract_multiple(other[rank + 1 :], multiplier, column[rank + 1 :])
                active.work += 6 + ((size - rank) >> 3)

        position = positions[local]
        active.take_pivot(rows[rank], position, column[rank])
        make_room(columns, position, size)
        for entry in range(size):
            if abs(column[entry]) > TINY:
                columns.put(position, rows[entry], column[entry])
        rank += 1
    active.work += 4 * size * size
