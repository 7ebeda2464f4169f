"""When to leave a slow solve for a crossover, and where to get its iterate.

Each way to the end has an estimated cost, in counted work, and the cheapest is taken:

    the simplex   the pivots that seem to be left, at the recent price of a pivot
    the barrier   its usual number of steps, at the price that the ordering shows
    PDHG          the pivots that its unsettled variables will cost after the crossover

A *pass* over the LP is the work of one step of PDHG.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from ..core.counters import Counters
from ..core.iterate import Iterate, new_iterate
from ..core.outcomes import FINISHED, INFEASIBLE, PAUSED
from ..core.rule_set import RuleSet
from ..core.settings import DUAL, NEVER
from ..core.state import State
from ..jit import OwnedArena
from ..linalg.sparse import NONE
from ..simplex.driver import is_refuted_by
from ..simplex.job import Job
from ..simplex.loop import JobGauge, Loop, Steps
from ..transforms.stage import Host
from .pushes import run_pushes
from .sources import BarrierSource, PdhgSource, least_barrier_work
from .start import begin_crossover, end_crossover, turn_to_primal_pushes

FIRST_LOOK, GROWTH = 60, 1.4  # passes; and the factor from one look, or reading, to the next
LATEST_LOOK = 20_000_000  # units of work, however large the LP
BARRIER_PASSES, PDHG_PASSES = 900, 3000  # what each takes with its crossover, if all goes well
OVERHEAD = 1_000_000  # units of work that any detour takes, however small the LP
PIVOTS_PER_VIOLATION = 8  # that the dual has yet to take; the primal takes a quarter
PIVOTS_PER_CHANGE = 3  # after a crossover, for each variable that PDHG had not settled
FILL_SHARE = 0.08  # of the Cholesky factor's entries: the price of a pivot near the optimum
MOST_RISE = 3.0  # of that price over the present one; a basis may stay sparse whatever the fill
SPIKE = 2.0  # a price that jumps by more from one look to the next must last to be believed
HOPELESS = 0.5  # PDHG gives up if its error is above this after a quarter of its budget
ROUGH = 0.02  # from this error of PDHG on, pivots are priced as if the factors had filled in
TRIAL_SHARE = 0.5  # of a detour's work, which the pivots get before another is considered
MOST_PDHG_PASSES = 100_000  # where the user asks for PDHG
MOST_PASSES = 1e6  # a dearer barrier method is not even priced
WARM_SHARE = 0.5  # of a cold solve's work: the most that a warm start gets
WARM_LOOKS = 1, 2, 4, 8, 16, 32  # at its progress, in units of the work before the first
COLUMNS_PER_PIVOT = 3
MARGIN = 1.3  # the pivots left are mostly overestimated, so they must be dearer by this factor


def count_violations(state: State) -> int:
    return int(np.count_nonzero(np.asarray(state.candidates.violation)[: state.candidates.size]))


def pivot_while_cheaper(job: Job, loop: Loop, first_look: int) -> Steps:
    """Run a warm start. Return PAUSED once it has cost, or plainly will cost, a cold solve.

    A violated row takes the dual at least one pivot. A pivot of the primal mends several columns.
    """
    counters, iterations, work = job.counters, 0, 0
    for look in WARM_LOOKS:
        if (outcome := (yield loop._replace(until_work=look * first_look))) != PAUSED:
            return outcome
        price = (counters.work - work) / max(counters.iterations - iterations, 1)
        left = count_violations(job.state) / (1 if job.state.method == DUAL else COLUMNS_PER_PIVOT)
        if iterations > 0 and WARM_SHARE * price * left > WARM_LOOKS[-1] * first_look:
            break
        iterations, work = counters.iterations, counters.work
    return PAUSED


def within_budget(steps: Steps, counters: Counters, first_look: int) -> Steps:
    """The same for a warm start in a stage, whose progress cannot be read."""
    outcome, budget = None, min(WARM_LOOKS[-1] * first_look, NEVER)
    while counters.work < budget or outcome != PAUSED:
        try:
            loop = steps.send(outcome)  # type: ignore[arg-type]
        except StopIteration as end:
            return end.value
        outcome = yield loop._replace(until_work=min(loop.until_work, budget))
    return PAUSED


class Crossover:
    """It follows one job's loops. `rule_set` gives the rules that serve them after a crossover."""

    def __init__(
        self, host: Host, job: Job, rule_set: Callable[[], RuleSet], asked: str | None
    ) -> None:
        self.host, self.job, self.counters, self.rule_set = host, job, job.counters, rule_set
        self.pass_work = job.model.pass_work
        self.iterate: Iterate | None = None
        self.pdhg: PdhgSource | None = None
        self.barrier: BarrierSource | None = None
        self.pdhg_cost: float = PDHG_PASSES * self.pass_work + OVERHEAD  # of its next run
        self.asked = asked  # the source that the user named
        self._start_looking()
        if asked:
            self.next_look = self.counters.work

    def _start_looking(self) -> None:
        self._first_work = work = self.counters.work
        self._last, self._price = (self.counters.iterations, work), math.inf
        self.next_look = work + min(FIRST_LOOK * self.pass_work, LATEST_LOOK) + OVERHEAD

    def look(self) -> Steps:
        """Take a detour if it is cheaper than the rest of the pivots.

        Those are expected to cost at least as much as the pivots so far.
        """
        if self.asked:
            return (yield from self._obey())
        (iterations, work), now = self._last, self.counters.work
        price = (now - work) / max(self.counters.iterations - iterations, 1)
        price = self._price = min(price, SPIKE * self._price)
        spent = now - self._first_work
        rest = max(price * self._pivots_left(), spent)
        barrier_cost = self._barrier_cost(rest)
        self._last = self.counters.iterations, self.counters.work  # with the ordering's work
        self.next_look = self.counters.work + int((GROWTH - 1) * spent) + 1
        if rest >= min(MARGIN * barrier_cost + OVERHEAD, self.pdhg_cost):
            self.host.say(
                f"Looking for a short cut: a pivot costs {price / self.pass_work:.2g} passes over "
                f"the matrix, and the rest of the solve some {rest / self.pass_work:.0f}"
            )
            has_iterate = yield from self._find_iterate(price, rest, barrier_cost)
            if has_iterate:
                self.host.say("Crossing over")
                if (yield from self._cross_over()) == INFEASIBLE:
                    return INFEASIBLE
            else:
                self.host.say("Keeping the basis: no iterate is worth more")
            if self.next_look != NEVER:
                self._start_looking()
                # The first pivots after a crossover are dear, and say little about the rest.
                self.next_look += has_iterate * int(TRIAL_SHARE * (self.counters.work - now))
        return FINISHED

    def _obey(self) -> Steps:
        self._prepare()
        if self.asked == "barrier":
            self.barrier = BarrierSource(self.host, self.job, math.inf)
            is_ordered = self.barrier.cost < math.inf
            has_iterate = is_ordered and (yield from self._run_barrier(self.pass_work))
        else:
            budget = MOST_PDHG_PASSES * self.pass_work + OVERHEAD
            has_iterate = (yield from self._run_pdhg(self.pass_work, budget)) < NEVER
        self.next_look = NEVER
        return (yield from self._cross_over()) if has_iterate else FINISHED

    def _pivots_left(self) -> float:
        state = self.job.state
        most = state.num_rows // (1 if state.method == DUAL else 4)
        left = PIVOTS_PER_VIOLATION * min(count_violations(state), most)
        return left + (state.num_rows / 2 if self.iterate is None else 0)

    def _barrier_cost(self, rest: float) -> float:
        """Pricing it needs the ordering, which takes a hundred passes. So wait until it may pay."""
        if rest < BARRIER_PASSES * self.pass_work + OVERHEAD:
            return math.inf
        known, is_due = self.barrier, rest >= self.pdhg_cost  # then PDHG needs the fill
        if not (known or is_due) and rest < MARGIN * least_barrier_work(self.job):
            return math.inf
        most = MOST_PASSES * self.pass_work if is_due else self.pdhg_cost
        if known is None or (known.cost == math.inf and known.most_work < most):
            known = self.barrier = BarrierSource(self.host, self.job, most)
        return known.cost

    def _prepare(self) -> None:
        if self.iterate is None:
            self.arena = OwnedArena()
            self.iterate = new_iterate(self.arena, self.job.state)

    def _pdhg(self) -> PdhgSource:
        self.pdhg = self.pdhg or PdhgSource(self.host, self.job, self.arena)
        return self.pdhg

    def _find_iterate(self, price: float, rest: float, barrier_cost: float) -> Steps:
        """Run PDHG or the barrier method. Tell whether the iterate is worth more than the basis."""
        self._prepare()
        if self.pdhg_cost < barrier_cost:
            assert self.barrier is not None
            # Pivots may get dearer by this factor. It buys PDHG more steps, but is too unsure
            # to count in the choice of the way.
            rise = min(max(FILL_SHARE * self.barrier.fill / price, 1.0), MOST_RISE)
            budget = min(barrier_cost / 3, rise * rest)
            left = (yield from self._run_pdhg(rise * price, budget)) / rise
            self.pdhg_cost += 2 * self._pdhg().work
            is_rough = self._pdhg().pdhg.error > ROUGH and barrier_cost < math.inf
            filled = max(FILL_SHARE * self.barrier.fill / price, 1.0) if is_rough else 1.0
            if left < min(rest, barrier_cost / filled):
                return True
        return barrier_cost < rest and (yield from self._run_barrier(price))

    def _run_barrier(self, price: float) -> Steps:
        assert self.barrier is not None and self.iterate is not None
        barrier, self.barrier, self.next_look = self.barrier, None, NEVER
        passes = barrier.cost / self.pass_work
        self.host.say(f"Running the barrier method: it costs some {passes:.0f} passes")
        try:
            return (yield from barrier.run(self.iterate, price))
        except MemoryError:
            self.host.say("The barrier method lacks memory")
            return False

    def _run_pdhg(self, price: float, budget: float) -> Steps:
        """Run while further steps cost less than they may save. Return the pivots' work left."""
        assert self.iterate is not None
        self.host.say("Running PDHG, until its active set settles")
        source = self._pdhg()
        yield from source.run(self.iterate, int(max(source.work, FIRST_LOOK * self.pass_work)))
        while True:
            yield from source.run(self.iterate, int(GROWTH * source.work) + 1)
            unsettled = source.changes + source.pdhg.error * self.job.state.num_rows
            left = PIVOTS_PER_CHANGE * unsettled * price
            if source.pdhg.error > HOPELESS and 4 * source.work >= budget:
                self.host.say(f"Stopped at {source.tell()}, which has hardly fallen")
                self.pdhg_cost = max(self.pdhg_cost, 2 * budget)
                return NEVER
            if not left > (GROWTH - 1) * source.work or source.work >= budget:
                self.host.say(f"Stopped at {source.tell()}, with {source.changes} unsettled")
                return int(left) if left < NEVER else NEVER

    def _cross_over(self) -> Steps:
        assert self.iterate is not None
        job = self.job
        job.rule_set = self.rule_set()
        pushes = begin_crossover(job, self.arena, self.iterate)

        def tell() -> str:
            return f"{pushes.count} {'dual' if job.state.method == DUAL else 'primal'} pushes left"

        loop = Loop(functools.partial(run_pushes, job.state, pushes), JobGauge(job), detail=tell)
        yield loop
        if pushes.culprit == NONE:
            turn_to_primal_pushes(job, self.arena, pushes)
            yield loop
        elif is_refuted_by(job.state, pushes.culprit):
            return INFEASIBLE
        end_crossover(job)
        return FINISHED
