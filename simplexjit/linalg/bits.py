"""Sets of small integers, as one bit each in 64-bit words."""

import numpy as np

from ..jit import Words, inline

BLOCK = 8  # bit sets are skipped through this many words at a time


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
def set_first_bits(bits: Words, count: int) -> None:
    bits[: count >> 6] = -1
    bits[count >> 6] = bits_below(count & 63)


@inline
def member_at(word: int, bit: int) -> int:
    return 64 * word + bit


@inline
def without_lowest(bits: int) -> int:
    return bits & (bits - 1)


@inline
def without_bit(bits: int, bit: int) -> int:
    return bits ^ (1 << bit)


@inline
def bits_above(bit: int) -> int:
    return -2 << bit


@inline
def bits_below(bit: int) -> int:
    return (1 << bit) - 1


@inline
def any_in_block(bits: Words, first: int) -> bool:
    union = 0
    for offset in range(BLOCK):
        union |= bits[first + offset]
    return union != 0
