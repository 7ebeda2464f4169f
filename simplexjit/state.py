"""The compiled state that the simplex loops share with the strategies."""

from collections.abc import Callable

from .jit import Arena, Flags, Floats, Ints, Struct, Words, inline
from .jit.primitives import nanoseconds
from .linalg.elimination import Elimination
from .linalg.factor import Factor
from .linalg.solve import History
from .linalg.sparse import Matrix, Vector

# Methods.
AUTO = 0
PRIMAL = 1
DUAL = 2
DUAL_THEN_PRIMAL = 3

# Outcomes of a loop, and of a whole solve.
RUNNING = 0
PAUSED = 1
OPTIMAL = 2
INFEASIBLE = 3
UNBOUNDED = 4
ITERATION_LIMIT = 5
OBJECTIVE_LIMIT = 6
HANDED_OVER = 7  # to the other method, which cleans up
STALLED = 8
UNSTABLE = 9
INACCURATE = 10  # no verdict held on the original model
CROSSED_BOUNDS = 11
BAD_BASIS = 12
SINGULAR_BASIS = 13
ILL_CONDITIONED_BASIS = 14
BAD_PRICING = 15
BAD_RATIO_TEST = 16
TIME_LIMIT = 17
INTERRUPTED = 18
BAD_INPUT = 19

# What must be brought up to date before the next pivot; each level includes those below it.
CURRENT = 0
VALUES = 1
FACTORS = 2

# The steps whose time is measured on request.
STEP_NAMES = (
    "presolve", "setup", "factorise", "ftran", "btran", "pivot_row", "pricing", "ratio_test",
    "update",
)  # fmt: skip
PRESOLVE, SETUP, FACTORISE, FTRAN, BTRAN, PIVOT_ROW, PRICING, RATIO_TEST, UPDATE = range(9)
NUM_STEPS = len(STEP_NAMES)


class Settings(Struct):
    method: int
    presolve: bool
    scaling: bool
    primal_tol: float
    dual_tol: float
    pivot_tol: float
    objective_lower: float  # in the user's sense
    objective_upper: float
    iteration_limit: int
    strict_start: bool  # refuse a faulty start basis instead of repairing it
    tries_tableau: bool  # no strategy or limit is asked for, so a batch may take its short cut
    pause_at_phases: bool
    time_steps: bool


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
    work: int
    pause_work: int  # the loops return to their caller when a total reaches its pause
    pause_iteration: int
    time_steps: bool
    clock: int
    step_time: Words

    @inline
    def charge(self, step: int) -> None:
        """Count the time since the last charge for this step."""
        if self.time_steps:
            now = nanoseconds()
            self.step_time[step] += now - self.clock
            self.clock = now


class Strategy(Struct):
    """A rule as the loops see it. Each function takes the rule's own data and the state."""

    select: Callable[[int, int], int]
    reset: Callable[[int, int], None]
    update: Callable[[int, int], None]
    build: Callable[[int, int], None]
    has_reset: bool
    has_update: bool
    shortlist: bool
    lowest_index_ties: bool
    template: Words  # the rule's data with its initial scalars; empty for a plain function
    arrays: Ints  # for each array in the data: its word, its item size and its extent


class Assembly(Struct):
    """The strategies of one method."""

    pricing: Strategy
    ratio_test: Strategy
    crash: Strategy
    cleanup_pricing: Strategy  # for the few pivots that undo a perturbation


class Kit(Struct):
    primal: Assembly
    dual: Assembly


class Installed(Struct):
    """One method's pricing and ratio test, with the addresses of their data for one model."""

    pricing: Strategy
    ratio_test: Strategy
    pricing_data: int
    ratio_data: int


class Candidates(Struct):
    """What pricing chooses from: variables for the primal, basis positions for the dual."""

    size: int
    violation: Floats  # 0 for all that are not candidates
    weight: Floats
    index: Ints
    count: int
    is_listed: Flags
    cutoff: float  # candidates with violation² < cutoff * weight may be left off the list
    shortlist_length: int  # 0 if every candidate must be listed
    churn: float  # how many violations a pivot changes, on average
    merit: Floats
    barred: Ints  # candidates whose pivots were unsafe
    num_barred: int


class Breakpoints(Struct):
    """What the ratio test chooses from: the steps at which some variable reaches a limit."""

    count: int
    step: Floats
    reach: Floats  # the step at which the limit is passed by the whole tolerance
    rate: Floats  # the magnitude of the pivot
    slope_loss: Floats
    entry: Ints  # in the pivot row or column; the primal doubles it, and adds 1 for an upper bound
    variable: Ints
    slope: float
    limit: float  # no longer step is feasible and of use
    group_loss: float  # of the breakpoints that were added since a group last lowered the limit
    group_reach: float
    tolerance: float


class State(Struct):
    arena: Arena
    rule_arena: Arena  # holds the rules' own data, until the kit changes
    settings: Settings
    counters: Counters
    kit: Kit

    # The scaled model; its variable k is the user's divided by scale[k].
    num_rows: int
    num_cols: int
    num_variables: int
    columns: Matrix  # [A -I]
    rows: Matrix  # A; each row has its non-basic entries first
    nonbasic_end: Ints
    place_in_row: Ints  # for each entry of `columns`, where it is in `rows`
    place_in_column: Ints  # and the reverse
    is_scaled: bool
    scale: Floats
    cost_scale: float
    offset: float
    true_cost: Floats
    true_lower: Floats
    true_upper: Floats

    # The model that the loop is solving: perturbed, shifted, or that of phase 1.
    cost: Floats
    lower: Floats
    upper: Floats
    costs_altered: bool
    bounds_altered: bool
    primal_tol: float
    dual_tol: float
    pivot_tol: float
    objective_limit: float

    # The basic solution.
    status: Flags
    direction: Floats  # +1 or -1 for a non-basic variable that can rise or fall, else 0
    num_free: int  # non-basic free variables
    value: Floats  # of the non-basic variables
    reduced_cost: Floats
    basic: Ints  # the variable at each position
    basic_value: Floats
    basic_lower: Floats
    basic_upper: Floats
    objective: float  # of the working costs; only the dual updates it at each pivot
    num_infeasible: int  # in the primal's phase 1

    factor: Factor
    elimination: Elimination

    # The current pivot.
    entering: int
    leaving: int
    position: int
    pivot: float
    step: float  # by which the entering variable moves
    inverse_row: Vector  # row `position` of B⁻¹
    pivot_row: Vector  # that row times the non-basic columns
    pivot_column: Vector  # B⁻¹ times the entering column
    candidates: Candidates
    breakpoints: Breakpoints

    # Scratch space. The dense arrays are zero between uses.
    vector: Vector
    by_row: Floats
    by_variable: Floats
    solved: Vector  # the result of a strategy's last solve
    solved_dense: Floats
    row_history: History
    column_history: History
    flip_history: History
    rule_history: History
    dense_history: History

    rules: Installed  # those in use
    installed: Words  # their addresses once needed: for each method, and for its clean-up
    has_weights: bool  # that fit the basis and the pricing rule

    # The course of the solve.
    method: int
    phase: int
    outdated: int
    is_fresh: bool  # no pivot since the values were computed from their definition
    accepts_small_pivots: bool
    is_cleanup: bool
    has_switched: bool  # to the other method, because this one failed
    degenerate_run: int
    best_objective: float
    idle_reviews: int
    num_stalls: int
    num_setbacks: int
    random_state: int
    faulty_choice: int
