"""How a basic solution moves with the data, and how far it stays optimal (Gass and Saaty, 1955).

All is in the units of the user's LP, as a minimum. Its data is that at the point t = 0.
"""

from ..core.lp import INFINITY, Model
from ..core.state import State
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FIXED, FREE
from ..jit import Floats, Struct, inline, kernel
from ..jit.primitives import accumulate
from ..linalg.solve import btran, ftran, load_column, load_position
from ..simplex.job import Job, prepare_warm
from ..simplex.row_sums import combine_rows

NEGLIGIBLE = 1e-11  # of the largest rate in the scaled model
VISIBLE = 1e-5  # a violation of the scaled model that the loops mend at once


class Slopes(Struct):
    cost: Floats  # the direction
    lower: Floats
    upper: Floats
    rate: Floats  # by variable: of its reduced cost, or of its value

    back: float  # the basis is optimal from here
    ahead: float  # to here
    beyond: float  # and so much further it plainly is not
    slope: float  # of the objective
    size: float  # of the terms of that


@inline
def keep_positive(slopes: Slopes, room: float, rate: float, unit: float, noise: float) -> None:
    """Note where room + t * rate reaches zero."""
    if room < INFINITY and abs(rate) > noise * unit:
        end = -max(room, 0.0) / rate
        if rate > 0.0:
            slopes.back = max(slopes.back, end)
        elif end < slopes.ahead:
            slopes.ahead, slopes.beyond = end, -VISIBLE * unit / rate


@kernel
def begin_slopes(job: Job, slopes: Slopes) -> State:
    if not job.has_state:
        prepare_warm(job)
    slopes.back, slopes.ahead, slopes.beyond, slopes.rate[:] = -INFINITY, INFINITY, 0.0, 0.0
    slopes.slope = slopes.size = 0.0
    return job.state


@kernel
def follow_costs(job: Job, slopes: Slopes) -> None:
    """d' = c' - Nᵀ B⁻ᵀ c'_B."""
    state, solution, rate, largest = begin_slopes(job, slopes), job.solution, slopes.rate, 0.0
    n, scale = state.num_cols, state.scale
    for k in range(n):
        largest = max(largest, abs(slopes.cost[k]) * scale[k])
        slopes.slope = accumulate(slopes.slope, slopes.cost[k], solution.value[k])
        slopes.size += abs(slopes.cost[k] * solution.value[k])
    unit = largest or 1.0
    for position in range(state.num_rows):
        k = state.basic[position]
        if k < n and slopes.cost[k] != 0.0:
            load_position(state.factor, position, slopes.cost[k] * scale[k] / unit)
    btran(state.factor, state.dense_history, False, state.vector)
    combine_rows(state, state.vector, False)
    rate[:n] = slopes.cost
    for entry in range(state.pivot_row.count):
        k = state.pivot_row.index[entry]
        rate[k] -= state.pivot_row.value[entry] * unit / scale[k]
    noise = NEGLIGIBLE * largest * state.cost_scale
    for k in range(state.num_variables):
        status, own_unit = solution.status[k], 1.0 / (scale[k] * state.cost_scale)
        if status in (AT_LOWER, FREE):
            keep_positive(slopes, solution.reduced_cost[k], rate[k], own_unit, noise)
        if status in (AT_UPPER, FREE):
            keep_positive(slopes, -solution.reduced_cost[k], -rate[k], own_unit, noise)


@kernel
def follow_bounds(job: Job, model: Model, slopes: Slopes) -> None:
    """x_B' = -B⁻¹ N x_N'. A fixed variable follows the bound that its reduced cost presses on."""
    state, solution, rate, largest = begin_slopes(job, slopes), job.solution, slopes.rate, 0.0
    for k in range(state.num_variables):
        status, marginal = solution.status[k], solution.reduced_cost[k]
        if status not in (BASIC, FREE):
            is_upper = status == AT_UPPER or (status == FIXED and marginal < 0.0)
            rate[k] = slopes.upper[k] if is_upper else slopes.lower[k]
            largest = max(largest, abs(rate[k]) / state.scale[k])
            slopes.slope += marginal * rate[k]
            slopes.size += abs(marginal * rate[k])
    for k in range(state.num_variables):
        if rate[k] != 0.0:
            load_column(state.factor, state.columns, k, rate[k] / state.scale[k] / largest)
    change = state.vector
    ftran(state.factor, state.dense_history, False, change)
    for entry in range(change.count):
        k = state.basic[change.index[entry]]
        rate[k] = -change.value[entry] * largest * state.scale[k]
    for k in range(state.num_variables):
        value, unit, noise = solution.value[k], state.scale[k], NEGLIGIBLE * largest
        keep_positive(slopes, value - model.lower[k], rate[k] - slopes.lower[k], unit, noise)
        keep_positive(slopes, model.upper[k] - value, slopes.upper[k] - rate[k], unit, noise)
