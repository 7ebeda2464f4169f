"""Finding rows and columns by index or name."""

import difflib
import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from .arrays import name_tuple, refuse, vector
from .labels import by_names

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
        """Return the indices for an integer, a name, or an array of either."""
        if isinstance(items, str) or not hasattr(items, "__iter__"):
            return np.array([self.index(items)])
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
            array = vector(name, by_names(name, values, self.names), self.size)
        refuse(name, array, np.isnan(array))
        return array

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


class OutOfRange(IndexError, ValueError):
    """An index names no row or column."""


def named_axis(noun: str, size: int, names: tuple[str, ...] | None) -> Axis:
    """Without names it answers to those that are printed: r0, r1 or x0, x1."""
    prefix = "r" if noun == "row" else "x"
    return Axis(noun, size, names or tuple(f"{prefix}{k}" for k in range(size)))
