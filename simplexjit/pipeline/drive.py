"""The one loop that takes a job from its first pivot to its outcome, for every caller."""

from ..core.counters import SETUP
from ..core.outcomes import (
    INFEASIBLE,
    ITERATION_LIMIT,
    OBJECTIVE_LIMIT,
    OPTIMAL,
    PAUSED,
    RUNNING,
    STALLED,
    TIME_LIMIT,
    UNBOUNDED,
    UNSTABLE,
)
from ..jit import kernel
from ..jit.primitives import nanoseconds
from ..simplex.driver import run
from .answer import read_unverified, stop
from .job import Job
from .verdict import accept, conclude_original, conclude_reduced


@kernel
def advance(job: Job) -> int:
    """Run the loops until they pause or end, and judge their verdict."""
    outcome = run(job.state)
    if outcome in (OPTIMAL, INFEASIBLE, UNBOUNDED, OBJECTIVE_LIMIT, STALLED, UNSTABLE):
        if job.is_inner:
            read_unverified(job, outcome == OPTIMAL)
            return outcome
        if job.is_reduced:
            outcome = conclude_reduced(job, outcome)
        else:
            outcome = conclude_original(job, outcome)
        return outcome if outcome == RUNNING else accept(job, outcome)
    return outcome


@kernel
def drive(job: Job, patience: int, pause_iteration: int) -> int:
    """Solve on for about `patience` nanoseconds, or up to that iteration.

    Return PAUSED or the outcome. The clock only ever interrupts, so it changes no pivot.
    """
    counters, outcome = job.counters, RUNNING
    counters.pause_iteration, counters.has_news = pause_iteration, False
    counters.clock = start = now = nanoseconds()
    while outcome == RUNNING:
        slice_end = min(counters.work + job.settings.slice, counters.look_work)
        counters.pause_work = 0 if counters.has_news else slice_end
        outcome = TIME_LIMIT if now >= job.deadline else advance(job)
        if outcome == PAUSED and not counters.is_look_due():
            now = nanoseconds()
            outcome = RUNNING if now - start < patience else PAUSED
    if outcome in (ITERATION_LIMIT, TIME_LIMIT):
        stop(job)
    counters.charge(SETUP)
    return outcome
