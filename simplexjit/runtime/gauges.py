"""What a watcher reads of whichever loop is running, in the terms of the user's problem."""

from typing import Any, NamedTuple, Protocol

from ..core.settings import METHOD_NAMES
from ..pipeline.job import Job
from ..simplex.report import Measures, measure_progress


class Gauge(Protocol):
    def activity(self) -> tuple[str, int]:
        """Return the method and its phase."""

    def read(self) -> tuple[float, float, int]:
        """Return the minimised objective, the infeasibility, and the fixed basic variables."""

    def last_pivot(self) -> tuple[int, int, float]:
        """Return the entering variable, the leaving one, and the step."""


class LoopGauge:
    def __init__(self, job: Job) -> None:
        self.job, self.measures = job, Measures()

    def activity(self) -> tuple[str, int]:
        return METHOD_NAMES[self.job.state.method], self.job.state.phase

    def read(self) -> tuple[float, float, int]:
        measures = self.measures
        measure_progress(self.job.state, measures)
        return measures.objective, measures.infeasibility, measures.num_fixed_basic

    def last_pivot(self) -> tuple[int, int, float]:
        state = self.job.state
        entering, leaving = state.entering, state.leaving
        if self.job.is_reduced:
            entering, leaving = state.original_variable[entering], state.original_variable[leaving]
        return entering, leaving, state.step * state.scale[state.entering]


class Lens(NamedTuple):
    """How the LP of a stage relates to the one that it was made from."""

    variable: Any  # the outer number of each variable
    offset: float = 0.0
    is_dual: bool = False  # so the objective is negated, and entering means leaving


class SeenThrough:
    def __init__(self, gauge: Gauge, lens: Lens) -> None:
        self.gauge, self.lens = gauge, lens

    def activity(self) -> tuple[str, int]:
        return self.gauge.activity()

    def read(self) -> tuple[float, float, int]:
        objective, infeasibility, count = self.gauge.read()
        outer = -objective if self.lens.is_dual else objective
        return outer + self.lens.offset, infeasibility, count

    def last_pivot(self) -> tuple[int, int, float]:
        *pair, step = self.gauge.last_pivot()
        entering, leaving = (int(self.lens.variable[int(k)]) for k in pair)
        return (leaving, entering, step) if self.lens.is_dual else (entering, leaving, step)


class Stopped:
    """The last reading of a loop whose memory is gone."""

    def __init__(self, gauge: Gauge) -> None:
        self._activity, self._reading = gauge.activity(), gauge.read()

    def activity(self) -> tuple[str, int]:
        return self._activity

    def read(self) -> tuple[float, float, int]:
        return self._reading

    def last_pivot(self) -> tuple[int, int, float]:
        raise AssertionError("a loop that has stopped takes no pivot")
