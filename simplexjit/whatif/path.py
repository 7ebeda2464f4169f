"""The optimum as a function of one parameter."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from ..display.tables import Cells, Tabular, shortened
from ..formats.files import FilePath
from ..plotting import new_figure
from ..result import Status


class Region(NamedTuple):
    """A stretch of t with one status. Where it meets an optimal one, that has the shared point."""

    start: float
    end: float
    status: Status


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Path(Tabular):
    """The objective is linear between two `breakpoints`, of which the first and the last are the
    ends of the optimal region. There are none if the LP is nowhere optimal.

    `solutions` has an optimal x for each breakpoint. If costs move, that x holds up to the next
    breakpoint. If bounds move, the straight line to the next x is optimal.
    """

    breakpoints: np.ndarray
    objectives: np.ndarray
    solutions: np.ndarray
    slopes: np.ndarray  # of the objective, from each breakpoint to the next
    regions: tuple[Region, ...]  # they cover the span
    iterations: int

    def _heading(self) -> str:
        parts = (f"{status.value} from {a:.6g} to {b:.6g}" for a, b, status in self.regions)
        return ", ".join(parts).capitalize()

    def _tables(self) -> list[Cells]:
        columns = {"t": self.breakpoints, "objective": self.objectives, "slope": [*self.slopes, ""]}
        return [shortened(columns)] if len(self.breakpoints) else []  # type: ignore[arg-type]

    def plot(self, path: FilePath | None = None) -> Any:
        """Draw the objective against t, and return the figure."""
        figure = new_figure()
        axes = figure.subplots()
        axes.plot(self.breakpoints, self.objectives, "o-" if len(self.breakpoints) < 100 else "-")
        others = [region for region in self.regions if region.status is not Status.OPTIMAL]
        for start, end, status in others:
            colour = "C3" if status is Status.INFEASIBLE else "C1"
            axes.axvspan(start, end, color=colour, alpha=0.15)
            place = {"transform": axes.get_xaxis_transform(), "ha": "center", "rotation": 90}
            axes.text((start + end) / 2, 0.4, status.value, **place)
        axes.set(xlabel="t", ylabel="objective")
        axes.grid(alpha=0.3)
        if path is not None:
            figure.savefig(path)
        return figure
