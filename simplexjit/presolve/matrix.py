"""A matrix that is held by rows and by columns, and loses or gains an entry in constant time."""

from ..jit import Arena, Ints, inline, kernel
from ..jit.arena import unset_floats, unset_ints
from ..jit.resizing import new_sized
from ..linalg.sparse import NONE, Lines, relocate


class Side(Lines):
    """The rows, or the columns. `twin` is each entry's offset within its line on the other side."""

    twin: Ints


@kernel
def new_side(arena: Arena, num_lines: int, capacity: int) -> Side:
    side = new_sized(arena, Side, num_lines, 0)
    side.arena = arena
    side.index, side.twin = unset_ints(arena, capacity), unset_ints(arena, capacity)
    side.value = unset_floats(arena, capacity)
    return side


@inline
def twin_place(side: Side, across: Side, place: int) -> int:
    return across.start[side.index[place]] + side.twin[place]


@inline
def cut(side: Side, across: Side, line: int, place: int) -> None:
    """Take an entry out of this side alone. The line's last entry moves into its place."""
    last = side.end[line] = side.end[line] - 1
    if place != last:
        side.index[place], side.value[place] = side.index[last], side.value[last]
        side.twin[place] = side.twin[last]
        across.twin[twin_place(side, across, place)] = place - side.start[line]


@kernel
def append(side: Side, line: int, index: int, value: float, twin: int) -> None:
    if side.end[line] == side.limit[line]:
        twins = side.twin[side.start[line] : side.end[line]]
        relocate(side, line, 1)
        if len(side.twin) < len(side.index):
            grown = unset_ints(side.arena, len(side.index))
            grown[: len(side.twin)] = side.twin
            side.twin = grown
        side.twin[side.start[line] : side.end[line]] = twins
    side.twin[side.end[line]] = twin
    side.put(line, index, value)


@inline
def find_entry(rows: Side, columns: Side, row: int, column: int) -> int:
    """Return the entry's place in `rows`, or NONE, by searching the shorter of its two lines."""
    if rows.length(row) <= columns.length(column):
        for place in range(rows.start[row], rows.end[row]):
            if rows.index[place] == column:
                return place
    else:
        for place in range(columns.start[column], columns.end[column]):
            if columns.index[place] == row:
                return twin_place(columns, rows, place)
    return NONE
