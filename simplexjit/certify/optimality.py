"""The conditions of a feasible point and of an optimum, given the sums.

Each non-basic variable must be at the bound that its status names, and each dual must have the sign
that the status allows. So the statuses are checked too, and complementarity follows.
"""

from ..core.accuracy import EPSILON, ROUND_OFF, allowance
from ..core.lp import INFINITY, Model, Solution
from ..core.statuses import AT_UPPER, BASIC, dual_violation, nonbasic_status, nonbasic_value
from ..jit import Flags, Floats, inline, kernel
from .sums import LARGEST_SHARE, Sums

SOLVE_NOISE = 32.0  # an equation of the basis may miss by this many clear shares


@inline
def row_excess(model: Model, solution: Solution, sums: Sums, k: int) -> float:
    """Return by how much an activity is above, or (negative) below, where it must be."""
    lower, upper, status = model.lower[k], model.upper[k], solution.status[k]
    if status != BASIC:
        lower = upper = nonbasic_value(status, lower, upper)
    above, below = sums.total[k] - upper + sums.low[k], sums.total[k] - lower + sums.low[k]
    return above if not above <= 0.0 else min(below, 0.0)


@inline
def column_miss(solution: Solution, sums: Sums, column: int) -> float:
    """Return by how much a reduced cost has the wrong sign; at most 0 if it has the right one."""
    return dual_violation(solution.status[column], sums.total[column])


@inline
def clear_limit(sums: Sums, k: int, is_equation: bool, tolerance: float) -> float:
    share = min(SOLVE_NOISE * sums.clear_share, LARGEST_SHARE) if is_equation else sums.clear_share
    return min(share * sums.size[k], tolerance)


@kernel
def is_basic_solution(model: Model, solution: Solution) -> bool:
    """Check the statuses, and that each column is exactly within its bounds, or at the one."""
    holds, num_basic = True, 0
    for k in range(model.num_cols + model.num_rows):
        lower, upper, status = model.lower[k], model.upper[k], solution.status[k]
        holds &= lower <= upper
        if status == BASIC:
            num_basic += 1
        else:
            holds &= status == nonbasic_status(lower, upper, status == AT_UPPER)
            lower = upper = nonbasic_value(status, lower, upper)
        if k < model.num_cols:
            holds &= (lower <= solution.value[k] <= upper) & (abs(solution.value[k]) < INFINITY)
    return holds and num_basic == model.num_rows


@kernel
def rows_are_clear(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    holds = True
    for k in range(model.num_cols, model.num_cols + model.num_rows):
        limit = clear_limit(sums, k, solution.status[k] != BASIC, tolerance)
        holds &= abs(row_excess(model, solution, sums, k)) <= limit
        holds &= sums.size[k] < INFINITY
        if sums.has_plain_rows:
            holds &= ROUND_OFF * sums.size[k] <= tolerance  # else the sum itself could hide more
    return holds


@kernel
def duals_are_clear(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    holds = True
    for column in range(model.num_cols):
        miss = column_miss(solution, sums, column)
        if not miss <= 0.0:
            holds &= miss <= clear_limit(sums, column, solution.status[column] == BASIC, tolerance)
        holds &= sums.size[column] < INFINITY
    for k in range(model.num_cols, model.num_cols + model.num_rows):
        holds &= dual_violation(solution.status[k], solution.reduced_cost[k]) <= 0.0
    return holds


@kernel
def has_no_gap(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    """The objective exceeds the duals' bound by Σ y_i excess_i + Σ miss_j (u_j - l_j)."""
    gap = hidden = 0.0
    for k in range(model.num_cols, model.num_cols + model.num_rows):
        if solution.reduced_cost[k] != 0.0:
            gap += solution.reduced_cost[k] * row_excess(model, solution, sums, k)
            hidden += abs(solution.reduced_cost[k]) * sums.size[k]
    gap = abs(gap) + (EPSILON * hidden if sums.has_plain_rows else 0.0)
    for column in range(model.num_cols):
        miss = column_miss(solution, sums, column)
        if miss > ROUND_OFF * sums.size[column] and solution.status[column] != BASIC:
            width = model.upper[column] - model.lower[column]
            gap += miss * width if width < INFINITY else 0.0
    return gap <= tolerance * max(1.0, abs(solution.objective)) < INFINITY


@kernel
def keeps_bounds(value: Floats, lower: Floats, upper: Floats, tolerance: float) -> bool:
    """For a basic solution that is no verdict: tell whether it is feasible within the tolerance."""
    holds = True
    for k in range(len(value)):
        holds &= max(lower[k] - value[k], value[k] - upper[k]) <= allowance(
            tolerance, abs(value[k])
        )
    return holds


@kernel
def has_right_signs(status: Flags, reduced_cost: Floats, tolerance: float) -> bool:
    """The same for its reduced costs."""
    holds = True
    for k in range(len(status)):
        holds &= dual_violation(status[k], reduced_cost[k]) <= tolerance
    return holds
