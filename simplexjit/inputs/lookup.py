"""Finding rows and columns by index or name."""

import difflib
import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from .arrays import name_tuple, refuse, vector
from .labels import Names, align, closed, has_labels, indexes_along, labels_of, opened

AMBIGUOUS = -1


class Axis:
    """The rows, or the columns, of a problem."""

    def __init__(self, noun: str, size: int, names: tuple[str, ...] | None) -> None:
        self.noun, self.size, self.names = noun, size, names
        self._by_name: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        if not self._by_name:
            by_name: dict[str, int] = {}
            for index, own in enumerate(self.names or ()):
                by_name[own] = AMBIGUOUS if own in by_name else index
            self._by_name = by_name
        return name in self._by_name

    def index(self, item: object) -> int:
        if type(item) is int and 0 <= item < self.size:
            return item
        if isinstance(item, str):
            if item not in self or self._by_name[item] == AMBIGUOUS:
                count = "more than one" if item in self._by_name else "no"
                close = difflib.get_close_matches(item, self._by_name.keys() - {item}, 1, 0.8)
                hint = f"; did you mean {close[0]!r}?" if close else ""
                raise ValueError(f"{count} {self.noun} is named {item!r}{hint}")
            return self._by_name[item]
        if not isinstance(item, int | np.integer) or isinstance(item, bool):
            raise TypeError(f"a {self.noun} is given by an integer or a name, not {item!r}")
        if not 0 <= item < self.size:
            raise OutOfRange(f"there is no {self.noun} {item}: the problem has {self.size}")
        return int(item)

    def indices(self, items: Any) -> np.ndarray:
        """Return the indices for an integer, a name, an array of either, or a Boolean mask."""
        if isinstance(items, str) or not hasattr(items, "__iter__"):
            return np.array([self.index(items)])
        if getattr(items, "dtype", None) == np.bool_ and np.shape(items) == (self.size,):
            return np.flatnonzero(items)
        if isinstance(items, np.ndarray) and items.dtype.kind in "iu" and items.ndim <= 1:
            for extreme in (items.min(), items.max()) if items.size else ():
                self.index(extreme)
            return items.astype(np.int64).ravel()
        return np.array([self.index(item) for item in items], np.int64)

    def vector(self, name: str, values: Any, default: float = 0.0) -> np.ndarray:
        """Return a number for each, from a scalar, a vector, a Series, or a dict of some."""
        if isinstance(values, Mapping):
            array = np.full(self.size, default)
            array[self.indices(list(values))] = vector(name, list(values.values()), len(values))
        else:
            array = vector(name, self.matrix(name, values, -1, True), self.size)
        refuse(name, array, np.isnan(array))
        return array

    def matrix(self, name: str, values: Any, axis: int, is_vector: bool = False) -> Any:
        """Return them without labels, and with the lines along this axis in the problem's order."""
        given = {name: opened(name, values, is_vector)}
        if has_labels(values):
            align(given, {name: axis}, self.names or tuple(map(str, range(self.size))))
        return closed(given)[name]

    def kept(self, mask: np.ndarray) -> "Axis":
        names = self.names and tuple(itertools.compress(self.names, mask))
        return Axis(self.noun, int(np.count_nonzero(mask)), names)

    def extended_names(self, names: Any, count: int, prefix: str) -> tuple[str, ...] | None:
        """Return the names after an addition. If only some are given, the others are made up."""
        new = name_tuple("names", names, count)
        if new is None and self.names is None:
            return None
        if new is not None and self.names is not None:
            return self.names + new
        taken = {*(self.names or ()), *(new or ())}

        def made_up(first: int, length: int) -> tuple[str, ...]:
            unused = (f"{prefix}{k}" for k in itertools.count(first) if f"{prefix}{k}" not in taken)
            return tuple(itertools.islice(unused, length))

        return (self.names or made_up(0, self.size)) + (new or made_up(self.size, count))


def picked(axes: dict[str, Axis], **given: Any) -> list[Any]:
    """Return the arguments of an edit: the indices for each of `axes`, and then the values.

    Labelled values go by the index of a Series that picks the lines, or else by the lines' names,
    or else by their numbers.
    """
    if has_labels(*given.values()):
        given = {key: opened(key, value, True) for key, value in given.items()}
        own = align(given, pickers := dict.fromkeys(axes, -1))
        orders = [own, *map(labels_of, indexes_along(given, pickers).values())]
        lines = [(axis, axis.indices(closed(given)[key]).tolist()) for key, axis in axes.items()]
        lines = [line for line in lines if len(line[1]) > 1] or lines[-1:]
        names = [[own.names[k] if own.names else str(k) for k in ks] for own, ks in lines]
        by_name = _joined(names)
        orders += [by_name, _joined([[*map(str, indices)] for _, indices in lines])]
        values = {key: -1 for key in given if key not in axes}
        found = [set(labels_of(index)) for index in indexes_along(given, values).values()]
        order = next((own for own in orders if own and set(own) in found), by_name)
        align(given, values, order, " and ".join(axes))
        given = closed(given)
    return [axes[key].indices(own) if key in axes else own for key, own in given.items()]


def _joined(parts: list[list[str]]) -> Names:
    return tuple(parts[0] if len(parts) == 1 else map(",".join, zip(*parts, strict=False)))


class OutOfRange(IndexError, ValueError):
    """An index names no row or column."""


def named_axis(noun: str, size: int, names: tuple[str, ...] | None) -> Axis:
    """Without names it answers to those that are printed: r0, r1 or x0, x1."""
    prefix = "r" if noun == "row" else "x"
    return Axis(noun, size, names or tuple(f"{prefix}{k}" for k in range(size)))
