"""What a watcher reads of whichever loop is running, in the terms of the user's problem."""

from ..simplex.loop import Gauge, JobGauge
from ..transforms.stage import IndexMap
from .driver import Course


class SeenThrough:
    def __init__(self, gauge: Gauge, index_map: IndexMap) -> None:
        self.gauge, self.index_map = gauge, index_map

    def activity(self) -> tuple[str, int]:
        return self.gauge.activity()

    def read(self) -> tuple[float, float, int]:
        objective, infeasibility, count = self.gauge.read()
        outer = -objective if self.index_map.is_dual else objective
        return outer + self.index_map.offset, infeasibility, count

    def last_pivot(self) -> tuple[int, int, float]:
        *pair, step = self.gauge.last_pivot()
        entering, leaving = (self.index_map.outer(int(k)) for k in pair)
        return (leaving, entering, step) if self.index_map.is_dual else (entering, leaving, step)


class DriverGauge:
    """Reads whichever job the driver is running: the reduced LP's, and then the user's."""

    def __init__(self, course: Course) -> None:
        self.course, self.gauge = course, JobGauge(course.job)

    def _current(self) -> JobGauge:
        self.gauge.job = self.course.running
        return self.gauge

    def activity(self) -> tuple[str, int]:
        return self._current().activity()

    def read(self) -> tuple[float, float, int]:
        return self._current().read()

    def last_pivot(self) -> tuple[int, int, float]:
        gauge = self._current()
        numbers = gauge.job.state.original_variable
        return SeenThrough(gauge, IndexMap(numbers if len(numbers) else None)).last_pivot()


class LastReading:
    """Stands in for the gauge of a loop that has ended, whose memory may be freed."""

    def __init__(self, gauge: Gauge) -> None:
        self._activity, self._reading = gauge.activity(), gauge.read()

    def activity(self) -> tuple[str, int]:
        return self._activity

    def read(self) -> tuple[float, float, int]:
        return self._reading

    def last_pivot(self) -> tuple[int, int, float]:
        raise AssertionError("a loop that has ended takes no pivot")
