"""Checking the arguments of `linprog`, with the errors that SciPy gives."""

import contextlib
import math
from typing import Any, NamedTuple

import numpy as np

from ..inputs.arrays import columns_of, in_single_precision, is_sparse, real_array
from ..problem import Problem

PREFIX = "Invalid input for linprog: "


class Inputs(NamedTuple):
    """The inequalities come first among the rows. Entries are not yet known to be finite."""

    c: np.ndarray
    matrices: tuple[Any, Any]
    rhs: np.ndarray
    num_inequalities: int
    lower: np.ndarray
    upper: np.ndarray
    given: tuple[Any, ...]  # c, the matrices and the bounds of all kinds, as they came

    @property
    def singles(self) -> frozenset[str]:
        return in_single_precision(c=self.given[0], A=self.given[1:3], row_upper=self.given[3:])

    @property
    def row_lower(self) -> np.ndarray:
        row_lower = self.rhs.copy()
        row_lower[: self.num_inequalities] = -math.inf
        return row_lower

    def refuse_non_finite(self) -> None:
        count = self.num_inequalities
        arrays = self.c, *self.matrices, self.rhs[:count], self.rhs[count:]
        for name, array in zip(("c", "A_ub", "A_eq", "b_ub", "b_eq"), arrays, strict=True):
            if not is_sparse(array) and not np.isfinite(array).all():
                raise ValueError(f"{PREFIX}{name} must not contain values inf, nan, or None")

    def problem(self) -> Problem:
        from scipy.sparse import vstack

        self.refuse_non_finite()
        try:
            pairs = zip(("A_ub", "A_eq"), self.matrices, strict=True)
            blocks = [columns_of(name, matrix, matrix.shape) for name, matrix in pairs]
        except ValueError as error:
            raise ValueError(f"{PREFIX}{error}") from None
        filled = [block for block in blocks if block.num_rows]
        A = filled[0] if len(filled) == 1 else vstack([b.to_scipy() for b in blocks], format="csc")
        problem = Problem(self.c, A, self.row_lower, self.rhs, self.lower, self.upper)
        return problem._with_singles(self.singles)


def _numbers(name: str, values: Any) -> np.ndarray:
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    try:
        with contextlib.suppress(TypeError):
            return real_array(name, values, math.nan)
        is_text = np.asarray(values).dtype.kind in "USO"  # which SciPy takes as numbers too
        return np.array(values, float) if is_text else real_array(name, values)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{PREFIX}{name} must be an array of numerical values ({error})") from None


def _vector(name: str, values: Any) -> np.ndarray:
    vector = _numbers(name, values)
    if vector.ndim != 1 and vector.squeeze().ndim > 1:
        raise ValueError(f"{PREFIX}{name} must be a 1-D array")
    return vector.ravel()


def _rows(kind: str, A: Any, b: Any, num_cols: int) -> tuple[Any, np.ndarray]:
    if A is None:
        A = np.empty((0, num_cols))
    elif not is_sparse(A):
        A = _numbers(f"A_{kind}", A)
    if A.ndim != 2 or A.shape[1] != num_cols:
        raise ValueError(
            f"{PREFIX}A_{kind} must have exactly two dimensions, and the number of columns in "
            f"A_{kind} must be equal to the size of c"
        )
    b = np.empty(0) if b is None else _vector(f"b_{kind}", b)
    if len(b) != A.shape[0]:
        raise ValueError(
            f"{PREFIX}b_{kind} must be a 1-D array, and the number of rows in A_{kind} must be "
            f"equal to the number of values in b_{kind}"
        )
    return A, b


def _bounds(bounds: Any, num_cols: int) -> np.ndarray:
    """Return the lower and the upper bounds as two rows. None and NaN mean no bound."""
    both = np.empty((2, num_cols))
    is_pair = type(bounds) is tuple and len(bounds) == 2
    if bounds is None or (is_pair and bounds[1] is None and type(bounds[0]) is int):
        both[0], both[1] = bounds[0] if bounds else 0.0, math.inf
        return both
    try:
        pairs = np.atleast_2d(np.array(bounds, float))
    except (TypeError, ValueError) as error:
        raise type(error)(f"{PREFIX}unable to interpret bounds: {error}") from None
    if pairs.size == 0:
        return _bounds(None, num_cols)
    if pairs.shape not in ((num_cols, 2), (1, 2), (2, 1)):
        raise ValueError(
            f"{PREFIX}bounds must be one (min, max) pair or a {num_cols} x 2 array of them, "
            f"not of shape {pairs.shape}"
        )
    both[:] = pairs.reshape(-1, 2).T
    return np.where(np.isnan(both), [[-math.inf], [math.inf]], both)


def inputs_of(c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any) -> Inputs:
    if c is None:
        raise TypeError(f"{PREFIX}c must be a 1-D array of numerical coefficients")
    given, c = (c, A_ub, A_eq, b_ub, b_eq, bounds), _vector("c", c)
    if len(c) == 0:
        raise ValueError(f"{PREFIX}c must be a 1-D array with at least one entry")
    A_ub, b_ub = _rows("ub", A_ub, b_ub, len(c))
    A_eq, b_eq = _rows("eq", A_eq, b_eq, len(c))
    both = _bounds(bounds, len(c))
    return Inputs(c, (A_ub, A_eq), np.concatenate((b_ub, b_eq)), len(b_ub), both[0], both[1], given)
