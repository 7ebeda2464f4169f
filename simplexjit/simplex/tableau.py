"""One row or one column of the simplex tableau B⁻¹ [A -I]."""

from ..core.counters import BTRAN, FTRAN, PIVOT_ROW
from ..core.state import State
from ..core.statuses import BASIC
from ..jit import inline, kernel
from ..linalg.solve import btran, ftran, load_column, load_position
from ..linalg.sparse import TINY, Vector, list_if, pack_if

DENSE_ROW = 0.35  # with this many products for each column, scanning beats listing


@inline
def sum_dense_rows(state: State, multipliers: Vector) -> int:
    rows, dense, result, count = state.rows, state.by_variable, state.pivot_row, 0
    for entry in range(multipliers.count):
        row, multiplier = multipliers.index[entry], multipliers.value[entry]
        for place in range(rows.start[row], state.nonbasic_end[row]):
            dense[rows.index[place]] += multiplier * rows.value[place]
    for column in range(state.num_cols):
        count = pack_if(result, count, column, dense[column], abs(dense[column]) > TINY)
    dense[: state.num_cols] = 0.0
    return count


@inline
def sum_sparse_rows(state: State, multipliers: Vector) -> int:
    rows, dense, result, touched = state.rows, state.by_variable, state.pivot_row, 0
    for entry in range(multipliers.count):
        row, multiplier = multipliers.index[entry], multipliers.value[entry]
        for place in range(rows.start[row], state.nonbasic_end[row]):
            column = rows.index[place]
            touched = list_if(result.index, touched, column, dense[column] == 0.0)
            dense[column] += multiplier * rows.value[place]
    count = 0
    for column in result.index[:touched]:
        count = pack_if(result, count, column, dense[column], abs(dense[column]) > TINY)
        dense[column] = 0.0
    return count


@kernel
def combine_rows(state: State, multipliers: Vector) -> None:
    """Set `pivot_row` to the non-basic entries of multipliersᵀ [A -I]."""
    num_products = 0
    for row in multipliers.index[: multipliers.count]:
        num_products += state.nonbasic_end[row] - state.rows.start[row]
    if num_products > DENSE_ROW * state.num_cols:
        count = sum_dense_rows(state, multipliers)
    else:
        count = sum_sparse_rows(state, multipliers)
    result = state.pivot_row
    for entry in range(multipliers.count):
        auxiliary = state.num_cols + multipliers.index[entry]
        is_nonbasic = state.status[auxiliary] != BASIC
        count = pack_if(result, count, auxiliary, -multipliers.value[entry], is_nonbasic)
    result.count = count
    state.counters.work += num_products + 4 * count + 100
    state.counters.charge(PIVOT_ROW)


@kernel
def compute_pivot_row(state: State, position: int) -> None:
    """ρ = B⁻ᵀ e_p, and then α_pj = ρ · a_j for each non-basic j."""
    state.position, state.leaving = position, state.basic[position]
    load_position(state.factor, position, 1.0)
    btran(state.factor, state.row_history, True, state.inverse_row)
    state.counters.charge(BTRAN)
    combine_rows(state, state.inverse_row)


@kernel
def compute_pivot_column(state: State, variable: int) -> None:
    """α_q = B⁻¹ a_q."""
    state.entering = variable
    load_column(state.factor, state.columns, variable, 1.0)
    ftran(state.factor, state.column_history, True, state.pivot_column)
    state.counters.work += 4 * state.pivot_column.count + 100
    state.counters.charge(FTRAN)


@inline
def entry_at(vector: Vector, index: int) -> float:
    for entry in range(vector.count):
        if vector.index[entry] == index:
            return vector.value[entry]
    return 0.0
