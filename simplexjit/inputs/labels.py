"""Matching pandas objects by their labels. The default index 0, 1, 2, ... is no label."""

import collections
import sys
from typing import Any

from ..display.lists import listed
from .arrays import name_tuple

Names = tuple[str, ...]


def has_labels(*values: Any) -> bool:
    pandas = sys.modules.get("pandas")  # whoever holds such an object has imported it
    return pandas is not None and any(
        isinstance(v, pandas.Series | pandas.DataFrame) for v in values
    )


def _labels(value: Any, axis: int) -> Names | None:
    """A vector has one index, which serves either axis."""
    if not has_labels(value):
        return None
    index = value.axes[axis if value.ndim == 2 else 0]
    if index.dtype.kind in "iu" and index.tolist() == list(range(len(index))):
        return None
    return tuple(",".join(map(str, k)) if isinstance(k, tuple) else str(k) for k in index)


def by_names(
    key: str, value: Any, names: Names | None, axis: int = 0, source: str = "the problem"
) -> Any:
    """Return the value in the order of the names, if there are both labels and names."""
    labels = _labels(value, int(axis))
    if labels is None or names is None or labels == names:
        return value
    place, known = {label: k for k, label in enumerate(labels)}, set(names)
    faults = {
        f"are not in {source}": [label for label in labels if label not in known],
        "are missing": [name for name in names if name not in place],
        "come twice": [
            name for own in (labels, names) for name, n in collections.Counter(own).items() if n > 1
        ],
    }
    found = [f"{listed([*map(repr, own)], 5)} {fault}" for fault, own in faults.items() if own]
    if found:
        raise ValueError(f"the labels of {key} do not match those of {source}: {'; '.join(found)}")
    return value.take([place[name] for name in names], axis=int(axis) if value.ndim == 2 else 0)


def _as_vector(value: Any) -> Any:
    is_thin = has_labels(value) and value.ndim == 2 and 1 in value.shape
    return value.squeeze(int(value.shape[1] == 1)) if is_thin else value


def aligned(axis: int, given_names: Any, A: Any, **vectors: Any) -> list[Any]:
    """Return the names of the rows (0) or columns (1), and the matrix and vectors in their order.

    The order is that of the given names, or else of the first labels. Given names of which none is
    a label are new names for those.
    """
    values = {"A": A} | {key: _as_vector(value) for key, value in vectors.items()}
    found = {key: own for key, value in values.items() if (own := _labels(value, axis)) is not None}
    if not found:
        return [given_names, *values.values()]
    (source, order), argument = next(iter(found.items())), ("row_names", "col_names")[axis]
    numbers = tuple(map(str, range(len(order))))
    names = name_tuple(argument, given_names, len(order)) or order
    if given_names is not None and set(names) & set(order):
        source, order = argument, names
    elif given_names is None and set(order) == set(numbers):  # a default index that was sorted
        names = order = numbers
    return [names, *(by_names(key, value, order, axis, source) for key, value in values.items())]
