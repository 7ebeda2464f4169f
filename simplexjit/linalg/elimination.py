"""The workspace of a factorisation: the part of the basis that is not yet eliminated."""

from ..jit import Arena, Flags, Floats, Ints, Struct, flags, floats, inline, ints, kernel, new
from .alarm import Alarm
from .factor import Factor
from .sparse import NONE, Lines, Vector, new_lines, new_vector


@inline
def head_of(number: int) -> int:
    """Turn a list's number into the negative mark of its head, and the mark back."""
    return -2 - number


class Buckets(Struct):
    """Doubly linked lists of the rows, or columns, with the same number of entries."""

    first: Ints
    next: Ints
    previous: Ints  # of a list's first item: the `head_of` the list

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
    pivot: Floats  # by slot
    work: int

    # Column j starts with its `finished[j]` entries of U; the rest is active, and ends up in L.
    columns: Lines
    finished: Ints
    largest: Floats  # the largest active magnitude of a column; negative when not known
    rows: Lines  # the pattern of the active entries, and of some that no longer are
    row_count: Ints  # of the active ones
    column_count: Ints
    num_active_entries: int
    row_buckets: Buckets
    column_buckets: Buckets

    pending: Ints  # positions that have no pivot yet
    num_pending: int
    stack: Ints
    pivot_row: int  # of the Markowitz pivot that was found last
    pivot_column: int
    multipliers: Vector
    multiplier: Floats  # the same, by row
    awaits_fill: Flags
    deferred_at: Ints  # the slot from which a long column is left for the tail, or NONE
    num_deferred: int
    is_out: Flags  # by column: it has its pivot, or is deferred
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
def new_buckets(arena: Arena, size: int) -> Buckets:
    buckets = new(arena, Buckets)
    buckets.first = ints(arena, size + 2)
    buckets.next = ints(arena, size)
    buckets.previous = ints(arena, size)
    return buckets


@kernel
def new_elimination(
    arena: Arena, factor: Factor, expected_entries: int, alarm: Alarm
) -> Elimination:
    size = factor.size
    active = new(arena, Elimination)
    active.factor, active.alarm = factor, alarm
    active.deferred_at, active.is_out = ints(arena, size), flags(arena, size)
    active.threshold, active.singular = 0.1, 1e-11
    active.pivot = floats(arena, size)
    active.columns = new_lines(arena, size, 2 * expected_entries)
    active.finished = ints(arena, size)
    active.largest = floats(arena, size)
    active.rows = new_lines(arena, size, 2 * expected_entries)
    active.row_count = ints(arena, size)
    active.column_count = ints(arena, size)
    active.row_buckets = new_buckets(arena, size)
    active.column_buckets = new_buckets(arena, size)
    active.pending = ints(arena, size + 1)
    active.stack = ints(arena, size + 1)
    active.multipliers = new_vector(arena, size)
    active.multiplier = floats(arena, size)
    active.awaits_fill = flags(arena, size)
    active.replaced = new_vector(arena, size)
    return active
