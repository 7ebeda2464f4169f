"""One row or one column of the simplex tableau B⁻¹ [A -I]."""

from ..core.counters import BTRAN, FTRAN, PIVOT_ROW
from ..core.state import State
from ..core.statuses import BASIC
from ..jit import Floats, floats, inline, kernel, rare_kernel, words
from ..linalg.pair import ftran_pair
from ..linalg.solve import btran, ftran, load_column, load_position
from ..linalg.sparse import NONE, TINY, Vector, list_if, pack_if
from ..linalg.triangular import add_four, add_multiple
from ..rules.basis_view import clear_solved, spread_solved

DENSE_ROW = 0.35  # with this many products for each column, scanning beats listing
LONG_ROW = 0.3  # of the columns: a longer row is summed faster with its zeros, by vector code
SHORTEST_LONG_ROW = 50


@kernel
def copy_dense_rows(state: State) -> None:
    rows, n, count = state.rows, state.num_cols, 0
    least = max(LONG_ROW * n, SHORTEST_LONG_ROW)
    for row in range(state.num_rows):
        count += rows.start[row + 1] - rows.start[row] >= least
    if count == 0:
        return
    state.dense_rows = floats(state.arena, count * n)
    state.dense_start, first = words(state.arena, state.num_rows), 0
    for row in range(state.num_rows):
        state.dense_start[row] = NONE
        if rows.start[row + 1] - rows.start[row] >= least:
            for place in range(rows.start[row], rows.start[row + 1]):
                state.dense_rows[first + rows.index[place]] = rows.value[place]
            state.dense_start[row], first = first, first + n


@inline
def dense_row(state: State, multipliers: Vector, entry: int) -> Floats:
    return state.dense_rows[state.dense_start[multipliers.index[entry]] :]


@rare_kernel
def add_long_rows(state: State, multipliers: Vector) -> int:
    """Add the rows that have a dense copy, four at a time. Return how many there were."""
    total, entries, count = state.by_variable[: state.num_cols], state.elimination.stack, 0
    for entry in range(multipliers.count):
        count = list_if(entries, count, entry, state.dense_start[multipliers.index[entry]] != NONE)
    for k in range(0, count - 3, 4):
        a, b, c, d = entries[k], entries[k + 1], entries[k + 2], entries[k + 3]
        add_four(
            total,
            (
                multipliers.value[a],
                multipliers.value[b],
                multipliers.value[c],
                multipliers.value[d],
            ),
            dense_row(state, multipliers, a),
            dense_row(state, multipliers, b),
            dense_row(state, multipliers, c),
            dense_row(state, multipliers, d),
        )
    for entry in entries[count - count % 4 : count]:
        add_multiple(total, multipliers.value[entry], dense_row(state, multipliers, entry))
    return count


@inline
def sum_dense_rows(state: State, multipliers: Vector) -> int:
    rows, dense, result, count = state.rows, state.by_variable, state.pivot_row, 0
    may_copy = len(state.dense_start) > 0 and state.partial.count == 0
    has_long_rows = may_copy and add_long_rows(state, multipliers) > 0
    for entry in range(multipliers.count):
        row, multiplier = multipliers.index[entry], multipliers.value[entry]
        if not has_long_rows or state.dense_start[row] == NONE:
            for place in range(rows.start[row], state.nonbasic_end[row]):
                dense[rows.index[place]] += multiplier * rows.value[place]
    if has_long_rows:
        for variable in state.basic:
            dense[variable] = 0.0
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
    state.partial.row_work += num_products + 4 * count
    state.counters.charge(PIVOT_ROW)


@kernel
def compute_pivot_row(state: State, position: int) -> None:
    """ρ = B⁻ᵀ e_p, and then α_pj = ρ · a_j for each non-basic j."""
    state.position, state.leaving, state.has_solved_row = position, state.basic[position], False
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


@kernel
def compute_column_and_products(state: State, variable: int) -> None:
    """α_q, and in the same pass τ = B⁻¹ ρ, if the pricing rule will ask for that again."""
    column, history, own = state.pivot_column, state.column_history, state.rule_history
    is_paired, state.rule_solves_row = state.rule_solves_row, False
    if not is_paired:
        compute_pivot_column(state, variable)
        return
    state.entering, before = variable, state.factor.solve_work
    clear_solved(state)
    load_column(state.factor, state.columns, variable, 1.0)
    ftran_pair(state.factor, history, column, state.inverse_row, own, state.solved)
    spread_solved(state)
    work = (state.factor.solve_work - before) * 3 // 2  # a line costs half as much again
    state.has_solved_row, state.factor.solve_work = True, before + work
    state.weight_work += work * state.solved.count // (state.solved.count + column.count + 1)
    state.counters.work += 4 * column.count + 100
    state.counters.charge(FTRAN)


@inline
def entry_at(vector: Vector, index: int) -> float:
    for entry in range(vector.count):
        if vector.index[entry] == index:
            return vector.value[entry]
    return 0.0
