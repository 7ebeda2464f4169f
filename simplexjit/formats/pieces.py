"""Writing many lines at once: each text is made once, and NumPy puts the texts in order."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

BLOCK = 1 << 15  # lines that are joined at a time, so that memory stays small


def texts(items: Iterable[str]) -> np.ndarray:
    return np.fromiter(items, object)


def spelt(values: np.ndarray, spell: Callable[[float], str]) -> tuple[np.ndarray, np.ndarray]:
    """Return the texts of the distinct values, and which of them each value has."""
    distinct, which = np.unique(values, return_inverse=True)
    return texts(map(spell, distinct.tolist())), which


def joined(*parts: tuple[np.ndarray, Any]) -> Iterator[str]:
    """A part is a table of texts, and an index into it for each item. Yield blocks of items."""
    for first in range(0, len(parts[0][1]), BLOCK):
        columns = [table[index[first : first + BLOCK]] for table, index in parts]
        yield "".join(np.column_stack(columns).ravel().tolist())


def as_lines(blocks: Iterable[str]) -> Iterator[str]:
    """Make blocks that end with a newline fit `write_lines`, which adds one."""
    return (block[:-1] for block in blocks)
