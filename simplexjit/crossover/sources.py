"""The two sources of an iterate, as loops of a solve."""

import functools
import math
from typing import Any

from ..core.iterate import Iterate
from ..core.outcomes import FINISHED
from ..jit import OwnedArena
from ..linalg.crew import help_out, new_crew, with_helpers
from ..simplex.job import Job
from ..simplex.loop import JobGauge, Loop, Steps
from ..transforms.stage import Host
from .pdhg import new_pdhg, pdhg_task, read_pdhg, run_pdhg


class PdhgSource:
    def __init__(self, host: Host, job: Job, arena: OwnedArena) -> None:
        host.link([new_pdhg, run_pdhg, pdhg_task, read_pdhg, help_out])
        self.job, self.crew = job, new_crew(pdhg_task, host.threads)
        self.pdhg = new_pdhg(arena, job.state, self.crew)
        self.crew.data = self.pdhg._address
        self.changes = 0  # of the active set, in the last run

    @property
    def work(self) -> int:
        return self.pdhg.work

    def run(self, iterate: Iterate, until_work: int) -> Steps:
        advance = functools.partial(run_pdhg, self.pdhg, self.job.counters, until_work)
        yield Loop(
            functools.partial(with_helpers, self.crew, advance),
            JobGauge(self.job),
            detail=self.tell,
        )
        self.changes = read_pdhg(iterate, self.job.state, self.pdhg)
        return FINISHED

    def tell(self) -> str:
        return f"PDHG step {self.pdhg.num_steps}: error {self.pdhg.error:.1e}"


class BarrierSource:
    """Making one finds the order of elimination, and so `cost` and `fill`, up to `most_work`."""

    def __init__(self, host: Host, job: Job, most_work: float) -> None:
        from ..barrier import cost, method, reading, system  # which few solves need

        host.link([system.analyse, cost.expected_work])
        self.host, self.job, self.method, self.system = host, job, method, system
        self.read = reading.read_barrier
        self.arena, self.scratch = OwnedArena(), OwnedArena()
        most_products = most_work / cost.USUAL_STEPS * cost.PRODUCTS_PER_WORK
        self.analysis = system.analyse(self.arena, self.scratch, job.state, most_products)
        job.counters.work += self.analysis.work
        self.most_work, self.cost, self.fill = most_work, math.inf, 0
        if (nodes := self.analysis.nodes) is not None:
            self.cost = cost.expected_work(job.state, nodes)
            self.fill = int(nodes.block_start[nodes.count])
        self.barrier: Any = None

    def run(self, iterate: Iterate) -> Steps:
        job, method, threads = self.job, self.method, self.host.threads
        kernels = [method.new_barrier, method.run_barrier, method.barrier_task]
        self.host.link([self.system.new_system, *kernels, self.read, help_out])
        system = self.system.new_system(self.arena, self.scratch, job.state, self.analysis, threads)
        self.scratch, crew = OwnedArena(), new_crew(method.barrier_task, threads)
        barrier = self.barrier = method.new_barrier(self.arena, job.state, system, crew)
        crew.data = barrier._address
        advance = functools.partial(method.run_barrier, barrier, job.counters)
        yield Loop(functools.partial(with_helpers, crew, advance), JobGauge(job), detail=self.tell)
        if self.is_useful():
            self.read(iterate, job.state, barrier)
        return FINISHED

    def is_useful(self) -> bool:
        return bool(self.barrier.best_error < self.method.USEFUL)

    def tell(self) -> str:
        return f"barrier step {self.barrier.num_steps}: error {self.barrier.error:.1e}"
