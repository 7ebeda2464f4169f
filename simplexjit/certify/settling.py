"""Settling a point that is not clear: refine it, and see what it still misses."""

from ..core.accuracy import DEFAULT_TOLERANCE, LAST_PLACES
from ..core.lp import INFINITY
from ..jit import inline, kernel, new
from .certifier import Certifier, Misses, doubt_of, errors_at
from .errors import last_places, leeway_of
from .optimality import column_miss, has_no_gap, row_excess
from .refinement import refine_duals, refine_values
from .sums import REFINED, objective_of, sum_columns_accurately, sum_rows_accurately
from .tidying import copy_activities, copy_reduced_costs, tidy_duals, tidy_point

NEGLIGIBLE = 1e-22  # in the scaled model: what refinement leaves in a sum whose terms are all zero


@inline
def undecided(size: float, unit: float, tolerance: float) -> float:
    """Return the miss that says nothing. A tolerance above the default is taken at its word."""
    loose = tolerance if tolerance > DEFAULT_TOLERANCE else NEGLIGIBLE
    return REFINED * size + loose * min(unit, 1.0)


@inline
def note_miss(misses: Misses, scaled: float) -> None:
    misses.count += 1
    misses.smallest, misses.largest = min(misses.smallest, scaled), max(misses.largest, scaled)


@inline
def note_forgiven(certifier: Certifier, k: int, miss: float, tolerance: float) -> None:
    """Last places within the tolerance are not worth a word."""
    is_notable = miss > min(LAST_PLACES * certifier.sums.size[k], tolerance)
    certifier.is_forgiven[k] = is_notable
    certifier.has_forgiven |= is_notable


@kernel
def new_misses(certifier: Certifier) -> Misses:
    misses = new(certifier.scratch, Misses)
    misses.smallest = INFINITY
    return misses


@kernel
def settle_point(certifier: Certifier) -> Misses:
    """A row may miss by its leeway, unless it has been widened by that already."""
    job, sums, low = certifier.job, certifier.sums, doubt_of(certifier).value_low
    state, model, solution = job.state, job.model, job.solution
    misses, tolerance = new_misses(certifier), job.settings.primal_tol
    refine_values(state, model, solution.value, low, sums)
    for column in range(model.num_cols):
        value, lower, upper = solution.value[column], model.lower[column], model.upper[column]
        if value - upper + low[column] > 0.0 or value - lower + low[column] < 0.0:
            low[column] = 0.0
    tidy_point(model, solution)
    sum_rows_accurately(model, solution.value, low, sums)
    copy_activities(model, solution, sums)
    solution.objective = objective_of(model, solution.value, low, sums)
    is_read = False  # the errors are dear, and seldom needed
    for k in range(model.num_cols, state.num_variables):
        miss, size = abs(row_excess(model, solution, sums, k)), sums.size[k]
        limit, certifier.is_forgiven[k] = undecided(size, state.scale[k], tolerance), False
        if miss <= limit < INFINITY:
            continue
        errors = (
            certifier.doubt.errors if is_read else errors_at(certifier, solution.value, False, True)
        )
        is_read, size = True, size + abs(solution.value[k])
        limit += (
            last_places(errors, k, size) if certifier.is_widened else leeway_of(errors, k, size)
        )
        if miss <= limit < INFINITY:
            note_forgiven(certifier, k, miss, tolerance)
        else:
            note_miss(misses, miss / state.scale[k])
    return misses


@kernel
def settle_duals(certifier: Certifier, are_tidied: bool) -> Misses:
    """A column may miss by its last places, or by its leeway once a ray has called for that.

    Between finite bounds it may not even do that, if the misses add up to a gap.
    """
    job, sums, low = certifier.job, certifier.sums, doubt_of(certifier).dual_low
    state, model, solution = job.state, job.model, job.solution
    misses, tolerance = new_misses(certifier), job.settings.dual_tol
    duals, is_read = solution.reduced_cost[model.num_cols :], False
    refine_duals(state, model, duals, low, sums, False)
    if are_tidied:
        tidy_duals(model, solution)
    for row in range(model.num_rows):
        low[row] *= duals[row] != 0.0
    sum_columns_accurately(model, model.cost, duals, low, sums)
    copy_reduced_costs(model, solution, sums)
    has_gap = tolerance <= DEFAULT_TOLERANCE and not has_no_gap(model, solution, sums, tolerance)
    for k in range(model.num_cols):
        miss, size = column_miss(solution, sums, k), sums.size[k]
        scale = state.scale[k] * state.cost_scale
        limit, certifier.is_forgiven[k] = undecided(size, 1.0 / scale, tolerance), False
        if miss <= limit < INFINITY:
            continue
        errors = certifier.doubt.errors if is_read else errors_at(certifier, duals, True, True)
        is_read = True
        if not (has_gap and model.upper[k] - model.lower[k] < INFINITY):
            forgiven = leeway_of(errors, k, size) + errors.excused[k]
            limit += forgiven if certifier.forgives_costs else last_places(errors, k, size)
        if miss <= limit < INFINITY:
            note_forgiven(certifier, k, miss, 0.0 if certifier.forgives_costs else tolerance)
        else:
            note_miss(misses, miss * scale)
    return misses


@kernel
def is_objective_drowned(certifier: Certifier) -> bool:
    """Tell whether its terms are so large that even twice the precision leaves it unknown."""
    job, size = certifier.job, 0.0
    for column in range(job.model.num_cols):
        size += abs(job.model.cost[column] * job.solution.value[column])
    return REFINED * size > job.settings.dual_tol * max(1.0, abs(job.solution.objective))


@kernel
def is_row_drowned(certifier: Certifier) -> bool:
    """The same of a row's distance from a bound."""
    job, sums, count = certifier.job, certifier.sums, 0
    for k in range(job.model.num_cols, len(job.model.lower)):
        unknown = REFINED * sums.size[k]
        for bound in (job.model.lower[k], job.model.upper[k]):
            is_near = abs(sums.total[k] - bound) <= unknown
            unit = 1.0 if certifier.may_cancel else max(1.0, abs(bound))
            count += is_near and unknown > job.settings.primal_tol * unit
    return count > 0
