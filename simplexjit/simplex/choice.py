"""Choosing the method for a cold start, from the model's shape.

The dual is faster on most models. The primal is taken where the dual is at a clear disadvantage.
"""

from ..core.counters import FEW_COSTS_PRIMAL, NO_PHASE_ONE_PRIMAL, USUAL_DUAL
from ..core.lp import INFINITY
from ..core.settings import DUAL, PRIMAL
from ..core.state import State
from ..core.statuses import nonbasic_status, nonbasic_value
from ..jit import kernel
from ..linalg.sparse import add_line
from .start import is_nearer_upper

FEW_COSTS = 0.1  # of the columns; with fewer, nearly every dual step is a tie
HANDFUL = 5
FEW_VIOLATIONS = 0.02  # of the rows; with more, the primal's phase 1 is no better guided


@kernel
def count_violated_rows(state: State) -> int:
    """With each column at its smaller bound."""
    activity, num_violated = state.by_row, 0
    for column in range(state.num_cols):
        lower, upper = state.true_lower[column], state.true_upper[column]
        status = nonbasic_status(lower, upper, is_nearer_upper(state, column))
        value = nonbasic_value(status, lower, upper)
        if value != 0.0:
            add_line(state.columns, column, value, activity)
    for row in range(state.num_rows):
        k = state.num_cols + row
        violation = max(state.true_lower[k] - activity[row], activity[row] - state.true_upper[k])
        num_violated += violation > state.primal_tol
        activity[row] = 0.0
    return num_violated


@kernel
def choose_method(state: State) -> int:
    num_costs = num_dual_infeasible = 0
    for column in range(state.num_cols):
        cost = state.true_cost[column]
        best_bound = state.true_upper[column] if cost < 0.0 else state.true_lower[column]
        num_costs += cost != 0.0
        num_dual_infeasible += (cost != 0.0) & (abs(best_bound) == INFINITY)
    if 0 < num_costs < FEW_COSTS * state.num_cols:
        reason = FEW_COSTS_PRIMAL
        is_primal = count_violated_rows(state) <= HANDFUL + FEW_VIOLATIONS * state.num_rows
    else:
        reason = NO_PHASE_ONE_PRIMAL
        is_primal = num_dual_infeasible > 0 and count_violated_rows(state) == 0
    state.counters.note_reason(reason if is_primal else USUAL_DUAL, True)
    return PRIMAL if is_primal else DUAL
