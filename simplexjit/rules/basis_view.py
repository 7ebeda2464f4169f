"""What pricing rules and ratio tests see of the basis, and of the pivot."""

import numpy as np

from ..core.counters import BTRAN, FTRAN, PRICING
from ..core.objective import current_objective
from ..core.settings import PRIMAL
from ..core.state import State
from ..jit import inline, kernel
from ..jit.layout import exposed
from ..jit.primitives import accumulate, read_only
from ..linalg.alarm import heed
from ..linalg.solve import btran, ftran, load_column, load_position, load_row
from ..linalg.sparse import is_run
from .view import View, check_index


@inline
def clear_solved(state: State) -> None:
    solved, dense = state.solved, state.solved_dense
    if 8 * solved.count > len(dense):
        dense[:] = 0.0
    else:
        for index in solved.index[: solved.count]:
            dense[index] = 0.0


@kernel
def solve_loaded(state: State, transposed: bool) -> None:
    """Solve for the loaded right-hand side into `solved` and `solved_dense`.

    Exact weights take one solve for each row or column before the first pivot, so it is timed.
    """
    solved, before = state.solved, state.factor.solve_work
    state.counters.charge(PRICING)
    clear_solved(state)
    if transposed:
        btran(state.factor, state.rule_history, False, solved)
    else:
        ftran(state.factor, state.rule_history, False, solved)
    for entry in range(solved.count):
        state.solved_dense[solved.index[entry]] = solved.value[entry]
    state.counters.work += 4 * solved.count
    state.counters.charge(BTRAN if transposed else FTRAN)
    heed(state.counters.alarm, before, state.factor.solve_work)


@inline
def check_vector(index: np.ndarray, value: np.ndarray, size: int) -> None:
    if len(index) != len(value):
        raise ValueError("a rule passed indices and values of different lengths to its view")
    least = most = np.int64(0)
    for entry in range(len(index)):
        least, most = min(least, np.int64(index[entry])), max(most, np.int64(index[entry]))
    if len(index) > 0:
        check_index(least, size)
        check_index(most, size)


@inline
def solution(state: State, transposed: bool) -> tuple[np.ndarray, np.ndarray]:
    solve_loaded(state, transposed)
    return read_only(state.solved.index[: state.solved.count]), read_only(state.solved_dense)


class BasisView(View):
    """The solves return the indices of the nonzeros and the whole dense result.

    Both are overwritten by the next solve.
    """

    reduced_cost: np.ndarray = exposed("reduced_cost")
    """Floats by variable."""
    status: np.ndarray = exposed("status")
    """Integers by variable: `BASIC`, `AT_LOWER`, `AT_UPPER`, `FREE` or `FIXED`."""
    basic: np.ndarray = exposed("basic")
    """Integers by position: the variable that is basic there."""
    basic_value: np.ndarray = exposed("basic_value")
    """Floats by position."""
    iteration: int = exposed("counters.iterations")
    """The number of pivots so far."""
    phase: int = exposed("phase")
    """1 or 2."""

    @inline
    def objective(self) -> float:
        """Return the objective in the user's units, as a minimum. It passes over all values."""
        return current_objective(self._state)

    @inline
    def dual(self, row: int) -> float:
        """Return y_i, of the costs that the current phase has: d = cost - [A -I]ᵀ y."""
        check_index(row, self.num_rows)
        k = self.num_cols + np.int64(row)
        return self.reduced_cost[k] - self.cost[k]

    @inline
    def is_primal(self) -> bool:
        """Tell whether the primal simplex is running, and not the dual."""
        return self._state.method == PRIMAL

    @inline
    def ftran(self, rows: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return B⁻¹ b, by basis position, for the b that has these entries."""
        check_vector(rows, values, self.num_rows)
        for entry in range(len(rows)):
            load_row(self._state.factor, rows[entry], values[entry])
        return solution(self._state, False)

    @inline
    def ftran_columns(
        self, variables: np.ndarray, multipliers: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return B⁻¹ b for b = Σ multiplier * column."""
        state = self._state
        check_vector(variables, multipliers, self.num_variables)
        for entry in range(len(variables)):
            load_column(state.factor, state.columns, variables[entry], multipliers[entry])
        return solution(state, False)

    @inline
    def btran(self, positions: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return B⁻ᵀ c, by row, for the c that has these entries."""
        check_vector(positions, values, self.num_rows)
        for entry in range(len(positions)):
            load_position(self._state.factor, positions[entry], values[entry])
        return solution(self._state, True)

    @inline
    def column_dot(self, variable: int, by_row: np.ndarray) -> float:
        """Return the product of a column with a dense vector."""
        check_index(variable, self.num_variables)
        check_index(self.num_rows, len(by_row) + 1)
        matrix, total = self._state.columns, 0.0
        start, end = matrix.start[variable], matrix.start[variable + 1]
        self._state.counters.work += end - start
        if is_run(matrix, start, end):
            first = np.uint64(matrix.index[start])
            for k in range(end - start):
                total = accumulate(total, matrix.value[start + k], by_row[first + np.uint64(k)])
            return total
        for place in range(start, end):
            total += matrix.value[place] * by_row[np.uint32(matrix.index[place])]
        return total


class FlipView(BasisView):
    """What `bound_flip` sees: a non-basic variable is about to jump to its other bound."""

    flipped: int = exposed("flipped")
    """That variable."""


class PivotView(BasisView):
    """The pivot is chosen, and the basis is still the old one."""

    entering: int = exposed("entering")
    """The variable q."""
    leaving: int = exposed("leaving")
    """The variable at `position`."""
    position: int = exposed("position")
    """The basis position p."""
    pivot: float = exposed("pivot")
    """The entry p of B⁻¹ a_q."""
    pivot_row_index: np.ndarray = exposed("pivot_row.index", "pivot_row.count")
    """Integers by entry: the variables that have a nonzero in row p of B⁻¹ N."""
    pivot_row_value: np.ndarray = exposed("pivot_row.value", "pivot_row.count")
    """Floats by entry of `pivot_row_index`."""
    pivot_column_index: np.ndarray = exposed("pivot_column.index", "pivot_column.count")
    """Integers by entry: the positions that have a nonzero in B⁻¹ a_q."""
    pivot_column_value: np.ndarray = exposed("pivot_column.value", "pivot_column.count")
    """Floats by entry of `pivot_column_index`."""
    inverse_row_index: np.ndarray = exposed("inverse_row.index", "inverse_row.count")
    """Integers by entry: the rows that have a nonzero in row p of B⁻¹."""
    inverse_row_value: np.ndarray = exposed("inverse_row.value", "inverse_row.count")
    """Floats by entry of `inverse_row_index`."""
