"""Running the loops of a solve in slices that leave room for limits, a watcher and Ctrl-C."""

import time

from ..core.outcomes import BAD_PRICING, BAD_RATIO_TEST, INTERRUPTED, PAUSED, STOPS, TIME_LIMIT
from ..core.settings import NEVER
from ..simplex.loop import Loop
from .driver import SLICE_NANOSECONDS
from .solve import Solve
from .user_rules import wrong_choice

SLICE = 2_000_000  # units of counted work, for the loops that do not watch the clock themselves


def run_loop(solve: Solve, loop: Loop) -> int:
    """Return the loop's outcome, or why it is stopped."""
    counters, watcher, cancelled = solve.counters, solve.watcher, solve.cancelled
    counters.look_work, counters.pause_iteration = loop.until_work, NEVER
    if watcher is not None and loop.gauge is not None:
        watcher.follow(solve.seen_from_outside(loop.gauge), loop.detail)
    else:
        watcher = None
    outcome = PAUSED
    while outcome == PAUSED:
        if watcher is not None:
            if watcher.look():
                return INTERRUPTED
            counters.pause_iteration = watcher.next_iteration()
        if cancelled is not None and cancelled.is_set():
            return INTERRUPTED
        if counters.work >= loop.until_work:
            break
        now = counters.clock = time.perf_counter_ns()
        if now >= counters.deadline:
            return TIME_LIMIT
        counters.pause_time, counters.pause_work = now + SLICE_NANOSECONDS, counters.work + SLICE
        counters.has_news = False
        outcome = loop.advance()
    if watcher is not None:
        watcher.let_go()
    return outcome


def run_solve(solve: Solve) -> int:
    """Go on from where the solve waits. Return its outcome, or why it waits again."""
    outcome = None
    while True:
        if solve.loop is not None:
            outcome = run_loop(solve, solve.loop)
            if outcome in STOPS:
                return outcome
        solve.is_waiting = False
        if outcome in (BAD_PRICING, BAD_RATIO_TEST):
            job = (solve.stages[-1].inner or solve.job) if solve.stages else solve.course.running
            raise wrong_choice(job, solve.plan, outcome)
        try:
            solve.loop = solve.steps.send(outcome)  # type: ignore[arg-type]
        except StopIteration as end:
            return end.value
        solve.is_waiting = True
