"""Sets of small integers, as one bit each in 64-bit words."""

import numpy as np

from ..jit import Flags, Floats, Words, inline
from ..jit.primitives import highest_bit, lowest_bit, nonzero_byte, set_flags

# A large set also has a *busy* flag for each block, so that empty ones cost next to nothing.
BLOCK = 8  # words
GROUP = 64  # blocks, whose flags are tested at once


@inline
def num_words(num_bits: int) -> int:
    return (num_bits + 63) >> 6


@inline
def set_bit(bits: Words, index: int) -> None:
    bits[index >> 6] |= np.int64(1) << (index & 63)


@inline
def clear_bit(bits: Words, index: int) -> None:
    bits[index >> 6] &= ~(1 << (index & 63))


@inline
def set_bit_if(bits: Words, index: int, is_member: bool) -> None:
    bits[index >> 6] |= is_member << (index & 63)


@inline
def block_of(index: int) -> int:
    return index >> 9


@inline
def num_flags(num_bits: int) -> int:
    return block_of(num_bits) + GROUP + 1


@inline
def bits_between(word: int, first: int, end: int) -> int:
    """Return those of a word that stand for `first` up to `end`."""
    bits = -1 << (first & 63) if word == first >> 6 else -1
    return bits & bits_below(end & 63) if word == end >> 6 else bits


@inline
def mark(bits: Words, busy: Flags, index: int) -> None:
    set_bit(bits, index)
    busy[block_of(index)] = 1


@inline
def mark_all(bits: Words, busy: Flags, first: int, end: int) -> None:
    if first >> 6 < end >> 6:
        bits[first >> 6] |= -1 << (first & 63)
        bits[(first >> 6) + 1 : end >> 6] = -1
    bits[end >> 6] |= bits_between(end >> 6, first, end)
    busy[block_of(first) : block_of(end) + 1] = 1


@inline
def nonzero_word(numbers: Floats, word: int) -> int:
    bits = 0
    for byte in range(8):
        bits |= nonzero_byte(numbers, 64 * word + 8 * byte) << 8 * byte
    return bits


@inline
def member_at(word: int, bit: int) -> int:
    return 64 * word + bit


@inline
def without_lowest(bits: int) -> int:
    return bits & (bits - 1)


@inline
def bits_above(bit: int) -> int:
    return -2 << bit


@inline
def bits_below(bit: int) -> int:
    return (1 << bit) - 1


@inline
def next_busy(busy: Flags, block: int, last: int) -> int:
    """Return the first busy block from this one on, or one beyond `last`."""
    if block > last or busy[block]:
        return block
    while block <= last:
        bits = set_flags(busy, block)
        if bits:
            return block + lowest_bit(bits)
        block += GROUP
    return block


@inline
def previous_busy(busy: Flags, block: int, first: int) -> int:
    if block < first or busy[block]:
        return block
    while block >= first:
        lowest = block & -GROUP
        bits = set_flags(busy, lowest) & ~bits_above(block - lowest)
        if bits:
            return lowest + highest_bit(bits)
        block = lowest - 1
    return block
