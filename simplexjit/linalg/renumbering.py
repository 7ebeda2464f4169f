"""Moving the items of an array in place, when some are deleted and others are put between."""

from typing import Any

from ..jit import Arena, Flags, Ints, Struct, inline, kernel, new
from ..jit.arena import unset_ints
from ..jit.primitives import address_of, item_size, span_at, span_like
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
def move_run(data: Flags, width: int, renumbering: Renumbering, run: int, side: int) -> None:
    """Move it if it goes down (side -1), or if it goes up (side 1)."""
    first, end = renumbering.run_start[run], renumbering.run_start[run + 1]
    source = renumbering.origin[first]
    if source != NONE and side * (first - source) > 0:
        old = data[width * source : width * (source + end - first)]
        data[width * first : width * end] = old


@kernel
def renumber(arena: Arena, address: int, width: int, renumbering: Renumbering) -> int:
    """For an array that `resize` has made. New items are zero. Return where it is.

    No run overwrites one that has yet to move: those that go down move first to last, and then
    those that go up move last to first.
    """
    old, start = width * renumbering.old_length, renumbering.run_start
    size = max(old, width * len(renumbering.origin))
    data = span_at(Flags, resize(arena, address, old, size + width, False), size)
    for run in range(len(start) - 1):
        move_run(data, width, renumbering, run, -1)
    for run in range(len(start) - 2, -1, -1):
        move_run(data, width, renumbering, run, 1)
    for run in range(len(start) - 1):
        if renumbering.origin[start[run]] == NONE:
            data[width * start[run] : width * start[run + 1]] = 0
    return address_of(data)


@inline
def renumbered(arena: Arena, old: Any, moves: Renumbering) -> Any:
    address = renumber(arena, address_of(old), item_size(old), moves)
    return span_like(old, address, len(moves.origin))
