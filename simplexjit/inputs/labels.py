"""The gate for pandas and xarray: arguments are put in one order by their labels, or refused.

The default index 0, 1, 2, ... is no label, unless it stands beside one that was sorted.
"""

import collections
import sys
from typing import Any, NamedTuple

import numpy as np

from ..display.tables import index_of, listed
from .arrays import is_sparse, parts_of

Names = tuple[str, ...]
Arguments = dict[str, Any]
ROW_AXES = {"A": -2, "row_lower": -1, "row_upper": -1}  # counted from the end, as in broadcasting
COLUMN_AXES = dict.fromkeys(("A", "c", "lower", "upper", "integrality"), -1)


class Label(str):
    """A name that keeps what it was made from, so that a result's frames can have that index."""

    key: Any
    levels: tuple[Any, ...]


class Labelled(NamedTuple):
    data: Any
    indexes: tuple[Any, ...]  # for each dimension a pandas index, or None


def labels_of(index: Any, like: Names = ()) -> Names:
    """The levels of a MultiIndex are matched by their names with those of `like`."""
    levels = getattr(like[0], "levels", ()) if like else ()
    if index.nlevels > 1 and any(own in levels for own in index.names if own is not None):
        if collections.Counter(levels) != collections.Counter(index.names):
            raise ValueError(f"labels with the levels {index.names} do not match {list(levels)}")
        index = index if tuple(index.names) == levels else index.reorder_levels(levels)

    def label(key: Any) -> Label:
        own = Label(",".join(map(str, key)) if isinstance(key, tuple) else key)
        own.key, own.levels = key, levels
        return own

    levels = tuple(index.names)
    return tuple(key if type(key) is str else label(key) for key in index.tolist())


def is_default(index: Any) -> bool:
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


def has_labels(*values: Any) -> bool:
    pandas = sys.modules.get("pandas")  # whoever holds such an object has imported it
    return pandas is not None and any(
        isinstance(part, pandas.Series | pandas.DataFrame) or hasattr(part, "get_index")
        for part in parts_of(values)
    )


def opened(key: str, value: Any, is_vector: bool = False) -> Any:
    """Take the labels off, if it has any. A frame with one row or column can be a vector."""
    if not has_labels(value):
        return value
    if isinstance(value, list | tuple):
        parts = {f"{key}[{k}]": opened(key, part) for k, part in enumerate(value)}
        first = next(part for part in parts.values() if isinstance(part, Labelled))
        axes = range(-len(first.indexes), 0)
        orders = [align(parts, dict.fromkeys(parts, axis)) for axis in axes]
        rows = [part.toarray() if is_sparse(part) else part for part in closed(parts).values()]
        own = Labelled(rows, (None, *(order and index_of(order) for order in orders)))
    elif hasattr(value, "get_index"):
        own = Labelled(value.values, tuple(map(value.get_index, value.dims)))
    elif value.ndim == 2 and value.size and all(map(_leaves_out_zeros, set(value.dtypes))):
        own = Labelled(value.sparse.to_coo().tocsc(), tuple(value.axes))
    else:
        own = Labelled(value.to_numpy(), tuple(value.axes))
    if is_vector and len(shape := np.shape(own.data)) == 2 and 1 in shape:
        data = own.data.toarray() if is_sparse(own.data) else own.data
        return Labelled(np.ravel(data), (own.indexes[shape[1] != 1],))
    return own


def _leaves_out_zeros(dtype: Any) -> bool:
    fill = getattr(dtype, "fill_value", None)
    return isinstance(fill, int | float | np.number) and fill == 0


def closed(given: Arguments) -> Arguments:
    return {key: own.data if isinstance(own, Labelled) else own for key, own in given.items()}


def _places(key: str, labels: Names, order: Names, source: str) -> list[int]:
    place, known = {label: k for k, label in enumerate(labels)}, set(order)
    counts = collections.Counter(labels) | collections.Counter(order)
    faults = {
        f"are not in {source}": [label for label in labels if label not in known],
        "are missing": [name for name in order if name not in place],
        "come twice": [name for name, count in counts.items() if count > 1],
    }
    if found := [f"{listed([*map(repr, own)], 5)} {why}" for why, own in faults.items() if own]:
        raise ValueError(f"the labels of {key} do not match those of {source}: {'; '.join(found)}")
    return [place[name] for name in order]


def _varies(data: Any, axis: int) -> bool:
    if len(shape := np.shape(data)) < -axis or shape[axis] < 2:
        return False
    return is_sparse(data) or bool((np.take(data, [0], axis) != np.asarray(data)).any())


def indexes_along(given: Arguments, axes: dict[str, int]) -> Arguments:
    labelled = {key: own.indexes for key in axes if isinstance(own := given.get(key), Labelled)}
    found = {key: own[axes[key]] for key, own in labelled.items() if len(own) >= -axes[key]}
    return {key: index for key, index in found.items() if index is not None}


def unsorted(given: Arguments, axes: dict[str, int]) -> Names | None:
    """Return the labels 0, 1, 2, ..., if the first labels are those in another order."""
    found = [own for own in indexes_along(given, axes).values() if not is_default(own)]
    is_sorted = found and found[0].dtype.kind in "iu" and is_default(found[0].sort_values())
    return labels_of(found[0].sort_values()) if is_sorted else None


def align(
    given: Arguments, axes: dict[str, int], order: Names | None = None, source: str = "the problem"
) -> Names | None:
    """Put opened arguments in this order, or else in that of the first labels, and return it.

    An array without labels may belong to either of two orders, and is then refused.
    """
    indexes = indexes_along(given, axes)
    found = {key: index for key, index in indexes.items() if not is_default(index)}
    if order is None and found:
        source, first = next(iter((indexes if unsorted(given, axes) else found).items()))
        order = labels_of(first)
    if not order or not indexes:
        return order
    if {getattr(name, "key", None) for name in order} == set(range(len(order))):
        found = indexes
    moved = {key: own for key in found if (own := labels_of(found[key], order)) != order}
    for key, labels in moved.items():
        places = _places(key, labels, order, source)
        given[key] = given[key]._replace(data=_taken(given[key].data, places, axes[key]))
    for key, data in closed(given).items() if moved and not source.endswith("names") else ():
        if key in axes and key not in found and _varies(data, axes[key]):
            raise ValueError(
                f"the labels of {next(iter(moved))} are in another order than those of {source}, "
                f"and {key} has none: give it labels, or put the others in one order"
            )
    return order


def _taken(data: Any, places: list[int], axis: int) -> Any:
    if is_sparse(data):
        return data[:, places] if axis == -1 else data[places]
    return np.take(data, places, axis)


def names_along(given: Arguments, axes: dict[str, int], names: Any, source: str) -> Any:
    """Align new lines, and return their names. Names of which none is a label rename them."""
    indexes = indexes_along(given, axes)
    if "A" in indexes and len(both := given["A"].indexes) > 1 and both[-3 - axes["A"]] is not None:
        across = both[-3 - axes["A"]].name
        for key, index in indexes.items():
            if across is not None and index.name == across != indexes["A"].name:
                raise ValueError(f"the labels of {key} are of {across!r}, so A must be transposed")
    if names is not None and hasattr(names, "__iter__") and not isinstance(names, str):
        names = tuple(names)
        if any(set(names) & set(labels_of(own)) for own in indexes.values() if not is_default(own)):
            return align(given, axes, names, source)
    order = align(given, axes)
    return names if names is not None or not order or is_default(index_of(order)) else order
