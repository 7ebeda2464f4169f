"""Two parallel variables become one, `kept + ratio * other`, which has the sum of their ranges.

That is so for duplicate columns, and for a singleton column and the auxiliary variable of its row.
"""

from ..core.lp import INFINITY, Solution
from ..core.statuses import AT_UPPER, BASIC, FREE, nonbasic_value, resting_status
from ..jit import kernel
from .workspace import CLOSE, Presolver, Step, remove_column, set_bounds, side_of


class Merger(Step):
    kept: int
    other: int
    ratio: float
    kept_lower: float  # before the merger
    kept_upper: float


@kernel
def merge(pre: Presolver, kept: int, column: int, ratio: float) -> None:
    step = pre.record(Merger, undo_merger)
    step.kept, step.other, step.ratio = kept, column, ratio
    step.kept_lower, step.kept_upper = pre.lower[kept], pre.upper[kept]
    ends = ratio * pre.lower[column], ratio * pre.upper[column]
    remove_column(pre, column)
    if kept < pre.num_cols:
        pre.implied_lower[kept], pre.implied_upper[kept] = -INFINITY, INFINITY
    set_bounds(pre, kept, step.kept_lower + min(ends), step.kept_upper + max(ends))


@kernel
def undo_merger(pre: Presolver, step: Merger, solution: Solution) -> None:
    """If the sum is at a bound, both are. Else one goes to a bound and the other takes the rest."""
    kept, other, ratio, status = step.kept, step.other, step.ratio, solution.status
    lower, upper, total = pre.lower[other], pre.upper[other], solution.value[kept]
    is_inside = status[kept] == BASIC or status[kept] == FREE
    solution.reduced_cost[other] = ratio * solution.reduced_cost[kept]
    if is_inside:
        status[other] = resting_status(lower, upper)
    else:
        status[other] = side_of((status[kept] == AT_UPPER) == (ratio > 0.0))
    solution.value[other] = nonbasic_value(status[other], lower, upper)
    rest = solution.value[kept] = total - ratio * solution.value[other]
    nearest = min(max(rest, step.kept_lower), step.kept_upper)
    if is_inside and (step.kept_lower == step.kept_upper or abs(rest - nearest) > CLOSE):
        status[other], status[kept] = status[kept], side_of(nearest == step.kept_upper)
        solution.value[other], solution.value[kept] = (total - nearest) / ratio, nearest


@kernel
def remove_slack_column(pre: Presolver, column: int) -> None:
    """A singleton without a cost only widens its row."""
    place = pre.columns.start[column]
    merge(pre, pre.num_cols + pre.columns.index[place], column, -pre.columns.value[place])
