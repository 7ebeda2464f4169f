"""Quantiles, maxima, sums and sorting."""

from typing import Any

from ..jit import Floats, inline, kernel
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


@inline
def sum_of(values: Any) -> Any:
    total = 0
    for value in values:
        total += value
    return total


@inline
def largest_magnitude(values: Any) -> float:
    """The same for a few values, of a span or of a rule's array."""
    largest = 0.0
    for value in values:
        largest = max(largest, abs(value))
    return largest


@inline
def comes_after(item: int, other: int, key: Any) -> bool:
    return key[item] > key[other] or (key[item] == key[other] and item > other)


@inline
def sort_by_key(items: Any, key: Any) -> None:
    """Heapsort the items by ascending key[item], and equal ones by their own order."""
    size, unheaped = len(items), len(items) >> 1
    while size > 1:
        if unheaped > 0:
            unheaped -= 1
            item = items[unheaped]
        else:
            size -= 1
            item = items[size]
            items[size] = items[0]
        parent, child = unheaped, 2 * unheaped + 1
        while child < size:
            child += child + 1 < size and comes_after(items[child + 1], items[child], key)
            if not comes_after(items[child], item, key):
                break
            items[parent] = items[child]
            parent, child = child, 2 * child + 1
        items[parent] = item
