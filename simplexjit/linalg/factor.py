"""The factors of a basis matrix: B = L U D, with L and U unit triangular and D diagonal.

The factors are numbered by *slot*, the order of the pivots, in which both are truly triangular.
A row of B and a position (column) of B each map to a slot. An update retires the slot of the
replaced position and opens a new last one, so it only borders L by a row and U by a column.

The last pivots of a factorisation often leave a dense square, the *tail*. Its entries are kept in
an array of their own, and not in the lines of the triangles.
"""

from ..jit import (
    Arena,
    Flags,
    Floats,
    Ints,
    Struct,
    Words,
    flags,
    floats,
    inline,
    ints,
    kernel,
    new,
    words,
)
from .bits import BLOCK, num_flags, num_words
from .sparse import Lines, Vector, new_lines, new_vector

SMALL = 4096  # slots


class Triangle(Struct):
    """The off-diagonal entries of L or U, by columns or by rows."""

    lines: Lines
    nonempty: Words  # a bit for each slot whose line has entries


class Factor(Struct):
    size: int
    num_slots: int  # size + the number of updates
    max_slots: int
    slot_of_row: Ints
    row_of_slot: Ints
    slot_of_position: Ints
    position_of_slot: Ints
    inverse_pivot: Floats  # 1 / D, and 0 for a retired slot
    is_row: Floats  # 1 for the first `size` slots, and 0 for those of updates
    retired: Words

    lower_columns: Triangle
    lower_rows: Triangle
    upper_columns: Triangle
    upper_rows: Triangle
    tail_start: int  # its first slot; `size` if there is no tail
    tail: Floats  # L below the diagonal and U above it, a column after another

    # The vector being solved for, by slot. Between solves both are all zero.
    work: Floats
    partner: Floats  # a second one that takes the same pass, if `has_partner`
    has_partner: bool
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


@kernel
def new_triangle(arena: Arena, num_slots: int, capacity: int) -> Triangle:
    triangle = new(arena, Triangle)
    triangle.lines = new_lines(arena, num_slots, capacity)
    triangle.nonempty = words(arena, num_words(num_slots))
    return triangle


@kernel
def new_factor(arena: Arena, size: int, expected_entries: int) -> Factor:
    factor = new(arena, Factor)
    slots = size + min(20 + 2 * size, 200 + (size >> 3))
    factor.size, factor.tail_start, factor.max_slots = size, size, slots
    factor.slot_of_row = ints(arena, size)
    factor.row_of_slot = ints(arena, slots)
    factor.slot_of_position = ints(arena, size)
    factor.position_of_slot = ints(arena, slots)
    factor.inverse_pivot = floats(arena, slots)
    factor.is_row = floats(arena, slots)
    factor.is_row[:size] = 1.0
    factor.retired = words(arena, num_words(slots) + BLOCK)
    capacity = 2 * expected_entries + 6 * slots
    factor.lower_columns = new_triangle(arena, slots, capacity)
    factor.lower_rows = new_triangle(arena, slots, capacity)
    factor.upper_columns = new_triangle(arena, slots, capacity)
    factor.upper_rows = new_triangle(arena, slots, capacity)
    padded = 64 * num_words(slots)
    factor.work, factor.partner = floats(arena, padded), floats(arena, padded)
    factor.marks = words(arena, num_words(slots) + BLOCK)
    factor.busy = flags(arena, num_flags(slots))
    factor.busy[:] = is_small(factor)
    factor.spike = new_vector(arena, slots)
    factor.eta = new_vector(arena, slots)
    return factor
