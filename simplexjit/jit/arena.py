"""Memory for kernels: allocated by moving a pointer, and released all at once."""

import sys
from typing import TypeVar

from .calls import kernel
from .functions import inline
from .layout import Flags, Floats, Ints, Struct, Words
from .primitives import address_of, ask_for_huge_pages, calloc, free, size_of, span_at, struct_at

T = TypeVar("T")

ALIGNMENT = 32
SMALLEST_BLOCK = 1 << 16
LARGEST_KEPT_BLOCK = 1 << 26
PAGE = 1 << 12
HUGE_ARRAY = 1 << 22  # in small pages, such an array costs more in faults than in use


class Arena(Struct):
    """A chain of blocks from `calloc`. The first word of a block links to the one before."""

    block: int
    cursor: int
    end: int
    clean: int  # from here to `end` nothing has been handed out yet, so all is zero
    capacity: int  # of all blocks together
    generation: int  # grows whenever what was handed out becomes invalid
    child: int  # the address of the last arena that `new_arena` made in this one
    sibling: int  # and of the one that was made before this one


@kernel
def add_block(arena: Arena, size: int) -> None:
    block = calloc(size + 2 * ALIGNMENT)
    if block == 0:
        raise MemoryError("simplexjit ran out of memory")
    span_at(Words, block, 1)[0] = arena.block
    arena.block = block
    arena.cursor = (block + 2 * ALIGNMENT) & -ALIGNMENT
    arena.end = arena.cursor + size
    arena.clean = arena.cursor
    arena.capacity += size


@kernel
def reserve(arena: Arena, size: int) -> int:
    """Return the address of `size` bytes whose content is arbitrary."""
    size = (size + ALIGNMENT - 1) & -ALIGNMENT
    if arena.cursor + size > arena.end:
        add_block(arena, max(size, SMALLEST_BLOCK, arena.capacity >> 1))
    if size >= HUGE_ARRAY:
        ask_for_huge_pages(arena.cursor & -PAGE, size + (arena.cursor & PAGE - 1))
    arena.cursor += size
    return arena.cursor - size


@kernel
def allocate(arena: Arena, size: int) -> int:
    """Return the address of `size` zero bytes. Pages that are never written cost nothing."""
    address = reserve(arena, size)
    span_at(Flags, address, max(min(size, arena.clean - address), 0))[:] = 0
    return address


@kernel
def free_blocks(arena: Arena) -> None:
    while arena.block != 0:
        previous = span_at(Words, arena.block, 1)[0]
        free(arena.block)
        arena.block = previous
    arena.cursor = arena.end = arena.capacity = 0
    arena.generation += 1


@kernel
def release(arena: Arena) -> None:
    """Give all memory back to the system, also that of the arenas which were made in this one."""
    while arena.child != 0:
        child = struct_at(Arena, arena.child)
        arena.child = child.sibling
        free_blocks(child)
    free_blocks(arena)


@kernel
def total_capacity(arena: Arena) -> int:
    total, address = arena.capacity, arena.child
    while address != 0:
        total += struct_at(Arena, address).capacity
        address = struct_at(Arena, address).sibling
    return total


@kernel
def recycle(arena: Arena) -> None:
    """Forget all allocations, but keep one block, which spares the next solve its page faults."""
    capacity = arena.capacity
    arena.generation += 1
    if capacity > LARGEST_KEPT_BLOCK:
        release(arena)
    elif arena.block != 0 and span_at(Words, arena.block, 1)[0] != 0:
        release(arena)
        add_block(arena, capacity)
    else:
        arena.clean = max(arena.clean, arena.cursor)
        arena.cursor = arena.end - capacity


@inline
def new(arena: Arena, struct: type[T]) -> T:
    return struct_at(struct, allocate(arena, size_of(struct)))


@inline
def new_arena(parent: Arena) -> Arena:
    """Return an arena that can be recycled alone, and is released with its parent."""
    arena = new(parent, Arena)
    arena.sibling, parent.child = parent.child, address_of(arena)
    return arena


@inline
def floats(arena: Arena, length: int) -> Floats:
    return span_at(Floats, allocate(arena, 8 * length), length)


@inline
def ints(arena: Arena, length: int) -> Ints:
    return span_at(Ints, allocate(arena, 4 * length), length)


@inline
def words(arena: Arena, length: int) -> Words:
    return span_at(Words, allocate(arena, 8 * length), length)


@inline
def flags(arena: Arena, length: int) -> Flags:
    return span_at(Flags, allocate(arena, length), length)


@inline
def unset_floats(arena: Arena, length: int) -> Floats:
    """Like `floats`, but not zeroed."""
    return span_at(Floats, reserve(arena, 8 * length), length)


@inline
def unset_ints(arena: Arena, length: int) -> Ints:
    return span_at(Ints, reserve(arena, 4 * length), length)


@inline
def as_words(own: Flags) -> Words:
    """Eight flags in each. They must be an arena's, which pads them with arbitrary bytes."""
    return span_at(Words, address_of(own), (len(own) + 7) >> 3)


class OwnedArena(Arena):
    """An arena that is released when Python drops it."""

    def __init__(self) -> None:
        super().__init__()
        self._release = release  # linked along with `recycle`: a finaliser must not compile
        self._is_exiting = sys.is_finalizing  # by then the modules that it needs may be gone

    def __del__(self) -> None:
        if not self._is_exiting() and self.block:
            self._release(self)
