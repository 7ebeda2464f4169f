"""The control parameters, as kernels read them."""

from ..jit import Struct
from .rule_set import RuleSet

# Methods.
AUTO = 0
PRIMAL = 1
DUAL = 2
DUAL_THEN_PRIMAL = 3
CONTRARY = 4  # the one that AUTO would not take
METHOD_NAMES = {PRIMAL: "primal", DUAL: "dual"}

NEVER = 1 << 62  # a count, or a time in nanoseconds, that is not reached


class Settings(Struct):
    rule_set: RuleSet
    method: int
    presolve: bool
    scaling: bool
    primal_tol: float
    dual_tol: float
    pivot_tol: float
    data_error: float  # relative; negative for "auto"
    objective_lower: float  # in the user's sense
    objective_upper: float
    iteration_limit: int
    time_limit: int  # in nanoseconds
    strict_start: bool  # refuse a faulty start basis instead of repairing it
    tries_tableau: bool  # no strategy is asked for, so a dense LP may take the full tableau
    safeguards: bool
    is_pricing_open: bool  # no rule is named, so a known ray may narrow the pricing
    slice: int  # the counted work between two looks at the clock
    is_watched: bool
    time_steps: bool
