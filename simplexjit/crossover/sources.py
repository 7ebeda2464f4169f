"""The two sources of an iterate, as loops of a solve."""

import functools
import math
from typing import Any

from ..core.iterate import Iterate
from ..core.lp import Model
from ..core.outcomes import FINISHED, INFEASIBLE, UNBOUNDED
from ..jit import OwnedArena
from ..linalg.crew import Crew, with_helpers
from ..simplex.job import Job
from ..simplex.loop import JobGauge, Loop, Steps
from ..transforms.stage import Host
from .pdhg import new_pdhg, read_pdhg, run_pdhg


def _shared_loop(job: Job, crew: Crew, advance: Any, tell: Any) -> Loop:
    return Loop(functools.partial(with_helpers, crew, advance), JobGauge(job), detail=tell)


class PdhgSource:
    def __init__(self, host: Host, job: Job, arena: OwnedArena) -> None:
        self.job, self.pdhg = job, new_pdhg(arena, job.state, host.threads)
        self.changes = 0  # of the active set, in the last run

    @property
    def work(self) -> int:
        return self.pdhg.work

    def run(self, iterate: Iterate, until_work: int) -> Steps:
        advance = functools.partial(run_pdhg, self.pdhg, self.job.counters, until_work)
        yield _shared_loop(self.job, self.pdhg.crew, advance, self.tell)
        self.changes = read_pdhg(iterate, self.job.state, self.pdhg)
        return FINISHED

    def tell(self) -> str:
        return f"PDHG step {self.pdhg.num_steps}: error {self.pdhg.error:.1e}"


def least_barrier_work(job: Job) -> float:
    from ..barrier.cost import least_work  # which few solves need

    return least_work(job.state)


class BarrierSource:
    """Making one finds the order of elimination, and so `cost` and `fill`, up to `most_work`."""

    def __init__(self, host: Host, job: Job, most_work: float) -> None:
        from ..barrier import cost, method, reading, system  # which few solves need

        self.host, self.job, self.method, self.system = host, job, method, system
        self.reading = reading
        self.arena, self.scratch = OwnedArena(), OwnedArena()
        most_products = most_work / cost.USUAL_STEPS * cost.PRODUCTS_PER_WORK
        self.analysis = system.analyse(self.arena, self.scratch, job.state, most_products)
        job.counters.work += self.analysis.work
        self.most_work, self.cost, self.fill = most_work, math.inf, 0
        if (nodes := self.analysis.nodes) is not None:
            self.cost = cost.expected_work(job.state, nodes)
            self.fill = int(nodes.block_start[nodes.count])
        else:
            self.scratch = OwnedArena()
        self.barrier: Any = None

    def run(self, iterate: Iterate, push_price: float) -> Steps:
        """Tell whether it gave an iterate. It runs again if that is cheaper than the pushes."""
        job, reading = self.job, self.reading
        state, threads, first_work = job.state, self.host.threads, job.counters.work
        system = self.system.new_system(self.arena, self.scratch, state, self.analysis, threads)
        lp = reading.own_lp(self.arena, state)
        is_useful = yield from self._solve(system, lp)
        if self.barrier.divergence == UNBOUNDED:
            self.host.say("Running it again for any feasible point, since it has found a ray")
            reading.read_ray(state, self.barrier)
            is_useful = yield from self._solve(system, lp := reading.own_lp(self.arena, state))
        iterate.is_divergent = self.barrier.divergence == INFEASIBLE
        if not (is_useful or iterate.is_divergent):
            return False
        num_pushes = reading.read_values(iterate, state, lp, self.barrier) - state.num_rows
        reading.read_duals(iterate, state, self.barrier)
        if is_useful and num_pushes * push_price > job.counters.work - first_work:
            self.host.say(f"Running it again on the optimal face, to spare {num_pushes} pushes")
            lp = reading.face_lp(self.arena, state, iterate)
            if (yield from self._solve(system, lp)):
                reading.read_values(iterate, state, lp, self.barrier)
        return True

    def _solve(self, system: Any, lp: Model) -> Steps:
        job, method, self.barrier, self.scratch = self.job, self.method, None, OwnedArena()
        barrier = self.barrier = method.new_barrier(self.scratch, job.state, lp, system)
        advance = functools.partial(method.run_barrier, barrier, job.counters)
        yield _shared_loop(job, system.crew, advance, self.tell)
        self.host.say(f"Stopped at {self.tell()}")
        return bool(barrier.best_error < method.USEFUL and not barrier.divergence)

    def tell(self) -> str:
        return f"barrier step {self.barrier.num_steps}: error {self.barrier.error:.1e}"
