"""Arrays of an arena whose length can change.

The word before such an array holds its capacity. The first has just what was asked for. One that
outgrows it moves, and gets a quarter to spare. An array that is not yet made has the address 0.
"""

from typing import Any

from .arena import Arena, reserve
from .calls import kernel
from .functions import inline
from .layout import WORD, Flags, Words
from .primitives import address_of, item_size, span_at, span_like

CACHE_LINE = 64


@kernel
def resize(arena: Arena, address: int, old: int, new: int, is_zeroed: bool) -> int:
    """Return where the array is, with `new` bytes for `old`. Further ones are zero, if asked."""
    dirty = new
    if address == 0 or new > span_at(Words, address - WORD, 1)[0]:
        capacity = new if address == 0 else new + (new >> 2) + CACHE_LINE
        moved = (reserve(arena, capacity + CACHE_LINE) + CACHE_LINE) & -CACHE_LINE
        span_at(Words, moved - WORD, 1)[0] = capacity
        if old > 0:
            span_at(Flags, moved, old)[:] = span_at(Flags, address, old)
        address, dirty = moved, min(new, arena.clean - moved)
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
