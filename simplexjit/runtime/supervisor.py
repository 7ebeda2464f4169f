"""Running a loop in slices that leave room for a watcher, a rival and Ctrl-C."""

import threading
import time
from collections.abc import Callable
from typing import Any

from ..core.counters import Counters
from ..core.outcomes import BAD_PRICING, BAD_RATIO_TEST, INTERRUPTED, PAUSED, TIME_LIMIT
from ..core.settings import NEVER
from ..pipeline.answer import salvage, stop
from ..pipeline.drive import drive
from ..pipeline.job import Job
from .gauges import Gauge, LoopGauge
from .plan import Plan
from .user_rules import blame_rule, wrong_choice
from .watcher import Watcher

PATIENCE = 5_000_000  # nanoseconds in the kernels between two chances for Ctrl-C


def call_with_rules(job: Job, plan: Plan, kernel: Callable[..., Any], *arguments: Any) -> Any:
    """Call a kernel that may run the plan's rules, or a long factorisation."""
    try:
        return kernel(job, *arguments)
    except (Exception, KeyboardInterrupt) as error:
        alarm = job.counters.alarm
        if not alarm.has_rung:
            blame_rule(error, job, plan)
            raise
        alarm.has_rung = False
        salvage(job)
        if isinstance(error, TimeoutError) and time.perf_counter_ns() >= alarm.deadline:
            return TIME_LIMIT
        raise


class Supervisor:
    def __init__(
        self, counters: Counters, watcher: Watcher | None, cancelled: threading.Event | None
    ) -> None:
        self.counters, self.watcher, self.cancelled = counters, watcher, cancelled

    def show(self, gauge: Gauge) -> None:
        assert self.watcher is not None
        self.watcher.gauge = gauge
        self.watcher.begin()

    def in_slices(self, advance: Callable[[int], int], until: int = NEVER) -> int:
        """`advance` runs for a moment, up to an iteration. Return its outcome, or INTERRUPTED.

        At the iteration `until`, or at the counters' `look_work`, return PAUSED.
        """
        outcome, pause, watcher = PAUSED, until, self.watcher
        while outcome == PAUSED:
            if watcher is not None:
                if watcher.look():
                    return INTERRUPTED
                pause = min(watcher.next_iteration(), until)
            if self.cancelled is not None and self.cancelled.is_set():
                return INTERRUPTED
            if self.counters.iterations >= until or self.counters.work >= self.counters.look_work:
                break
            outcome = advance(pause)
        return outcome

    def drive(self, job: Job, plan: Plan, until: int = NEVER) -> int:
        """Run the general loops, which have begun, to their outcome."""
        if self.watcher is not None:
            self.show(LoopGauge(job))
        outcome = self.in_slices(
            lambda pause: call_with_rules(job, plan, drive, PATIENCE, pause), until
        )
        if outcome in (BAD_PRICING, BAD_RATIO_TEST):
            raise wrong_choice(job, plan, outcome)
        return self.halt(job, plan, outcome) if outcome == INTERRUPTED else outcome

    def halt(self, job: Job, plan: Plan, outcome: int) -> int:
        """End with the job's basic solution, unless nobody wants it or it is salvaged already."""
        is_unwanted = self.cancelled is not None and self.cancelled.is_set()
        if is_unwanted or not (job.has_state or job.is_reduced):
            return outcome
        return call_with_rules(job, plan, stop) or outcome
