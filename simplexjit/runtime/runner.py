"""Running a compiled job from Python, and reading its result."""

import contextlib
import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ..core.counters import NUM_INTERVENTIONS, NUM_STEPS, STEP_NAMES, Counters
from ..core.lp import Model
from ..core.outcomes import (
    CROSSED_BOUNDS,
    INACCURATE,
    INFEASIBLE,
    INTERRUPTED,
    ITERATION_LIMIT,
    OBJECTIVE_LIMIT,
    PAUSED,
    RUNNING,
    TIME_LIMIT,
    UNBOUNDED,
)
from ..core.settings import NEVER
from ..jit import OwnedArena
from ..jit.arena import LARGEST_KEPT_BLOCK
from ..linalg.alarm import Alarm
from ..params import DEFAULT, Params
from ..pipeline.answer import export, stop
from ..pipeline.drive import drive
from ..pipeline.extension import extend_job
from ..pipeline.job import Job, abandon, open_job, set_basis
from ..pipeline.start import begin
from ..problem import Problem, variable_label
from ..progress import Callback
from ..result import Basis, Result, ReturnCode, Stats
from .messages import IN_DOUBT, MEANINGS, WITHOUT_VALUES, rescaling_advice
from .plan import Plan, plan_for
from .stages import Course, may_use_stages
from .supervisor import PATIENCE, Supervisor, call_with_rules
from .user_rules import rule_states
from .watcher import Watcher, escalations_in, interventions_of, is_watched

NO_STAGES = frozenset[str]()
STOPPED = frozenset((ITERATION_LIMIT, TIME_LIMIT, INTERRUPTED))
NO_MODEL = Model()


class Runner:
    """A job and its memory. One thread uses it at a time."""

    def __init__(self) -> None:
        default = plan_for(DEFAULT)  # loads, or compiles, the whole engine in one batch
        self.job = job = Job()
        self.counters = job.counters = Counters()
        self.counters.alarm = self.alarm = Alarm()
        self.counters.step_time = np.zeros(NUM_STEPS, np.int64)
        self.counters.interventions = np.zeros(NUM_INTERVENTIONS, np.int64)
        job.arena, job.rule_arena, job.undo_arena = OwnedArena(), OwnedArena(), OwnedArena()
        job.model_arena, job.scratch_arena = OwnedArena(), OwnedArena()
        self.model = NO_MODEL
        self.problem: Problem | None = None
        self.plan: Plan | None = None  # kept, so that no other kit can take its kit's address
        self.cancelled: threading.Event | None = None
        self.ran = default, False, NO_STAGES  # the plan, presolve, and the stages
        self.is_rival = False
        self.may_use_stages, self.was_stopped_in_stage = True, False

    def open(self, model: Model, statuses: np.ndarray | None, problem: Problem | None) -> None:
        """Take a new model, perhaps with a start basis, and the problem that has its names."""
        self.model, self.problem, self.was_stopped_in_stage = model, problem, False
        open_job(self.job, model)
        if statuses is not None:
            set_basis(self.job, statuses)

    def extend(self, model: Model, problem: Problem) -> None:
        """Take a model that has further rows, or further columns, and keep the state."""
        job: Any = self.job
        job.arena, job.model_arena = job._owned["model_arena"], job._owned["arena"]
        extend_job(job, model)
        self.model, self.problem = model, problem

    def solve(
        self,
        params: Params,
        callback: Callback | None = None,
        watch: Callable[..., Watcher] = Watcher,
    ) -> Result:
        watched = is_watched(params, callback)
        plan = plan_for(params, self.job.has_basis, watched)
        start = time.perf_counter()
        watcher = watch(self.job, params, callback, start) if watched else None
        outcome = self.run(plan, watcher)
        result = self.result(plan, outcome, start)
        if watcher is not None:
            watcher.end(result)
        return result

    def run(self, plan: Plan, watcher: Watcher | None) -> int:
        job = self.job
        if watcher is not None:
            watcher.announce(self.model)
        try:
            self.alarm.is_set = True
            outcome = self._pivot(plan, watcher)
            if outcome == INACCURATE or (outcome in IN_DOUBT and plan.params.safeguards):
                from .escalation import escalate  # which needs SciPy

                outcome = escalate(job, outcome, self.cancelled)
        except BaseException as error:
            self.alarm.is_set = False
            if isinstance(error, KeyboardInterrupt) and job.is_reduced:
                stop(job)  # it came between two pivots, so the basis is worth a postsolve
            abandon(job)
            raise
        finally:
            self.plan, self.alarm.is_set = plan, False
        return outcome

    def _pivot(self, plan: Plan, watcher: Watcher | None) -> int:
        job, resumes = self.job, self.was_stopped_in_stage
        self.ran, self.was_stopped_in_stage = (plan, plan.settings.presolve, NO_STAGES), False
        if plan.wishes and self.may_use_stages and may_use_stages(job, self.model, plan, resumes):
            course = Course(job, plan, watcher, self.cancelled, self._label, self.is_rival)
            outcome = course.run()
            self.ran = course.first_plan, course.has_presolved, frozenset(course.stages)
            self.was_stopped_in_stage = outcome in STOPPED and bool(course.stages)
            if course.interrupt is not None:
                raise course.interrupt
            return outcome
        outcome = call_with_rules(job, plan, begin, plan.settings, plan.kit)
        if outcome != RUNNING:
            return outcome
        if watcher is None and self.cancelled is None and not plan.has_user_rules:
            outcome = call_with_rules(job, plan, drive, PATIENCE, NEVER)  # most need one slice
            if outcome != PAUSED:
                return outcome
        return Supervisor(self.counters, watcher, self.cancelled).drive(job, plan)

    def result(self, plan: Plan, outcome: int, start: float) -> Result:
        model = self.model
        num_cols = model.num_cols
        size = num_cols + model.num_rows
        status, code, message = MEANINGS[outcome]
        numbers, basis = np.empty((3 if outcome in (UNBOUNDED, INFEASIBLE) else 2) * size), None
        if outcome in WITHOUT_VALUES:
            objective = numbers[:] = math.nan
        else:
            statuses = np.empty(size, np.int8)
            objective = export(self.job, numbers, statuses)
            basis = Basis._split(statuses, num_cols)
        if outcome == CROSSED_BOUNDS:
            message = message.format(self._crossed_variable())
        elif outcome in IN_DOUBT:
            message += " " + rescaling_advice(model, self._label)
        elif outcome == OBJECTIVE_LIMIT and model.maximize:
            code = ReturnCode.EOBJLL
        return Result(
            status,
            code,
            message,
            objective,
            x=numbers[:num_cols],
            row_activity=numbers[num_cols:size],
            row_duals=numbers[size + num_cols : 2 * size],
            reduced_costs=numbers[size : size + num_cols],
            basis=basis,
            ray=numbers[2 * size : 2 * size + num_cols] if outcome == UNBOUNDED else None,
            farkas=numbers[2 * size + num_cols :] if outcome == INFEASIBLE else None,
            iterations=self.counters.iterations,
            params=self.ran[0].resolved(self.job.method, *self.ran[1:]),
            stats=self._stats(time.perf_counter() - start),
            rule_state=rule_states(self.counters, plan) if plan.has_user_rules else {},
        )

    def _stats(self, seconds: float) -> Stats:
        counters, steps = self.counters, None
        if counters.time_steps:
            steps = {
                name: 1e-9 * int(t) for name, t in zip(STEP_NAMES, counters.step_time, strict=True)
            }
            steps["python"] = max(seconds - sum(steps.values()), 0.0)
        return Stats(
            seconds,
            counters.phase_one_iterations,
            counters.cleanup_iterations,
            counters.proof_iterations,
            counters.presolved_rows,
            counters.presolved_cols,
            counters.factorisations,
            counters.fallbacks,
            counters.repairs,
            steps,
            escalations_in(counters.escalations),
            interventions_of(counters) if counters.has_intervened else {},
        )

    def _crossed_variable(self) -> str:
        lower, upper = np.asarray(self.model.lower), np.asarray(self.model.upper)
        k = int(np.argmax((lower > upper) | (lower == math.inf) | (upper == -math.inf)))
        return self._label(k)

    def _label(self, k: int) -> str:
        if self.problem is not None:
            return variable_label(self.problem, k)
        return f"column {k}" if k < self.model.num_cols else f"row {k - self.model.num_cols}"


_idle: list[Runner] = []
MAX_IDLE = 4


def borrow() -> Runner:
    """Return an engine whose memory is, if possible, already mapped."""
    with contextlib.suppress(IndexError):
        return _idle.pop()
    return Runner()


def give_back(runner: Runner) -> None:
    runner.model, runner.problem, runner.cancelled = NO_MODEL, None, None
    job = runner.job
    memory = job.arena.capacity + job.undo_arena.capacity + job.scratch_arena.capacity
    if len(_idle) < MAX_IDLE and memory <= LARGEST_KEPT_BLOCK:
        _idle.append(runner)
