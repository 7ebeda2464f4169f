"""What each outcome of the compiled pipeline means to a user."""

from ..core.outcomes import (
    BAD_BASIS,
    BAD_INPUT,
    CROSSED_BOUNDS,
    ILL_CONDITIONED_BASIS,
    INACCURATE,
    INFEASIBLE,
    INTERRUPTED,
    ITERATION_LIMIT,
    OBJECTIVE_LIMIT,
    OPTIMAL,
    SINGULAR_BASIS,
    STALLED,
    TIME_LIMIT,
    UNBOUNDED,
    UNSTABLE,
)
from ..result import ReturnCode as Code
from ..result import Status

MEANINGS: dict[int, tuple[Status, Code, str]] = {
    OPTIMAL: (Status.OPTIMAL, Code.OK, "An optimal solution was found."),
    INFEASIBLE: (Status.INFEASIBLE, Code.OK, "The problem is infeasible."),
    UNBOUNDED: (Status.UNBOUNDED, Code.OK, "The problem is unbounded."),
    CROSSED_BOUNDS: (
        Status.INFEASIBLE, Code.EBOUND, "The problem is infeasible: {} has crossed bounds."
    ),
    ITERATION_LIMIT: (Status.ITERATION_LIMIT, Code.EITLIM, "Iteration limit reached."),
    TIME_LIMIT: (Status.TIME_LIMIT, Code.ETMLIM, "Time limit reached."),
    OBJECTIVE_LIMIT: (Status.OBJECTIVE_LIMIT, Code.EOBJUL, "Objective limit reached."),
    INTERRUPTED: (Status.INTERRUPTED, Code.ESTOP, "The callback stopped the solve."),
    STALLED: (Status.FAILED, Code.EFAIL, "The solver stalled, despite perturbation."),
    UNSTABLE: (Status.FAILED, Code.EFAIL, "The solver found no numerically safe pivot."),
    INACCURATE: (
        Status.FAILED, Code.EFAIL, "No verdict met the tolerances on the original problem."
    ),
    BAD_BASIS: (
        Status.FAILED, Code.EBADB, "The start basis does not have one basic variable for each row."
    ),
    SINGULAR_BASIS: (Status.FAILED, Code.ESING, "The start basis is singular."),
    ILL_CONDITIONED_BASIS: (Status.FAILED, Code.ECOND, "The start basis is ill-conditioned."),
    BAD_INPUT: (Status.FAILED, Code.EFAIL, "The data has a NaN or an infinite entry."),
}  # fmt: skip

# The solve never began, so there are no values.
WITHOUT_VALUES = frozenset((CROSSED_BOUNDS, BAD_BASIS, SINGULAR_BASIS, ILL_CONDITIONED_BASIS))
