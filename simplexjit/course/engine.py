"""The owner of a course: it starts, stops and resumes its solves, and reads their results."""

import math
import threading
import time

import numpy as np

from ..core.counters import NUM_REPORTED, SCALING, STEP_NAMES, start_call
from ..core.lp import Model
from ..core.outcomes import (
    CROSSED_BOUNDS,
    FINISHED,
    INFEASIBLE,
    OBJECTIVE_LIMIT,
    OPTIMAL,
    RUNNING,
    STOPS,
    TIME_LIMIT,
    UNBOUNDED,
    WITHOUT_VALUES,
)
from ..core.settings import NEVER
from ..crossover.policy import WARM_LOOKS, WARM_SHARE
from ..jit import OwnedArena
from ..jit.arena import LARGEST_KEPT_BLOCK, total_capacity
from ..jit.linker import clocks
from ..linalg.alarm import WORK_BETWEEN_LOOKS
from ..params import DEFAULT, Params, is_auto
from ..problem import Problem, is_relaxed, variable_label
from ..progress import Callback
from ..result import Basis, ColdSolve, Result, ReturnCode, Stats
from . import driver, messages
from .answer import copy_tableau_line, export, map_back_course, report_stop
from .choice import SMALLEST, has_long_rows, may_use_stages
from .plan import WIDE_RULES, Plan, Suited, plan_for
from .slices import run_solve
from .solve import Solve
from .user_rules import blame_rule, rule_states
from .watcher import Watcher, escalations_in, interventions_of, is_watched

NO_STAGES = frozenset[str]()
PROVED = frozenset((OPTIMAL, INFEASIBLE, UNBOUNDED, OBJECTIVE_LIMIT))
CERTIFIED = frozenset((INFEASIBLE, UNBOUNDED))
NO_MODEL = Model()
USUAL_PASSES = 600  # of a cold solve
SETUP_PASSES = 25  # for presolve and the gate, whose work is not counted
FEW_PIVOTS = 30  # of a warm stage: the loops, which keep their factors, take so few more quickly
LEAST_WARM_WORK = 15_000_000  # a cold start also loses the state that later re-solves would use


class Engine:
    """A course and its memory. One thread uses it at a time.

    An exception may come at any point. So `is_settled` is False until the job's solution holds the
    basis at which the last solve stands.
    """

    def __init__(self) -> None:
        # The first plan loads all kernels in one batch. The latest plan is kept alive, because the
        # state holds the address of its rules.
        self.plan = plan_for(DEFAULT)
        self.arena = OwnedArena()
        self.course = driver.new_course(self.arena)
        self.job, self.counters = self.course.job, self.course.counters
        self.alarm, self.certifier = self.counters.alarm, self.course.certifier
        self.model = NO_MODEL
        self.problem: Problem | None = None
        self.cancelled: threading.Event | None = None
        self.is_rival = False
        self.suited: Suited | None = None  # the rules that suit the LP's shape
        self.last_cold = ColdSolve()
        self.is_much_changed = False  # edits have touched much of the LP since the last solve
        self.solve_in_hand: Solve | None = None  # running, or stopped and waiting
        self.is_settled = True

    def open(self, model: Model, statuses: np.ndarray | None, problem: Problem | None) -> None:
        """Take a new model, perhaps with a start basis, and the problem that has its names."""
        self.give_up_solve()
        if statuses is None:
            driver.open_course(self.course, model)
        else:
            driver.open_with_basis(self.course, model, statuses)
        self.model, self.problem = model, problem

    def set_basis(self, statuses: np.ndarray) -> None:
        self.give_up_solve()
        driver.set_basis(self.course, statuses)

    def tableau_line(self, variable: int, is_row: bool) -> np.ndarray:
        self.give_up_solve()
        plan = self.plan if self.job.has_state else plan_for(DEFAULT, is_warm=True)
        self.plan, rates = plan, np.zeros(sum(self.model.size[:2]))
        copy_tableau_line(self.course, plan.settings, variable, is_row, rates)
        return rates

    def statuses(self) -> np.ndarray | None:
        self._settle()
        return np.array(self.job.solution.status) if self.job.has_basis else None

    def give_up_solve(self) -> None:
        """Keep no more of a stopped solve than a warm start can use. An edit must do this first."""
        if not self.is_settled:
            self._settle()
        if self.solve_in_hand is not None:
            self._end_solve()

    def _end_solve(self) -> None:
        if (solve := self.solve_in_hand) is not None:
            solve.close()
        self.course.outcome, self.course.reduction.is_open = FINISHED, False
        self.solve_in_hand = None

    def _settle(self) -> None:
        """After an exception, save the basis. If it came between steps, the solve can resume."""
        if self.is_settled:
            return
        self.alarm.is_set = False
        solve, is_between_pivots = self.solve_in_hand, self.counters.open_calls == 0
        if solve is None and self.course.outcome == RUNNING:
            solve = self.solve_in_hand = Solve(self.course, self.plan, self.problem)
        if solve is None:
            map_back_course(self.course, False)
        else:
            solve.map_back(False)
        is_broken = solve is None or not (solve.is_waiting and is_between_pivots)
        if is_broken:
            self.job.has_state = False
            self._end_solve()
        self.is_settled = True

    def solve(self, params: Params, callback: Callback | None = None) -> Result:
        is_relaxation = self.problem is not None and is_relaxed(self.problem, params, self.model)
        watched = is_watched(params, callback)
        plan, start = self._plan_for(params, watched), time.perf_counter()
        watcher = Watcher(self.course, plan, callback, start) if watched else None
        token = params.time_limit is not None and clocks.set((self.counters, self.alarm))
        try:
            self.is_settled, self.alarm.is_set = False, True
            outcome = self._advance(plan, watcher)
            solve = self.solve_in_hand
            if solve is not None and not solve.is_waiting:
                self._end_solve()
            elif solve is not None and not (self.cancelled and self.cancelled.is_set()):
                solve.map_back(True)
                is_long = self.model.pass_work > WORK_BETWEEN_LOOKS  # to factorise the user's LP
                report_stop(self.course, not (is_long and outcome == TIME_LIMIT))
            self.is_settled, self.alarm.is_set = True, False
        except BaseException as error:
            solve, has_rung, self.alarm.has_rung = self.solve_in_hand, self.alarm.has_rung, False
            if not has_rung:
                blame_rule(error, self.counters, plan)
            self._settle()
            is_late = time.perf_counter_ns() >= self.alarm.deadline
            if not (has_rung and is_late and isinstance(error, TimeoutError)):
                raise
            outcome = TIME_LIMIT  # in a long step, so the values are the last that were known
            report_stop(self.course, False)
            if watcher is not None:
                watcher.gauge = watcher.detail = None
        finally:
            if token:
                clocks.reset(token)
            if watcher is not None:
                watcher.close()
        result = self._result(plan, solve, outcome, start)
        if is_relaxation:
            result.is_relaxation, result.message = True, result.message + messages.OF_THE_RELAXATION
        if outcome == OPTIMAL and solve is not None and not solve.plan.is_warm:
            work = self.counters.work - solve.cold_from
            passes = SETUP_PASSES + work / self.model.pass_work
            self.last_cold = ColdSolve(passes, bool(solve.stage_names - {"presolve"}))
        if self.last_cold.passes and result.basis is not None:
            vars(result.basis)["_last_cold"] = self.last_cold
        if solve and solve.stage_names and plan.is_warm and result.iterations < FEW_PIVOTS:
            self.last_cold = self.last_cold._replace(has_stage=False)
        if watcher is not None:
            watcher.end(result)
        return result

    def conclude(self, plan: Plan, outcome: int, start: float) -> Result:
        """End a solve whose loops the caller has run."""
        self.plan = plan
        if outcome in STOPS:
            map_back_course(self.course, True)
            report_stop(self.course, True)
        else:
            self.counters.iteration_limit = plan.settings.iteration_limit
            outcome = run_solve(Solve(self.course, plan, self.problem))
        return self._result(plan, None, outcome, start)

    def _plan_for(self, params: Params, watched: bool) -> Plan:
        """Give up a stopped solve unless these parameters resume it."""
        if not self.is_settled:
            self._settle()
        if (stopped := self.solve_in_hand) is not None:
            plan = plan_for(params, stopped.is_warm, watched, self.suited)
            if stopped.is_waiting and plan.essentials == stopped.plan.essentials:
                return plan
            self.give_up_solve()
        is_warm, last = self.job.has_basis, self.plan
        self.suited = WIDE_RULES if not is_warm and has_long_rows(self.model) else None
        if last.params is params and last.is_for(is_warm, watched, self.suited):
            return last  # hashing the parameters would take a microsecond or two
        return plan_for(params, is_warm, watched, self.suited)

    def _advance(self, plan: Plan, watcher: Watcher | None) -> int:
        if watcher is not None:
            watcher.announce()
        if (solve := self.solve_in_hand) is not None:
            start_call(self.counters, plan.settings)
        else:
            keeps_stage = self.is_much_changed and self.last_cold.has_stage
            needs_few_pivots = plan.is_warm and not keeps_stage
            is_staged = plan.detour or may_use_stages(self.model, plan.options, needs_few_pivots)
            is_staged = bool(is_staged) and not driver.suits_tableau(self.course, plan.settings)
            self.course.outcome, self.course.warm_work = FINISHED, self._warm_work(plan)
            self.plan, self.is_much_changed = plan, False
            if not (is_staged or watcher or self.cancelled or plan.has_user_rules):
                outcome = driver.solve_plainly(self.course, plan.settings, driver.SLICE_NANOSECONDS)
                if outcome in PROVED:  # as most are, within one slice
                    return outcome
            elif not is_staged:
                driver.begin(self.course, plan.settings)
            solve = self.solve_in_hand = Solve(self.course, plan, self.problem)
            solve.is_rival = self.is_rival
            if watcher is not None:
                self._explain_path(solve, watcher)
        solve.watcher, solve.cancelled = watcher, self.cancelled
        return run_solve(solve)

    def _warm_work(self, plan: Plan) -> int:
        """Return the work after which a warm start is first compared with a cold one."""
        if not (plan.is_warm and self.model.size[2] >= SMALLEST and plan.is_automatic):
            return NEVER
        cold_work = (self.last_cold.passes or USUAL_PASSES) * self.model.pass_work
        return int(WARM_SHARE * cold_work + LEAST_WARM_WORK) // WARM_LOOKS[-1]

    def _explain_path(self, solve: Solve, watcher: Watcher) -> None:
        plan = solve.plan
        if plan.is_warm and is_auto(plan.params.presolve):
            watcher.explain("No presolve: the solve starts from a basis")
        if plan.options and not solve.chooses_stages:
            reason = "the start is warm" if plan.is_warm else "the LP is small"
            watcher.explain(f"No stage: {reason}")

    def _result(self, plan: Plan, solve: Solve | None, outcome: int, start: float) -> Result:
        (m, n, _), (status, code, message) = self.model.size, messages.MEANINGS[outcome]
        size = m + n
        numbers, basis = np.empty((3 if outcome in CERTIFIED else 2) * size), None
        if outcome in WITHOUT_VALUES:
            objective = numbers[:] = math.nan
        else:
            statuses = np.empty(size, np.int8)
            objective = export(self.course, numbers, statuses)
            basis = Basis._split(statuses, n)
        iterations, method, stats = self._stats(outcome)
        if outcome != OPTIMAL or stats.escalations or self.certifier.has_forgiven:
            message = self._explained(message, outcome)
            if outcome == OBJECTIVE_LIMIT and self.model.maximize:
                code = ReturnCode.EOBJLL
        result = Result(
            status, code, message, objective, numbers[:n], numbers[n:size],
            numbers[size + n : 2 * size], numbers[size : size + n], basis,
            numbers[2 * size : 2 * size + n] if outcome == UNBOUNDED else None,
            numbers[2 * size + n :] if outcome == INFEASIBLE else None,
            iterations, self._resolved(plan, solve, method), stats, None, None,
            rule_states(self.counters, self.plan) if plan.has_user_rules else {},
        )  # fmt: skip
        if self.problem is not None:
            result.row_names, result.col_names = self.problem.row_names, self.problem.col_names
        stats.time = time.perf_counter() - start
        if stats.step_times is not None:
            stats.step_times["python"] = max(stats.time - sum(stats.step_times.values()), 0.0)
        return result

    def _explained(self, message: str, outcome: int) -> str:
        if outcome == CROSSED_BOUNDS:
            crossed = self._label(self.certifier.crossed)
            return message.format(crossed) + messages.margin_note(self.certifier)
        if outcome in messages.IN_DOUBT:
            return f"{message} {messages.rescaling_advice(self.model, self._label)}"
        if outcome == INFEASIBLE:
            message += messages.margin_note(self.certifier)
        if outcome in PROVED:
            message += messages.forgiveness(self.certifier, self._label)
            message += messages.SCALED_AFTER_ALL * (self.counters.escalations >> SCALING & 1)
        return message

    def _resolved(self, plan: Plan, solve: Solve | None, method: int) -> Params:
        method = method or plan.settings.method
        if solve is None:
            return plan.resolved(method, plan.settings.presolve, NO_STAGES)
        if solve.suited is not None or solve.cold_from:
            plan = plan_for(plan.params, suited=solve.suited)
        return plan.resolved(method, solve.has_presolved, solve.stages_to_report())

    def _stats(self, outcome: int) -> tuple[int, int, Stats]:
        """Return this call's pivots and the first method too. Reading all at once is quicker."""
        counters, steps = self.counters, None
        (
            iterations, first, phase_one, cleanup, is_proving, rows, cols, factorisations,
            fallbacks, repairs, escalations, has_intervened, is_timed, work, first_work, method,
        ) = counters._words[:NUM_REPORTED]  # fmt: skip
        if is_timed:
            times = zip(STEP_NAMES, counters.step_time, strict=True)
            steps = {name: 1e-9 * int(nanoseconds) for name, nanoseconds in times}
        is_proof = is_proving and outcome != OPTIMAL and outcome in PROVED
        return iterations - first, method, Stats(
            0.0, phase_one, cleanup, iterations - first if is_proof else 0, rows, cols,
            factorisations, fallbacks, repairs, steps,
            escalations_in(escalations) if escalations else (),
            interventions_of(counters) if has_intervened else {}, work - first_work,
        )  # fmt: skip

    def _label(self, k: int) -> str:
        return variable_label(self.problem, k, self.model.num_cols)

    def __del__(self) -> None:
        if (solve := vars(self).get("solve_in_hand")) is not None:
            solve.close()

    def __enter__(self) -> "Engine":
        return self

    def __exit__(self, error: object, *_: object) -> None:
        """Give back what `borrow` lent. After an error its memory is freed instead."""
        if self.solve_in_hand is not None:
            self._end_solve()
        self.model, self.problem, self.cancelled, self.last_cold = NO_MODEL, None, None, ColdSolve()
        if not error and len(_idle) < MAX_IDLE and total_capacity(self.arena) <= LARGEST_KEPT_BLOCK:
            _idle.append(self)


_idle: list[Engine] = []
MAX_IDLE = 4


def borrow() -> Engine:
    """Return an engine for a `with` block. If possible, its memory is already mapped."""
    try:
        return _idle.pop()
    except IndexError:
        pass
    return Engine()
