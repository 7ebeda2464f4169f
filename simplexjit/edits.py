"""Finding rows and columns by index or name, and problems with more or fewer of them."""

import itertools
from typing import Any

import numpy as np

from .arrays import bound_vector, columns_of, finite_vector, is_sparse, name_tuple, real_array
from .problem import Problem

AMBIGUOUS = -1


class Axis:
    """The rows, or the columns, of a problem."""

    def __init__(self, noun: str, size: int, names: tuple[str, ...] | None) -> None:
        self.noun, self.size, self.names = noun, size, names
        self._by_name: dict[str, int] = {}

    def index(self, item: object) -> int:
        if isinstance(item, str):
            if not self._by_name:
                for index, name in enumerate(self.names or ()):
                    self._by_name[name] = AMBIGUOUS if name in self._by_name else index
            if self._by_name.get(item, AMBIGUOUS) == AMBIGUOUS:
                count = "more than one" if item in self._by_name else "no"
                raise ValueError(f"{count} {self.noun} is named {item!r}")
            return self._by_name[item]
        if not isinstance(item, int | np.integer) or isinstance(item, bool):
            raise TypeError(f"a {self.noun} is given by an integer or a name, not {item!r}")
        if not 0 <= item < self.size:
            raise OutOfRange(f"there is no {self.noun} {item}: the problem has {self.size}")
        return int(item)

    def indices(self, items: Any) -> np.ndarray:
        """Return the indices for an integer, a name, or an array of either."""
        if isinstance(items, str) or not hasattr(items, "__iter__"):
            return np.array([self.index(items)])
        if isinstance(items, np.ndarray) and items.dtype.kind in "iu" and items.ndim <= 1:
            for extreme in (items.min(), items.max()) if items.size else ():
                self.index(extreme)
            return items.astype(np.int64).ravel()
        return np.array([self.index(item) for item in items], np.int64)

    def extended_names(self, names: Any, count: int, prefix: str) -> tuple[str, ...] | None:
        """Return the names after an addition. If only some are given, the others are made up."""
        new = name_tuple("names", names, count)
        if new is None and self.names is None:
            return None
        taken = {*(self.names or ()), *(new or ())}

        def made_up(first: int, length: int) -> tuple[str, ...]:
            unused = (f"{prefix}{k}" for k in itertools.count(first) if f"{prefix}{k}" not in taken)
            return tuple(itertools.islice(unused, length))

        return (self.names or made_up(0, self.size)) + (new or made_up(self.size, count))


class OutOfRange(IndexError, ValueError):
    """An index names no row or column."""


def axes_of(problem: Problem) -> tuple[Axis, Axis]:
    rows = Axis("row", problem.num_rows, problem.row_names)
    return rows, Axis("column", problem.num_cols, problem.col_names)


def _block(A: Any, axis: int, size: int) -> Any:
    """Return new rows (axis 0) or columns (axis 1) as a sparse matrix. A vector is one of them."""
    if A is not None and (not is_sparse(A) or A.ndim == 1):
        A = real_array("A", A)
        A = np.expand_dims(A, axis) if A.shape == (size,) else A
    block = columns_of("A", A, (size, 0) if axis else (0, size)).to_scipy()
    if block.shape[1 - axis] != size:
        noun = "rows" if axis else "columns"
        raise ValueError(f"A has {block.shape[1 - axis]} {noun}, but the problem has {size}")
    return block


def with_rows(problem: Problem, A: Any, lower: Any, upper: Any, names: Any) -> Problem:
    from scipy.sparse import vstack

    block = _block(A, 0, problem.num_cols)
    count = block.shape[0]
    return problem.replace(
        A=vstack((problem.A, block), format="csc"),
        row_lower=np.append(problem.row_lower, bound_vector("row_lower", lower, count, -np.inf)),
        row_upper=np.append(problem.row_upper, bound_vector("row_upper", upper, count, np.inf)),
        row_names=axes_of(problem)[0].extended_names(names, count, "r"),
    )


def with_cols(problem: Problem, c: Any, A: Any, lower: Any, upper: Any, names: Any) -> Problem:
    from scipy.sparse import hstack

    block = _block(A, 1, problem.num_rows)
    count = block.shape[1]
    return problem.replace(
        c=np.append(problem.c, finite_vector("c", c, count)),
        A=hstack((problem.A, block), format="csc"),
        lower=np.append(problem.lower, bound_vector("lower", lower, count, -np.inf)),
        upper=np.append(problem.upper, bound_vector("upper", upper, count, np.inf)),
        col_names=axes_of(problem)[1].extended_names(names, count, "x"),
    )


def restricted(problem: Problem, rows: np.ndarray, cols: np.ndarray) -> Problem:
    """Keep the rows and columns for which these masks are true."""
    return problem.replace(
        c=problem.c[cols],
        A=problem.A[:, np.flatnonzero(cols)][np.flatnonzero(rows)],
        row_lower=problem.row_lower[rows],
        row_upper=problem.row_upper[rows],
        lower=problem.lower[cols],
        upper=problem.upper[cols],
        row_names=problem.row_names and tuple(itertools.compress(problem.row_names, rows)),
        col_names=problem.col_names and tuple(itertools.compress(problem.col_names, cols)),
    )
