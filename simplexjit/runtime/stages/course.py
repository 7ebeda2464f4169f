"""The course of a solve with stages. Each LP, the user's or a stage's, goes the same way:

    presolve → a stage, which solves LPs of its own, or else the loops → postsolve

Only the user's is verified.
"""

import functools
import threading
import time
from collections.abc import Callable
from typing import Any

from ...core.lp import Model, Solution
from ...core.outcomes import INTERRUPTED, RUNNING, TIME_LIMIT
from ...core.settings import NEVER
from ...jit import OwnedArena
from ...jit.linker import link
from ...params import is_auto
from ...pipeline.handover import open_inner, solution_of_core, take_over
from ...pipeline.job import Job
from ...pipeline.start import begin_loops, open_solve, prepare_warm, reduce_model
from ..gauges import Gauge, Lens, SeenThrough, Stopped
from ..plan import Plan, plan_for
from ..supervisor import Supervisor, call_with_rules
from ..watcher import EVERYTHING, Watcher
from .choice import choose_stage, is_dense, network_stage, shape_of
from .network import NetworkStage
from .stage import Stage, Start, Wishes

SLICE = 2_000_000  # units of counted work of a stage's own loop, between two looks at the clock


class Course(Supervisor):
    def __init__(
        self,
        job: Job,
        plan: Plan,
        watcher: Watcher | None,
        cancelled: threading.Event | None,
        label: Callable[[int], str],
    ) -> None:
        super().__init__(watcher, cancelled)
        self.job, self.plan, self.label = job, plan, label
        self.stages: set[str] = set()
        self.has_presolved = False
        self.interrupt: KeyboardInterrupt | None = None  # kept until the basis is safe
        self._lenses: list[Lens] = []  # from the user's LP inwards
        self._inner_jobs: dict[int, Job] = {}  # by depth
        self._first_method = 0

    def run(self) -> int:
        job, plan = self.job, self.plan
        outcome = open_solve(job, plan.settings, plan.kit)
        if outcome == RUNNING and job.has_basis:
            outcome = prepare_warm(job)
        if outcome != RUNNING:
            return outcome
        outcome = self._solve(
            job, plan, plan.wishes, Start.WARM if job.has_basis else Start.PRESOLVED
        )
        job.method = self._first_method
        return outcome

    def link(self, kernels: list[Any]) -> None:
        if not all(kernel.is_linked for kernel in kernels):
            start = time.perf_counter_ns()
            link(kernels)
            lost, alarm = time.perf_counter_ns() - start, self.job.counters.alarm
            self.job.deadline = min(self.job.deadline + lost, NEVER)
            alarm.deadline = min(alarm.deadline + lost, NEVER)

    def say(self, text: str) -> None:
        if self.watcher is not None and not self.job.counters.iterations:
            self.watcher.begin()
            self.watcher.say(EVERYTHING, text)

    def show(self, gauge: Gauge) -> None:
        super().show(functools.reduce(SeenThrough, reversed(self._lenses), gauge))

    def in_slices(self, advance: Callable[[int], int]) -> int:
        try:
            outcome = super().in_slices(advance)
        except KeyboardInterrupt as error:
            if not self.stages or self.plan.has_user_rules:
                raise  # perhaps in the middle of a pivot
            self.interrupt, outcome = error, INTERRUPTED
        if self.watcher is not None and self.stages:
            self.watcher.gauge = Stopped(self.watcher.gauge)
        return outcome

    def run_loop(self, gauge: Gauge, advance: Callable[[], int]) -> int:
        counters = self.job.counters

        def run_slice(pause: int) -> int:
            counters.clock = time.perf_counter_ns()
            if counters.clock >= self.job.deadline:
                return TIME_LIMIT
            counters.pause_iteration, counters.pause_work = pause, counters.work + SLICE
            return advance()

        if self.watcher is not None:
            self.show(gauge)
        return self.in_slices(run_slice)

    def solve_part(
        self, model: Model, solution: Solution, lens: Lens, wishes: Wishes, start: Start
    ) -> int:
        plan = plan_for(self.plan.inner_params, start is Start.WARM, self.watcher is not None)
        job = self._inner_job()
        open_inner(job, model, solution, plan.settings, plan.kit)
        job.has_basis, job.deadline = start is Start.WARM, self.job.deadline
        self._lenses.append(lens)
        outcome = self._solve(job, plan, wishes, start)
        self._lenses.pop()
        return outcome

    def _inner_job(self) -> Job:
        """The data of users' rules must outlive it, since the result shows their state."""
        if (job := self._inner_jobs.get(len(self._lenses))) is None:
            job = self._inner_jobs[len(self._lenses)] = Job()
            job.counters, job.arena = self.job.counters, OwnedArena()
            job.rule_arena = self.job.rule_arena if self.plan.has_user_rules else job.arena
        return job

    def _solve(self, job: Job, plan: Plan, wishes: Wishes, start: Start) -> int:
        stage = self._presolve_and_choose(job, plan, wishes, start)
        if stage is None:
            outcome = call_with_rules(job, plan, begin_loops)
            self._first_method = self._first_method or job.method
        else:
            outcome = self._run_stage(job, plan, stage, start)
        return self.drive(job, plan) if outcome == RUNNING else outcome

    def _presolve_and_choose(
        self, job: Job, plan: Plan, wishes: Wishes, start: Start
    ) -> Stage | None:
        """Under presolve="auto", a network and a dense LP go without."""
        if not wishes and start is not Start.PRESOLVED:
            return None
        shape = shape_of(self, job.core)
        if start is Start.PRESOLVED and plan.settings.presolve:
            network = network_stage(self, job.core, shape, wishes)
            is_network = network is not None and not network.graph.obstacle
            is_only_network = not any(must for name, must in wishes.items() if name != "network")
            is_optional = is_auto(plan.params.presolve)
            if is_only_network and (is_network or wishes.get("network")) and is_optional:
                return network
            if not (is_optional and is_dense(shape)) and not (is_network and wishes["network"]):
                reduce_model(job)
                self.has_presolved |= not job.is_inner
                shape = shape_of(self, job.core)
        if job.is_proving and not any(wishes.values()):
            return None
        return choose_stage(self, job.core, shape, wishes)

    def _run_stage(self, job: Job, plan: Plan, stage: Stage, start: Start) -> int:
        self.link([open_inner, solution_of_core, take_over])
        is_reduced = job.core._address != job.working._address
        if is_reduced:
            self._lenses.append(Lens(job.presolver.original_variable))
        if isinstance(stage, NetworkStage) and stage.graph.obstacle:
            raise ValueError(f"the problem is no network: {stage.obstacle(self._label)}")
        self.stages.add(stage.name)
        solution = solution_of_core(job)
        outcome = stage.solve(solution, start)
        if is_reduced:
            self._lenses.pop()
        return call_with_rules(job, plan, take_over, solution, outcome)

    def _label(self, variable: int) -> str:
        for lens in reversed(self._lenses):
            variable = int(lens.variable[variable])
        is_dual = any(lens.is_dual for lens in self._lenses)
        return "in its dual, " * is_dual + self.label(variable)
