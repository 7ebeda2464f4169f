"""Settling a point that is not clear: refine it, and see what it still misses.

Refinement removes the solver's own round-off. A miss that is left is real, and further pivots must
mend it, unless it is the round-off of the data, or the line may use its leeway.
"""

from ..core.accuracy import CLEAR, DUST, ENTRY_ERROR, KEPT, REFINED
from ..core.counters import FORGIVING
from ..core.lp import INFINITY
from ..jit import inline, kernel, new
from .certifier import Certifier, Misses, doubt_of, leeway_of
from .leeway import Side
from .optimality import column_miss, has_no_gap, row_excess
from .refinement import refine_duals, refine_values
from .sums import objective_of, sum_columns_accurately, sum_rows_accurately
from .tidying import copy_activities, copy_reduced_costs, tidy_duals, tidy_point

NEGLIGIBLE = 1e-22  # in the scaled model: what refinement leaves in a sum whose terms are all zero


@inline
def is_round_off(certifier: Certifier, k: int, miss: float, tolerance: float) -> bool:
    """Tell whether the entries' errors explain a miss. Long integers and literal data have none."""
    size, is_literal = certifier.sums.size[k], certifier.job.settings.data_error == 0.0
    if is_literal or miss > min(ENTRY_ERROR * size, KEPT * tolerance):
        return False
    is_clear = miss <= CLEAR * size and not certifier.is_strict
    return is_clear or leeway_of(certifier).is_computed[k] != 0


@inline
def is_real(certifier: Certifier, k: int, miss: float, unit: float) -> bool:
    return not miss <= REFINED * certifier.sums.size[k] + NEGLIGIBLE * min(unit, 1.0) < INFINITY


@inline
def note_miss(
    certifier: Certifier, misses: Misses, k: int, scaled: float, is_forgiven: bool
) -> None:
    if is_forgiven:
        certifier.is_forgiven[k] = certifier.has_forgiven = True
        certifier.job.counters.note_escalation(FORGIVING)
    else:
        misses.count += 1
        misses.smallest, misses.largest = min(misses.smallest, scaled), max(misses.largest, scaled)


@kernel
def new_misses(certifier: Certifier) -> Misses:
    misses = new(certifier.scratch, Misses)
    misses.smallest = INFINITY
    return misses


@kernel
def row_may_miss(certifier: Certifier, side: Side, k: int, miss: float) -> bool:
    """A row that has been widened has used that much of its leeway."""
    size = certifier.sums.size[k] + abs(certifier.job.solution.value[k])
    left = side.leeway(k, size) - certifier.row_share * side.tolerance[k]
    return side.tolerates(k) and miss <= left < INFINITY


@kernel
def settle_point(certifier: Certifier) -> Misses:
    job, sums, low = certifier.job, certifier.sums, doubt_of(certifier).value_low
    state, model, solution, misses = job.state, job.model, job.solution, new_misses(certifier)
    refine_values(state, model, solution.value, low, sums)
    for column in range(model.num_cols):
        value, lower, upper = solution.value[column], model.lower[column], model.upper[column]
        if value - upper + low[column] > 0.0 or value - lower + low[column] < 0.0:
            low[column] = 0.0
    tidy_point(model, solution)
    sum_rows_accurately(model, solution.value, low, sums)
    copy_activities(model, solution, sums)
    solution.objective = objective_of(model, solution.value, low, sums)
    for k in range(model.num_cols, state.num_variables):
        miss, certifier.is_forgiven[k] = abs(row_excess(model, solution, sums, k)), False
        is_left = is_real(certifier, k, miss, state.scale[k])
        if is_left and not is_round_off(certifier, k, miss, job.settings.primal_tol):
            may_miss = row_may_miss(certifier, leeway_of(certifier).primal, k, miss)
            note_miss(certifier, misses, k, miss / state.scale[k], may_miss)
    return misses


@kernel
def column_may_miss(certifier: Certifier, side: Side, k: int, miss: float) -> bool:
    """A cost that has moved has used that much of its leeway.

    A miss changes the objective by itself times the width of the column's bounds. If that matters,
    only the noise of a computed cost is forgiven.
    """
    job, base, size = certifier.job, certifier.relaxation.base, certifier.sums.size[k]
    left = side.leeway(k, size) - abs(job.model.cost[k] - base.cost[k])
    worth = miss * (base.upper[k] - base.lower[k])
    is_dear = job.settings.dual_tol * max(1.0, abs(job.solution.objective)) < worth < INFINITY
    return side.tolerates(k) and miss <= (min(left, ENTRY_ERROR * size + DUST) if is_dear else left)


@kernel
def settle_duals(certifier: Certifier, are_tidied: bool) -> Misses:
    """Refine the duals, and return what they miss. If the misses add up to a gap, none of a boxed
    column is forgiven."""
    job, sums, low = certifier.job, certifier.sums, doubt_of(certifier).dual_low
    state, model, solution, misses = job.state, job.model, job.solution, new_misses(certifier)
    duals, tolerance = solution.reduced_cost[model.num_cols :], job.settings.dual_tol
    refine_duals(state, model, duals, low, sums, False)
    if are_tidied:
        tidy_duals(model, solution)
    for row in range(model.num_rows):
        low[row] *= duals[row] != 0.0
    sum_columns_accurately(model, model.cost, duals, low, sums)
    copy_reduced_costs(model, solution, sums)
    has_gap = not has_no_gap(model, solution, sums, tolerance)
    for k in range(model.num_cols):
        miss, scale = column_miss(solution, sums, k), state.scale[k] * state.cost_scale
        certifier.is_forgiven[k] = False
        if is_real(certifier, k, miss, 1.0 / scale):
            if has_gap and model.upper[k] - model.lower[k] < INFINITY:
                note_miss(certifier, misses, k, miss * scale, False)
            elif not is_round_off(certifier, k, miss, tolerance):
                may_miss = column_may_miss(certifier, leeway_of(certifier).dual, k, miss)
                note_miss(certifier, misses, k, miss * scale, may_miss)
    return misses


@kernel
def is_objective_drowned(certifier: Certifier) -> bool:
    """Tell whether even twice the precision leaves the objective unknown.

    What is unknown of a row's sum reaches the objective through the row's dual.
    """
    job, size = certifier.job, 0.0
    for column in range(job.model.num_cols):
        size += abs(job.model.cost[column] * job.solution.value[column])
    for k in range(job.model.num_cols, len(job.model.lower)):
        size += abs(job.solution.reduced_cost[k]) * certifier.sums.size[k]
    return REFINED * size > job.settings.dual_tol * max(1.0, abs(job.solution.objective))


@kernel
def is_row_drowned(certifier: Certifier) -> bool:
    """Tell whether twice the precision leaves it unknown on which side of a bound a row lies."""
    job, sums, count = certifier.job, certifier.sums, 0
    for k in range(job.model.num_cols, len(job.model.lower)):
        unknown = REFINED * sums.size[k]
        for bound in (job.model.lower[k], job.model.upper[k]):
            is_near = abs(sums.total[k] - bound) <= unknown
            unit = 1.0 if certifier.may_cancel else max(1.0, abs(bound))
            count += is_near and unknown > job.settings.primal_tol * unit
    return count > 0
