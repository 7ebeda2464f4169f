"""The interface of pricing rules, for built-in ones and users' alike."""

from typing import Any

import numpy as np

from ..core.counters import BTRAN, FTRAN, PRICING
from ..core.settings import DUAL, PRIMAL
from ..core.state import State
from ..jit import inline, kernel
from ..jit.layout import exposed
from ..jit.primitives import read_only
from ..linalg.solve import btran, ftran, load_column, load_position, load_row
from ..rules.registry import Registry
from ..rules.view import View, check_index


@kernel
def solve_loaded(state: State, transposed: bool) -> None:
    """Solve for the loaded right-hand side into `solved` and `solved_dense`."""
    solved, dense = state.solved, state.solved_dense
    state.counters.charge(PRICING)
    if 4 * solved.count > len(dense):
        dense[:] = 0.0
    else:
        for index in solved.index[: solved.count]:
            dense[index] = 0.0
    if transposed:
        btran(state.factor, state.rule_history, False, solved)
    else:
        ftran(state.factor, state.rule_history, False, solved)
    for entry in range(solved.count):
        dense[solved.index[entry]] = solved.value[entry]
    state.counters.charge(BTRAN if transposed else FTRAN)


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


class PricingView(View):
    """What `select` sees. A candidate is a variable (primal) or a basis position (dual).

    The solves return the indices of the nonzeros and the whole dense result. Both are
    overwritten by the next solve.
    """

    candidates: np.ndarray = exposed("candidates.index", "candidates.count")
    violation: np.ndarray = exposed("candidates.violation", "candidates.size")
    weight: np.ndarray = exposed("candidates.weight", "candidates.size")
    reduced_cost: np.ndarray = exposed("reduced_cost")
    status: np.ndarray = exposed("status")
    basic: np.ndarray = exposed("basic")
    basic_value: np.ndarray = exposed("basic_value")
    iteration: int = exposed("counters.iterations")
    phase: int = exposed("phase")

    @inline
    def is_primal(self) -> bool:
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
        for place in range(matrix.start[variable], matrix.start[variable + 1]):
            total += matrix.value[place] * by_row[np.uint32(matrix.index[place])]
        return total


class ResetView(PricingView):
    """What `reset` sees: the weights, which are all 1, are now the rule's to write."""

    weight: np.ndarray = exposed("candidates.weight", "candidates.size", writable=True)


class UpdateView(ResetView):
    """What `update` sees: the pivot is chosen, and the basis is still the old one."""

    entering: int = exposed("entering")
    leaving: int = exposed("leaving")
    position: int = exposed("position")
    pivot: float = exposed("pivot")
    pivot_row_index: np.ndarray = exposed("pivot_row.index", "pivot_row.count")
    pivot_row_value: np.ndarray = exposed("pivot_row.value", "pivot_row.count")
    pivot_column_index: np.ndarray = exposed("pivot_column.index", "pivot_column.count")
    pivot_column_value: np.ndarray = exposed("pivot_column.value", "pivot_column.count")
    inverse_row_index: np.ndarray = exposed("inverse_row.index", "inverse_row.count")
    inverse_row_value: np.ndarray = exposed("inverse_row.value", "inverse_row.count")


PRICING_RULES = Registry(
    "pricing",
    {"select": (PricingView, int), "reset": (ResetView, None), "update": (UpdateView, None)},
)


def _decorator(methods: tuple[int, ...], doc: str) -> Any:
    def decorate(
        source: Any = None,
        /,
        *,
        boundscheck: bool = True,
        shortlist: bool = False,
        lowest_index_ties: bool = False,
    ) -> Any:
        traits = {"shortlist": shortlist, "lowest_index_ties": lowest_index_ties}
        return PRICING_RULES.decorate(source, methods, boundscheck=boundscheck, **traits)

    decorate.__doc__ = f"""{doc}

    Decorate a function `select(view)`, or a class with `select`, and optionally `reset` and
    `update`, whose attributes are its parameters and its arrays.

    boundscheck: check the rule's indexing. Without it a wrong index can crash the process.
    shortlist: the rule maximises violation² / weight, so it may be offered only the leaders.
    lowest_index_ties: ties in the ratio test go to the lowest variable, as Bland's rule needs.
    """
    return decorate


primal_rule = _decorator((PRIMAL,), "Make a rule that picks the entering variable.")
dual_rule = _decorator((DUAL,), "Make a rule that picks the basis position that leaves.")
rule = _decorator((PRIMAL, DUAL), "Make a pricing rule that serves both methods.")
