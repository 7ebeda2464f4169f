"""Computing the factors, the values and the reduced costs from their definitions.

Values and reduced costs are corrected, not replaced: each pass solves for the residual of the
current ones, and so is also a step of iterative refinement.
"""

from ..core.counters import FACTORISE
from ..core.lp import INFINITY
from ..core.state import State
from ..core.statuses import BASIC
from ..jit import Floats, Ints, inline, kernel
from ..jit.primitives import accumulate, choose
from ..linalg.compensated import add_product
from ..linalg.factorise import factorise
from ..linalg.solve import btran, ftran, load_position, load_row
from ..linalg.sparse import TINY, nonzeros
from ..linalg.update import num_updates
from .invariants import note_factored
from .statuses import move_in_rows, set_basic, set_nonbasic

LARGEST_THRESHOLD = 0.9
MAGNIFIED = 2.0**16  # a residual, so that a solve does not drop it as tiny


@inline
def tighten_threshold(state: State) -> None:
    active = state.elimination
    active.threshold = min(2.0 * active.threshold, LARGEST_THRESHOLD)


@inline
def rebuild_work(state: State) -> int:
    """Fresh values and reduced costs follow fresh factors, and are part of their price."""
    return state.columns.start[state.num_variables] + 8 * state.num_variables


@kernel
def refactorise(state: State) -> None:
    """Factorise the basis afresh. Auxiliary variables take the places of dependent ones."""
    active, counters = state.elimination, state.counters
    factorise(active, state.columns, state.basic)
    note_factored(state, 0, state.num_rows)
    counters.factorisations += 1
    state.factor.factorise_work += rebuild_work(state)
    counters.work += int(state.factor.factorise_work)
    if active.replaced.count > 0:
        for variable in active.replaced.index[: active.replaced.count]:
            set_nonbasic(state, variable, False)
            move_in_rows(state, variable, False)
        for position in range(state.num_rows):
            if state.status[state.basic[position]] != BASIC:
                set_basic(state, state.basic[position], position)
        counters.repairs += active.replaced.count
        state.num_setbacks += 1
        state.has_weights = False
        tighten_threshold(state)
    counters.charge(FACTORISE)


@inline
def has_fresh_factors(state: State) -> bool:
    return num_updates(state.factor) == 0


@inline
def expect_density(state: State, count: int) -> None:
    state.dense_history.halfway = state.dense_history.result = 2.0 * count / (state.num_rows + 1)


@inline
def load_residuals(state: State) -> None:
    """Move `by_row` into the factors' work vector."""
    residual, count = state.by_row, 0
    for row in nonzeros(residual, state.listed):
        if abs(residual[row]) > TINY:
            load_row(state.factor, row, residual[row])
            count += 1
        residual[row] = 0.0
    expect_density(state, count)


@inline
def add_column_accurately(state: State, k: int, value: float) -> None:
    columns, high, low = state.columns, state.by_row, state.by_row_low
    for place in range(columns.start[k], columns.start[k + 1]):
        row = columns.index[place]
        high[row], low[row] = add_product(high[row], low[row], columns.value[place], value)


@kernel
def compute_values(state: State) -> float:
    """Solve B x_B = -N x_N. Return the largest correction, relative to the value.

    The residual has twice the precision, or the round-off of large rows would drown small ones.
    """
    residual, low, basic_value = state.by_row, state.by_row_low, state.basic_value
    for k in nonzeros(state.value, state.listed):
        add_column_accurately(state, k, state.value[k])
    for position in nonzeros(basic_value, state.listed):
        if not TINY < abs(basic_value[position]) < INFINITY:
            basic_value[position] = 0.0
        else:
            add_column_accurately(state, state.basic[position], basic_value[position])
    for row in range(state.num_rows):
        residual[row], low[row] = (residual[row] + low[row]) * MAGNIFIED, 0.0
    load_residuals(state)

    correction, largest = state.vector, 0.0
    ftran(state.factor, state.dense_history, False, correction)
    for entry in range(correction.count):
        position, change = correction.index[entry], correction.value[entry] / MAGNIFIED
        basic_value[position] -= change
        largest = max(largest, abs(change) / (1.0 + abs(basic_value[position])))
    return largest


@kernel
def price_nonbasic(state: State, dual: Floats) -> None:
    """It leaves `dual` zero."""
    rows, reduced_cost, num_cols = state.rows, state.reduced_cost, state.num_cols
    for row in nonzeros(dual, state.listed):
        multiplier, dual[row], k = dual[row], 0.0, num_cols + row
        if abs(multiplier) > TINY:
            reduced_cost[k] += choose(state.status[k] == BASIC, 0.0, multiplier)
            for place in range(rows.start[row], state.nonbasic_end[row]):
                reduced_cost[rows.index[place]] -= multiplier * rows.value[place]


@kernel
def price_basic(state: State, dual: Floats) -> None:
    """In twice the precision."""
    rows, high, low = state.rows, state.reduced_cost, state.by_variable_low
    for row in nonzeros(dual, state.listed):
        auxiliary = state.num_cols + row
        high[auxiliary] += choose(state.status[auxiliary] == BASIC, dual[row], 0.0)
        for place in range(state.nonbasic_end[row], rows.start[row + 1]):
            k = rows.index[place]
            high[k], low[k] = add_product(high[k], low[k], -dual[row], rows.value[place])


@kernel
def load_basic_residuals(state: State, variables: Ints) -> None:
    """Move the basic ones' reduced costs into the factors' work vector."""
    high, low, count = state.reduced_cost, state.by_variable_low, 0
    for k in variables:
        if (high[k] != 0.0 or low[k] != 0.0) and state.status[k] == BASIC:
            residual, high[k], low[k] = (high[k] + low[k]) * MAGNIFIED, 0.0, 0.0
            if abs(residual) > TINY:
                load_position(state.factor, state.position_of[k], residual)
                count += 1
    expect_density(state, count)


@kernel
def compute_reduced_costs(state: State) -> float:
    """Solve Bᵀ y = c_B and set d = c - [A -I]ᵀ y. Return the largest relative correction of y."""
    num_cols, reduced_cost, dual = state.num_cols, state.reduced_cost, state.by_row
    num_known, variables = 0, state.basic
    for row in range(state.num_rows):
        known = reduced_cost[num_cols + row] - state.cost[num_cols + row]
        is_known = (abs(known) > TINY) & (abs(known) < INFINITY)
        dual[row], num_known = choose(is_known, known, 0.0), num_known + is_known
    reduced_cost[:] = state.cost
    if num_known > 0:
        price_basic(state, dual)
    else:
        costly = nonzeros(reduced_cost, state.listed)
        variables = costly if len(costly) < len(variables) else variables
    load_basic_residuals(state, variables)

    correction, largest = state.vector, 0.0
    btran(state.factor, state.dense_history, False, correction)
    for entry in range(correction.count):
        row, change = correction.index[entry], correction.value[entry] / MAGNIFIED
        dual[row] += change
        largest = max(largest, abs(change) / (1.0 + abs(dual[row])))

    price_nonbasic(state, dual)
    return largest


@kernel
def compute_objective(state: State) -> None:
    """Evaluate the working costs: c @ x = d @ x, because [A -I] x = 0."""
    total = 0.0
    for k in range(state.num_variables):
        total = accumulate(total, state.reduced_cost[k], state.value[k])
    state.objective = total
