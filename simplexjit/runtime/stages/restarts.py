"""When to leave a slow solve for an estimate of the optimum, and how good that must be.

All amounts are counted work, in *passes* over the LP: a step of the estimate costs at most one.
"""

import collections
import functools
import math

import numpy as np

from ...core.outcomes import OPTIMAL, RUNNING
from ...core.settings import DUAL, NEVER
from ...jit import OwnedArena
from ...pipeline.job import Job
from ...pipeline.restart import begin_restart, end_restart, turn_to_primal_pushes
from ...simplex.pushes import run_pushes
from ...structure.estimate import Estimate, improve, new_estimate
from ..gauges import LoopGauge
from ..plan import Plan
from ..supervisor import call_with_rules
from .stage import Host

KERNELS = [new_estimate, improve, begin_restart, run_pushes, turn_to_primal_pushes, end_restart]
LOOK_EVERY = 50  # passes
WINDOW = 8  # looks, over which the price of a pivot is averaged
LEAST_SPENT = 150  # passes, before the price of a pivot says anything
DEAR = 2200  # passes; an estimate and a solve from it take about half of that
SMALL_PASS = 15_000  # units of work, added to a pass, since a restart gains less on a small LP
PIVOTS_PER_ROW, PIVOTS_PER_VIOLATION = 0.5, 8  # that a solve is expected to take yet
PRIMAL_DISCOUNT = 4  # most attractive columns cease to be so without a pivot of their own
FIRST_BUDGET = 1000  # passes
FIRST_ERROR, ERROR_GAIN = 3e-3, 30.0  # at which an estimate is good enough; for each further one
LEFT_OVER = 10  # passes, that its error may cost in pivots
LEAST_GAIN = 3.0  # in the error, for a further restart
GROWTH = 3  # of the budget, from one estimate to the next
PATIENCE = 3  # the loops' work since the last estimate, over the work on all estimates
LEAST_PATIENCE = 0.25  # of that, however dear the rest of the solve seems
MAX_DISAPPOINTMENTS = 2


class Restarts:
    """It follows one job's loops."""

    def __init__(self, host: Host, job: Job) -> None:
        self.host, self.job, self.counters, state = host, job, job.counters, job.state
        self.pass_work = int(state.columns.start[state.num_variables]) + 2 * state.num_cols
        self.arena = OwnedArena()
        self.estimate: Estimate | None = None
        self.error_at_restart: float | None = None
        self.num_disappointments = self._restart_work = 0
        self._wait(LEAST_SPENT * self.pass_work)

    def _wait(self, work: float) -> None:
        self._first_work, self._patience = self.counters.work, work
        self._looks = collections.deque([(self.counters.iterations, self.counters.work)], WINDOW)

    def next_look(self) -> int:
        if self.num_disappointments >= MAX_DISAPPOINTMENTS:
            return NEVER
        return self.counters.work + LOOK_EVERY * self.pass_work + 1

    def is_due(self) -> bool:
        """Tell whether the rest of the solve, at the latest price of a pivot, is dear."""
        counters, state = self.counters, self.job.state
        iterations, work = self._looks[0]
        self._looks.append((counters.iterations, counters.work))
        waited = counters.work - self._first_work
        if waited < self._patience * (1.0 if self.estimate is None else LEAST_PATIENCE):
            return False
        price = (counters.work - work) / max(counters.iterations - iterations, 1)
        violations = np.asarray(state.candidates.violation)[: state.candidates.size]
        most = state.num_rows // (1 if state.method == DUAL else PRIMAL_DISCOUNT)
        pivots = PIVOTS_PER_VIOLATION * min(int(np.count_nonzero(violations)), most)
        if self.estimate is not None:
            haste = max(self._patience / max(waited, 1), 1.0) ** 2  # a greater gain justifies it
            return price * pivots >= haste * (GROWTH * self.estimate.work + self._restart_work)
        return price * (pivots + PIVOTS_PER_ROW * state.num_rows) >= DEAR * (
            self.pass_work + SMALL_PASS
        )

    def _affordable_error(self) -> float:
        """An error e leaves some e m pivots to take, each at the very latest price."""
        (iterations, work), (now, work_now) = self._looks[-2], self._looks[-1]
        passes = max(work_now - work, 1) / self.pass_work / max(now - iterations, 1)
        return LEFT_OVER / (passes * max(self.job.state.num_rows, 1))

    def estimate_further(self) -> int:
        """Return OPTIMAL if the estimate is worth a restart, RUNNING if not, or a limit."""
        self.host.link(KERNELS)
        if self.estimate is None:
            self.estimate = new_estimate(self.arena, self.job.state)
        estimate, last = self.estimate, self.error_at_restart
        budget = FIRST_BUDGET * self.pass_work if last is None else GROWTH * estimate.work
        target = min(FIRST_ERROR if last is None else last / ERROR_GAIN, self._affordable_error())
        outcome = self.host.run_loop(
            LoopGauge(self.job), lambda: improve(estimate, self.counters, budget, target)
        )
        self._wait(PATIENCE * estimate.work)
        if outcome != OPTIMAL:
            return outcome
        if not estimate.error < (math.inf if last is None else last / LEAST_GAIN):
            self.num_disappointments += 1 if last is not None else MAX_DISAPPOINTMENTS
            return RUNNING
        self.error_at_restart = estimate.error
        return OPTIMAL

    def restart(self, plan: Plan) -> int:
        """Return RUNNING if the job is ready for the loops, or else why it must be stopped."""
        job, estimate = self.job, self.estimate
        assert estimate is not None
        job.kit, first_work = plan.kit, self.counters.work
        pushes = begin_restart(job, self.arena, estimate)
        advance = functools.partial(
            call_with_rules, job, plan, lambda job: run_pushes(job.state, pushes)
        )
        outcome = self.host.run_loop(LoopGauge(job), advance)
        if outcome == OPTIMAL:
            turn_to_primal_pushes(job, pushes)
            outcome = self.host.run_loop(LoopGauge(job), advance)
        if outcome == OPTIMAL:
            outcome = call_with_rules(job, plan, end_restart) or RUNNING
        self._restart_work = self.counters.work - first_work
        self._wait(PATIENCE * estimate.work)
        return outcome
