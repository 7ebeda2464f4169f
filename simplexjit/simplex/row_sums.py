"""The non-basic entries of ρᵀ [A -I], as a sum of rows.

The sum is *listed*, as a sparse vector. In the dual, a dense one may stay *whole* instead: its
`value` then has an entry for each variable, and the steps that read it are vector code.
"""

from ..core.counters import PIVOT_ROW
from ..core.state import State
from ..core.statuses import BASIC
from ..jit import Floats, Ints, inline, kernel
from ..jit.primitives import choose
from ..jit.resizing import resized
from ..linalg.sparse import NONE, TINY, Vector, list_if, list_nonzeros, pack_if
from ..linalg.triangular import add_four, add_multiple

DENSE_ROW = 0.25  # with this many products for each variable, scanning beats listing
LONG_ROW = 0.3  # of the columns: a longer row is summed faster with its zeros, by vector code
SHORTEST_LONG_ROW = 50


@kernel
def copy_dense_rows(state: State) -> None:
    rows, n, count = state.rows, state.num_cols, 0
    least = max(LONG_ROW * n, SHORTEST_LONG_ROW)
    for row in range(state.num_rows):
        count += rows.start[row + 1] - rows.start[row] >= least
    if count == 0:
        state.dense_start = state.dense_start[:0]
        return
    state.dense_rows = resized(state.arena, state.dense_rows[:0], count * n)
    state.dense_start, first = resized(state.arena, state.dense_start, state.num_rows), 0
    for row in range(state.num_rows):
        state.dense_start[row] = NONE
        if rows.start[row + 1] - rows.start[row] >= least:
            for place in range(rows.start[row], rows.start[row + 1]):
                state.dense_rows[first + rows.index[place]] = rows.value[place]
            state.dense_start[row], first = first, first + n


@inline
def dense_row(state: State, multipliers: Vector, entry: int) -> Floats:
    return state.dense_rows[state.dense_start[multipliers.index[entry]] :]


@kernel
def add_long_rows(state: State, multipliers: Vector, total: Floats) -> int:
    """Add the rows that have a dense copy, four at a time. Return how many there were."""
    entries, value, count = state.elimination.stack, multipliers.value, 0
    for entry in range(multipliers.count):
        count = list_if(entries, count, entry, state.dense_start[multipliers.index[entry]] != NONE)
    for k in range(0, count - 3, 4):
        a, b, c, d = entries[k], entries[k + 1], entries[k + 2], entries[k + 3]
        weights = value[a], value[b], value[c], value[d]
        first, second = dense_row(state, multipliers, a), dense_row(state, multipliers, b)
        third, fourth = dense_row(state, multipliers, c), dense_row(state, multipliers, d)
        add_four(total, weights, first, second, third, fourth)
    for entry in entries[count - count % 4 : count]:
        add_multiple(total, multipliers.value[entry], dense_row(state, multipliers, entry))
    return count


@kernel
def add_rows(state: State, multipliers: Vector, total: Floats) -> None:
    rows, ends = state.rows, state.nonbasic_end
    start, index, value = rows.start, rows.index, rows.value
    has_copies = len(state.dense_start) > 0
    has_long_rows = has_copies and add_long_rows(state, multipliers, total[: state.num_cols]) > 0
    for entry in range(multipliers.count):
        row, multiplier = multipliers.index[entry], multipliers.value[entry]
        if not has_long_rows or state.dense_start[row] == NONE:
            for place in range(start[row], ends[row]):
                total[index[place]] += multiplier * value[place]
    if has_long_rows:
        for variable in state.basic:
            total[variable] = 0.0


@inline
def add_and_list_rows(state: State, multipliers: Vector, total: Floats, listed: Ints) -> int:
    rows, count = state.rows, 0
    for entry in range(multipliers.count):
        row, multiplier = multipliers.index[entry], multipliers.value[entry]
        for place in range(rows.start[row], state.nonbasic_end[row]):
            column = rows.index[place]
            count = list_if(listed, count, column, total[column] == 0.0)
            total[column] += multiplier * rows.value[place]
    return count


@inline
def sum_listed(state: State, multipliers: Vector, is_dense: bool) -> None:
    result, total, count = state.pivot_row, state.by_variable, 0
    if is_dense:
        add_rows(state, multipliers, total)
        num_listed = list_nonzeros(total[: state.num_cols], result.index)
    else:
        num_listed = add_and_list_rows(state, multipliers, total, result.index)
    for column in result.index[:num_listed]:
        value, total[column] = total[column], 0.0
        count = pack_if(result, count, column, value, abs(value) > TINY)
    for entry in range(multipliers.count):
        auxiliary = state.num_cols + multipliers.index[entry]
        is_nonbasic = state.status[auxiliary] != BASIC
        count = pack_if(result, count, auxiliary, -multipliers.value[entry], is_nonbasic)
    result.count = count


@inline
def sum_whole(state: State, multipliers: Vector) -> None:
    total, state.pivot_row.count = state.pivot_row.value, state.num_variables
    total[:] = 0.0
    add_rows(state, multipliers, total)
    for entry in range(multipliers.count):
        auxiliary = state.num_cols + multipliers.index[entry]
        total[auxiliary] = choose(state.status[auxiliary] != BASIC, -multipliers.value[entry], 0.0)


@kernel
def combine_rows(state: State, multipliers: Vector, may_be_whole: bool) -> None:
    """Set `pivot_row`."""
    num_products = 0
    for row in multipliers.index[: multipliers.count]:
        num_products += state.nonbasic_end[row] - state.rows.start[row]
    state.is_row_whole = may_be_whole and num_products > DENSE_ROW * state.num_variables
    if state.is_row_whole:
        sum_whole(state, multipliers)
    else:
        sum_listed(state, multipliers, num_products > DENSE_ROW * state.num_cols)
    work = num_products + (1 if state.is_row_whole else 4) * state.pivot_row.count
    state.counters.work += work
    state.row_work += work
    state.counters.charge(PIVOT_ROW)
