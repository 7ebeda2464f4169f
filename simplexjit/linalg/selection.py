"""Quantiles, maxima and sorting."""

from ..jit import Arena, Floats, Ints, inline, kernel
from ..jit.arena import unset_ints
from ..jit.primitives import bits_float, float_bits


@kernel
def kth_largest(values: Floats, k: int) -> float:
    """Hoare's selection, which reorders the values."""
    first, last = 0, len(values) - 1
    while first < last:
        split, left, right = values[k], first, last
        while left <= right:
            while values[left] > split:
                left += 1
            while values[right] < split:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < k:
            first = left
        if k < left:
            last = right
    return values[k]


@inline
def larger_bits(bits: int, number: float, counts: bool) -> int:
    """Magnitudes are ordered as their bits are, and a maximum of integers is vector code."""
    return max(bits, float_bits(abs(number)) & -int(counts))


@kernel
def largest_of(numbers: Floats) -> float:
    bits = 0
    for number in numbers:
        bits = larger_bits(bits, number, True)
    return bits_float(bits)


@kernel
def sort_by_key(arena: Arena, items: Ints, key: Floats) -> None:
    """A stable merge sort, ascending in `key[item]`."""
    source, target, size, width = items, unset_ints(arena, len(items)), len(items), 1
    while width < size:
        for first in range(0, size, 2 * width):
            middle, end = min(first + width, size), min(first + 2 * width, size)
            left, right = first, middle
            for place in range(first, end):
                is_left = right == end or (
                    left < middle and key[source[left]] <= key[source[right]]
                )
                target[place] = source[left if is_left else right]
                left, right = left + is_left, right + 1 - is_left
        source, target, width = target, source, 2 * width
    items[:] = source
