"""Arrays of an arena whose length can change.

The word before such an array holds its capacity. The first has just what was asked for. One that
outgrows it moves, and gets a quarter to spare. An array that is not yet made has the address 0.
"""

from .arena import Arena, reserve
from .calls import kernel
from .functions import inline
from .layout import WORD, Flags, Floats, Ints, Words
from .primitives import address_of, span_at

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
def fit_floats(arena: Arena, old: Floats, length: int) -> Floats:
    return span_at(Floats, resize(arena, address_of(old), 8 * len(old), 8 * length, True), length)


@inline
def fit_ints(arena: Arena, old: Ints, length: int) -> Ints:
    return span_at(Ints, resize(arena, address_of(old), 4 * len(old), 4 * length, True), length)


@inline
def fit_words(arena: Arena, old: Words, length: int) -> Words:
    return span_at(Words, resize(arena, address_of(old), 8 * len(old), 8 * length, True), length)


@inline
def fit_flags(arena: Arena, old: Flags, length: int) -> Flags:
    return span_at(Flags, resize(arena, address_of(old), len(old), length, True), length)


@inline
def fit_unset_floats(arena: Arena, old: Floats, length: int) -> Floats:
    """Like `fit_floats`, but further items are not zeroed."""
    return span_at(Floats, resize(arena, address_of(old), 8 * len(old), 8 * length, False), length)


@inline
def fit_unset_ints(arena: Arena, old: Ints, length: int) -> Ints:
    return span_at(Ints, resize(arena, address_of(old), 4 * len(old), 4 * length, False), length)
