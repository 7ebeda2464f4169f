"""The second stage of a factorisation: sparse elimination of the nucleus (Markowitz, 1957)."""

from ..jit import Ints, inline, kernel
from .alarm import heed
from .dense import SMALLEST_TAIL
from .elimination import Elimination
from .selection import largest_magnitude
from .sparse import NONE, Matrix, list_if, make_room, reserve

SEARCH_LIMIT = 4  # rows and columns to look at once some pivot is acceptable
SPARE = 4  # room for fill-in that each line starts with
DENSE_SHARE = 0.25  # at this density the dense elimination takes over
SMALL_DENSE_SHARE = 0.5  # and at this one if it would leave no tail
STRICT_THRESHOLD = 0.9  # no test sees a deferred column grow, so the multipliers must stay small
LONG_COLUMN = 20  # times the average
SMALLEST_DENSE = 6
NO_PIVOT = 1 << 62  # more fill than any entry has
PIVOT_WORK = 60  # the bookkeeping of one pivot, in entries


@kernel
def load_nucleus(active: Elimination, matrix: Matrix, basic: Ints) -> None:
    """Copy the columns that have no pivot yet, and leave only them pending."""
    factor, columns, rows = active.factor, active.columns, active.rows
    count = total = 0
    for position in active.pending[: active.num_pending]:
        if factor.slot_of_position[position] == NONE:
            active.pending[count] = position
            count += 1
            total += matrix.start[basic[position] + 1] - matrix.start[basic[position]]
    active.num_pending = count
    if count == 0:
        return

    columns.used = rows.used = active.num_active_entries = 0
    reserve(columns, 2 * total + SPARE * count)
    reserve(rows, 2 * total + SPARE * count)
    active.row_buckets.first[: count + 2] = NONE
    active.column_buckets.first[: count + 2] = NONE
    for row in range(factor.size):
        if factor.slot_of_row[row] == NONE:
            rows.begin(row, 2 * active.row_count[row] + SPARE)
            active.row_buckets.insert(row, active.row_count[row])
    for position in active.pending[:count]:
        start, end = matrix.start[basic[position]], matrix.start[basic[position] + 1]
        num_active = active.column_count[position]
        columns.begin(position, end - start + num_active + SPARE)
        active.finished[position] = end - start - num_active
        finished, unfinished = columns.start[position], active.active_start(position)
        for place in range(start, end):
            row = matrix.index[place]
            if factor.slot_of_row[row] == NONE:
                columns.index[unfinished], columns.value[unfinished] = row, matrix.value[place]
                unfinished += 1
                rows.index[rows.end[row]] = position
                rows.end[row] += 1
            else:
                columns.index[finished], columns.value[finished] = row, matrix.value[place]
                finished += 1
        columns.end[position] = unfinished
        active.largest[position] = -1.0
        active.deferred_at[position], active.is_out[position] = NONE, 0
        active.column_buckets.insert(position, num_active)
        active.num_active_entries += num_active
    active.work += 3 * total


@inline
def smallest_pivot(active: Elimination, column: int) -> float:
    if active.largest[column] < 0.0:
        values = active.columns.value[active.active_start(column) : active.columns.end[column]]
        active.largest[column] = largest_magnitude(values)
    threshold = STRICT_THRESHOLD if active.num_deferred > 0 else active.threshold
    return max(threshold * active.largest[column], active.singular)


@inline
def find_active(active: Elimination, column: int, row: int) -> int:
    place = active.active_start(column)
    while active.columns.index[place] != row:
        place += 1
    return place


@inline
def active_columns(active: Elimination, row: int) -> Ints:
    """Columns are struck from a row only when it is read, so that a long row is never searched."""
    rows, end = active.rows, active.rows.start[row]
    if rows.length(row) > active.row_count[row]:
        for column in rows.index[end : rows.end[row]]:
            end = list_if(rows.index, end, column, not active.is_out[column])
        rows.end[row] = end
    return rows.index[rows.start[row] : rows.end[row]]


@kernel
def find_pivot(active: Elimination, size: int) -> bool:
    """Look for a stable entry with a low (rᵢ - 1)(cⱼ - 1). Tell whether there is one."""
    columns, least_fill, searched = active.columns, NO_PIVOT, 0
    for count in range(1, size + 1):
        column = active.column_buckets.first[count]
        while column != NONE:
            floor = smallest_pivot(active, column)
            for place in range(active.active_start(column), columns.end[column]):
                row = columns.index[place]
                fill = (count - 1) * (active.row_count[row] - 1)
                if fill < least_fill and abs(columns.value[place]) >= floor:
                    active.pivot_row, active.pivot_column, least_fill = row, column, fill
            searched += 1
            is_enough = searched >= SEARCH_LIMIT or least_fill <= (count - 1) ** 2
            if least_fill < NO_PIVOT and is_enough:
                return True
            column = active.column_buckets.next[column]

        row = active.row_buckets.first[count]
        while row != NONE:
            for column in active_columns(active, row):
                fill = (count - 1) * (active.active_count(column) - 1)
                if fill < least_fill:
                    value = columns.value[find_active(active, column, row)]
                    if abs(value) >= smallest_pivot(active, column):
                        active.pivot_row, active.pivot_column, least_fill = row, column, fill
            searched += 1
            is_enough = searched >= SEARCH_LIMIT or least_fill <= count * (count - 1)
            if least_fill < NO_PIVOT and is_enough:
                return True
            last, row = row, active.row_buckets.next[row]
            if least_fill == NO_PIVOT:  # it has no stable entry: pass it over until it changes
                active.row_buckets.remove(last)
                active.row_buckets.insert(last, 0)
    return least_fill < NO_PIVOT


@inline
def finish_entry(active: Elimination, column: int, row: int) -> float:
    """Move an entry from the active part of its column into U, and return it."""
    columns, boundary = active.columns, active.active_start(column)
    place = find_active(active, column, row)
    value = columns.value[place]
    columns.index[place], columns.value[place] = columns.index[boundary], columns.value[boundary]
    columns.index[boundary], columns.value[boundary] = row, value
    active.finished[column] += 1
    return value


@inline
def update_column(active: Elimination, column: int, pivot_row_entry: float) -> None:
    """column -= pivot_row_entry * multipliers."""
    columns, rows, multipliers = active.columns, active.rows, active.multipliers
    multiplier, awaits_fill = active.multiplier, active.awaits_fill
    num_fills, largest = multipliers.count, 0.0
    for place in range(active.active_start(column), columns.end[column]):
        row = columns.index[place]
        value = columns.value[place] - pivot_row_entry * multiplier[row]
        columns.value[place] = value
        largest = max(largest, abs(value))
        num_fills -= awaits_fill[row]
        awaits_fill[row] = 0
    make_room(columns, column, num_fills)
    for row in multipliers.index[: multipliers.count]:
        if awaits_fill[row]:
            value = -pivot_row_entry * multiplier[row]
            largest = max(largest, abs(value))
            columns.put(column, row, value)
            make_room(rows, row, 1)
            rows.index[rows.end[row]] = column
            rows.end[row] += 1
            active.row_count[row] += 1
        awaits_fill[row] = 1
    active.largest[column] = largest
    active.num_active_entries += num_fills
    active.work += 2 * active.active_count(column) + multipliers.count + 20


@kernel
def eliminate(active: Elimination, pivot_row: int, pivot_column: int) -> None:
    """Subtract multiples of the pivot row from the other rows of the pivot column."""
    columns, rows, multipliers = active.columns, active.rows, active.multipliers
    pivot = finish_entry(active, pivot_column, pivot_row)
    active.take_pivot(pivot_row, pivot_column, pivot)
    active.row_buckets.remove(pivot_row)
    active.column_buckets.remove(pivot_column)
    active.is_out[pivot_column] = 1

    multipliers.count = 0
    for place in range(active.active_start(pivot_column), columns.end[pivot_column]):
        row = columns.index[place]
        multipliers.append(row, columns.value[place])
        active.multiplier[row] = columns.value[place] / pivot
        active.awaits_fill[row] = 1
        active.row_buckets.remove(row)
        active.row_count[row] -= 1
    active.num_active_entries -= multipliers.count + active.row_count[pivot_row]

    for place in range(rows.start[pivot_row], rows.end[pivot_row]):
        column = rows.index[place]
        if not active.is_out[column]:
            active.column_buckets.remove(column)
            update_column(active, column, finish_entry(active, column, pivot_row))
            active.column_buckets.insert(column, active.active_count(column))

    for row in multipliers.index[: multipliers.count]:
        active.multiplier[row] = 0.0
        active.awaits_fill[row] = 0
        active.row_buckets.insert(row, active.row_count[row])
    active.work += PIVOT_WORK + 20 * multipliers.count


@kernel
def defer_long_columns(active: Elimination, size: int) -> None:
    """Each pivot in one of its rows would pass over all of such a column, so it waits."""
    average = active.num_active_entries / size
    for column in active_columns(active, active.pivot_row):
        count = active.active_count(column)
        is_long = count > LONG_COLUMN * average and count * count > LONG_COLUMN * size
        if is_long and column != active.pivot_column:
            active.deferred_at[column], active.is_out[column] = active.num_pivots, 1
            active.num_deferred += 1
            active.num_active_entries -= count
            active.column_buckets.remove(column)
            first = active.active_start(column)
            for row in active.columns.index[first : active.columns.end[column]]:
                active.row_count[row] -= 1
                active.row_buckets.remove(row)
                active.row_buckets.insert(row, active.row_count[row])


@kernel
def eliminate_while_sparse(active: Elimination) -> bool:
    """Pivot until the rest is dense, and tell whether it is, rather than empty or singular."""
    for size in range(active.num_pending, 0, -1):
        share = DENSE_SHARE if size >= SMALLEST_TAIL else SMALL_DENSE_SHARE
        num_entries, before = active.num_active_entries + active.num_deferred * size, active.work
        if size >= SMALLEST_DENSE and num_entries >= share * size * size:
            return True
        if not find_pivot(active, size):
            break
        if size > LONG_COLUMN**2:
            defer_long_columns(active, size)
        eliminate(active, active.pivot_row, active.pivot_column)
        heed(active.alarm, before, active.work)
    return False
