"""What a solve counts: pivots, work and, on request, the time of each step."""

from ..jit import Struct, Words, inline
from ..jit.primitives import nanoseconds
from ..linalg.alarm import Alarm

# The steps whose time is measured on request.
STEP_NAMES = (
    "presolve", "setup", "factorise", "ftran", "btran", "pivot_row", "pricing", "ratio_test",
    "update",
)  # fmt: skip
PRESOLVE, SETUP, FACTORISE, FTRAN, BTRAN, PIVOT_ROW, PRICING, RATIO_TEST, UPDATE = range(9)
NUM_STEPS = len(STEP_NAMES)


# What it took to settle a doubtful verdict, cheapest first. `Counters.escalations` has a bit each.
ESCALATION_NAMES = (
    "huge bounds hidden", "refinement", "rounding forgiven", "tighter tolerances", "cold start",
    "exact arithmetic",
)  # fmt: skip
HIDING, REFINEMENT, FORGIVING, TIGHTENING, COLD_START, EXACT_ARITHMETIC = range(6)

# What the loops did beside, or against, the chosen rules. `Counters.interventions` counts each.
INTERVENTION_NAMES = (
    "costs perturbed", "bounds perturbed", "costs shifted", "bounds shifted", "pivots overruled",
    "candidates set aside", "changes of method", "pivots by another rule",
    "restarts from an estimate",
)  # fmt: skip
COSTS_PERTURBED, BOUNDS_PERTURBED, COST_SHIFTED, BOUND_SHIFTED = range(4)
OVERRULED, SET_ASIDE, METHOD_CHANGED, OTHER_RULE, RESTARTED = range(4, 9)
NUM_INTERVENTIONS = len(INTERVENTION_NAMES)


class Counters(Struct):
    """The running totals of one solve, which outlive the presolved model's state."""

    iterations: int
    phase_one_iterations: int
    cleanup_iterations: int
    proof_iterations: int  # on the original model, to prove what presolve found
    presolved_rows: int
    presolved_cols: int
    factorisations: int
    fallbacks: int
    repairs: int
    escalations: int
    interventions: Words
    has_intervened: bool
    rule_copies: int  # the address of the last `RuleCopy` of this solve
    running_rule: int  # the address of the `Strategy` that was called last
    work: int
    pause_work: int  # the loops return to their caller when a total reaches its pause
    pause_iteration: int
    look_work: int  # unlike `pause_work`, which serves the clock, it may steer the solve
    has_news: bool  # such as a new phase, which a watcher wants to see
    is_watched: bool
    time_steps: bool
    clock: int
    step_time: Words
    alarm: Alarm

    @inline
    def note_escalation(self, kind: int) -> None:
        self.escalations |= 1 << kind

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
        return (
            self.has_news or self.iterations >= self.pause_iteration or self.work >= self.look_work
        )

    @inline
    def charge(self, step: int) -> None:
        """Count the time since the last charge for this step."""
        if self.time_steps:
            now = nanoseconds()
            self.step_time[step] += now - self.clock
            self.clock = now
