"""Problems with more or fewer rows and columns."""

import itertools
from typing import Any

import numpy as np

from ..problem import Problem
from .arrays import bound_vector, columns_of, finite_vector, is_sparse, real_array
from .lookup import Axis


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
