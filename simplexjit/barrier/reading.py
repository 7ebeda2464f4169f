"""From the barrier method's point, which is near the middle of the optimal face, to an iterate."""

from ..core.iterate import Iterate
from ..core.state import State
from ..jit import kernel
from ..linalg.sparse import add_line, dot
from .method import Barrier


@kernel
def read_barrier(iterate: Iterate, state: State, barrier: Barrier) -> None:
    """A bound is active if its multiplier exceeds its slack."""
    point, n, value = barrier.best, state.num_cols, iterate.value
    for k in range(state.num_variables):
        value[k] = min(
            max(point.x[k] * barrier.bound_unit, state.true_lower[k]), state.true_upper[k]
        )
        iterate.is_inside[k] = barrier.mobility[k] > 0.0
    for b in range(len(point.s)):
        k = barrier.variable[b]
        if point.z[b] > point.s[b] and (iterate.is_inside[k] or point.s[b] < point.s[b - 1]):
            value[k] = state.true_lower[k] if barrier.side[b] > 0.0 else state.true_upper[k]
            iterate.is_inside[k] = False
    duals = iterate.reduced_cost[n:]
    for row in range(state.num_rows):
        dual = point.y[barrier.system.row_place[row]] * barrier.cost_unit
        duals[row] = 0.0 if iterate.is_inside[n + row] else dual
    value[n:] = 0.0
    for column in range(n):
        iterate.reduced_cost[column] = state.true_cost[column] - dot(state.columns, column, duals)
        add_line(state.columns, column, value[column], value[n:])
