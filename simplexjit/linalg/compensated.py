"""Sums and products in twice the precision (Dekker, 1971; Ogita, Rump and Oishi, 2005).

A number is a pair: `high` is the nearest float, and `low` is what that leaves out.
"""

import math

from ..jit import inline
from ..jit.primitives import multiply_add


@inline
def two_sum(a: float, b: float) -> tuple[float, float]:
    high = a + b
    part = high - a
    return high, (a - (high - part)) + (b - part)


@inline
def add_product(high: float, low: float, a: float, b: float) -> tuple[float, float]:
    """Return (high + low) + a b."""
    product = a * b
    lost = multiply_add(a, b, -product)
    high, carry = two_sum(high, product)
    return high, low + (carry + lost if abs(lost) < math.inf else 0.0)
