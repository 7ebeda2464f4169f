"""Noting what the loops see before each pivot, and what they choose."""

from typing import Any, NamedTuple

import numpy as np

from ..core.settings import METHOD_NAMES
from ..course.watcher import Watcher


class Vertex(NamedTuple):
    """By variable. The costs and bounds are those that the phase works with."""

    status: np.ndarray
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    method: str
    phase: int
    is_cleanup: bool


class Pivot(NamedTuple):
    before: Vertex
    entering: int
    leaving: int
    status: np.ndarray  # afterwards


class Recorder(Watcher):
    def __init__(self, pivots: list[Pivot], *arguments: Any) -> None:
        super().__init__(*arguments)
        self.taken = pivots
        self.vertex: Vertex | None = None

    def look(self) -> bool:
        state = self.course.job.state
        status, cost, lower, upper = map(
            np.array, (state.status, state.cost, state.lower, state.upper)
        )
        if self.vertex is not None and self.iteration > len(self.taken):
            self.taken.append(Pivot(self.vertex, state.entering, state.leaving, status))
        self.vertex = Vertex(
            status, cost, lower, upper, METHOD_NAMES[state.method], state.phase, state.is_cleanup
        )
        return super().look()
