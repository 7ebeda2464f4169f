"""Factorising a basis: singletons, then Markowitz pivots, then a dense tail."""

from ..jit import Floats, Ints, inline, kernel
from .bits import set_bit, set_bit_if
from .dense import DENSE_ENTRIES, eliminate_dense
from .elimination import Elimination
from .factor import Factor, Triangle
from .markowitz import eliminate_while_sparse, load_nucleus
from .singletons import index_rows, peel_column_singletons, peel_row_singletons, take_unit_columns
from .sparse import NONE, Matrix, reserve

SPARE = 2  # room that each line keeps for the entries of updates
ROW_WORK = 25  # what a factorisation spends on each row, in entries of a solve
ENTRY_WORK = 6


@kernel
def replace_dependent_columns(active: Elimination, first_auxiliary: int, basic: Ints) -> None:
    """Give each position without a pivot the auxiliary variable of a row without one."""
    factor, row = active.factor, 0
    for position in active.pending[: active.num_pending]:
        if factor.slot_of_position[position] == NONE:
            while factor.slot_of_row[row] != NONE:
                row += 1
            active.replaced.append(basic[position], 0.0)
            basic[position] = first_auxiliary + row
            active.columns.end[position] = active.columns.start[position]
            active.take_pivot(row, position, -1.0)


@inline
def store_column(factor: Factor, slot: int, rows: Ints, values: Floats) -> None:
    """Split an eliminated column at its pivot: what is above goes to U, and below to L."""
    lower, upper = factor.lower_columns.lines, factor.upper_columns.lines
    inverse_pivot, below, above = factor.inverse_pivot[slot], lower.used, upper.used
    for entry in range(len(rows)):
        other, value = factor.slot_of_row[rows[entry]], values[entry] * inverse_pivot
        lower.index[below] = upper.index[above] = other
        lower.value[below] = upper.value[above] = value
        below += (other > slot) & (value != 0.0)
        above += (other < slot) & (value != 0.0)
    if below > lower.used:
        set_bit(factor.lower_columns.nonempty, slot)
    if above > upper.used:
        set_bit(factor.upper_columns.nonempty, slot)
    factor.num_entries += below - lower.used + above - upper.used
    lower.begin(slot, below - lower.used + SPARE)
    upper.begin(slot, above - upper.used)
    lower.end[slot], upper.end[slot] = below, above


@kernel
def store_columns(active: Elimination, matrix: Matrix, basic: Ints, nucleus: int) -> None:
    """Build L and U by columns. Only the slots from `nucleus` on differ from B's columns."""
    factor, columns = active.factor, active.columns
    lower, upper = factor.lower_columns.lines, factor.upper_columns.lines
    lower.used = upper.used = 0
    factor.lower_columns.nonempty[:] = 0
    factor.upper_columns.nonempty[:] = 0
    factor.num_entries = factor.size
    for slot in range(factor.size):
        position = factor.position_of_slot[slot]
        factor.inverse_pivot[slot] = 1.0 / active.pivot[slot]
        if slot >= nucleus:
            start, stop = columns.start[position], columns.end[position]
            rows, values = columns.index[start:stop], columns.value[start:stop]
        else:
            start, stop = matrix.start[basic[position]], matrix.start[basic[position] + 1]
            rows, values = matrix.index[start:stop], matrix.value[start:stop]
        room = len(rows) + SPARE
        if lower.used + room > len(lower.index) or upper.used + room > len(upper.index):
            reserve(lower, room)
            reserve(upper, room)
        store_column(factor, slot, rows, values)


@kernel
def transpose(source: Triangle, target: Triangle, counts: Ints, spare: int) -> None:
    size, columns, rows = len(counts), source.lines, target.lines
    counts[:] = 0
    for slot in range(size):
        for other in columns.index[columns.start[slot] : columns.end[slot]]:
            counts[other] += 1
    rows.used = 0
    reserve(rows, columns.used + spare * size)
    target.nonempty[:] = 0
    for slot in range(size):
        rows.begin(slot, counts[slot] + spare)
        set_bit_if(target.nonempty, slot, counts[slot] > 0)
    for slot in range(size):
        for place in range(columns.start[slot], columns.end[slot]):
            rows.put(columns.index[place], slot, columns.value[place])


@kernel
def factorise(active: Elimination, matrix: Matrix, basic: Ints) -> None:
    """Factorise the columns `basic` of a matrix that ends with the auxiliary columns, -I.

    If they are dependent, `basic` is repaired, and `active.replaced` lists what was dropped.
    """
    factor = active.factor
    factor.slot_of_row[:] = NONE
    factor.slot_of_position[:] = NONE
    active.num_pivots = active.replaced.count = active.work = active.num_deferred = 0
    factor.tail_start = factor.num_factored = factor.size
    factor.is_row[: factor.size], factor.is_row[factor.size :] = 1.0, 0.0
    factor.row_of_slot[factor.size :] = 0

    take_unit_columns(active, matrix, basic)
    nucleus = factor.size
    if active.num_pending > 0:
        index_rows(active, matrix, basic)
        peel_column_singletons(active, matrix, basic)
        peel_row_singletons(active, matrix, basic)
        nucleus = active.num_pivots
        load_nucleus(active, matrix, basic)
        is_dense = eliminate_while_sparse(active)
        if is_dense or active.num_deferred > 0:
            eliminate_dense(active, is_dense)
        replace_dependent_columns(active, len(matrix.start) - 1 - factor.size, basic)

    store_columns(active, matrix, basic, nucleus)
    transpose(factor.lower_columns, factor.lower_rows, active.row_count, 0)
    transpose(factor.upper_columns, factor.upper_rows, active.row_count, SPARE)
    factor.num_slots = factor.size
    factor.retired[:] = 0
    factor.num_update_entries = factor.solve_work = 0
    factor.wasted_work = 0.0
    factor.factorise_work = active.work + ROW_WORK * factor.size + ENTRY_WORK * factor.num_entries
    factor.num_entries += (factor.size - factor.tail_start) ** 2 // DENSE_ENTRIES
