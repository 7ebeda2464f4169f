"""The first stage of a factorisation: pivots that need no arithmetic (Suhl and Suhl, 1990)."""

from ..jit import Ints, kernel
from .elimination import Elimination
from .sparse import NONE, Matrix, list_if, reserve


@kernel
def take_unit_columns(active: Elimination, matrix: Matrix, basic: Ints) -> None:
    """Pivot on the columns that have one entry, and list the others as pending."""
    count = 0
    for position in range(len(basic)):
        place = matrix.start[basic[position]]
        if matrix.start[basic[position] + 1] == place + 1:
            row, value = matrix.index[place], matrix.value[place]
            if active.factor.slot_of_row[row] == NONE and abs(value) >= active.singular:
                active.take_pivot(row, position, value)
                continue
        active.pending[count] = position
        count += 1
    active.num_pending = count


@kernel
def index_rows(active: Elimination, matrix: Matrix, basic: Ints) -> None:
    """Count the active entries of each row and column, and list the columns of each row."""
    slot_of_row, rows, row_count = active.factor.slot_of_row, active.rows, active.row_count
    row_count[:] = 0
    total = 0
    for position in active.pending[: active.num_pending]:
        count, column = 0, basic[position]
        for row in matrix.index[matrix.start[column] : matrix.start[column + 1]]:
            row_count[row] += 1
            count += slot_of_row[row] == NONE
        active.column_count[position] = count
        total += matrix.start[column + 1] - matrix.start[column]
    rows.used = 0
    reserve(rows, total)
    for row in range(len(basic)):
        rows.begin(row, row_count[row])
    for position in active.pending[: active.num_pending]:
        column = basic[position]
        for row in matrix.index[matrix.start[column] : matrix.start[column + 1]]:
            rows.index[rows.end[row]] = position
            rows.end[row] += 1
    active.work += 2 * total


@kernel
def peel_column_singletons(active: Elimination, matrix: Matrix, basic: Ints) -> None:
    """Pivot on columns with one active entry. Removing its row can expose more of them."""
    slot_of_row, rows = active.factor.slot_of_row, active.rows
    queue, column_count, head, tail = active.stack, active.column_count, 0, 0
    for position in active.pending[: active.num_pending]:
        tail = list_if(queue, tail, position, column_count[position] == 1)
    while head < tail:
        position = queue[head]
        head += 1
        if column_count[position] != 1:
            continue
        place = matrix.start[basic[position]]
        while slot_of_row[matrix.index[place]] != NONE:
            place += 1
        if abs(matrix.value[place]) < active.singular:
            continue
        row = matrix.index[place]
        active.take_pivot(row, position, matrix.value[place])
        for other in rows.index[rows.start[row] : rows.end[row]]:
            column_count[other] -= 1
            tail = list_if(queue, tail, other, column_count[other] == 1)


@kernel
def peel_row_singletons(active: Elimination, matrix: Matrix, basic: Ints) -> None:
    """Pivot on rows with one active entry. Their columns go into L unchanged."""
    factor, rows, row_count = active.factor, active.rows, active.row_count
    queue, head, tail = active.stack, 0, 0
    for row in range(factor.size):
        row_count[row] *= factor.slot_of_row[row] == NONE
        tail = list_if(queue, tail, row, row_count[row] == 1)
    while head < tail:
        row = queue[head]
        head += 1
        if row_count[row] != 1:
            continue
        place = rows.start[row]
        while factor.slot_of_position[rows.index[place]] != NONE:
            place += 1
        position = rows.index[place]
        start, end = matrix.start[basic[position]], matrix.start[basic[position] + 1]
        place = start
        while matrix.index[place] != row:
            place += 1
        if abs(matrix.value[place]) < active.singular:
            continue
        active.take_pivot(row, position, matrix.value[place])
        for other in matrix.index[start:end]:
            row_count[other] -= 1
            tail = list_if(queue, tail, other, row_count[other] == 1)
