"""Arrays of an arena whose length can change.

The word before such an array holds its capacity. The first has just what was asked for. One that
outgrows it moves, and gets a quarter to spare. An array that is not yet made has the address 0.

A struct's array can declare its length, as in `cost: Floats = BY_VARIABLE`. Such an *extent* holds
the items for each row, those for each column, and a constant.
"""

from typing import Any

import numpy as np

from .arena import Arena, T, new, reserve
from .calls import kernel
from .functions import inline
from .layout import WORD, Flags, Words
from .primitives import address_of, extents_of, item_size, span_at, span_like

CACHE_LINE = 64
_UNITS: Any = np.eye(3, dtype=int)
BY_ROW, BY_COLUMN, ONE_ITEM = _UNITS
BY_VARIABLE = BY_ROW + BY_COLUMN


@kernel
def resize(arena: Arena, address: int, old: int, size: int, is_zeroed: bool) -> int:
    """Return where the array is, with `size` bytes for `old`. Further ones are zero, if asked."""
    dirty = size
    if address == 0 or size > span_at(Words, address - WORD, 1)[0]:
        capacity = size if address == 0 else size + (size >> 2) + CACHE_LINE
        moved = (reserve(arena, capacity + CACHE_LINE) + CACHE_LINE) & -CACHE_LINE
        span_at(Words, moved - WORD, 1)[0] = capacity
        if old > 0:
            span_at(Flags, moved, old)[:] = span_at(Flags, address, old)
        address, dirty = moved, min(size, arena.clean - moved)
    if is_zeroed and dirty > old:
        span_at(Flags, address, dirty)[old:] = 0
    return address


@inline
def fit(arena: Arena, old: Any, length: int, is_zeroed: bool) -> Any:
    size = item_size(old)
    address = resize(arena, address_of(old), size * len(old), size * length, is_zeroed)
    return span_like(old, address, length)


@inline
def resized(arena: Arena, old: Any, length: int) -> Any:
    """Return the span with this length. Further items are zero."""
    return fit(arena, old, length, True)


@inline
def resized_unset(arena: Arena, old: Any, length: int) -> Any:
    return fit(arena, old, length, False)


@inline
def size_arrays(arena: Arena, struct: Any, num_rows: int, num_cols: int) -> None:
    """Give each array with an extent its length. Further items are zero."""
    for word, size, by_row, by_column, spare in extents_of(struct):
        span = span_at(Words, address_of(struct) + WORD * word, 2)
        length = by_row * num_rows + by_column * num_cols + spare
        span[0], span[1] = resize(arena, span[0], size * span[1], size * length, True), length


@inline
def new_sized(arena: Arena, kind: type[T], num_rows: int, num_cols: int) -> T:
    struct = new(arena, kind)
    size_arrays(arena, struct, num_rows, num_cols)
    return struct
