"""Numbering names, in a hash table with linear probing."""

from ..jit import Arena, Flags, Ints, Struct, Words, inline, kernel, new, words
from ..jit.arena import reserve
from ..jit.primitives import span_at
from ..jit.resizing import resized_unset
from ..linalg.sparse import NONE
from .files import Malformed

NEWLINE = ord("\n")
MIXER = 0x2545F4914F6CDD1D
HALF = 0xFFFFFFFF
MOST_PROBES = 1000  # only names that were made to collide need more


class Names(Struct):
    arena: Arena
    count: int
    text: Flags  # the names, each followed by a newline
    start: Ints
    slots: Words  # half a hash above a name's number plus 1, or 0


@kernel
def new_names(arena: Arena, most_bytes: int) -> Names:
    names = new(arena, Names)
    names.arena, names.slots = arena, words(arena, 256)
    names.start = resized_unset(arena, names.start, 256)
    names.text, names.start[0] = span_at(Flags, reserve(arena, most_bytes), most_bytes), 0
    return names


@inline
def hash_of(name: Flags) -> int:
    total = 0
    for byte in name:
        total = 1031 * total + byte
    total *= MIXER
    return ((total ^ (total >> 32)) * MIXER >> 32) & HALF


@inline
def is_same(first: Flags, second: Flags) -> bool:
    if len(first) != len(second):
        return False
    difference = 0
    for k in range(len(first)):
        difference |= first[k] ^ second[k]
    return difference == 0


@kernel
def find(names: Names, name: Flags) -> int:
    key, mask = hash_of(name), len(names.slots) - 1
    for probe in range(MOST_PROBES):
        entry = names.slots[(key + probe) & mask]
        if entry == 0:
            return NONE
        number = (entry & HALF) - 1
        is_like = (entry >> 32) & HALF == key
        if is_like and is_same(name, names.text[names.start[number] : names.start[number + 1] - 1]):
            return number
    raise Malformed("too many names collide with {}")


@inline
def place_entry(slots: Words, entry: int) -> None:
    slot = (entry >> 32) & (len(slots) - 1)
    while slots[slot] != 0:
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = entry


@kernel
def add(names: Names, name: Flags) -> int:
    """Return the number of a new name. An empty one is never found."""
    number, first = names.count, names.start[names.count]
    if number + 1 == len(names.start):
        names.start = resized_unset(names.arena, names.start, 4 * len(names.start))
    names.text[first : first + len(name)], names.text[first + len(name)] = name, NEWLINE
    names.count, names.start[number + 1] = number + 1, first + len(name) + 1
    if 2 * names.count > len(names.slots):
        old, names.slots = names.slots, words(names.arena, 4 * len(names.slots))
        for entry in old:
            if entry != 0:
                place_entry(names.slots, entry)
    if len(name) > 0:
        place_entry(names.slots, hash_of(name) << 32 | names.count)
    return number
