"""The workspace of a factorisation: the part of the basis that is not yet eliminated."""

from ..jit import Arena, Flags, Floats, Ints, Struct, inline, kernel, new
from ..jit.resizing import BY_COLUMN, BY_ROW, ONE_ITEM, size_arrays
from .alarm import Alarm
from .factor import Factor
from .sparse import NONE, Lines, Vector, new_lines, resize_vector

THRESHOLD, SINGULAR = 0.1, 1e-11


@inline
def head_of(number: int) -> int:
    """Turn a list's number into the negative mark of its head, and the mark back."""
    return -2 - number


class Buckets(Struct):
    """Doubly linked lists of the rows, or columns, with the same number of entries."""

    first: Ints = BY_ROW + 2 * ONE_ITEM
    next: Ints = BY_ROW
    previous: Ints = BY_ROW  # of a list's first item: the `head_of` the list

    @inline
    def insert(self, item: int, count: int) -> None:
        follower = self.first[count]
        self.first[count] = item
        self.next[item] = follower
        self.previous[item] = head_of(count)
        if follower != NONE:
            self.previous[follower] = item

    @inline
    def remove(self, item: int) -> None:
        before, after = self.previous[item], self.next[item]
        if before >= 0:
            self.next[before] = after
        else:
            self.first[head_of(before)] = after
        if after != NONE:
            self.previous[after] = before


class Elimination(Struct):
    factor: Factor
    threshold: float  # a pivot is at least this share of the largest entry of its column
    singular: float  # and never smaller than this
    num_pivots: int
    pivot: Floats = BY_ROW  # by slot
    work: int

    # Column j starts with its `finished[j]` entries of U; the rest is active, and ends up in L.
    columns: Lines
    finished: Ints = BY_COLUMN
    largest: Floats = BY_COLUMN  # the largest active magnitude of a column; negative when not known
    rows: Lines  # the pattern of the active entries, and of some that no longer are
    row_count: Ints = BY_ROW  # of the active ones
    column_count: Ints = BY_COLUMN
    num_active_entries: int
    row_buckets: Buckets
    column_buckets: Buckets

    pending: Ints = BY_COLUMN + ONE_ITEM  # positions that have no pivot yet
    num_pending: int
    stack: Ints = BY_ROW + ONE_ITEM
    pivot_row: int  # of the Markowitz pivot that was found last
    pivot_column: int
    multipliers: Vector
    multiplier: Floats = BY_ROW  # the same, scattered
    awaits_fill: Flags = BY_ROW
    deferred_at: Ints = BY_COLUMN  # the slot from which a long column is left for the tail, or NONE
    num_deferred: int
    is_out: Flags = BY_COLUMN  # it has its pivot, or is deferred
    alarm: Alarm

    replaced: Vector  # the variables that were dependent, and that auxiliary ones replaced

    @inline
    def active_start(self, column: int) -> int:
        return self.columns.start[column] + self.finished[column]

    @inline
    def active_count(self, column: int) -> int:
        return self.columns.end[column] - self.active_start(column)

    @inline
    def take_pivot(self, row: int, position: int, pivot: float) -> None:
        factor, slot = self.factor, self.num_pivots
        factor.slot_of_row[row] = factor.slot_of_position[position] = slot
        factor.row_of_slot[slot], factor.position_of_slot[slot] = row, position
        self.pivot[slot] = pivot
        self.num_pivots += 1


@kernel
def resize_elimination(arena: Arena, active: Elimination) -> None:
    """To the size of its factors. The threshold is then the usual one."""
    size, active.threshold = active.factor.size, THRESHOLD
    size_arrays(arena, active, size, size)
    size_arrays(arena, active.row_buckets, size, 0)
    size_arrays(arena, active.column_buckets, size, 0)
    size_arrays(arena, active.columns, size, 0)
    size_arrays(arena, active.rows, size, 0)
    resize_vector(arena, active.multipliers, size)
    resize_vector(arena, active.replaced, size)


@kernel
def new_elimination(
    arena: Arena, factor: Factor, expected_entries: int, alarm: Alarm
) -> Elimination:
    active = new(arena, Elimination)
    active.factor, active.alarm, active.singular = factor, alarm, SINGULAR
    active.columns = new_lines(arena, 2 * expected_entries)
    active.rows = new_lines(arena, 2 * expected_entries)
    active.row_buckets, active.column_buckets = new(arena, Buckets), new(arena, Buckets)
    active.multipliers, active.replaced = new(arena, Vector), new(arena, Vector)
    resize_elimination(arena, active)
    return active
