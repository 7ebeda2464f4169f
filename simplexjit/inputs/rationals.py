"""Keeping the numbers that a float would round, for `solve_exact`."""

import collections
import decimal
import numbers
from fractions import Fraction
from typing import Any

import numpy as np

from .arrays import Columns, is_sparse, refuse_masks

LARGEST_SAFE = 2**53  # up to here every integer is a float, and its own shortest decimal


def held_as_given(name: str, values: Any) -> Any:
    """Turn a list into an array once, without rounding a large integer that is among floats."""
    if not isinstance(values, list | tuple):
        return values
    refuse_masks(name, values)
    try:
        array = np.asarray(values)
    except ValueError:
        return values  # the conversion to floats says what is wrong
    if array.dtype.kind == "f" and np.isfinite(array[abs(array) >= LARGEST_SAFE]).any():
        return np.array(values, object)
    return array if array.dtype.kind in "biufO" else values


def exact_entries(values: Any) -> dict[tuple[int, ...], Fraction]:
    """Return, by place, the fractions and decimals, and the integers that are too long."""
    if values is None or isinstance(values, float | Columns):
        return {}
    if type(values) is np.ndarray and values.dtype.kind == "f":
        return {}
    if type(values) is int and abs(values) <= LARGEST_SAFE:
        return {}
    if is_sparse(values):
        if values.dtype.kind not in "iu" or not exact_entries(values.tocoo().data):
            return {}
        entries, totals = values.tocoo(), collections.Counter[tuple[int, ...]]()
        for place, value in zip(np.transpose(entries.coords).tolist(), entries.data, strict=True):
            totals[tuple(place)] += int(value)
        return {place: Fraction(total) for place, total in totals.items() if total}
    array = np.asarray(values)
    if array.dtype.kind not in "iuO" or (array.dtype.kind != "O" and array.itemsize < 8):
        return {}
    extremes = (array.min(initial=0), array.max(initial=0)) if array.dtype.kind != "O" else None
    if extremes is not None and not any(map(_is_rounded, extremes)):
        return {}
    return {place: _as_fraction(own) for place, own in np.ndenumerate(array) if _is_rounded(own)}


def _as_fraction(value: Any) -> Fraction:
    """Other libraries' rationals have numerators of their own integer types."""
    if isinstance(value, numbers.Integral):
        return Fraction(int(value))
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(value)


def _is_rounded(value: Any) -> bool:
    if isinstance(value, numbers.Integral):
        return abs(int(value)) > LARGEST_SAFE
    if isinstance(value, decimal.Decimal):
        return value.is_finite() and value != 0
    return isinstance(value, numbers.Rational) and value != 0


def exact_vector(values: Any, size: int) -> dict[int, Fraction]:
    """The same by index, for a scalar, a vector, or a matrix with one row or column."""
    entries = exact_entries(values)
    if not entries:
        return {}
    if () in entries:
        return dict.fromkeys(range(size), entries[()])
    return {sum(place): value for place, value in entries.items()}
