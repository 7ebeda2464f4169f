"""Solving independent LPs on several threads.

Each member of the team is a `Solve` of its own. They all run for a short shift and then wait, as a
stopped solve does. So no thread outlives a slice, and limits and Ctrl-C need nothing new.
"""

import functools
import time
from collections.abc import Callable, Iterable

import numpy as np

from ..core.counters import Counters, start_solve
from ..core.outcomes import FINISHED, ITERATION_LIMIT, PAUSED
from ..jit import OwnedArena
from ..simplex.loop import Loop, Steps
from ..threads import run_together
from ..transforms.stage import Host
from .driver import new_course
from .slices import run_solve
from .solve import Solve

SHIFT = 30_000_000  # nanoseconds
SUMMED = "phase_one_iterations", "cleanup_iterations", "factorisations", "fallbacks", "repairs"


def share_out(lead: Solve, tasks: Iterable[Callable[[Host], Steps]]) -> Steps:
    queue, arenas = list(tasks)[::-1], [OwnedArena() for _ in range(lead.threads)]
    members = [Solve(new_course(arena), lead.plan, lead.problem) for arena in arenas]

    def work(member: Solve) -> Steps:
        while True:
            try:
                task = queue.pop()
            except IndexError:
                return FINISHED
            yield from task(member)

    for member in members:
        start_solve(member.counters, lead.plan.settings)
        member.steps, member.stages, member.threads = work(member), list(lead.stages), 1
        member.stage_names, member.is_waiting = lead.stage_names, False
    busy = list(members)
    try:
        return (yield Loop(lambda: _run_shift(lead.counters, busy), None))
    finally:
        for member in members:
            member.close()


def _run_shift(totals: Counters, busy: list[Solve]) -> int:
    left = totals.iteration_limit - totals.iterations
    if not busy or left <= 0:
        return ITERATION_LIMIT if busy else FINISHED
    deadline = min(time.perf_counter_ns() + SHIFT, totals.deadline)
    for number, member in enumerate(busy):
        counters = member.counters
        counters.deadline, counters.first_iteration = deadline, counters.iterations
        counters.iteration_limit = counters.iterations + (left + number) // len(busy)
    try:
        run_together(int, (functools.partial(_advance, member) for member in busy))
    finally:
        for member in busy:
            _hand_in(member.counters, totals)
        busy[:] = [member for member in busy if member.loop is None or member.is_waiting]
    return PAUSED


def _advance(member: Solve) -> None:
    if run_solve(member) == FINISHED:
        member.loop = Loop(lambda: FINISHED, None)


def _hand_in(own: Counters, totals: Counters) -> None:
    totals.iterations += own.iterations - own.first_iteration
    totals.work += own.work - own.first_work
    own.first_iteration, own.first_work = own.iterations, own.work
    for name in SUMMED:
        setattr(totals, name, getattr(totals, name) + getattr(own, name))
        setattr(own, name, 0)
    np.asarray(totals.interventions)[:] += own.interventions
    own.interventions[:] = 0
    totals.has_intervened |= own.has_intervened
    totals.first_method = totals.first_method or own.first_method
