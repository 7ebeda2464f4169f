"""The factors of a basis matrix: B = L U D, with L and U unit triangular and D diagonal.

The factors are numbered by *slot*, the order of the pivots, in which both are truly triangular.
A row of B and a position (column) of B each map to a slot. An update retires the slot of the
replaced position and opens a new last one, so it only borders L by a row and U by a column.
A row that is added to B opens a slot too; see `edits.py`.

The last pivots of a factorisation often leave a dense square, the *tail*. Its entries are kept in
an array of their own, and not in the lines of the triangles.
"""

from ..jit import Arena, Flags, Floats, Ints, Struct, Words, inline, kernel, new
from ..jit.resizing import BY_COLUMN, BY_ROW, resized, size_arrays
from .bits import BLOCK, num_flags, num_words
from .sparse import Lines, Vector, new_lines, resize_vector

SMALL = 4096  # slots
BY_SLOT = BY_COLUMN  # B is square, so the second of its sizes is free to count the slots


class Triangle(Struct):
    """The off-diagonal entries of L or U, by columns or by rows."""

    lines: Lines
    nonempty: Words  # a bit for each slot whose line has entries


class Factor(Struct):
    size: int  # of B
    num_factored: int  # the slots of the last factorisation
    num_slots: int  # and one for each update
    max_slots: int
    slot_of_row: Ints = BY_ROW
    row_of_slot: Ints = BY_SLOT
    slot_of_position: Ints = BY_ROW
    position_of_slot: Ints = BY_SLOT
    inverse_pivot: Floats = BY_SLOT  # 1 / D, and 0 for a slot that has no position
    is_row: Floats = BY_SLOT  # 1 for a slot that has a row, and else 0
    retired: Words

    lower_columns: Triangle
    lower_rows: Triangle
    upper_columns: Triangle
    upper_rows: Triangle
    tail_start: int  # its first slot; `num_factored` if there is no tail
    tail: Floats  # L below the diagonal and U above it, a column after another

    # The vector being solved for, by slot. Between solves both are all zero.
    work: Floats
    marks: Words  # a bit for each slot where `work` may be nonzero
    busy: Flags  # and a flag for each block of those

    # Half-finished solves, which are exactly what the next update needs.
    spike: Vector  # L⁻¹ a, of the entering column
    eta: Vector  # U⁻ᵀ e, of the leaving position

    # Counted work decides when to factorise again, so that runs repeat exactly.
    num_entries: int
    num_update_entries: int
    factorise_work: float
    solve_work: int  # since the last update
    wasted_work: float  # on entries that fresh factors would not have


@inline
def is_small(factor: Factor) -> bool:
    """Its few blocks always count as busy, which costs less than keeping the flags."""
    return factor.max_slots <= SMALL


@inline
def slots_for(size: int) -> int:
    return size + min(20 + 2 * size, 200 + (size >> 3))


@kernel
def new_triangle(arena: Arena, capacity: int) -> Triangle:
    triangle = new(arena, Triangle)
    triangle.lines = new_lines(arena, capacity)
    return triangle


@kernel
def resize_factor(arena: Arena, factor: Factor, size: int) -> None:
    """Between solves. The slots that remain keep their content."""
    slots = slots_for(size)
    factor.size, factor.max_slots, padded = size, slots, 64 * num_words(slots)
    size_arrays(arena, factor, size, slots)
    factor.work = resized(arena, factor.work, padded)
    factor.retired = resized(arena, factor.retired, num_words(slots) + BLOCK)
    factor.marks = resized(arena, factor.marks, num_words(slots) + BLOCK)
    factor.busy = resized(arena, factor.busy, num_flags(slots))
    factor.busy[:] = is_small(factor)
    for own in factor.lower_columns, factor.lower_rows, factor.upper_columns, factor.upper_rows:
        size_arrays(arena, own.lines, slots, 0)
        own.nonempty = resized(arena, own.nonempty, num_words(slots))
    resize_vector(arena, factor.spike, slots)
    resize_vector(arena, factor.eta, slots)


@kernel
def new_factor(arena: Arena, size: int, expected_entries: int) -> Factor:
    factor, capacity = new(arena, Factor), 2 * expected_entries + 6 * slots_for(size)
    factor.lower_columns = new_triangle(arena, capacity)
    factor.lower_rows = new_triangle(arena, capacity)
    factor.upper_columns = new_triangle(arena, capacity)
    factor.upper_rows = new_triangle(arena, capacity)
    factor.spike, factor.eta = new(arena, Vector), new(arena, Vector)
    resize_factor(arena, factor, size)
    return factor
