"""What a solve counts: pivots, work and, on request, the time of each step."""

from ..jit import Arena, Struct, Words, inline, kernel, new, words
from ..jit.primitives import nanoseconds
from ..linalg.alarm import Alarm
from .settings import NEVER, Settings

# The steps whose time is measured on request.
STEP_NAMES = (
    "presolve", "setup", "factorise", "ftran", "btran", "pivot_row", "pricing", "ratio_test",
    "update",
)  # fmt: skip
PRESOLVE, SETUP, FACTORISE, FTRAN, BTRAN, PIVOT_ROW, PRICING, RATIO_TEST, UPDATE = range(9)
NUM_STEPS = len(STEP_NAMES)


# What it took to settle a doubtful verdict. `Counters.escalations` has a bit each.
ESCALATION_NAMES = (
    "huge bounds hidden", "refinement", "rounding forgiven", "tighter tolerances", "cold start",
    "exact arithmetic", "dust dropped", "scaling switched on",
)  # fmt: skip
HIDING, REFINEMENT, FORGIVING, TIGHTENING, COLD_START, EXACT_ARITHMETIC, DUST, SCALING = range(8)

# What the loops did beside, or against, the chosen rules. `Counters.interventions` counts each.
INTERVENTION_NAMES = (
    "costs perturbed", "bounds perturbed", "costs shifted", "bounds shifted", "pivots overruled",
    "candidates set aside", "changes of method", "pivots by another rule",
    "restarts from an estimate",
)  # fmt: skip
COSTS_PERTURBED, BOUNDS_PERTURBED, COST_SHIFTED, BOUND_SHIFTED = range(4)
OVERRULED, SET_ASIDE, METHOD_CHANGED, OTHER_RULE, CROSSED_OVER = range(4, 9)
NUM_INTERVENTIONS = len(INTERVENTION_NAMES)

# Why kernels chose as they did. `Counters.reasons` has a bit each.
REASONS = (
    "Taking the dual simplex: nothing speaks for the primal",
    "Taking the primal simplex: few columns have a cost, and few rows are violated",
    "Taking the primal simplex: only the dual would need a phase 1",
    "Taking the primal simplex: the start basis is feasible",
    "Taking the dual simplex: the start basis is not feasible",
    "Taking the primal simplex: it suits the last edits, or ran last",
    "Taking the dual simplex: it suits the last edits, or ran last",
)
USUAL_DUAL, FEW_COSTS_PRIMAL, NO_PHASE_ONE_PRIMAL, FEASIBLE_BASIS, INFEASIBLE_BASIS = range(5)
SUITED_PRIMAL, SUITED_DUAL = range(5, 7)

NUM_REPORTED = 16
GRACE = 20_000_000  # nanoseconds past the time limit, for a long step to end by itself


class Counters(Struct):
    """The running totals and the limits of one solve, which all its jobs share."""

    # The first NUM_REPORTED fields go into a result.
    iterations: int  # these and `work` steer the solve, and so go on counting when it is resumed
    first_iteration: int  # of this call
    phase_one_iterations: int
    cleanup_iterations: int
    is_proving: bool  # presolve found that there is no optimum, which the loops must prove
    presolved_rows: int
    presolved_cols: int
    factorisations: int
    fallbacks: int
    repairs: int
    escalations: int
    has_intervened: bool
    time_steps: bool
    work: int
    first_work: int  # of this call
    first_method: int  # that the loops began with

    iteration_limit: int
    deadline: int  # on the clock of `nanoseconds`
    reasons: int
    interventions: Words
    rule_copies: int  # the address of the last `RuleCopy` of this solve
    running_rule: int  # the address of the `Strategy` that was called last
    pause_work: int  # the loops return to their caller when a total reaches its pause
    pause_iteration: int
    pause_time: int
    open_calls: int  # kernels that pivot and have not returned; an exception leaves it above 0
    look_work: int  # unlike `pause_work`, which serves the clock, it may steer the solve
    has_news: bool  # such as a new phase, which a watcher wants to see
    is_watched: bool
    clock: int
    step_time: Words
    alarm: Alarm

    @inline
    def note_escalation(self, kind: int) -> None:
        self.escalations |= 1 << kind

    @inline
    def note_reason(self, kind: int, holds: bool) -> None:
        self.reasons |= int(holds) << kind

    @inline
    def note_intervention(self, kind: int, count: int) -> None:
        self.interventions[kind] += count
        self.has_intervened |= count > 0

    @inline
    def note_news(self) -> None:
        """Have the loops pause before their next pivot, if someone is watching."""
        if self.is_watched:
            self.pause_work, self.has_news = 0, True

    @inline
    def must_pause(self) -> bool:
        return self.work >= self.pause_work or self.iterations >= self.pause_iteration

    @inline
    def is_look_due(self) -> bool:
        is_steered = self.work >= self.look_work
        return is_steered or self.has_news or self.iterations >= self.pause_iteration

    @inline
    def charge(self, step: int) -> None:
        """Count the time since the last charge for this step."""
        if self.time_steps:
            now = nanoseconds()
            self.step_time[step] += now - self.clock
            self.clock = now


@kernel
def new_counters(arena: Arena) -> Counters:
    counters = new(arena, Counters)
    counters.alarm, counters.step_time = new(arena, Alarm), words(arena, NUM_STEPS)
    counters.interventions = words(arena, NUM_INTERVENTIONS)
    return counters


@kernel
def start_call(counters: Counters, settings: Settings) -> None:
    """Set the limits, and clear the statistics, of a solve that begins or is resumed."""
    counters.clock = nanoseconds()
    counters.deadline = counters.clock + settings.time_limit
    counters.alarm.deadline = counters.deadline + GRACE
    counters.first_iteration, counters.first_work = counters.iterations, counters.work
    counters.iteration_limit = counters.iterations + settings.iteration_limit
    counters.phase_one_iterations = counters.cleanup_iterations = 0
    counters.factorisations = counters.fallbacks = counters.repairs = 0
    counters.interventions[:], counters.has_intervened = 0, False
    counters.time_steps, counters.is_watched = settings.time_steps, settings.is_watched
    counters.step_time[:] = 0


@kernel
def start_solve(counters: Counters, settings: Settings) -> None:
    counters.iterations = counters.work = counters.open_calls = 0
    counters.first_method = counters.reasons = counters.escalations = 0
    counters.pause_iteration = counters.pause_time = counters.look_work = NEVER
    counters.is_proving = counters.has_news = False
    start_call(counters, settings)
