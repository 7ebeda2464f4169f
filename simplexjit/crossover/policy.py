"""When to leave a slow solve for a crossover, and where to get its iterate.

Each way to the end has an estimated cost, in counted work, and the cheapest is taken:

    the simplex   the pivots that seem to be left, at the latest price of a pivot
    the barrier   its usual number of steps, at the price that the ordering shows
    PDHG          the pivots that its unsettled variables will cost after the crossover

A *pass* over the LP is the work of one step of PDHG.
"""

import collections
import functools
import math
from collections.abc import Callable

import numpy as np

from ..core.iterate import Iterate, new_iterate
from ..core.kit import Kit
from ..core.outcomes import FINISHED
from ..core.settings import DUAL, NEVER
from ..jit import OwnedArena
from ..simplex.job import Job
from ..simplex.loop import JobGauge, Loop, Steps
from ..transforms.stage import Host
from .pushes import run_pushes
from .sources import BarrierSource, PdhgSource
from .start import begin_crossover, end_crossover, turn_to_primal_pushes

KERNELS = [new_iterate, begin_crossover, run_pushes, turn_to_primal_pushes, end_crossover]
LOOK_EVERY, WINDOW = 25, 6  # passes between looks; looks, over which a pivot's price is averaged
PIVOTS_PER_VIOLATION = 8  # that the dual has yet to take; the primal takes a quarter
PIVOTS_PER_CHANGE = 3  # after a crossover, for each variable that PDHG had not settled
DETOUR = 1000  # passes: what PDHG and a crossover usually take. It is no use for less.
SMALL_PASS = 40_000  # units of work, added to a pass, since a detour gains less on a small LP
GROWTH = 1.4  # of PDHG's work, from one reading of its iterate to the next
PATIENCE = 8  # between two detours, the simplex gets at least one part in so many of the work
HOPELESS = 0.5  # an error of PDHG after half a detour; then it gets no more work than the simplex
MOST_PASSES = 1e6  # a dearer barrier method is not even priced


class Crossover:
    """It follows one job's loops. `kit` gives the rules that serve them after a crossover."""

    def __init__(self, host: Host, job: Job, kit: Callable[[], Kit]) -> None:
        self.host, self.job, self.counters, state = host, job, job.counters, job.state
        self.pass_work = int(state.columns.start[state.num_variables]) + 2 * state.num_cols
        self.arena, self.kit = OwnedArena(), kit
        self.iterate: Iterate | None = None
        self.pdhg: PdhgSource | None = None
        self.barrier: BarrierSource | None = None  # until it has run
        self.is_over = False
        self.stake: float = DETOUR * (self.pass_work + SMALL_PASS)  # the cost of the next detour
        self._start_looking()

    def _start_looking(self) -> None:
        self._first_work = self.counters.work
        self._looks = collections.deque(
            [(self.counters.iterations, self.counters.work)], WINDOW + 1
        )

    def next_look(self) -> int:
        return NEVER if self.is_over else self.counters.work + LOOK_EVERY * self.pass_work + 1

    def look(self) -> Steps:
        """Take a detour if the rest of the solve is dearer. That is at least what it has cost."""
        counters = self.counters
        self._looks.append((counters.iterations, counters.work))
        (iterations, work), spent = self._looks[0], counters.work - self._first_work
        price = (counters.work - work) / max(counters.iterations - iterations, 1)
        rest = max(price * self._pivots_left(), spent)
        has_waited = len(self._looks) > WINDOW and (
            self.iterate is None or PATIENCE * spent >= self.stake
        )
        if has_waited and rest >= self.stake:
            self.host.say(
                f"Looking for a short cut: a pivot costs {price / self.pass_work:.2g} passes over "
                f"the matrix, and the rest of the solve some {rest / self.pass_work:.0f}"
            )
            if (yield from self._find_iterate(price, rest)):
                self.host.say("Crossing over")
                yield from self._cross_over()
            else:
                self.host.say("Keeping the basis: no iterate is worth more")
            self._start_looking()
        return FINISHED

    def _pivots_left(self) -> float:
        state = self.job.state
        violations = np.asarray(state.candidates.violation)[: state.candidates.size]
        most = state.num_rows // (1 if state.method == DUAL else 4)
        left = PIVOTS_PER_VIOLATION * min(int(np.count_nonzero(violations)), most)
        return left + (state.num_rows / 2 if self.iterate is None else 0)

    def _prepare(self) -> None:
        if self.iterate is None:
            self.host.link(KERNELS)
            self.iterate = new_iterate(self.arena, self.job.state)
            self.barrier = BarrierSource(self.host, self.job, MOST_PASSES * self.pass_work)

    def _pdhg(self) -> PdhgSource:
        self.pdhg = self.pdhg or PdhgSource(self.host, self.job, self.arena)
        return self.pdhg

    def _find_iterate(self, price: float, rest: float) -> Steps:
        """Tell whether there is one that is worth more than the basis in hand."""
        self._prepare()
        barrier_cost = math.inf if self.barrier is None else self.barrier.cost
        spent = 0 if self.pdhg is None else self.pdhg.work
        if barrier_cost > 2 * max(DETOUR * self.pass_work, 2 * spent):
            left = yield from self._run_pdhg(price, min(barrier_cost / 3, max(rest, 2 * spent)))
            self.stake = min(barrier_cost, 2 * self._pdhg().work + self.stake)
            if left < min(rest, barrier_cost):
                return True
        if barrier_cost > 2 * rest:
            return False
        return (yield from self._run_barrier())

    def _run_barrier(self) -> Steps:
        assert self.barrier is not None and self.iterate is not None
        barrier, self.barrier, self.is_over = self.barrier, None, True
        passes = barrier.cost / self.pass_work
        self.host.say(f"Running the barrier method: it costs some {passes:.0f} passes")
        yield from barrier.run(self.iterate)
        self.host.say(f"Stopped at {barrier.tell()}")
        return barrier.is_useful()

    def _run_pdhg(self, price: float, budget: float) -> Steps:
        """Go on while that costs less than it may save. Return the work that it leaves."""
        assert self.iterate is not None
        self.host.say("Running PDHG, until its active set settles")
        source = self._pdhg()
        yield from source.run(self.iterate, int(max(source.work, DETOUR * self.pass_work / 8)))
        while True:
            yield from source.run(self.iterate, int(GROWTH * source.work) + 1)
            unsettled = source.changes + source.pdhg.error * self.job.state.num_rows
            left = PIVOTS_PER_CHANGE * unsettled * price
            if source.pdhg.error > HOPELESS and 2 * source.work >= DETOUR * self.pass_work:
                self.host.say(f"Stopped at {source.tell()}, which has hardly fallen")
                self.stake *= PATIENCE
                return NEVER
            if not left > (GROWTH - 1) * source.work or source.work >= budget:
                self.host.say(f"Stopped at {source.tell()}, with {source.changes} unsettled")
                return int(left) if left < NEVER else NEVER

    def _cross_over(self) -> Steps:
        assert self.iterate is not None
        job = self.job
        job.kit = self.kit()
        pushes = begin_crossover(job, self.arena, self.iterate)

        def tell() -> str:
            return f"{pushes.count} {'dual' if job.state.method == DUAL else 'primal'} pushes left"

        loop = Loop(functools.partial(run_pushes, job.state, pushes), JobGauge(job), detail=tell)
        yield loop
        turn_to_primal_pushes(job, self.arena, pushes)
        yield loop
        end_crossover(job)
        return FINISHED
