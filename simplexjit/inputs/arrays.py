"""Turning what users hold into checked arrays. Nothing here changes or keeps the caller's data."""

import functools
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.accuracy import SINGLE_ERROR
from ..linalg.sparse import Matrix

INFINITE_BOUND = 1e20
MAX_DIMENSION = 100_000_000
MAX_NONZEROS = 1_000_000_000
PLAIN_NUMBERS = frozenset((int, float, bool, type(None), np.float64, np.int64))


@dataclass(frozen=True)
class Columns:
    """A matrix by compressed columns, sorted, without zeros or duplicates."""

    num_rows: int
    start: np.ndarray
    index: np.ndarray
    value: np.ndarray

    @property
    def num_cols(self) -> int:
        return len(self.start) - 1

    @property
    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.start, self.index, self.value

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "struct"}

    @functools.cached_property
    def struct(self) -> Matrix:
        """The form that kernels read."""
        matrix = Matrix()
        matrix.start = self.start
        matrix.index = self.index
        matrix.value = self.value
        return matrix

    def to_scipy(self) -> Any:
        from scipy.sparse import csc_array

        return csc_array((self.value, self.index, self.start), (self.num_rows, self.num_cols))


def is_sparse(matrix: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # whoever holds such a matrix has imported it
    return sparse is not None and sparse.issparse(matrix)


def parts_of(values: Any) -> Iterator[Any]:
    """Yield all that is no plain number, at any depth of lists."""
    if not isinstance(values, list | tuple):
        yield values
    elif not PLAIN_NUMBERS.issuperset(map(type, values)):
        for part in values:
            if type(part) not in PLAIN_NUMBERS:
                yield from parts_of(part)


def refuse_masks(name: str, values: Any) -> None:
    arrays = (own for own in parts_of(values) if isinstance(own, np.ndarray))
    if any(np.any(getattr(array, "mask", 0)) for array in arrays):
        raise ValueError(f"{name} has masked entries")


def real_array(name: str, values: Any, missing: float | None = None) -> np.ndarray:
    """Return the values as floats, perhaps without a copy. None stands for `missing`, if given."""
    if type(values) is not np.ndarray:
        refuse_masks(name, values := values.toarray() if is_sparse(values) else values)
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} is ragged: its parts have different lengths") from None
    if array.dtype == np.float64:
        return array
    if array.dtype.kind in "biuf":
        with np.errstate(over="ignore"):
            return array.astype(np.float64)
    if array.dtype.kind == "O" and not any(isinstance(v, str | bytes) for v in array.flat):
        try:
            filled: list[Any] = [missing if v is None else v for v in array.flat]
            numbers = [float(v) for v in filled]
            return np.array(numbers).reshape(array.shape)
        except (TypeError, ValueError, OverflowError):
            pass
    kind = "complex numbers" if array.dtype.kind == "c" else f"{values!r:.60}"
    raise TypeError(f"{name} must hold real numbers, not {kind}")


def _has_singles(values: Any) -> bool:
    """Tell whether an array, a frame or a scalar is of float32, at any depth of lists."""
    if isinstance(values, np.ndarray):
        return values.dtype.char in "ef"
    if isinstance(values, list | tuple):
        return not PLAIN_NUMBERS.issuperset(map(type, values)) and any(map(_has_singles, values))
    if type(values) in PLAIN_NUMBERS:
        return False
    dtypes = [values.dtype] if hasattr(values, "dtype") else set(getattr(values, "dtypes", ()))
    return any(dtype.kind == "f" and getattr(dtype, "itemsize", 8) < 8 for dtype in dtypes)


def in_single_precision(**given: Any) -> frozenset[str]:
    """Return the names of those arguments whose dtype says that they have few digits."""
    return frozenset([name for name, own in given.items() if _has_singles(own)])


def note_precision(model: Any, singles: frozenset[str]) -> None:
    """Tell a `Model`, or a batch of them, the error of those arguments."""
    for name in singles:
        field = {"A": "entry_error", "c": "cost_error"}.get(name, "bound_error")
        setattr(model, field, SINGLE_ERROR)


def vector(name: str, values: Any, size: int, missing: float | None = None) -> np.ndarray:
    """Return a new vector of this size. A scalar is repeated, and -0.0 becomes 0.0."""
    array = real_array(name, values, missing)
    if array.ndim == 0:
        return np.full(size, array + 0.0)
    if array.shape not in ((size,), (size, 1), (1, size)):
        raise ValueError(f"{name} has shape {array.shape}, but {size} entries are needed")
    return array.ravel() + 0.0


def refuse(name: str, array: np.ndarray, is_bad: np.ndarray) -> None:
    if is_bad.any():
        place = tuple(np.argwhere(is_bad)[0]) if array.ndim else ()
        where = f"[{', '.join(map(str, place))}]" if place else ""
        raise ValueError(f"{name}{where} is {'NaN' if np.isnan(array[place]) else 'infinite'}")


def is_ordinary(value: Any) -> bool:
    """Tell whether it is one plain number, of which no check would refuse or change anything."""
    return isinstance(value, (float, int)) and abs(value) < INFINITE_BOUND


def is_plain_bound(value: Any) -> bool:
    return is_ordinary(value) or (isinstance(value, float) and math.isinf(value))


def _filled(size: int, value: float) -> np.ndarray:
    array = np.empty(size)
    array.fill(value + 0.0)
    return array


def finite_vector(name: str, values: Any, size: int) -> np.ndarray:
    if is_ordinary(values):
        return _filled(size, values)
    array = vector(name, values, size)
    refuse(name, array, ~np.isfinite(array))
    return array


def bound_vector(name: str, values: Any, size: int, missing: float) -> np.ndarray:
    if values is None or is_plain_bound(values):
        return _filled(size, missing if values is None else values)
    array = vector(name, values, size, missing)
    refuse(name, array, np.isnan(array))
    array[np.abs(array) >= INFINITE_BOUND] *= np.inf
    return array


def integrality_vector(values: Any, size: int) -> np.ndarray:
    if values is None:
        return np.zeros(size, np.int8)
    kinds = vector("integrality", values, size)
    if ((kinds != 0) & (kinds != 1)).any():
        raise ValueError("integrality must hold 0 or 1; there are no semi-continuous columns")
    return kinds.astype(np.int8)


def name_tuple(name: str, names: Any, size: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    if isinstance(names, str | bytes) or not hasattr(names, "__iter__"):
        raise TypeError(f"{name} must be a sequence of strings")
    names = tuple(names)
    if len(names) != size:
        raise ValueError(f"{name} has {len(names)} names, but {size} are needed")
    if set(map(type, names)) <= {str}:
        return names
    if not all(isinstance(item, str) for item in names):
        raise TypeError(f"{name} must be a sequence of strings")
    return tuple(item if hasattr(item, "key") else str(item) for item in names)  # a Label stays


def check_size(name: str, shape: tuple[int, ...], nonzeros: int = 0) -> None:
    if len(shape) != 2:
        raise ValueError(f"{name} must have two dimensions, but has shape {shape}")
    if max(shape) > MAX_DIMENSION or nonzeros > MAX_NONZEROS:
        raise ValueError(
            f"{name} is past the limit of {MAX_DIMENSION:,} rows or columns "
            f"and {MAX_NONZEROS:,} nonzeros"
        )


def from_triplets(
    name: str, shape: tuple[int, int], rows: Any, cols: Any, values: np.ndarray
) -> Columns:
    """Compress entries that come in any order. Duplicates add up."""
    check_size(name, shape, len(values))
    num_rows, num_cols = shape
    rows, cols = np.asarray(rows), np.asarray(cols)
    if not rows.shape == cols.shape == values.shape == (len(values),):
        raise ValueError(f"{name} is corrupt: its indices and values differ in number")
    for index, size in (rows, num_rows), (cols, num_cols):
        if len(index) and (index.dtype.kind not in "iu" or index.min() < 0 or index.max() >= size):
            raise ValueError(f"{name} is corrupt: an index is outside its shape {shape}")
    key = cols.astype(np.int64) * num_rows + rows.astype(np.int64)
    if (key[1:] <= key[:-1]).any():
        order = np.argsort(key, kind="stable")
        key, values = key[order], values[order]
        firsts = np.flatnonzero(np.diff(key, prepend=-1))
        with np.errstate(over="ignore", invalid="ignore"):
            key, values = key[firsts], np.add.reduceat(values, firsts)
    is_kept = values != 0.0
    cols, rows = np.divmod(key[is_kept], max(num_rows, 1))
    values = values[is_kept]
    for bad in np.flatnonzero(~np.isfinite(values))[:1]:
        kind = "NaN" if np.isnan(values[bad]) else "infinite"
        raise ValueError(f"{name}[{rows[bad]}, {cols[bad]}] is {kind}")
    start = np.searchsorted(cols, np.arange(num_cols + 1))
    return Columns(num_rows, start.astype(np.int32), rows.astype(np.int32), values)


def _if_canonical(name: str, matrix: Any) -> Columns | None:
    """Copy compressed columns that are sorted and have only finite nonzeros."""
    start, count = matrix.indptr, matrix.indptr[-1]
    rows, values = matrix.indices[:count], real_array(name, matrix.data[:count])
    check_size(name, matrix.shape, count)
    if not (count and rows.dtype.kind in "iu" and rows.shape == values.shape == (count,)):
        return None
    is_in_order = np.append(rows[1:] > rows[:-1], True)
    is_in_order[start[1:].astype(np.int64) - 1] = True
    is_sound = is_in_order.all() and rows.min() >= 0 and rows.max() < matrix.shape[0]
    if not (is_sound and values.all() and np.isfinite(values).all()):
        return None
    return Columns(matrix.shape[0], start.astype(np.int32), rows.astype(np.int32), values.copy())


def _from_sparse(name: str, matrix: Any) -> Columns:
    """SciPy's own conversions trust the indices, and may sort the caller's arrays."""
    check_size(name, matrix.shape)
    if matrix.format in ("csr", "csc"):
        start, num_lines = matrix.indptr, matrix.shape[matrix.format == "csc"]
        is_sound = start.shape == (num_lines + 1,) and start.dtype.kind in "iu" and start[0] == 0
        if not is_sound or start[-1] > len(matrix.indices) or (start[1:] < start[:-1]).any():
            raise ValueError(f"{name} is corrupt: its index pointers do not fit its entries")
        if matrix.format == "csc" and (columns := _if_canonical(name, matrix)) is not None:
            return columns
        lines = np.repeat(np.arange(num_lines), np.diff(start).astype(np.int64))
        across, values = matrix.indices[: start[-1]], matrix.data[: start[-1]]
        rows, cols = (lines, across) if matrix.format == "csr" else (across, lines)
    else:
        try:
            if matrix.format == "bsr":
                matrix = matrix.copy()
                matrix.check_format(full_check=True)
            elif matrix.format == "lil":
                if list(map(len, matrix.rows)) != list(map(len, matrix.data)):
                    raise ValueError("its indices and values differ in number")
                return _from_sparse(name, matrix.tocsr())
            matrix = matrix if matrix.format == "coo" else matrix.tocoo()
        except ValueError as error:
            raise ValueError(f"{name} is corrupt: {error}") from None
        rows, cols, values = matrix.row, matrix.col, matrix.data
    return from_triplets(name, matrix.shape, rows, cols, real_array(name, values))


def columns_of(name: str, matrix: Any, empty_shape: tuple[int, int]) -> Columns:
    """Compress a dense or sparse matrix. None and [] stand for zeros of `empty_shape`."""
    if isinstance(matrix, Columns):
        return matrix
    if is_sparse(matrix):
        return _from_sparse(name, matrix)
    dense = np.empty(0) if matrix is None else real_array(name, matrix)
    if dense.shape == (0,):
        dense = dense.reshape(empty_shape)
    check_size(name, dense.shape)
    refuse(name, dense, ~np.isfinite(dense))
    cols, rows = np.nonzero(dense.T)
    check_size(name, dense.shape, len(rows))
    start = np.searchsorted(cols, np.arange(dense.shape[1] + 1))
    return Columns(len(dense), start.astype(np.int32), rows.astype(np.int32), dense[rows, cols])
