"""The conditions of a feasible point and of an optimum, given the sums.

Each non-basic variable must be at the bound that its status names, and each dual must have the sign
that the status allows. So the statuses are checked too, and complementarity follows.
"""

from ..core.accuracy import CLEAR, EPSILON, ROUND_OFF
from ..core.lp import INFINITY, Model, Solution
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FIXED, FREE, dual_violation, nonbasic_value
from ..jit import Flags, Floats, inline, kernel
from ..jit.arena import as_words
from ..jit.primitives import accumulate, bits_float, choose
from ..linalg.selection import larger_bits
from .sums import Sums


@inline
def row_excess(model: Model, solution: Solution, sums: Sums, k: int) -> float:
    """Return by how much an activity is above, or (negative) below, where it must be."""
    lower, upper, status = model.lower[k], model.upper[k], solution.status[k]
    resting = nonbasic_value(status, lower, upper)
    above = sums.total[k] - choose(status == BASIC, upper, resting) + sums.low[k]
    below = sums.total[k] - choose(status == BASIC, lower, resting) + sums.low[k]
    return choose(above <= 0.0, min(below, 0.0), above)


@inline
def column_miss(solution: Solution, sums: Sums, column: int) -> float:
    """Return by how much a reduced cost has the wrong sign; at most 0 if it has the right one."""
    return dual_violation(solution.status[column], sums.total[column])


@inline
def is_clear(miss: float, size: float, tolerance: float) -> bool:
    return (miss <= CLEAR * size) & (miss <= tolerance) & (size < INFINITY)


@inline
def fits_bounds(status: int, lower: float, upper: float) -> bool:
    is_open = (status == BASIC) | ((status == FREE) & (lower == -INFINITY) & (upper == INFINITY))
    is_at_lower = (status == AT_LOWER) & (lower > -INFINITY)
    is_at_upper = (status == AT_UPPER) & (upper < INFINITY)
    is_fixed = (lower == upper) & ((status == FIXED) | (status == BASIC))
    return is_fixed | ((lower < upper) & (is_open | is_at_lower | is_at_upper))


@kernel
def is_basic_solution(model: Model, solution: Solution) -> bool:
    """Check the statuses, and that each column is in its bounds, exactly as its status says."""
    num_right = num_basic = 0
    for k in range(len(solution.status)):
        num_basic += solution.status[k] == BASIC
        num_right += fits_bounds(solution.status[k], model.lower[k], model.upper[k])
    for k in range(model.num_cols):
        lower, upper = model.lower[k], model.upper[k]
        status, value = solution.status[k], solution.value[k]
        is_placed = (status == BASIC) | (value == nonbasic_value(status, lower, upper))
        num_right += is_placed & (lower <= value) & (value <= upper) & (abs(value) < INFINITY)
    return num_right == len(solution.status) + model.num_cols and num_basic == model.num_rows


@inline
def may_take_status(model: Model, solution: Solution, k: int, status: int) -> bool:
    lower, upper = model.lower[k], model.upper[k]
    is_placed = status == BASIC or solution.value[k] == nonbasic_value(status, lower, upper)
    return is_placed and fits_bounds(status, lower, upper)


@kernel
def serves_basis(model: Model, solution: Solution, status: Flags) -> bool:
    """Tell whether a basic solution is also that of these statuses, as after degenerate pivots."""
    given, own = as_words(status), as_words(solution.status)
    surplus = 0
    for word in range(len(given)):
        if given[word] != own[word]:
            for k in range(8 * word, min(8 * word + 8, len(status))):
                if not may_take_status(model, solution, k, status[k]):
                    return False
                surplus += (status[k] == BASIC) - (solution.status[k] == BASIC)
    return surplus == 0


@kernel
def rows_are_clear(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    count, hidden = 0, ROUND_OFF if sums.has_plain_rows else 0.0  # a plain sum's own error
    for k in range(model.num_cols, len(model.lower)):
        miss, size = abs(row_excess(model, solution, sums, k)), sums.size[k]
        count += is_clear(miss, size, tolerance) & (hidden * size <= tolerance)
    return count == model.num_rows


@kernel
def duals_are_clear(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    count = 0
    for column in sums.priced_columns:
        count += is_clear(column_miss(solution, sums, column), sums.size[column], tolerance)
    for row in sums.priced_rows:
        k = model.num_cols + row
        count += dual_violation(solution.status[k], solution.reduced_cost[k]) <= 0.0
    return count == len(sums.priced_columns) + len(sums.priced_rows)


@kernel
def row_gap(model: Model, solution: Solution, sums: Sums) -> float:
    """Return |Σ y_i excess_i|, and what plain sums may hide of it."""
    gap = hidden = 0.0
    for row in sums.priced_rows:
        k = model.num_cols + row
        gap = accumulate(gap, solution.reduced_cost[k], row_excess(model, solution, sums, k))
        hidden = accumulate(hidden, abs(solution.reduced_cost[k]), sums.size[k])
    return abs(gap) + (EPSILON * hidden if sums.has_plain_rows else 0.0)


@kernel
def has_no_gap(model: Model, solution: Solution, sums: Sums, tolerance: float) -> bool:
    """The objective exceeds the duals' bound by Σ y_i excess_i + Σ miss_j (u_j - l_j)."""
    gap = row_gap(model, solution, sums)
    for column in sums.priced_columns:
        miss = column_miss(solution, sums, column)
        if (miss > 0.0) & (solution.status[column] != BASIC):
            width = model.upper[column] - model.lower[column]
            gap += miss * width if width < INFINITY else 0.0
    return gap <= tolerance * max(1.0, abs(solution.objective)) < INFINITY


@kernel
def amplification(model: Model, solution: Solution, sums: Sums, size: Floats) -> float:
    """Return by how much the size of a row's sum, or a column's, exceeds the data behind it.

    That is large wherever the basis is nearly singular.
    """
    status, n, bound, cost, row_size, column_size = solution.status, model.num_cols, 0, 0, 0, 0
    for k in range(len(status)):
        bound = larger_bits(bound, solution.value[k], status[k] != BASIC)
    for k in sums.priced_columns:
        cost = larger_bits(cost, model.cost[k], status[k] == BASIC)
        column_size = larger_bits(column_size, size[k], status[k] == BASIC)
    for k in range(n, len(status)):
        row_size = larger_bits(row_size, size[k], status[k] != BASIC)
    of_values = bits_float(row_size) / (bits_float(bound) or INFINITY)
    return max(of_values, bits_float(column_size) / (bits_float(cost) or INFINITY))
