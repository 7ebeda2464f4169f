"""What each outcome of the compiled pipeline means to a user."""

from . import state
from .result import ReturnCode as Code
from .result import Status

MEANINGS: dict[int, tuple[Status, Code, str]] = {
    state.OPTIMAL: (Status.OPTIMAL, Code.OK, "An optimal solution was found."),
    state.INFEASIBLE: (Status.INFEASIBLE, Code.OK, "The problem is infeasible."),
    state.UNBOUNDED: (Status.UNBOUNDED, Code.OK, "The problem is unbounded."),
    state.CROSSED_BOUNDS: (
        Status.INFEASIBLE, Code.EBOUND, "The problem is infeasible: {} has crossed bounds."
    ),
    state.ITERATION_LIMIT: (Status.ITERATION_LIMIT, Code.EITLIM, "Iteration limit reached."),
    state.TIME_LIMIT: (Status.TIME_LIMIT, Code.ETMLIM, "Time limit reached."),
    state.OBJECTIVE_LIMIT: (Status.OBJECTIVE_LIMIT, Code.EOBJUL, "Objective limit reached."),
    state.INTERRUPTED: (Status.INTERRUPTED, Code.ESTOP, "The callback stopped the solve."),
    state.STALLED: (Status.FAILED, Code.EFAIL, "The solver stalled, despite perturbation."),
    state.UNSTABLE: (Status.FAILED, Code.EFAIL, "The solver found no numerically safe pivot."),
    state.INACCURATE: (
        Status.FAILED, Code.EFAIL, "No verdict met the tolerances on the original problem."
    ),
    state.BAD_BASIS: (
        Status.FAILED, Code.EBADB, "The start basis does not have one basic variable for each row."
    ),
    state.SINGULAR_BASIS: (Status.FAILED, Code.ESING, "The start basis is singular."),
    state.ILL_CONDITIONED_BASIS: (Status.FAILED, Code.ECOND, "The start basis is ill-conditioned."),
    state.BAD_INPUT: (Status.FAILED, Code.EFAIL, "The data has a NaN or an infinite entry."),
}  # fmt: skip

# The solve never began, so there are no values.
WITHOUT_VALUES = frozenset(
    (state.CROSSED_BOUNDS, state.BAD_BASIS, state.SINGULAR_BASIS, state.ILL_CONDITIONED_BASIS)
)
