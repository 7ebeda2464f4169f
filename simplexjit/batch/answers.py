"""The part of a solution that a batch reports."""

from ..core.lp import Model, Solution
from ..core.outcomes import OPTIMAL
from ..course.driver import Course
from ..jit import Floats, kernel

NAN = float("nan")


@kernel
def store_answer(model: Model, solution: Solution, x: Floats, duals: Floats) -> float:
    """Copy out x and the row duals, and return the objective. Adding 0 turns -0.0 into 0.0."""
    sign = -1.0 if model.maximize else 1.0
    for column in range(len(x)):
        x[column] = solution.value[column] + 0.0
    for row in range(len(duals)):
        duals[row] = sign * solution.reduced_cost[len(x) + row] + 0.0
    return sign * solution.objective + 0.0


@kernel
def store_outcome(course: Course, outcome: int, x: Floats, duals: Floats) -> float:
    """The same, but without an optimum all are NaN."""
    if outcome == OPTIMAL:
        return store_answer(course.model, course.job.solution, x, duals)
    x[:], duals[:] = NAN, NAN
    return NAN
