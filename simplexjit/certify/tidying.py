"""Taking the round-off out of a solution before it is checked. The check never relies on this."""

from ..core.accuracy import NOISY
from ..core.lp import Model, Solution
from ..core.statuses import BASIC, dual_violation, nonbasic_value
from ..jit import kernel
from ..jit.primitives import choose
from .optimality import column_miss, row_excess
from .sums import Sums


@kernel
def tidy_point(model: Model, solution: Solution) -> None:
    """Put each non-basic variable exactly at its bound, and each basic column within its own."""
    for k in range(model.num_cols + model.num_rows):
        lower, upper, status = model.lower[k], model.upper[k], solution.status[k]
        value = solution.value[k]
        inside = choose(value < lower, lower, choose(value > upper, upper, value))
        solution.value[k] = choose(status == BASIC, inside, nonbasic_value(status, lower, upper))


@kernel
def tidy_duals(model: Model, solution: Solution) -> None:
    """Zero the rows' duals that have the wrong sign."""
    for k in range(model.num_cols, model.num_cols + model.num_rows):
        dual = solution.reduced_cost[k]
        solution.reduced_cost[k] = choose(dual_violation(solution.status[k], dual) > 0.0, 0.0, dual)


@kernel
def drop_noisy_values(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    """Zero the basic columns of each row whose terms are all noise. Tell whether there were any.

    Such a row misses by less than the tolerance, and yet by a large share of its terms.
    """
    matrix, n, has_dropped = model.columns, model.num_cols, False
    for column in range(n):
        if solution.status[column] != BASIC or not 0.0 < abs(solution.value[column]) <= tolerance:
            continue
        for row in matrix.index[matrix.start[column] : matrix.start[column + 1]]:
            miss = abs(row_excess(model, solution, sums, n + row))
            is_noise = NOISY * sums.size[n + row] < miss <= tolerance
            if is_noise and model.lower[column] <= 0.0 <= model.upper[column]:
                solution.value[column], has_dropped = 0.0, True
    return has_dropped


@kernel
def drop_noisy_duals(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    """Zero the duals in columns that are all noise. Tell whether there were any."""
    matrix, duals, has_dropped = model.columns, solution.reduced_cost[model.num_cols :], False
    for column in range(model.num_cols):
        if NOISY * sums.size[column] < column_miss(solution, sums, column) <= tolerance:
            for row in matrix.index[matrix.start[column] : matrix.start[column + 1]]:
                has_dropped |= duals[row] != 0.0
                duals[row] = 0.0
    return has_dropped


@kernel
def copy_activities(model: Model, solution: Solution, sums: Sums) -> None:
    for k in range(model.num_cols, model.num_cols + model.num_rows):
        solution.value[k] = choose(solution.status[k] == BASIC, sums.total[k], solution.value[k])


@kernel
def copy_reduced_costs(model: Model, solution: Solution, sums: Sums) -> None:
    for column in range(model.num_cols):
        is_basic = solution.status[column] == BASIC
        solution.reduced_cost[column] = choose(is_basic, 0.0, sums.total[column])
