"""Watching a solve: progress lines, the callback and the trace."""

import collections
import dataclasses
import functools
import time
from collections.abc import Callable

import numpy as np

from .._progress_bar import SolveBar
from ..core.counters import ESCALATION_NAMES, INTERVENTION_NAMES, REASONS, Counters
from ..core.settings import NEVER
from ..params import Params, is_auto
from ..progress import Callback, Progress
from ..result import TRACE_FIELDS, Result, Status
from ..simplex.loop import Gauge
from .driver import Course
from .gauges import LastReading
from .plan import Plan

ERRORS, PROGRESS, EVERYTHING = 1, 2, 3
DETAIL_EVERY = 1.0  # seconds between reports, where there are no pivots to count


def is_watched(params: Params, callback: Callback | None) -> bool:
    return params.verbosity > 0 or params.trace or params.progress or callback is not None


@functools.cache
def escalations_in(bits: int) -> tuple[str, ...]:
    return tuple(name for kind, name in enumerate(ESCALATION_NAMES) if bits >> kind & 1)


def interventions_of(counters: Counters) -> dict[str, int]:
    counts = zip(INTERVENTION_NAMES, np.asarray(counters.interventions).tolist(), strict=True)
    return {name: count for name, count in counts if count}


class Watcher:
    """Reports at the start of each phase, every `log_every` pivots, and at the end."""

    def __init__(self, course: Course, plan: Plan, callback: Callback | None, start: float) -> None:
        self.course, self.counters, self.plan = course, course.counters, plan
        self.params, self.callback, self.start = plan.params, callback, start
        self.gauge: Gauge | None = None
        self.detail: Callable[[], str] | None = None
        self.bar = SolveBar() if self.params.progress else None
        self.logged_reasons, self.has_logged_rules = 0, False
        self.has_begun = False
        self.reported: Progress | None = None
        self.pivots: list[tuple[float, ...]] = []  # after the starting point
        self.phase_one_pivots = 0
        self.logged: collections.Counter[str] = collections.Counter()

    @property
    def iteration(self) -> int:
        """A resumed solve counts from zero again."""
        return self.counters.iterations - self.counters.first_iteration

    def say(self, level: int, text: str) -> None:
        if self.params.verbosity >= level:
            print(text, flush=True)

    def announce(self) -> None:
        rows, cols, entries = self.course.model.size
        self.say(EVERYTHING, f"{rows} rows, {cols} columns, {entries} nonzeros")

    def begin(self) -> None:
        counters, model = self.counters, self.course.model
        if self.has_begun:
            return
        rows, cols = counters.presolved_rows, counters.presolved_cols
        if (rows, cols) != (model.num_rows, model.num_cols):
            self.say(EVERYTHING, f"Presolve leaves {rows} rows and {cols} columns")
        if counters.repairs:
            self.say(ERRORS, f"Warning: the start basis needed {counters.repairs} repairs")
        self.logged["basis repairs"], self.has_begun = counters.repairs, True

    def explain(self, choice: str) -> None:
        self.say(EVERYTHING, choice)

    def follow(self, gauge: Gauge, detail: Callable[[], str] | None = None) -> None:
        self.gauge, self.detail = gauge, detail
        self.begin()

    def let_go(self) -> None:
        """The loop has ended, and its memory may go."""
        self.gauge, self.detail = self.gauge and LastReading(self.gauge), None

    def log_reasons(self) -> None:
        """Say why the kernels chose as they did, since last time."""
        news = self.counters.reasons & ~self.logged_reasons
        self.logged_reasons = self.counters.reasons
        for kind, reason in enumerate(REASONS):
            if news >> kind & 1:
                self.explain(reason)
        if (method := self.counters.first_method) and not self.has_logged_rules:
            self.has_logged_rules, start = True, "warm" if self.plan.is_warm else "cold"
            rules = [
                f"{field}={rule!r}"
                for field, rule in self.plan.choices[method].items()
                if is_auto(getattr(self.params, field)) and (field, start) != ("crash", "warm")
            ]
            if rules:
                self.explain(f"The method's usual rules for a {start} start: {', '.join(rules)}")

    def log_interventions(self) -> None:
        """Say what the solver has done beside the rules, and to settle doubts, since last time."""
        self.log_reasons()
        counters = self.counters
        counts = collections.Counter(interventions_of(counters))
        counts["basis repairs"] = counters.repairs
        counts.update(escalations_in(counters.escalations))
        if news := counts - self.logged:
            listed = ", ".join(name if n == 1 else f"{name} ({n})" for name, n in news.items())
            self.say(EVERYTHING, f"By iteration {self.iteration}: {listed}")
        self.logged = counts

    def next_iteration(self) -> int:
        """Return the iteration at which to look again."""
        every = 1 if self.params.trace else self.params.log_every
        return self.counters.first_iteration + min((self.iteration // every + 1) * every, NEVER)

    def measure(self) -> Progress:
        assert self.gauge is not None
        objective, infeasibility, num_fixed_basic = self.gauge.read()
        return Progress(
            self.iteration,
            (-objective if self.course.model.maximize else objective) + 0.0,
            infeasibility,
            num_fixed_basic,
            *self.gauge.activity(),
            time.perf_counter() - self.start,
            self.detail() if self.detail else "",
        )

    def look(self) -> bool:
        """Record and report what is due. Return whether the callback asks to stop."""
        assert self.gauge is not None
        last, iteration = self.reported, self.iteration
        if self.params.trace and not self.pivots:
            now = self.measure()
            self.pivots.append((0, now.phase, -1, -1, 0.0, now.objective, now.infeasibility))
        elif self.params.trace and iteration > self.pivots[-1][0]:
            self.record_pivot(self.measure())
        is_due = last is None or (last.method, last.phase) != self.gauge.activity()
        if last is not None and iteration > last.iteration:
            is_due |= iteration % self.params.log_every == 0
        if last is not None and self.detail is not None:
            is_due |= time.perf_counter() - self.start >= last.time + DETAIL_EVERY
        if self.bar is not None and self.bar.is_due():
            self.bar.show(iteration, self._in_short(self.measure()))
        if self.params.verbosity >= EVERYTHING and (is_due or self.counters.has_news):
            self.log_interventions()
        return is_due and self.report(self.measure())

    @staticmethod
    def _in_short(now: Progress) -> str:
        return now.detail or f"objective {now.objective:.6g}, infeasibility {now.infeasibility:.2g}"

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close(self.iteration)

    def report(self, progress: Progress) -> bool:
        self.reported = progress
        if progress.time >= self.params.log_delay:
            self.say(PROGRESS, str(progress))
        return self.callback is not None and bool(self.callback(progress))

    def record_pivot(self, progress: Progress) -> None:
        assert self.gauge is not None
        count = self.counters.phase_one_iterations
        phase, self.phase_one_pivots = 1 if count > self.phase_one_pivots else 2, count
        reached = progress.objective, progress.infeasibility
        self.pivots.append((progress.iteration, phase, *self.gauge.last_pivot(), *reached))

    def end(self, result: Result) -> None:
        last = self.reported
        self.log_interventions()
        if last is not None and self.gauge is not None and result.iterations > last.iteration:
            final = self.measure()
            if result.status is Status.OPTIMAL:
                final = dataclasses.replace(final, objective=result.objective)
            self.report(final)
        self.say(ERRORS if result.status is Status.FAILED else EVERYTHING, result.message)
        if self.params.trace:
            rows = np.array(self.pivots, TRACE_FIELDS)
            result.trace, result.trace_start = rows[1:], rows[0] if len(rows) else None
