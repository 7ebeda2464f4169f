"""What a solve counts: pivots, work and, on request, the time of each step."""

from ..jit import Struct, Words, inline
from ..jit.primitives import nanoseconds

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
    work: int
    pause_work: int  # the loops return to their caller when a total reaches its pause
    pause_iteration: int
    has_news: bool  # a phase has begun, and a watcher wants to see it
    time_steps: bool
    clock: int
    step_time: Words

    @inline
    def note_escalation(self, kind: int) -> None:
        self.escalations |= 1 << kind

    @inline
    def charge(self, step: int) -> None:
        """Count the time since the last charge for this step."""
        if self.time_steps:
            now = nanoseconds()
            self.step_time[step] += now - self.clock
            self.clock = now
