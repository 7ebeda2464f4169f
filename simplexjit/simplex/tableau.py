"""One row or one column of the simplex tableau B⁻¹ [A -I]."""

from ..core.counters import BTRAN, FTRAN
from ..core.state import State
from ..jit import inline, kernel
from ..linalg.pair import ftran_pair
from ..linalg.solve import btran, ftran, load_column, load_position
from ..linalg.sparse import Vector
from ..rules.basis_view import clear_solved, spread_solved
from .row_sums import combine_rows

SOLVE_WORK, ENTRY_WORK = 500, 12  # what a pivot spends on a solve's result, and on each entry


@kernel
def compute_inverse_row(state: State, position: int) -> None:
    """ρ = B⁻ᵀ e_p."""
    state.position, state.leaving, state.has_solved_row = position, state.basic[position], False
    load_position(state.factor, position, 1.0)
    btran(state.factor, state.row_history, True, state.inverse_row)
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
    load_column(state.factor, state.columns, variable, 1.0)
    ftran(state.factor, state.column_history, True, state.pivot_column)
    state.counters.work += ENTRY_WORK * state.pivot_column.count + SOLVE_WORK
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
    state.counters.work += ENTRY_WORK * column.count + SOLVE_WORK
    state.counters.charge(FTRAN)


@inline
def entry_at(vector: Vector, index: int) -> float:
    for entry in range(vector.count):
        if vector.index[entry] == index:
            return vector.value[entry]
    return 0.0
