"""Sums and products in twice the precision (Dekker, 1971; Ogita, Rump and Oishi, 2005).

A number is a pair: `high` is the nearest float, and `low` is what that leaves out.
"""

import math

from ..jit import inline

SPLITTER = 2.0**27 + 1.0


@inline
def two_sum(a: float, b: float) -> tuple[float, float]:
    high = a + b
    part = high - a
    return high, (a - (high - part)) + (b - part)


@inline
def halves(a: float) -> tuple[float, float]:
    """Split into two floats of 26 bits, whose products are exact."""
    spread = SPLITTER * a
    high = spread - (spread - a)
    return high, a - high


@inline
def add_product(high: float, low: float, a: float, b: float) -> tuple[float, float]:
    """Return (high + low) + a b."""
    product, (a_high, a_low), (b_high, b_low) = a * b, halves(a), halves(b)
    lost = a_low * b_low - (((product - a_high * b_high) - a_low * b_high) - a_high * b_low)
    high, carry = two_sum(high, product)
    return high, low + (carry + lost if abs(lost) < math.inf else 0.0)
