"""When to leave a slow solve for PDHG and a crossover, and how good the iterate must be.

All amounts are counted work, in *passes* over the LP: a step of PDHG costs at most one.
"""

import collections
import functools
import math
from collections.abc import Callable

import numpy as np

from ..core.kit import Kit
from ..core.outcomes import FINISHED
from ..core.settings import DUAL, NEVER
from ..jit import OwnedArena
from ..simplex.job import Job
from ..simplex.loop import JobGauge, Loop, Steps
from ..transforms.stage import Host
from .pdhg import Pdhg, new_pdhg, run_pdhg
from .pushes import run_pushes
from .start import begin_crossover, end_crossover, turn_to_primal_pushes

KERNELS = [new_pdhg, run_pdhg, begin_crossover, run_pushes, turn_to_primal_pushes, end_crossover]
LOOK_EVERY = 50  # passes
WINDOW = 8  # looks, over which the price of a pivot is averaged
LEAST_SPENT = 150  # passes, before the price of a pivot says anything
DEAR = 2200  # passes; PDHG and a solve from its iterate take about half of that
SMALL_PASS = 15_000  # units of work, added to a pass, since a crossover gains less on a small LP
PIVOTS_PER_ROW, PIVOTS_PER_VIOLATION = 0.5, 8  # that a solve is expected to take yet
PRIMAL_DISCOUNT = 4  # most attractive columns cease to be so without a pivot of their own
FIRST_BUDGET = 1000  # passes
FIRST_ERROR, ERROR_GAIN = 3e-3, 30.0  # at which an iterate is good enough; for each further one
LEFT_OVER = 10  # passes, that its error may cost in pivots
LEAST_GAIN = 3.0  # in the error, for a further crossover
GROWTH = 3  # of the budget, from one run of PDHG to the next
PATIENCE = 3  # the loops' work since PDHG last ran, over all its work
LEAST_PATIENCE = 0.25  # of that, however dear the rest of the solve seems
MAX_DISAPPOINTMENTS = 2


class Crossover:
    """It follows one job's loops. `kit` gives the rules that serve them after a crossover."""

    def __init__(self, host: Host, job: Job, kit: Callable[[], Kit]) -> None:
        self.host, self.job, self.counters, state = host, job, job.counters, job.state
        self.pass_work = int(state.columns.start[state.num_variables]) + 2 * state.num_cols
        self.arena, self.kit = OwnedArena(), kit
        self.pdhg: Pdhg | None = None
        self.last_error: float | None = None  # of the iterate of the last crossover
        self.num_disappointments = self._push_work = 0
        self._wait(LEAST_SPENT * self.pass_work)

    def _wait(self, work: float) -> None:
        self._first_work, self._patience = self.counters.work, work
        self._looks = collections.deque([(self.counters.iterations, self.counters.work)], WINDOW)

    def next_look(self) -> int:
        if self.num_disappointments >= MAX_DISAPPOINTMENTS:
            return NEVER
        return self.counters.work + LOOK_EVERY * self.pass_work + 1

    def look(self) -> Steps:
        """Cross over if the rest of the solve, at the latest price of a pivot, is dear."""
        counters, (iterations, work) = self.counters, self._looks[0]
        self._looks.append((counters.iterations, counters.work))
        price = (counters.work - work) / max(counters.iterations - iterations, 1)
        waited, pdhg = counters.work - self._first_work, self.pdhg
        if pdhg is None:
            is_due = self._is_first_due(price, waited)
        else:
            is_due = self._is_further_due(price, waited, pdhg)
        if is_due:
            self.host.say(
                f"Running PDHG: a pivot costs {price / self.pass_work:.2g} passes over the matrix, "
                f"and some {self._pivots_left()} seem to be left"
            )
            pdhg = self.pdhg = pdhg or self._new_pdhg()
            yield from self._improve(pdhg)
            if self._is_worth_crossing(pdhg):
                yield from self._cross_over(pdhg)
        return FINISHED

    def _pivots_left(self) -> int:
        state = self.job.state
        violations = np.asarray(state.candidates.violation)[: state.candidates.size]
        most = state.num_rows // (1 if state.method == DUAL else PRIMAL_DISCOUNT)
        return PIVOTS_PER_VIOLATION * min(int(np.count_nonzero(violations)), most)

    def _is_first_due(self, price: float, waited: int) -> bool:
        if waited < self._patience:
            return False
        pivots = self._pivots_left() + PIVOTS_PER_ROW * self.job.state.num_rows
        return price * pivots >= DEAR * (self.pass_work + SMALL_PASS)

    def _is_further_due(self, price: float, waited: int, pdhg: Pdhg) -> bool:
        if waited < LEAST_PATIENCE * self._patience:
            return False
        haste = max(self._patience / max(waited, 1), 1.0) ** 2  # a greater gain justifies it
        return price * self._pivots_left() >= haste * (GROWTH * pdhg.work + self._push_work)

    def _affordable_error(self) -> float:
        """An error e leaves some e m pivots to take, each at the very latest price."""
        (iterations, work), (now, work_now) = self._looks[-2], self._looks[-1]
        passes = max(work_now - work, 1) / self.pass_work / max(now - iterations, 1)
        return LEFT_OVER / (passes * max(self.job.state.num_rows, 1))

    def _new_pdhg(self) -> Pdhg:
        self.host.link(KERNELS)
        return new_pdhg(self.arena, self.job.state)

    def _improve(self, pdhg: Pdhg) -> Steps:
        last = self.last_error
        budget = FIRST_BUDGET * self.pass_work if last is None else GROWTH * pdhg.work
        target = min(FIRST_ERROR if last is None else last / ERROR_GAIN, self._affordable_error())
        advance = functools.partial(run_pdhg, pdhg, self.counters, budget, target)
        yield Loop(advance, JobGauge(self.job))
        self._wait(PATIENCE * pdhg.work)
        return FINISHED

    def _is_worth_crossing(self, pdhg: Pdhg) -> bool:
        last, found = self.last_error, f"the iterate's error is {pdhg.error:.1e}"
        if pdhg.error < (math.inf if last is None else last / LEAST_GAIN):
            self.host.say(f"Crossing over: after {pdhg.num_steps} steps of PDHG {found}")
            self.last_error = pdhg.error
            return True
        self.host.say(f"Keeping the basis: {found}, which gains too little")
        self.num_disappointments += 1 if last is not None else MAX_DISAPPOINTMENTS
        return False

    def _cross_over(self, pdhg: Pdhg) -> Steps:
        job, first_work = self.job, self.counters.work
        job.kit = self.kit()
        pushes = begin_crossover(job, self.arena, pdhg)
        loop = Loop(functools.partial(run_pushes, job.state, pushes), JobGauge(job))
        yield loop
        turn_to_primal_pushes(job, pushes)
        yield loop
        end_crossover(job)
        self._push_work = self.counters.work - first_work
        self._wait(PATIENCE * pdhg.work)
        return FINISHED
