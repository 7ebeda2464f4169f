"""A loop as Python sees it: a kernel that runs for a slice of work, and a gauge to read it by."""

from collections.abc import Callable, Generator
from typing import NamedTuple, Protocol

from ..core.settings import METHOD_NAMES, NEVER
from .job import Job
from .report import Measures, measure_progress


class Gauge(Protocol):
    def activity(self) -> tuple[str, int]:
        """Return the method and its phase."""

    def read(self) -> tuple[float, float, int]:
        """Return the minimised objective, the infeasibility, and the fixed basic variables."""

    def last_pivot(self) -> tuple[int, int, float]:
        """Return the entering variable, the leaving one, and the step."""


class Loop(NamedTuple):
    """`advance` pauses as the counters say. Once it has ended, a further call does no harm."""

    advance: Callable[[], int]
    gauge: Gauge | None
    until_work: int = NEVER  # then the loop's outcome is PAUSED
    detail: Callable[[], str] | None = None  # where it stands, if its steps are no ordinary pivots


# A part of a solve. It yields each loop that it needs, is sent that loop's outcome, and returns its
# own. Limits and interrupts never reach it: it only waits at its `yield`, for as long as it takes.
Steps = Generator[Loop, int, int]


class JobGauge:
    def __init__(self, job: Job) -> None:
        self.job, self.measures = job, Measures()

    def activity(self) -> tuple[str, int]:
        state = self.job.state
        return METHOD_NAMES[state.method], state.phase

    def read(self) -> tuple[float, float, int]:
        measures = self.measures
        measure_progress(self.job.state, measures)
        return measures.objective, measures.infeasibility, measures.num_fixed_basic

    def last_pivot(self) -> tuple[int, int, float]:
        state = self.job.state
        return state.entering, state.leaving, state.step * state.scale[state.entering]
