"""Computing the factors, the values and the reduced costs from their definitions.

Values and reduced costs are corrected, not replaced: each pass solves for the residual of the
current ones, and so is also a step of iterative refinement.
"""

from ..jit import inline, kernel
from ..linalg.factorise import factorise
from ..linalg.solve import btran, ftran, load_position, load_row
from ..linalg.sparse import TINY, add_line, dot
from ..linalg.update import num_updates
from ..model import BASIC, INFINITY
from ..state import FACTORISE, State
from .statuses import move_in_rows, set_basic, set_nonbasic

LARGEST_THRESHOLD = 0.9


@inline
def tighten_threshold(state: State) -> None:
    active = state.elimination
    active.threshold = min(2.0 * active.threshold, LARGEST_THRESHOLD)


@kernel
def refactorise(state: State) -> None:
    """Factorise the basis afresh. Auxiliary variables take the places of dependent ones."""
    active, counters = state.elimination, state.counters
    factorise(active, state.columns, state.basic)
    counters.factorisations += 1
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


@kernel
def compute_values(state: State) -> float:
    """Solve B x_B = -N x_N. Return the largest correction, relative to the value."""
    columns, residual, basic_value = state.columns, state.by_row, state.basic_value
    for k in range(state.num_variables):
        if state.value[k] != 0.0:
            add_line(columns, k, state.value[k], residual)
    for position in range(state.num_rows):
        if not TINY < abs(basic_value[position]) < INFINITY:
            basic_value[position] = 0.0
        else:
            add_line(columns, state.basic[position], basic_value[position], residual)
    count = 0
    for row in range(state.num_rows):
        if abs(residual[row]) > TINY:
            load_row(state.factor, row, residual[row])
            count += 1
        residual[row] = 0.0

    correction, largest = state.vector, 0.0
    expect_density(state, count)
    ftran(state.factor, state.dense_history, False, correction)
    for entry in range(correction.count):
        position = correction.index[entry]
        basic_value[position] -= correction.value[entry]
        largest = max(largest, abs(correction.value[entry]) / (1.0 + abs(basic_value[position])))
    return largest


@kernel
def compute_reduced_costs(state: State) -> float:
    """Solve Bᵀ y = c_B and set d = c - [A -I]ᵀ y. Return the largest relative correction of y."""
    num_cols, cost, reduced_cost, dual = (
        state.num_cols,
        state.cost,
        state.reduced_cost,
        state.by_row,
    )
    for row in range(state.num_rows):
        known = reduced_cost[num_cols + row] - cost[num_cols + row]
        dual[row] = known if TINY < abs(known) < INFINITY else 0.0
    count = 0
    for position in range(state.num_rows):
        variable = state.basic[position]
        residual = cost[variable] - dot(state.columns, variable, dual)
        if abs(residual) > TINY:
            load_position(state.factor, position, residual)
            count += 1

    correction, largest = state.vector, 0.0
    expect_density(state, count)
    btran(state.factor, state.dense_history, False, correction)
    for entry in range(correction.count):
        row = correction.index[entry]
        dual[row] += correction.value[entry]
        largest = max(largest, abs(correction.value[entry]) / (1.0 + abs(dual[row])))

    rows = state.rows
    reduced_cost[:] = cost
    for row in range(state.num_rows):
        multiplier = dual[row]
        dual[row] = 0.0
        if abs(multiplier) > TINY:
            reduced_cost[num_cols + row] += multiplier
            for place in range(rows.start[row], state.nonbasic_end[row]):
                reduced_cost[rows.index[place]] -= multiplier * rows.value[place]
    for variable in state.basic:
        reduced_cost[variable] = 0.0
    return largest


@kernel
def compute_objective(state: State) -> None:
    """Evaluate the working costs: c @ x = d @ x, because [A -I] x = 0."""
    total = 0.0
    for k in range(state.num_variables):
        total += state.reduced_cost[k] * state.value[k]
    state.objective = total
