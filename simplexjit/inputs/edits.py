"""Problems with more or fewer rows and columns, or with other entries."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from ..linalg.sparse import NONE
from ..linalg.splicing import select_lines
from ..problem import Problem
from . import arrays
from .arrays import Columns
from .labels import COLUMN_AXES, ROW_AXES, Labelled, closed, has_labels, names_along, opened
from .lookup import Axis
from .rationals import exact_vector


def axes_of(problem: Problem) -> tuple[Axis, Axis]:
    rows = Axis("row", problem.num_rows, problem.row_names)
    return rows, Axis("column", problem.num_cols, problem.col_names)


class Addition(NamedTuple):
    """New rows or new columns, checked. Either is a column of `lines`."""

    are_rows: bool
    lines: Columns
    numbers: np.ndarray  # for each: its cost, its lower and its upper bound
    names: tuple[str, ...] | None
    singles: frozenset[str]


def _lines(A: Any, are_rows: bool, size: int) -> Columns:
    """A vector is one row, or one column."""
    if A is not None and (not arrays.is_sparse(A) or A.ndim == 1):
        A = arrays.real_array("A", A)
        if A.shape == (size,):
            index = A.nonzero()[0]
            if np.isfinite(values := A[index]).all():
                ends = np.array((0, len(index)), np.int32)
                return Columns(size, ends, index.astype(np.int32), values)
            A = np.expand_dims(A, int(not are_rows))  # so that the error names the entry
    block = arrays.columns_of("A", A, (0, size) if are_rows else (size, 0))
    found, noun = (block.num_cols, "columns") if are_rows else (block.num_rows, "rows")
    if found != size:
        raise ValueError(f"A has {found} {noun}, but the problem has {size}")
    if not are_rows:
        return block
    order = block.index.argsort(kind="stable")
    start = block.index[order].searchsorted(np.arange(block.num_rows + 1))
    cols = block.start.searchsorted(order, "right") - 1
    return Columns(size, start.astype(np.int32), cols.astype(np.int32), block.value[order])


def _by_labels(across: Axis, axes: dict[str, int], names: Any, **given: Any) -> list[Any]:
    """Return the new lines' names, and the arguments. A Series as A is one line."""
    A, given = given["A"], {key: opened(key, own, key != "A") for key, own in given.items()}
    is_line = len(getattr(given["A"], "indexes", ())) == 1
    A = across.matrix("A", A, -1 if is_line else -3 - axes["A"])
    keeps_labels = isinstance(given["A"], Labelled) and not is_line
    given["A"] = given["A"]._replace(data=A) if keeps_labels else A
    return [names_along(given, axes, names, "names"), *closed(given).values()]


def new_rows(cols: Axis, A: Any, lower: Any, upper: Any, names: Any) -> Addition:
    singles = arrays.in_single_precision(A=A, row_lower=lower, row_upper=upper)
    if has_labels(A, lower, upper):
        given = {"A": A, "row_lower": lower, "row_upper": upper}
        names, A, lower, upper = _by_labels(cols, ROW_AXES, names, **given)
    count = (lines := _lines(A, True, cols.size)).num_cols
    numbers = np.zeros((count, 3))
    numbers[:, 1] = arrays.bound_vector("row_lower", lower, count, -np.inf)
    numbers[:, 2] = arrays.bound_vector("row_upper", upper, count, np.inf)
    return Addition(True, lines, numbers, arrays.name_tuple("names", names, count), singles)


def new_cols(rows: Axis, c: Any, A: Any, lower: Any, upper: Any, names: Any) -> Addition:
    singles = arrays.in_single_precision(A=A, c=c, lower=lower, upper=upper)
    if has_labels(c, A, lower, upper):
        given = {"A": A, "c": c, "lower": lower, "upper": upper}
        names, A, c, lower, upper = _by_labels(rows, COLUMN_AXES, names, **given)
    count = (lines := _lines(A, False, rows.size)).num_cols
    numbers = np.empty((count, 3))
    numbers[:, 0] = arrays.finite_vector("c", c, count)
    numbers[:, 1] = arrays.bound_vector("lower", lower, count, -np.inf)
    numbers[:, 2] = arrays.bound_vector("upper", upper, count, np.inf)
    return Addition(False, lines, numbers, arrays.name_tuple("names", names, count), singles)


def _side_by_side(blocks: tuple[Columns, ...]) -> Columns:
    starts, total = [blocks[0].start], len(blocks[0].index)
    for block in blocks[1:]:
        starts.append(block.start[1:] + total)
        total += len(block.index)
    start = np.concatenate(starts)
    arrays.check_size("A", (blocks[0].num_rows, len(start) - 1), total)
    index, value = [block.index for block in blocks], [block.value for block in blocks]
    return Columns(blocks[0].num_rows, start, np.concatenate(index), np.concatenate(value))


def joined(additions: list[Addition]) -> Addition:
    """They are all rows, or all columns. `extended_axis` has their names."""
    if len(additions) == 1:
        return additions[0]
    are_rows, blocks, numbers, _, singles = zip(*additions, strict=True)
    singles = frozenset().union(*singles)
    return Addition(are_rows[0], _side_by_side(blocks), np.concatenate(numbers), None, singles)


def extended_axis(axis: Axis, additions: list[Addition]) -> Axis:
    prefix = "r" if additions[0].are_rows else "x"
    for is_named, group in itertools.groupby(additions, lambda each: each.names is not None):
        run = list(group)
        count = sum(len(each.numbers) for each in run)
        names = [name for each in run for name in each.names or ()] if is_named else None
        axis = Axis(axis.noun, axis.size + count, axis.extended_names(names, count, prefix))
    return axis


def restricted(problem: Problem, rows: np.ndarray, cols: np.ndarray) -> Problem:
    """Keep the rows and columns for which these masks are true."""
    old, number = problem._columns, np.full(len(rows), NONE, np.int32)
    start, num_rows = np.zeros(np.count_nonzero(cols) + 1, np.int32), int(np.count_nonzero(rows))
    kept = Columns(num_rows, start, np.empty_like(old.index), np.empty_like(old.value))
    number[rows] = np.arange(kept.num_rows)
    count = select_lines(old.struct, number, cols.astype(np.int8), kept.struct)
    return problem._with_checked(
        _columns=Columns(kept.num_rows, kept.start, kept.index[:count], kept.value[:count]),
        c=problem.c[cols],
        integrality=problem.integrality[cols],
        row_lower=problem.row_lower[rows],
        row_upper=problem.row_upper[rows],
        lower=problem.lower[cols],
        upper=problem.upper[cols],
        row_names=problem.row_names and tuple(itertools.compress(problem.row_names, rows)),
        col_names=problem.col_names and tuple(itertools.compress(problem.col_names, cols)),
    )


def with_entries(problem: Problem, rows: np.ndarray, cols: np.ndarray, values: Any) -> Problem:
    lengths = {len(rows), len(cols), arrays.real_array("values", values).size}
    if len(lengths - {1}) > 1:
        raise ValueError(f"rows, cols and values must be equally long, not {sorted(lengths - {1})}")
    count, old, m = max(lengths - {1}, default=1), problem._columns, max(problem.num_rows, 1)
    keys = np.broadcast_to(cols * m + rows, count)
    old_keys = np.repeat(np.arange(old.num_cols) * m, np.diff(old.start)) + old.index
    places, first = np.unique(np.append(keys[::-1], old_keys), return_index=True)
    entries = np.append(arrays.finite_vector("values", values, count)[::-1], old.value)[first]
    shape = problem.num_rows, problem.num_cols
    matrix = arrays.from_triplets("A", shape, places % m, places // m, entries)
    edited = problem._with_checked(_columns=matrix)
    exact, given = dict(problem._exact.get("A", {})), exact_vector(values, count)
    for k, key in enumerate(keys.tolist() if exact or given else ()):
        exact.pop((key % m, key // m), None)
        exact |= {(key % m, key // m): given[k]} if k in given else {}
    edited._exact.update({"A": exact} if exact else {})
    return edited._with_singles(arrays.in_single_precision(A=values))
