"""The last stage of a factorisation: dense elimination with partial pivoting.

It looks left: each column is solved with the L that the columns before it have given.
"""

from ..jit import Floats, Ints, inline, kernel
from ..jit.arena import unset_floats
from .alarm import heed
from .elimination import Elimination
from .sparse import NONE, TINY, list_if, make_room
from .triangular import solve_lower

SMALLEST_TAIL = 32  # a smaller one is stored as lines
DENSE_ENTRIES = 6  # cost as much as one entry of a line


@kernel
def catch_up(active: Elimination, position: int) -> None:
    """Apply to a deferred column the pivots that it has missed."""
    factor, columns, x = active.factor, active.columns, active.multiplier
    for place in range(active.active_start(position), columns.end[position]):
        x[columns.index[place]] = columns.value[place]
    columns.end[position] = active.active_start(position)
    for slot in range(active.deferred_at[position], active.num_pivots):
        row, pivot_column = factor.row_of_slot[slot], factor.position_of_slot[slot]
        value, x[row] = x[row], 0.0
        if abs(value) > TINY:
            make_room(columns, position, 1)
            columns.put(position, row, value)
            active.finished[position] += 1
            for place in range(active.active_start(pivot_column), columns.end[pivot_column]):
                x[columns.index[place]] -= value / active.pivot[slot] * columns.value[place]
    active.work += 4 * (active.num_pivots - active.deferred_at[position])


@kernel
def load_column_of_tail(active: Elimination, position: int, rows: Ints, column: Floats) -> None:
    """Move a column's active entries into a dense one. `row_count` has each row's place in that."""
    columns = active.columns
    if active.deferred_at[position] != NONE:
        for local in range(len(rows)):
            column[local], active.multiplier[rows[local]] = active.multiplier[rows[local]], 0.0
        return
    column[:] = 0.0
    for place in range(active.active_start(position), columns.end[position]):
        column[active.row_count[columns.index[place]]] = columns.value[place]
    columns.end[position] = active.active_start(position)


@inline
def swap_rows(active: Elimination, rows: Ints, first: int, second: int) -> None:
    """In the columns up to the one that pivots on `first`."""
    tail, height = active.factor.tail, len(rows)
    rows[first], rows[second] = rows[second], rows[first]
    active.row_count[rows[first]], active.row_count[rows[second]] = first, second
    for start in range(0, (first + 1) * height, height):
        tail[start + first], tail[start + second] = tail[start + second], tail[start + first]


@inline
def largest_from(column: Floats, first: int, floor: float) -> int:
    choice, largest = NONE, floor
    for local in range(first, len(column)):
        if abs(column[local]) > largest:
            choice, largest = local, abs(column[local])
    return choice


@kernel
def store_tail_as_lines(active: Elimination, rows: Ints, positions: Ints, first_slot: int) -> None:
    columns, height = active.columns, len(rows)
    for local in range(len(positions)):
        position, pivot = positions[local], active.pivot[first_slot + local]
        make_room(columns, position, height)
        for entry in range(height):
            value = active.factor.tail[local * height + entry] * pivot
            if abs(value) > TINY:
                columns.put(position, rows[entry], value)


@kernel
def list_remaining_columns(active: Elimination, height: int, has_sparse_pivots: bool) -> Ints:
    """Sparsest first."""
    positions, count = active.column_count, 0
    for length in range(height + 1 if has_sparse_pivots else 0):
        position = active.column_buckets.first[length]
        while position != NONE:
            positions[count], count = position, count + 1
            position = active.column_buckets.next[position]
    for position in active.pending[: active.num_pending]:
        if active.deferred_at[position] != NONE:
            positions[count], count = position, count + 1
    return positions[:count]


@kernel
def eliminate_dense(active: Elimination, has_sparse_pivots: bool) -> None:
    """Pivot on what remains. A dependent column gets no pivot."""
    factor, height, first_slot = active.factor, 0, active.num_pivots
    for row in range(factor.size):
        active.row_count[row] = height
        height = list_if(active.stack, height, row, factor.slot_of_row[row] == NONE)
    rows, rank = active.stack[:height], 0
    positions = list_remaining_columns(active, height, has_sparse_pivots)
    if len(factor.tail) < height * len(positions):
        factor.tail = unset_floats(active.columns.arena, 2 * height * len(positions))
    for position in positions:
        column, before = factor.tail[rank * height : (rank + 1) * height], active.work
        if active.deferred_at[position] != NONE:
            catch_up(active, position)
        load_column_of_tail(active, position, rows, column)
        solve_lower(factor.tail, column, rank)
        best = largest_from(column, rank, active.singular)
        if best != NONE:
            swap_rows(active, rows, rank, best)
            active.pivot[first_slot + rank], inverse_pivot = column[rank], 1.0 / column[rank]
            for local in range(height):
                column[local] *= inverse_pivot
            positions[rank], rank = position, rank + 1
        active.work += 4 * height + rank * (height - rank // 2) // DENSE_ENTRIES
        heed(active.alarm, before, active.work)
    for local in range(rank):
        active.take_pivot(rows[local], positions[local], active.pivot[first_slot + local])
    if rank == height >= SMALLEST_TAIL:
        factor.tail_start = first_slot
    else:
        store_tail_as_lines(active, rows, positions[:rank], first_slot)
