"""The course of a solve: transform, pivot, map back, certify.

It is a generator that yields each loop, and `slices.py` runs the loop. So a solve that is stopped
simply waits at a `yield` with all that it has, and no step here knows of limits or Ctrl-C.
"""

import functools
import threading
import time

from ..core.lp import Model, Solution
from ..core.outcomes import (
    CLAIMS,
    FINISHED,
    HANDED_OVER,
    INACCURATE,
    INFEASIBLE,
    PAUSED,
    RUNNING,
    SOUND,
)
from ..core.rule_set import RuleSet
from ..core.settings import AUTO, CONTRARY, DUAL, NEVER, PRIMAL
from ..crossover.policy import Crossover, pivot_while_cheaper, within_budget
from ..jit import Arena, OwnedArena
from ..linalg.sparse import NONE
from ..params import Params, is_auto
from ..problem import Problem, variable_label
from ..simplex.job import (
    Job,
    new_job,
    open_job,
    prepare_warm,
    run_slices,
    start_loops,
    store_claim,
    store_stop,
)
from ..simplex.loop import Gauge, JobGauge, Loop, Steps
from ..transforms.network import NetworkStage
from ..transforms.presolving import PresolvedStage, new_reduction, reduce_lp
from ..transforms.shape import Shape
from ..transforms.stage import Options, Stage, Start
from . import choice
from .answer import map_back_course
from .choice import Choice
from .driver import Course, drive, open_solve, presolve_users_lp, submit_claim
from .gauges import DriverGauge, SeenThrough
from .messages import IN_DOUBT
from .plan import CROSSOVER_RULES, FLOW_RULES, WIDE_RULES, Plan, Suited, plan_for
from .watcher import Watcher


class Solve:
    """One solve, from its first step to its verdict, however often it is stopped."""

    def __init__(self, course: Course, plan: Plan, problem: Problem | None) -> None:
        self.course, self.counters, self.job = course, course.counters, course.job
        self.plan, self.problem = plan, problem
        self.threads = plan.params.threads
        self.is_rival = False  # in a race, it takes the second most promising plan
        self.watcher: Watcher | None = None
        self.cancelled: threading.Event | None = None
        self.stages: list[Stage] = []  # that are running, from the user's LP inwards
        self.stage_names: set[str] = set()  # of all stages that have run
        self.has_presolved = course.outcome != FINISHED and plan.settings.presolve
        self.suited: Suited | None = None  # the rules that the shape of the user's LP chose
        self._has_passed_over_stage = False
        self._plans: set[Plan] = set()  # kernels hold their addresses
        self._arena = OwnedArena()
        self._jobs: dict[int, Job] = {}  # by depth
        self.chooses_stages = course.outcome == FINISHED  # since the driver has not begun
        self.is_warm = plan.is_warm
        self.cold_from = 0  # the work at which it started cold
        self.steps = self._solve()
        self.loop: Loop | None = None  # the last that the steps asked for
        # Whether the steps can be resumed. An exception inside them leaves this False.
        self.is_waiting = not self.chooses_stages

    def _solve(self) -> Steps:
        course, plan, outcome = self.course, self.plan, self.course.outcome
        if self.chooses_stages:
            outcome = open_solve(course, plan.settings)
            if outcome == SOUND and self.job.has_basis and plan.settings.strict_start:
                outcome = prepare_warm(self.job)
            if outcome == SOUND:
                start = Start.WARM if self.job.has_basis else Start.PRESOLVED
                steps = self._solve_by_stages(start)
                outcome = yield from within_budget(steps, self.counters, course.warm_work)
        loop = Loop(functools.partial(drive, course), DriverGauge(course))
        if outcome == RUNNING and course.warm_work < NEVER:
            outcome = yield from pivot_while_cheaper(self.job, loop, course.warm_work)
        if outcome == PAUSED:
            self.say("Starting cold: the pivots from the basis would cost more")
            outcome = yield from self._start_cold()
        if outcome == RUNNING:
            outcome = yield loop
        if outcome == INACCURATE or (outcome in IN_DOUBT and plan.params.safeguards):
            from ..certify.exact_arithmetic import settle_exactly  # which needs SciPy

            outcome = settle_exactly(course.certifier, outcome, self.cancelled)
        return outcome

    def _start_cold(self) -> Steps:
        job, counters = self.job, self.counters
        self.plan, self.chooses_stages = self._plan(self.plan.params, False), True
        self.cold_from, self.course.outcome, self.course.warm_work = counters.work, SOUND, NEVER
        job.settings, job.rule_set = self.plan.settings, self.plan.rule_set
        counters.first_method, self.stages, self.stage_names = 0, [], set()
        open_job(job, job.model, job.solution)
        return (yield from self._solve_by_stages(Start.PRESOLVED))

    def _solve_by_stages(self, start: Start) -> Steps:
        outcome = yield from self.solve_lp(self.job, self.plan.options, start)
        return submit_claim(self.course, outcome) if outcome in CLAIMS else outcome

    def solve_lp(self, job: Job, options: Options, start: Start) -> Steps:
        """Any LP, the user's or a stage's, goes to a stage or else to the loops."""
        (stage, reason), shape = self._choose(job, options, start)
        self._say_once(reason)
        if stage is None:
            return (yield from self._pivot(job, shape, start))
        stage.begin()
        self.stages.append(stage)
        self.stage_names.add(stage.name)
        outcome = yield from stage.solve(start)  # which comes back here for its own LPs
        self.stages.pop()
        if outcome == HANDED_OVER:
            self.stage_names.discard(stage.name)
            job.has_basis = job.has_state = False
            outcome = yield from self._pivot(job, shape, start)
        return outcome

    def _pivot(self, job: Job, shape: Shape | None, start: Start) -> Steps:
        is_open = self.plan.is_open and shape is not None and not self.is_rival
        if start is not Start.WARM and shape is not None and self.plan.is_open:
            self._choose_method(job, shape)
        outcome = start_loops(job, False)
        if outcome != RUNNING:
            return outcome
        loop = Loop(functools.partial(run_slices, job), JobGauge(job))
        detour = self.plan.detour if job.model.num_rows and job.model.num_cols else None
        if is_open or detour:
            crossover = Crossover(self, job, lambda: self._rule_set(CROSSOVER_RULES), detour)
            while (outcome := (yield loop._replace(until_work=crossover.next_look))) == PAUSED:
                if (outcome := (yield from crossover.look())) == INFEASIBLE:
                    break
        else:
            outcome = yield loop
        if self.stages:
            store_claim(job, outcome)
        return outcome

    def _choose_method(self, job: Job, shape: Shape) -> None:
        if choice.has_embedded_network(shape):
            rule = FLOW_RULES.pricing
            self._say_once(f"Taking the dual simplex with {rule}: most columns are arcs")
            job.rule_set, job.suited_method = self._rule_set(FLOW_RULES), DUAL
            if not self._is_inner():
                self.suited = FLOW_RULES
        elif choice.suits_long_steps(shape):
            self._say_once("Taking the dual simplex: its long steps suit the many boxed columns")
            job.suited_method = DUAL
        if self.is_rival and not self._has_passed_over_stage:
            job.suited_method = CONTRARY if job.suited_method == AUTO else PRIMAL

    def _choose(self, job: Job, options: Options, start: Start) -> tuple[Choice, Shape | None]:
        if not options and start is not Start.PRESOLVED:
            return Choice(None), None
        shape, is_asked = choice.shape_of(job.model), any(options.values())
        is_reduced = bool(self.stages) and isinstance(self.stages[-1], PresolvedStage)
        chosen = None
        if start is Start.PRESOLVED and job.settings.presolve and not is_reduced:
            chosen = self._choose_presolve(job, shape, options)
        chosen = chosen or choice.choose_stage(self, job, shape, options)
        if isinstance(chosen.stage, NetworkStage) and chosen.stage.graph.obstacle:
            if time.perf_counter_ns() < self.counters.deadline or not is_reduced:
                obstacle = chosen.stage.obstacle(self._outer_label)
                raise ValueError(f"the problem is no network: {obstacle}")
            chosen = Choice(None)  # presolve was cut short, and might have left one
        if self.is_rival and chosen.stage and chosen.stage.name != "presolve" and not is_asked:
            chosen, self._has_passed_over_stage = Choice(None), True
        return chosen, shape

    def _choose_presolve(self, job: Job, shape: Shape, options: Options) -> Choice | None:
        """Under presolve="auto", a network and a dense LP go without."""
        network = choice.network_stage(self, job, shape, options)
        is_network = network is not None and not network.graph.obstacle
        is_optional = is_auto(self.plan.params.presolve)
        is_only_network = not any(must for name, must in options.items() if name != "network")
        if network and is_only_network and (is_network or options["network"]) and is_optional:
            return choice.network_choice(network)
        if is_network and options["network"]:
            return None
        if is_optional and choice.is_dense(shape):
            self._say_once("No presolve: the LP is dense")
            return None
        if self.stages:
            reduce_lp(reduction := new_reduction(self._arena, job))
        else:
            presolve_users_lp(self.course)
            reduction, self.has_presolved = self.course.reduction, True
        if job.culprit != NONE:
            stage = PresolvedStage(self, reduction, options)
            return Choice(stage, "Presolve finds a contradiction")
        return Choice(PresolvedStage(self, reduction, options)) if reduction.is_open else None

    def map_back(self, may_solve: bool) -> None:
        """Leave the basis at which the solve stands in the user's job, and disturb nothing."""
        if not self.stages:
            map_back_course(self.course, may_solve)
        elif (innermost := self.stages[-1].inner) is not None:
            store_stop(innermost, may_solve)
        for stage in reversed(self.stages):
            stage.map_back()

    def close(self) -> None:
        """Free the stages' memory now, since they and the steps refer back to this object."""
        self.is_waiting, self.loop, self.watcher = False, None, None
        self.steps.close()
        self.stages.clear()

    def seen_from_outside(self, gauge: Gauge) -> Gauge:
        maps = [stage.index_map for stage in reversed(self.stages)]
        return functools.reduce(SeenThrough, maps, gauge)

    def stages_to_report(self) -> frozenset[str]:
        """Name the network only if asking for it would find it again, in every part of the LP."""
        names = self.stage_names
        was_uncovered = "presolve" in names and not self.has_presolved  # by the dual's presolve
        return frozenset(names - {"network"} if "blocks" in names or was_uncovered else names)

    # What stages and the crossover may ask for; see `Host`.

    def new_job(self, model: Model, solution: Solution, start: Start) -> Job:
        if (job := self._jobs.get(len(self.stages))) is None:
            job = new_job(self._arena, self.counters, self.job.rule_arena)
            if not self.plan.has_user_rules:  # whose data must outlive the job, for the result
                job.rule_arena = Arena(job.arena._address)  # `job.arena` itself would make a cycle
            self._jobs[len(self.stages)] = job
        open_job(job, model, solution)
        suited = WIDE_RULES if start is not Start.WARM and choice.has_long_rows(model) else None
        plan = self._plan(self.plan.inner_params, start is Start.WARM, suited)
        job.settings, job.rule_set = plan.settings, plan.rule_set
        job.has_basis = start is Start.WARM
        return job

    def say(self, text: str) -> None:
        if self.watcher is not None:
            self.watcher.begin()
            self.watcher.explain(text)

    def _say_once(self, text: str) -> None:
        """Each block, and each round of sifting, would say much the same."""
        if text and not self.counters.iterations:
            self.say(text)

    def _is_inner(self) -> bool:
        return not all(isinstance(stage, PresolvedStage) for stage in self.stages)

    def _plan(self, params: Params, is_warm: bool, suited: Suited | None = None) -> Plan:
        self._plans.add(plan := plan_for(params, is_warm, self.plan.settings.is_watched, suited))
        return plan

    def _rule_set(self, suited: Suited) -> RuleSet:
        params = self.plan.inner_params if self._is_inner() else self.plan.params
        return self._plan(params, False, suited).rule_set

    def _outer_label(self, variable: int) -> str:
        for stage in reversed(self.stages):
            variable = stage.index_map.outer(variable)
        is_dual = any(stage.index_map.is_dual for stage in self.stages)
        label = variable_label(self.problem, variable, self.course.model.num_cols)
        return f"in its dual, {label}" if is_dual else label
