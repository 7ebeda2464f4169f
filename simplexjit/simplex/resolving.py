"""Carrying a state over to new bounds, or to a nearby basis, at the cost of what changes."""

from ..core.lp import Model
from ..core.state import CURRENT, FACTORS, State
from ..core.statuses import AT_UPPER, BASIC
from ..jit import Flags, inline, kernel
from ..linalg.solve import ftran, load_column
from ..linalg.sparse import NONE, nonzeros
from .statuses import exchange, set_basic, set_nonbasic
from .tableau import compute_pivot_column, prepare_update

SMALLEST_SHARE = 1e-3  # of its column's largest entry: a smaller pivot would spoil the factors


@inline
def is_at_rest(state: State) -> bool:
    """Tell whether its values and reduced costs are those of its basis, in the true model."""
    is_true = not (state.bounds_altered or state.costs_altered)
    return is_true and state.is_fresh and state.outdated == CURRENT


@kernel
def move_bounds(state: State, model: Model) -> None:
    """For a state at rest. With Δ_j the move of each non-basic variable, x_B -= B⁻¹ Σ a_j Δ_j."""
    is_changed, scale, count = state.by_variable, state.scale, 0
    for k in range(state.num_variables):  # exact, since the scales are powers of two
        is_lower_new = model.lower[k] != state.lower[k] * scale[k]
        is_changed[k] = is_lower_new | (model.upper[k] != state.upper[k] * scale[k])
    for k in nonzeros(is_changed, state.listed):
        state.lower[k] = state.true_lower[k] = model.lower[k] / scale[k]
        state.upper[k] = state.true_upper[k] = model.upper[k] / scale[k]
        is_changed[k], before = 0.0, state.value[k]
        if state.status[k] == BASIC:
            set_basic(state, k, state.position_of[k])
        else:
            set_nonbasic(state, k, state.status[k] == AT_UPPER)
        if state.value[k] != before:
            load_column(state.factor, state.columns, k, state.value[k] - before)
            count += 1
    if count > 0:
        ftran(state.factor, state.flip_history, False, state.vector)
        for entry in range(state.vector.count):
            state.basic_value[state.vector.index[entry]] -= state.vector.value[entry]


@inline
def pivot_in(state: State, entering: int, status: Flags) -> bool:
    """It replaces a variable that is non-basic in `status`. Tell whether one has a good pivot."""
    compute_pivot_column(state, entering)
    column, largest, state.pivot, state.position = state.pivot_column, 0.0, 0.0, NONE
    for entry in range(column.count):
        position, value = column.index[entry], column.value[entry]
        largest = max(largest, abs(value))
        if abs(value) > abs(state.pivot) and status[state.basic[position]] != BASIC:
            state.position, state.pivot = position, value
    if not abs(state.pivot) > SMALLEST_SHARE * max(largest, 1.0):
        return False
    prepare_update(state)
    exchange(state, False)
    return True


@kernel
def pivot_to_basis(state: State, status: Flags) -> bool:
    """Reach these statuses by updates, while that is cheaper than factorising. Tell whether it did.

    The weights stay, as estimates. The values and the reduced costs must then be computed.
    """
    counters, num_entering, num_leaving = state.counters, 0, 0
    for k in range(len(status)):
        num_entering += (status[k] == BASIC) & (state.status[k] != BASIC)
        num_leaving += (status[k] != BASIC) & (state.status[k] == BASIC)
    state.is_fresh, most_work = False, counters.work + int(state.factor.factorise_work) // 2
    work_each = int(state.factor.factorise_work) // max(num_entering, 1)
    if num_entering != num_leaving:
        return False
    for k in range(len(status) * (num_entering > 0)):
        if status[k] == BASIC and state.status[k] != BASIC:
            is_dear, most_work = counters.work > most_work, most_work + work_each
            if state.outdated == FACTORS or is_dear or not pivot_in(state, k, status):
                return False
    for k in range(len(status)):
        if status[k] != state.status[k]:
            set_nonbasic(state, k, status[k] == AT_UPPER)
    return True
