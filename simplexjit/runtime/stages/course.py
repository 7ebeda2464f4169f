"""The course of a solve with stages. Each LP, the user's or a stage's, goes the same way:

    presolve → a stage, which solves LPs of its own, or else the loops → postsolve

Only the user's is verified.
"""

import contextlib
import functools
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from ...core.counters import METHOD_CHANGED
from ...core.lp import Model, Solution, new_solution
from ...core.outcomes import (
    INFEASIBLE,
    INTERRUPTED,
    OPTIMAL,
    PAUSED,
    RUNNING,
    TIME_LIMIT,
    UNBOUNDED,
)
from ...core.settings import AUTO, CONTRARY, DUAL, NEVER, PRIMAL
from ...jit import OwnedArena
from ...jit.linker import link
from ...params import is_auto
from ...pipeline.handover import open_inner, solution_of_core, take_over
from ...pipeline.job import Job
from ...pipeline.start import begin_loops, open_solve, prepare_warm, reduce_model
from ...structure.shape import Shape
from ..gauges import Gauge, Lens, SeenThrough, Stopped
from ..plan import FLOW_PRICING, RESTART_PRICING, Plan, link_all, plan_for
from ..supervisor import Supervisor, call_with_rules
from ..watcher import EVERYTHING, Watcher
from .choice import (
    choose_stage,
    has_embedded_network,
    is_dense,
    network_stage,
    shape_of,
    suits_long_steps,
)
from .network import NetworkStage
from .restarts import Restarts
from .second_opinion import doubtful_after, give_trial
from .stage import Stage, Start, Wishes

SLICE = 2_000_000  # units of counted work of a stage's own loop, between two looks at the clock


def _is_presolved(job: Job) -> bool:
    return job.core._address != job.working._address


def _presolve_lens(job: Job) -> list[Lens]:
    return [Lens(job.presolver.original_variable)] if _is_presolved(job) else []


class Course(Supervisor):
    def __init__(
        self,
        job: Job,
        plan: Plan,
        watcher: Watcher | None,
        cancelled: threading.Event | None,
        label: Callable[[int], str],
        is_rival: bool,
    ) -> None:
        """The rival in a race takes the second most promising plan."""
        super().__init__(job.counters, watcher, cancelled)
        self.job, self.plan, self.label = job, plan, label
        self.is_rival, self.first_plan = is_rival, plan
        self.stages: set[str] = set()
        self.has_presolved = False
        self.interrupt: KeyboardInterrupt | None = None  # kept until the basis is safe
        self._lenses: list[Lens] = []  # from the user's LP inwards
        self._inner_jobs: dict[int, Job] = {}  # by depth
        self._first_method = 0

    def run(self) -> int:
        job, plan = self.job, self.plan
        link_all()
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

    @contextlib.contextmanager
    def _off_the_clock(self) -> Iterator[None]:
        start, alarm = time.perf_counter_ns(), self.counters.alarm
        yield
        lost = time.perf_counter_ns() - start
        self.job.deadline = min(self.job.deadline + lost, NEVER)
        alarm.deadline = min(alarm.deadline + lost, NEVER)

    def link(self, kernels: list[Any]) -> None:
        if not all(kernel.is_linked for kernel in kernels):
            with self._off_the_clock():
                link(kernels)

    def say(self, text: str) -> None:
        if self.watcher is not None and not self.job.counters.iterations:
            self.watcher.begin()
            self.watcher.say(EVERYTHING, text)

    def show(self, gauge: Gauge) -> None:
        super().show(functools.reduce(SeenThrough, reversed(self._lenses), gauge))

    def in_slices(self, advance: Callable[[int], int], until: int = NEVER) -> int:
        try:
            outcome = super().in_slices(advance, until)
        except KeyboardInterrupt as error:
            if not (self.stages or self._lenses) or self.plan.has_user_rules:
                raise  # perhaps in the middle of a pivot
            self.interrupt, outcome = error, INTERRUPTED
        if self.watcher is not None and (self.stages or self._lenses):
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
        job, plan = self._open_inner(model, solution, start)
        with self._through(lens):
            return self._solve(job, plan, wishes, start)

    @contextlib.contextmanager
    def _through(self, *lenses: Lens) -> Iterator[None]:
        depth = len(self._lenses)
        self._lenses += lenses
        yield
        del self._lenses[depth:]

    def _open_inner(self, model: Model, solution: Solution, start: Start) -> tuple[Job, Plan]:
        self.link([open_inner, solution_of_core, take_over])
        if (job := self._inner_jobs.get(len(self._lenses))) is None:
            job = self._inner_jobs[len(self._lenses)] = Job()
            job.counters, job.arena = self.counters, OwnedArena()
            job.undo_arena, job.scratch_arena = OwnedArena(), OwnedArena()
            # The data of users' rules must outlive the job, since the result shows their state.
            job.rule_arena = self.job.rule_arena if self.plan.has_user_rules else job.arena
        plan = plan_for(self.plan.inner_params, start is Start.WARM, self.watcher is not None)
        open_inner(job, model, solution, plan.settings, plan.kit)
        job.has_basis, job.deadline = start is Start.WARM, self.job.deadline
        return job, plan

    def _solve(self, job: Job, plan: Plan, wishes: Wishes, start: Start) -> int:
        stage, shape = self._presolve_and_choose(job, plan, wishes, start)
        if stage is not None and (not self.is_rival or any(wishes.values())):
            outcome = self._run_stage(job, plan, stage, start)
            return self.drive(job, plan) if outcome == RUNNING else outcome
        is_open = plan.is_open and shape is not None and start is not Start.WARM
        if is_open and shape is not None and has_embedded_network(shape):
            with self._off_the_clock():
                plan = plan_for(
                    plan.params, False, self.watcher is not None, dual_pricing=FLOW_PRICING
                )
            job.kit, job.deadline, job.cold_method = plan.kit, self.job.deadline, DUAL
        elif is_open and shape is not None and suits_long_steps(shape):
            job.cold_method = DUAL
        if self.is_rival and stage is None:
            job.cold_method = CONTRARY if job.cold_method == AUTO else PRIMAL
        first_work, until = self.counters.work, self.counters.iterations
        outcome = call_with_rules(job, plan, begin_loops)
        if not self._first_method:
            self._first_method, self.first_plan = job.method, self.plan if job.is_inner else plan
        if outcome == RUNNING and is_open and not self.is_rival:
            outcome, plan = self._drive_with_restarts(
                job, plan, until + doubtful_after(job.core.num_rows)
            )
        if outcome == PAUSED:
            outcome = self._ask_the_other_method(job, plan, self.counters.work - first_work)
        return self.drive(job, plan) if outcome == RUNNING else outcome

    def _drive_with_restarts(self, job: Job, plan: Plan, until: int) -> tuple[int, Plan]:
        """Return the outcome, which is PAUSED at `until` if there was no restart, and the plan."""
        restarts, state = Restarts(self, job), (job.is_reduced, job.state._address)
        while True:
            self.counters.look_work = restarts.next_look()
            outcome = self.drive(job, plan, until if restarts.error_at_restart is None else NEVER)
            self.counters.look_work = NEVER
            if outcome != PAUSED:
                return outcome, plan
            if job.round > 0 or (job.is_reduced, job.state._address) != state:
                return RUNNING, plan  # the verdict is being settled
            if restarts.error_at_restart is None and self.counters.iterations >= until:
                return PAUSED, plan
            if not restarts.is_due():
                continue
            if (outcome := restarts.estimate_further()) == OPTIMAL:
                with self._off_the_clock():
                    plan = plan_for(plan.params, False, self.watcher is not None, RESTART_PRICING)
                job.deadline = self.job.deadline
                outcome = restarts.restart(plan)
            if outcome != RUNNING:
                return self.halt(job, plan, outcome), plan

    def _ask_the_other_method(self, job: Job, plan: Plan, budget: int) -> int:
        """Return RUNNING if the job must go on."""
        if job.state.is_cleanup:
            return RUNNING
        core = job.core
        solution = new_solution(job.arena, len(core.lower)) if job.is_reduced else job.solution
        with self._through(*_presolve_lens(job), Lens(range(len(core.lower)))):
            other, other_plan = self._open_inner(core, solution, Start.COLD)
            other.cold_method = PRIMAL if job.method == DUAL else DUAL
            self.counters.interventions[METHOD_CHANGED] += 1
            self.counters.has_intervened = True
            outcome = call_with_rules(other, other_plan, begin_loops)
            if outcome == RUNNING:
                run = functools.partial(self.drive, other, other_plan)
                outcome = give_trial(self.counters, core.num_rows, budget, run)
        if outcome == INTERRUPTED:
            return self.halt(job, plan, outcome)
        if outcome not in (OPTIMAL, INFEASIBLE, UNBOUNDED):
            return RUNNING
        if self._first_method == job.method and not self.stages:
            self._first_method = other.method
        return call_with_rules(job, plan, take_over, solution, outcome)

    def _presolve_and_choose(
        self, job: Job, plan: Plan, wishes: Wishes, start: Start
    ) -> tuple[Stage | None, Shape | None]:
        """Under presolve="auto", a network and a dense LP go without."""
        if not wishes and start is not Start.PRESOLVED:
            return None, None
        shape = shape_of(self, job.core)
        if start is Start.PRESOLVED and plan.settings.presolve:
            network = network_stage(self, job.core, shape, wishes)
            is_network = network is not None and not network.graph.obstacle
            is_only_network = not any(must for name, must in wishes.items() if name != "network")
            is_optional = is_auto(plan.params.presolve)
            if is_only_network and (is_network or wishes.get("network")) and is_optional:
                return network, shape
            if not (is_optional and is_dense(shape)) and not (is_network and wishes["network"]):
                reduce_model(job)
                self.has_presolved |= not job.is_inner
                shape = shape_of(self, job.core)
        if job.is_proving and not any(wishes.values()):
            return None, shape
        return choose_stage(self, job.core, shape, wishes), shape

    def _run_stage(self, job: Job, plan: Plan, stage: Stage, start: Start) -> int:
        self.link([open_inner, solution_of_core, take_over])
        with self._through(*_presolve_lens(job)):
            if isinstance(stage, NetworkStage) and stage.graph.obstacle:
                raise ValueError(f"the problem is no network: {stage.obstacle(self._label)}")
            self.stages.add(stage.name)
            solution = solution_of_core(job)
            outcome = stage.solve(solution, start)
        return call_with_rules(job, plan, take_over, solution, outcome)

    def _label(self, variable: int) -> str:
        for lens in reversed(self._lenses):
            variable = int(lens.variable[variable])
        is_dual = any(lens.is_dual for lens in self._lenses)
        return "in its dual, " * is_dual + self.label(variable)
