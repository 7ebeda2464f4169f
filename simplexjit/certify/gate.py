"""Whether a point is clearly feasible, and whether it is clearly optimal."""

from ..core.accuracy import ROUND_OFF
from ..core.lp import Model, Solution
from ..core.settings import Settings
from ..jit import kernel
from . import tidying
from .doubts import NO_DOUBT, UNCLEAR_DUALS, UNCLEAR_POINT
from .optimality import duals_are_clear, has_no_gap, is_basic_solution, row_gap, rows_are_clear
from .sums import (
    Sums,
    objective_of,
    sum_columns,
    sum_columns_accurately,
    sum_rows,
    sum_rows_accurately,
)

NOISE_ROUNDS = 4  # dropping noise from one sum can leave the next with nothing else


@kernel
def has_clear_point(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    tidying.tidy_point(model, solution)
    for _ in range(NOISE_ROUNDS):
        if ROUND_OFF * sum_rows(model, solution.value, sums) > tolerance:
            sum_rows_accurately(model, solution.value, sums.exact, sums)
        if rows_are_clear(model, solution, sums, tolerance):
            tidying.copy_activities(model, solution, sums)
            return is_basic_solution(model, solution)
        if not tidying.drop_noisy_values(model, solution, sums, tolerance):
            break
    return False


@kernel
def has_clear_duals(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    duals = solution.reduced_cost[model.num_cols :]
    tidying.tidy_duals(model, solution)
    for _ in range(NOISE_ROUNDS):
        if ROUND_OFF * sum_columns(model, duals, sums) > tolerance:
            sum_columns_accurately(model, model.cost, duals, sums.exact, sums)
        if duals_are_clear(model, solution, sums, tolerance):
            tidying.copy_reduced_costs(model, solution, sums)
            return True
        if not tidying.drop_noisy_duals(model, solution, sums, tolerance):
            break
    return False


@kernel
def examine_duals(model: Model, solution: Solution, sums: Sums, tolerance: float) -> int:
    """For a point that `has_clear_point` has accepted, with the same sums."""
    solution.objective = objective_of(model, solution.value, sums.exact, sums)
    is_clear = has_clear_duals(model, solution, sums, tolerance)
    if is_clear and has_no_gap(model, solution, sums, tolerance):
        return NO_DOUBT
    allowed = 0.5 * tolerance * max(1.0, abs(solution.objective))
    is_point_close = row_gap(model, solution, sums) <= allowed
    return UNCLEAR_DUALS if is_point_close else UNCLEAR_POINT


@kernel
def examine_optimum(model: Model, solution: Solution, sums: Sums, settings: Settings) -> int:
    """The gate for an optimum, wherever it comes from. Return NO_DOUBT, or the unclear side."""
    if not has_clear_point(model, solution, sums, settings.primal_tol):
        return UNCLEAR_POINT
    return examine_duals(model, solution, sums, settings.dual_tol)
