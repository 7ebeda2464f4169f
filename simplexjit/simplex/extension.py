"""Moving a state to its model with further rows, or further columns.

The state is copied into fresh memory, since the variables' numbers change. It keeps its scaling
and its basis, which need no new test, and is factorised again.
"""

from ..core.lp import Model
from ..core.state import State
from ..core.statuses import AT_LOWER, BASIC
from ..jit import Arena, kernel
from .scaling import power_of_two
from .setup import load_model, new_empty_state
from .statuses import adopt_statuses


@kernel
def carry_factors(old: State, state: State, model: Model) -> None:
    """A new line gets the factor that makes its largest entry about 1."""
    matrix, n, factor = model.columns, model.num_cols, state.scale
    for column in range(old.num_cols):
        factor[column] = old.scale[column] * old.bound_scale
    for row in range(old.num_rows):
        factor[n + row] = 1.0 / (old.scale[old.num_cols + row] * old.bound_scale)
    for column in range(old.num_cols, n):
        largest = 0.0
        for place in range(matrix.start[column], matrix.start[column + 1]):
            largest = max(largest, abs(matrix.value[place]) * factor[n + matrix.index[place]])
        factor[column] = power_of_two(1.0 / (largest or 1.0))
    if model.num_rows > old.num_rows:
        row_factor = factor[n:]
        row_factor[old.num_rows :] = 0.0
        for column in range(n):
            place = matrix.start[column + 1] - 1
            while place >= matrix.start[column] and matrix.index[place] >= old.num_rows:
                row, size = matrix.index[place], abs(matrix.value[place]) * factor[column]
                row_factor[row], place = max(row_factor[row], size), place - 1
        for row in range(old.num_rows, model.num_rows):
            row_factor[row] = power_of_two(1.0 / (row_factor[row] or 1.0))


@kernel
def extend_state(arena: Arena, old: State, model: Model) -> State:
    state, n = new_empty_state(arena, model, old.counters, old.is_scaled), model.num_cols
    if old.is_scaled:
        carry_factors(old, state, model)
    load_model(state, model)
    status = state.status
    status[: old.num_cols], status[old.num_cols : n] = old.status[: old.num_cols], AT_LOWER
    status[n : n + old.num_rows], status[n + old.num_rows :] = old.status[old.num_cols :], BASIC
    state.lower[:], state.upper[:], state.method = state.true_lower, state.true_upper, old.method
    adopt_statuses(state)
    return state
