"""Big integers and fractions: gmpy2's if it is installed, and else the standard library's."""

import decimal
import math
import numbers
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np


def _arithmetic() -> tuple[Any, ...]:
    try:
        import gmpy2
    except ImportError:
        return int, Fraction, math.gcd, math.lcm
    return gmpy2.mpz, gmpy2.mpq, gmpy2.gcd, gmpy2.lcm


Integer, Rational, gcd, lcm = _arithmetic()
ZERO = Fraction(0)
SHORT = 400  # bits, for which `Fraction`'s own gcd is quick


class Vector(NamedTuple):
    """Fractions over one positive denominator, so that sums and comparisons need no gcd."""

    numerators: np.ndarray
    denominator: Any


@numbers.Rational.register
class _Reduced(NamedTuple):
    """`Fraction` trusts a rational to be in lowest terms, and so skips its own slow gcd."""

    numerator: int
    denominator: int


def fraction(numerator: Any, denominator: Any) -> Fraction:
    if not numerator:
        return ZERO
    if denominator.bit_length() < SHORT:
        return Fraction(int(numerator), int(denominator))
    common = gcd(numerator, denominator)
    reduced: Any = _Reduced(int(numerator // common), int(denominator // common))
    return Fraction(reduced)


def fractions(numerators: np.ndarray, denominators: np.ndarray, common: Any) -> np.ndarray:
    """Divide by both. Many are zero, and many others recur."""
    result, used = np.full(len(numerators), ZERO), np.flatnonzero(numerators)
    pairs = list(zip(numerators[used].tolist(), denominators[used].tolist(), strict=True))
    found = {pair: fraction(pair[0], pair[1] * common) for pair in set(pairs)}
    result[used] = objects(map(found.get, pairs))
    return result


def objects(values: Iterable[Any]) -> np.ndarray:
    return np.fromiter(values, object)


def common_denominator(denominators: Iterable[Any]) -> Any:
    common = Integer(1)
    for denominator in set(denominators):
        if common % denominator:
            common = lcm(common, denominator)
    return common


def as_vector(rationals: list[Any]) -> Vector:
    common = common_denominator(value.denominator for value in rationals)
    return Vector(objects(v.numerator * (common // v.denominator) for v in rationals), common)


def ratios_of(floats: np.ndarray, is_binary: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the numerators and the denominators of the binary values, or the shortest decimals."""
    distinct, places = np.unique(floats, return_inverse=True)
    are_binary = is_binary | ((distinct == np.rint(distinct)) & (abs(distinct) < 2**53))
    pairs = [
        (value if is_own else decimal.Decimal(repr(value))).as_integer_ratio()
        for value, is_own in zip(distinct.tolist(), are_binary.tolist(), strict=True)
    ]
    return objects(pair[0] for pair in pairs)[places], objects(pair[1] for pair in pairs)[places]


def sums_by_line(terms: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Add up `terms[start[k]:start[k + 1]]` for each k."""
    totals, is_filled = np.zeros(len(start) - 1, object), start[1:] > start[:-1]
    if len(terms):
        totals[is_filled] = np.add.reduceat(terms, start[:-1][is_filled])
    return totals


def bit_length(integers: np.ndarray) -> int:
    return int(max(integers.max(), -integers.min()).bit_length()) if len(integers) else 0
