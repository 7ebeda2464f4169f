"""Which columns a crash would rather have in the basis."""

import numpy as np

from ..core.lp import INFINITY
from ..jit import inline
from ..linalg.selection import largest_magnitude
from .interface import CrashView

FIXED_RANK = 3
SMALLEST_PIVOT = 0.1  # as a share of its column's largest entry


@inline
def bound_rank(view: CrashView, variable: int) -> int:
    """Return 0 if free, 1 with one bound, 2 if boxed, 3 if fixed: the freer, the likelier basic."""
    lower, upper = view.lower[variable], view.upper[variable]
    return (lower > -INFINITY) + (upper < INFINITY) + (lower == upper)


@inline
def is_good_pivot(value: float, column: np.ndarray) -> bool:
    return abs(value) >= SMALLEST_PIVOT * largest_magnitude(column)
