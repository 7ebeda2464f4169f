"""Finding a quantile in linear time."""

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
