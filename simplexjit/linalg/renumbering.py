"""Moving the items of an array in place, when some are deleted and others are put between."""

from ..jit import Arena, Flags, Floats, Ints, Struct, inline, kernel, new
from ..jit.arena import unset_ints
from ..jit.primitives import address_of, span_at
from ..jit.resizing import resize
from .sparse import NONE, list_if


class Renumbering(Struct):
    """The items that remain keep their order, so they move in a few long runs."""

    origin: Ints  # of each item: its old number, or NONE
    old_length: int
    run_start: Ints  # and at last the new length


@kernel
def new_renumbering(arena: Arena, origin: Ints, old_length: int) -> Renumbering:
    renumbering, start, count = new(arena, Renumbering), unset_ints(arena, len(origin) + 1), 0
    expected = old_length + 1  # which none is
    for k in range(len(origin)):
        count = list_if(start, count, k, origin[k] != expected)
        expected = origin[k] + (origin[k] != NONE)
    start[count], renumbering.run_start = len(origin), start[: count + 1]
    renumbering.origin, renumbering.old_length = origin, old_length
    return renumbering


@inline
def move_run(data: Flags, item_size: int, renumbering: Renumbering, run: int, side: int) -> None:
    """Move it if it goes down (side -1), or if it goes up (side 1)."""
    first, end = renumbering.run_start[run], renumbering.run_start[run + 1]
    source = renumbering.origin[first]
    if source != NONE and side * (first - source) > 0:
        old = data[item_size * source : item_size * (source + end - first)]
        data[item_size * first : item_size * end] = old


@kernel
def renumber(arena: Arena, address: int, item_size: int, renumbering: Renumbering) -> int:
    """For an array that `resize` has made. New items are zero. Return where it is.

    No run overwrites one that has yet to move: those that go down move first to last, and then
    those that go up move last to first.
    """
    old, start = item_size * renumbering.old_length, renumbering.run_start
    size = max(old, item_size * len(renumbering.origin))
    data = span_at(Flags, resize(arena, address, old, size + item_size, False), size)
    for run in range(len(start) - 1):
        move_run(data, item_size, renumbering, run, -1)
    for run in range(len(start) - 2, -1, -1):
        move_run(data, item_size, renumbering, run, 1)
    for run in range(len(start) - 1):
        if renumbering.origin[start[run]] == NONE:
            data[item_size * start[run] : item_size * start[run + 1]] = 0
    return address_of(data)


@inline
def renumbered_floats(arena: Arena, old: Floats, moves: Renumbering) -> Floats:
    return span_at(Floats, renumber(arena, address_of(old), 8, moves), len(moves.origin))


@inline
def renumbered_ints(arena: Arena, old: Ints, moves: Renumbering) -> Ints:
    return span_at(Ints, renumber(arena, address_of(old), 4, moves), len(moves.origin))


@inline
def renumbered_flags(arena: Arena, old: Flags, moves: Renumbering) -> Flags:
    return span_at(Flags, renumber(arena, address_of(old), 1, moves), len(moves.origin))
