"""Which columns a crash would rather have in the basis."""

import numpy as np

from ..core.lp import INFINITY
from ..jit import inline
from .interface import CrashView

FIXED_RANK = 3
SMALLEST_PIVOT = 0.1  # as a share of its column's largest entry


@inline
def bound_rank(view: CrashView, variable: int) -> int:
    """Return 0 if free, 1 with one bound, 2 if boxed, 3 if fixed: the freer, the likelier basic."""
    lower, upper = view.lower[variable], view.upper[variable]
    return (lower > -INFINITY) + (upper < INFINITY) + (lower == upper)


@inline
def largest_magnitude(values: np.ndarray) -> float:
    largest = 0.0
    for value in values:
        largest = max(largest, abs(value))
    return largest


@inline
def is_good_pivot(value: float, column: np.ndarray) -> bool:
    return abs(value) >= SMALLEST_PIVOT * largest_magnitude(column)


@inline
def comes_after(item: int, other: int, key: np.ndarray) -> bool:
    return key[item] > key[other] or (key[item] == key[other] and item > other)


@inline
def sort_by_key(items: np.ndarray, key: np.ndarray) -> None:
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
