"""Problems with more or fewer rows and columns, or with other entries."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from ..problem import Problem
from .arrays import (
    Columns,
    bound_vector,
    check_size,
    columns_of,
    finite_vector,
    from_triplets,
    is_sparse,
    name_tuple,
    real_array,
)
from .labels import aligned, by_names, has_labels
from .lookup import Axis
from .rationals import exact_vector


def axes_of(problem: Problem) -> tuple[Axis, Axis]:
    rows = Axis("row", problem.num_rows, problem.row_names)
    return rows, Axis("column", problem.num_cols, problem.col_names)


class Addition(NamedTuple):
    """New rows or new columns, checked. Either is a column of `lines`."""

    are_rows: bool
    lines: Columns
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    names: tuple[str, ...] | None


def _lines(A: Any, are_rows: bool, size: int) -> Columns:
    """A vector is one row, or one column."""
    if A is not None and (not is_sparse(A) or A.ndim == 1):
        A = real_array("A", A)
        A = np.expand_dims(A, int(not are_rows)) if A.shape == (size,) else A
    block = columns_of("A", A, (0, size) if are_rows else (size, 0))
    found, noun = (block.num_cols, "columns") if are_rows else (block.num_rows, "rows")
    if found != size:
        raise ValueError(f"A has {found} {noun}, but the problem has {size}")
    if not are_rows:
        return block
    cols = np.searchsorted(block.start, np.arange(len(block.index)), "right") - 1
    return from_triplets("A", (size, block.num_rows), cols, block.index, block.value)


def _by_labels(across: Axis, axis: int, A: Any, names: Any, **vectors: Any) -> list[Any]:
    """A Series as A is one line, whose labels are those across it."""
    A = by_names("A", A, across.names, 1 - axis)
    if has_labels(A) and A.ndim == 1:
        A = A.to_numpy()
    return aligned(axis, names, A, **vectors)


def new_rows(cols: Axis, A: Any, lower: Any, upper: Any, names: Any) -> Addition:
    if has_labels(A, lower, upper):
        names, A, lower, upper = _by_labels(cols, 0, A, names, row_lower=lower, row_upper=upper)
    count = (lines := _lines(A, True, cols.size)).num_cols
    lower = bound_vector("row_lower", lower, count, -np.inf)
    upper = bound_vector("row_upper", upper, count, np.inf)
    return Addition(True, lines, np.empty(0), lower, upper, name_tuple("names", names, count))


def new_cols(rows: Axis, c: Any, A: Any, lower: Any, upper: Any, names: Any) -> Addition:
    if has_labels(c, A, lower, upper):
        names, A, c, lower, upper = _by_labels(rows, 1, A, names, c=c, lower=lower, upper=upper)
    count = (lines := _lines(A, False, rows.size)).num_cols
    c, lower = finite_vector("c", c, count), bound_vector("lower", lower, count, -np.inf)
    upper = bound_vector("upper", upper, count, np.inf)
    return Addition(False, lines, c, lower, upper, name_tuple("names", names, count))


def _side_by_side(blocks: list[Columns]) -> Columns:
    starts, total = [np.zeros(1, np.int32)], 0
    for block in blocks:
        starts.append(block.start[1:] + total)
        total += len(block.index)
    check_size("A", (blocks[0].num_rows, sum(block.num_cols for block in blocks)), total)
    index, value = ([getattr(block, part) for block in blocks] for part in ("index", "value"))
    return Columns(blocks[0].num_rows, *map(np.concatenate, (starts, index, value)))


def _above(matrix: Columns, rows: Columns) -> Columns:
    """Each new entry goes to the end of its column."""
    check_size("A", (matrix.num_rows + rows.num_cols, 0), len(matrix.index) + len(rows.index))
    order = np.argsort(rows.index, kind="stable")
    places = matrix.start[rows.index[order] + 1]
    numbers = np.repeat(matrix.num_rows + np.arange(rows.num_cols), np.diff(rows.start))
    gains = np.bincount(rows.index + 1, minlength=len(matrix.start)).cumsum()
    return Columns(
        matrix.num_rows + rows.num_cols,
        (matrix.start + gains).astype(np.int32),
        np.insert(matrix.index, places, numbers[order]),
        np.insert(matrix.value, places, rows.value[order]),
    )


def _extended_names(axis: Axis, additions: list[Addition], prefix: str) -> tuple[str, ...] | None:
    for is_named, group in itertools.groupby(additions, lambda each: each.names is not None):
        run = list(group)
        count = sum(len(each.lower) for each in run)
        names = [name for each in run for name in each.names or ()] if is_named else None
        axis = Axis(axis.noun, axis.size + count, axis.extended_names(names, count, prefix))
    return axis.names


def extended(problem: Problem, additions: list[Addition]) -> Problem:
    """The additions are all rows, or all columns."""
    blocks, (rows, cols) = [each.lines for each in additions], axes_of(problem)
    _, _, cost, lower, upper, _ = zip(*additions, strict=True)
    if additions[0].are_rows:
        return problem._with_checked(
            _columns=_above(problem._columns, _side_by_side(blocks)),
            row_lower=np.concatenate([problem.row_lower, *lower]),
            row_upper=np.concatenate([problem.row_upper, *upper]),
            row_names=_extended_names(rows, additions, "r"),
        )
    return problem._with_checked(
        _columns=_side_by_side([problem._columns, *blocks]),
        c=np.concatenate([problem.c, *cost]),
        lower=np.concatenate([problem.lower, *lower]),
        upper=np.concatenate([problem.upper, *upper]),
        col_names=_extended_names(cols, additions, "x"),
    )


def restricted(problem: Problem, rows: np.ndarray, cols: np.ndarray) -> Problem:
    """Keep the rows and columns for which these masks are true."""
    old = problem._columns
    stays = np.repeat(cols, np.diff(old.start)) & rows[old.index]
    start = np.append(0, np.cumsum(stays))[old.start[np.append(cols, True)]].astype(np.int32)
    index = (np.cumsum(rows, dtype=np.int32) - 1)[old.index[stays]]
    return problem._with_checked(
        _columns=Columns(int(np.count_nonzero(rows)), start, index, old.value[stays]),
        c=problem.c[cols],
        row_lower=problem.row_lower[rows],
        row_upper=problem.row_upper[rows],
        lower=problem.lower[cols],
        upper=problem.upper[cols],
        row_names=problem.row_names and tuple(itertools.compress(problem.row_names, rows)),
        col_names=problem.col_names and tuple(itertools.compress(problem.col_names, cols)),
    )


def with_entries(problem: Problem, rows: np.ndarray, cols: np.ndarray, values: Any) -> Problem:
    lengths = {len(rows), len(cols), real_array("values", values).size}
    if len(lengths - {1}) > 1:
        raise ValueError(f"rows, cols and values must be equally long, not {sorted(lengths - {1})}")
    count, old, m = max(lengths - {1}, default=1), problem._columns, max(problem.num_rows, 1)
    keys = np.broadcast_to(cols * m + rows, count)
    old_keys = np.repeat(np.arange(old.num_cols) * m, np.diff(old.start)) + old.index
    places, first = np.unique(np.append(keys[::-1], old_keys), return_index=True)
    entries = np.append(finite_vector("values", values, count)[::-1], old.value)[first]
    shape = problem.num_rows, problem.num_cols
    edited = problem._with_checked(
        _columns=from_triplets("A", shape, places % m, places // m, entries)
    )
    exact, given = dict(problem._exact.get("A", {})), exact_vector(values, count)
    for k, key in enumerate(keys.tolist() if exact or given else ()):
        exact.pop((key % m, key // m), None)
        exact |= {(key % m, key // m): given[k]} if k in given else {}
    edited._exact.update({"A": exact} if exact else {})
    return edited
