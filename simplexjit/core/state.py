"""The compiled state that the simplex loops share with the strategies."""

from ..jit import Arena, Flags, Floats, Ints, Struct, Words, inline
from ..jit.resizing import BY_ROW, BY_VARIABLE, ONE_ITEM
from ..linalg.elimination import Elimination
from ..linalg.factor import Factor
from ..linalg.solve import History
from ..linalg.sparse import Matrix, Vector
from .counters import Counters
from .rule_set import Installed, RuleSet
from .settings import Settings

# The levels of `State.outdated`. Each includes those below it.
CURRENT = 0
VALUES = 1
FACTORS = 2
BY_BREAKPOINT = BY_VARIABLE + BY_ROW + ONE_ITEM  # phase 1 may offer both bounds of a row


class Candidates(Struct):
    """What pricing chooses from: variables for the primal, basis positions for the dual."""

    size: int
    violation: Floats = BY_VARIABLE  # 0 for all that are not candidates
    weight: Floats = BY_VARIABLE
    index: Ints = BY_VARIABLE + ONE_ITEM
    count: int
    is_listed: Flags = BY_VARIABLE
    cutoff: float  # candidates with violation² < cutoff * weight may be left off the list
    reserve: Ints = BY_VARIABLE + ONE_ITEM  # above the cutoff, but not among the very best
    reserve_count: int
    is_reserved: Flags = BY_VARIABLE
    short_cutoff: float  # between the list and the reserve; 0 if there is none
    is_outdated: bool  # the list, and not the violations
    is_ordered: bool  # by index, so that a rule's ties go to the lowest
    shortlist_length: int  # 0 if every candidate must be listed
    churn: float  # how many violations a pivot changes, on average
    merit: Floats = BY_VARIABLE
    barred: Ints = BY_VARIABLE  # candidates whose pivots were unsafe
    num_barred: int


class Breakpoints(Struct):
    """What the ratio test chooses from: the steps at which some variable reaches a limit."""

    count: int
    step: Floats = BY_BREAKPOINT
    reach: Floats = BY_BREAKPOINT  # the step at which the limit is passed by the whole tolerance
    rate: Floats = BY_BREAKPOINT  # the magnitude of the pivot
    slope_loss: Floats = BY_BREAKPOINT
    entry: Ints = BY_BREAKPOINT  # in the pivot row, or an `entry_with_side` of the pivot column
    variable: Ints = BY_BREAKPOINT
    slope: float
    limit: float  # no longer step is feasible and of use
    group_loss: float  # of the breakpoints that were added since a group last lowered the limit
    group_reach: float
    tolerance: float
    is_extended: bool  # the ratio test has lengthened a step


class State(Struct):
    """One model in the course of being solved.

    Five fields steer the loops between pivots:

    outdated      What must be computed again before the next pivot: nothing (CURRENT), the values
                  and reduced costs (VALUES), or the factors too (FACTORS). Any step may raise it.
                  The loop's rebuild does the work and sets it back.
    is_fresh      No pivot was taken since the last rebuild, so the values come from their
                  definition and not from updates. Values that the gate has accepted count too.
    is_hasty      The loops make their claim from updated values, as a re-solve's first claim is
                  mostly right. Otherwise a claim needs fresh ones.
    is_cleanup    The chosen method has reached its optimum, of a perturbed or presolved model. The
                  pivots from here on mend what does not hold on the true one.
    has_switched  The chosen method failed, and the other one took over. That happens only once.
    """

    arena: Arena
    rule_arena: Arena  # holds the rules' own data, until the rule set changes
    settings: Settings
    counters: Counters
    rule_set: RuleSet

    # The scaled model; its variable k is the user's divided by scale[k].
    num_rows: int
    num_cols: int
    num_variables: int
    columns: Matrix  # [A -I]
    rows: Matrix  # A; each row has its non-basic entries first
    nonbasic_end: Ints = BY_ROW
    place_in_row: Ints  # for each entry of `columns`, where it is in `rows`
    place_in_column: Ints  # and the reverse
    dense_rows: Floats  # a second copy of the long rows, with their zeros
    dense_start: Words  # of each row in that, or NONE; empty if there is none
    is_scaled: bool
    scale: Floats = BY_VARIABLE
    bound_scale: float  # the part of 1 / scale that all variables share
    cost_scale: float
    has_costs: bool
    objective_scale: float  # 1, except on the LP of `certify/lp_refinement.py`
    offset: float
    original_variable: Ints  # the model's, which is empty without presolve
    original_cols: int
    true_cost: Floats = BY_VARIABLE
    true_lower: Floats = BY_VARIABLE
    true_upper: Floats = BY_VARIABLE

    # The model that the loop is solving: perturbed, shifted, or that of phase 1.
    cost: Floats = BY_VARIABLE
    lower: Floats = BY_VARIABLE
    upper: Floats = BY_VARIABLE
    costs_altered: bool
    bounds_altered: bool
    primal_tol: float
    dual_tol: float
    pivot_tol: float
    objective_limit: float
    limit_iteration: int  # the objective limit does not apply before this one

    # The basic solution.
    status: Flags = BY_VARIABLE
    direction: Floats = BY_VARIABLE  # +1 or -1 if it is non-basic and can rise or fall, else 0
    num_free: int  # non-basic free variables
    value: Floats = BY_VARIABLE  # of the non-basic variables
    reduced_cost: Floats = BY_VARIABLE
    basic: Ints = BY_ROW  # the variable at each position
    position_of: Ints = BY_VARIABLE  # the reverse, for the basic variables alone
    basic_value: Floats = BY_ROW
    basic_lower: Floats = BY_ROW
    basic_upper: Floats = BY_ROW
    objective: float  # of the working costs; only the dual updates it at each pivot
    num_infeasible: int  # in the primal's phase 1

    factor: Factor
    factored: Ints = BY_ROW  # `basic` as the factors have it; only the invariants keep it
    elimination: Elimination

    # The current pivot.
    entering: int
    leaving: int
    position: int
    flipped: int  # the variable that is about to jump to its other bound
    pivot: float
    step: float  # by which the entering variable moves
    inverse_row: Vector  # row `position` of B⁻¹
    pivot_row: Vector  # that row times the non-basic columns
    is_row_whole: bool  # see `simplex/row_sums.py`
    row_work: int  # spent on pivot rows in this solve
    pivot_column: Vector  # B⁻¹ times the entering column
    candidates: Candidates
    breakpoints: Breakpoints

    # Scratch space. The dense arrays are zero between uses.
    vector: Vector
    listed: Ints = BY_VARIABLE
    by_row: Floats = BY_ROW
    by_row_low: Floats = BY_ROW
    by_variable: Floats = BY_VARIABLE
    by_variable_low: Floats = BY_VARIABLE
    solved: Vector  # the result of a strategy's last solve
    solved_dense: Floats = BY_ROW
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
    is_fresh: bool
    is_hasty: bool
    accepts_small_pivots: bool
    wants_true_model: bool  # a ratio test asks the next rebuild to undo all shifts
    is_cleanup: bool
    has_switched: bool
    ray_support: Ints  # see `simplex/rays.py`
    degenerate_run: int
    best_objective: float
    idle_rebuilds: int
    num_stalls: int
    num_setbacks: int
    most_work: int  # then the loops give up, as if they had stalled
    random_state: int
    faulty_choice: int
    has_given_candidate: bool  # a stepper's choices, which stand in for the rules' next ones
    has_given_breakpoint: bool
    given_candidate: int
    given_breakpoint: int


@inline
def entry_with_side(entry: int, is_upper: bool) -> int:
    """Name one bound of the variable at an entry of the pivot column, in one integer."""
    return 2 * entry + is_upper


@inline
def entry_and_side(code: int) -> tuple[int, bool]:
    return code >> 1, code & 1 == 1
