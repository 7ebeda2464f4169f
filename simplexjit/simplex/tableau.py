"""One row or one column of the simplex tableau B⁻¹ [A -I]."""

from ..core.counters import BTRAN, FTRAN
from ..core.state import State
from ..jit import inline, kernel
from ..linalg import solve
from ..linalg.sparse import Vector
from .row_sums import combine_rows

SOLVE_WORK, ENTRY_WORK = 500, 12  # what a pivot spends on a solve's result, and on each entry


@kernel
def compute_inverse_row(state: State, position: int) -> None:
    """ρ = B⁻ᵀ e_p."""
    state.position, state.leaving = position, state.basic[position]
    solve.load_position(state.factor, position, 1.0)
    solve.btran(state.factor, state.row_history, True, state.inverse_row)
    state.counters.work += ENTRY_WORK * state.inverse_row.count + SOLVE_WORK
    state.counters.charge(BTRAN)


@kernel
def compute_pivot_row(state: State, position: int) -> None:
    """α_pj = ρ · a_j for each non-basic j."""
    compute_inverse_row(state, position)
    combine_rows(state, state.inverse_row, False)


@kernel
def compute_pivot_column(state: State, variable: int) -> None:
    """α_q = B⁻¹ a_q."""
    state.entering = variable
    solve.load_column(state.factor, state.columns, variable, 1.0)
    solve.ftran(state.factor, state.column_history, True, state.pivot_column)
    state.counters.work += ENTRY_WORK * state.pivot_column.count + SOLVE_WORK
    state.counters.charge(FTRAN)


@inline
def prepare_update(state: State) -> None:
    """For a pivot at `position` that needs no pivot row: the half of BTRAN that the update uses."""
    state.leaving = state.basic[state.position]
    solve.load_position(state.factor, state.position, 1.0)
    solve.btran_through_upper(state.factor, state.row_history, True)
    solve.discard(state.factor, state.inverse_row)
    state.counters.charge(BTRAN)


@inline
def compute_pivot(state: State, variable: int) -> float:
    """α_pq = (U⁻ᵀ D⁻¹ e_p) · (L⁻¹ a_q), for a pivot that has its row and needs no column."""
    factor, state.entering, pivot = state.factor, variable, 0.0
    solve.load_column(factor, state.columns, variable, 1.0)
    solve.ftran_through_lower(factor, state.column_history, True)
    for entry in range(factor.eta.count):
        pivot += factor.eta.value[entry] * factor.work[factor.eta.index[entry]]
    solve.discard(factor, state.pivot_column)
    state.counters.charge(FTRAN)
    return pivot


@inline
def entry_at(vector: Vector, index: int) -> float:
    for entry in range(vector.count):
        if vector.index[entry] == index:
            return vector.value[entry]
    return 0.0
