"""The arrays that a rule can declare."""

import dataclasses
from typing import Any

import numpy as np

from ..core.rule_set import PER_BREAKPOINT, PER_COLUMN, PER_ROW, PER_VARIABLE
from ..jit.layout import WORD


@dataclasses.dataclass(frozen=True)
class ArrayField:
    dtype: np.dtype[Any]
    extent: int  # a length, or one of the PER_ codes


def checked_dtype(dtype: Any) -> np.dtype[Any]:
    dtype = np.dtype(dtype)
    is_plain = dtype.kind in "biuf" and dtype.isnative
    if not is_plain or dtype == np.float16 or dtype.itemsize > WORD:
        raise TypeError(f"a rule's array holds booleans, integers or floats, not {dtype}")
    return dtype


def _array_field(dtype: Any, extent: int) -> Any:
    return ArrayField(checked_dtype(dtype), extent)


def per_row(dtype: Any = float) -> Any:
    """Declare a rule's array with one entry for each row, zero at the start of a solve."""
    return _array_field(dtype, PER_ROW)


def per_column(dtype: Any = float) -> Any:
    """Declare a rule's array with one entry for each column."""
    return _array_field(dtype, PER_COLUMN)


def per_variable(dtype: Any = float) -> Any:
    """Declare a rule's array with one entry for each column and each row."""
    return _array_field(dtype, PER_VARIABLE)


def per_breakpoint(dtype: Any = float) -> Any:
    """Declare a rule's array with room for the most breakpoints that a ratio test can get."""
    return _array_field(dtype, PER_BREAKPOINT)


def fixed_size(length: int, dtype: Any = float) -> Any:
    """Declare a rule's array with this many entries, such as a tabu list."""
    if not isinstance(length, int | np.integer) or not 0 <= length < 2**31:
        raise ValueError(
            f"the length of a rule's array must be an integer from 0 on, not {length!r}"
        )
    return _array_field(dtype, int(length))
