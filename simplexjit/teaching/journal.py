"""A record of what the loops work with at each pivot. It holds only the changes."""

from typing import NamedTuple

import numpy as np

from ..core.settings import PRIMAL
from ..core.state import State
from ..jit import Floats, Ints, Struct, inline, kernel

NUM_PARTS = 5  # the statuses, costs, lower and upper bounds, and scales
GROUP = 128  # entries that are compared at once, by vector code


class Changes(Struct):
    latest: Floats  # the parts, one after another
    place: Ints
    value: Floats
    count: int


class Vertex(NamedTuple):
    """By variable, in the user's units. The costs and bounds are those of the phase."""

    status: np.ndarray
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


@inline
def note_part(changes: Changes, part: int, source: Floats, factor: float) -> None:
    size = len(source)
    latest = changes.latest[part * size : (part + 1) * size]
    for first in range(0, size, GROUP):
        end, count = min(first + GROUP, size), 0
        for k in range(first, end):
            count += latest[k] != factor * source[k]
        for k in range(first, end if count > 0 else first):
            if latest[k] != factor * source[k]:
                latest[k] = changes.value[changes.count] = factor * source[k]
                changes.place[changes.count] = part * size + k
                changes.count += 1


@kernel
def note_statuses(changes: Changes, state: State) -> int:
    """Return the mark by which they can be read again."""
    note_part(changes, 0, state.status, 1.0)
    return changes.count


@kernel
def note_vertex(changes: Changes, state: State, has_new_scale: bool) -> int:
    has_own_costs = state.method == PRIMAL and state.phase == 1
    note_part(changes, 1, state.cost, 1.0 if has_own_costs else 1.0 / state.cost_scale)
    note_part(changes, 2, state.lower, 1.0)
    note_part(changes, 3, state.upper, 1.0)
    if has_new_scale:
        note_part(changes, 4, state.scale, 1.0)
    return note_statuses(changes, state)


class Journal:
    def __init__(self, size: int) -> None:
        self.changes, self._length, self.room = Changes(), NUM_PARTS * size, -1
        self.changes.latest = np.zeros(self._length)
        self._place, self._value = np.empty(0, np.int32), np.empty(0)
        self.grow()

    def grow(self) -> None:
        """While no more than `room` entries are used, those of a further pivot will fit."""
        count = self.changes.count
        capacity = 2 * count + 8 * self._length + 1000
        place, value = np.empty(capacity, np.int32), np.empty(capacity)
        place[:count], value[:count] = self._place[:count], self._value[:count]
        self.changes.place, self.changes.value = self._place, self._value = place, value
        self.room = capacity - 3 * self._length

    def vertex(self, mark: int) -> Vertex:
        parts = np.zeros(self._length)
        places, last = np.unique(self._place[:mark][::-1], return_index=True)
        parts[places] = self._value[:mark][::-1][last]
        status, cost, lower, upper, scale = parts.reshape(NUM_PARTS, -1)
        return Vertex(status.astype(np.int8), cost / scale, lower * scale, upper * scale)
