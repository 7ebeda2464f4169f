"""Settling a point that is not clear: refine it, and see what it still misses."""

from ..core.accuracy import DEFAULT_TOLERANCE, ROUND_OFF
from ..core.lp import INFINITY
from ..jit import inline, kernel, new
from ..jit.primitives import address_of
from ..verify.optimality import column_miss, has_no_gap, row_excess
from ..verify.sums import objective_of, sum_columns_accurately, sum_rows_accurately
from ..verify.tidying import copy_activities, copy_reduced_costs, tidy_duals, tidy_point
from ..verify.units import find_geometry, find_units, has_exact_data
from .job import Job, Misses, doubt_of
from .refinement import refine_duals, refine_values

NEGLIGIBLE = 1e-7  # of a tolerance in the scaled model: what is left of noise after refinement
REFINED_NOISE = 1e-26  # of a size: what refinement may leave of a zero, within the tolerance
TWICE_THE_PRECISION = 1e-30  # and what it cannot tell from zero at all


@inline
def settled_limit(job: Job, k: int, unit: float, tolerance: float) -> float:
    """A tolerance that is looser than the default is taken at its word.

    Exact data has no rounding that could excuse a miss.
    """
    size = job.sums.size[k]
    noise = min(REFINED_NOISE * size, max(tolerance, TWICE_THE_PRECISION * size))
    if tolerance > DEFAULT_TOLERANCE:
        return tolerated(job, k, unit, tolerance) + noise
    if job.doubt.has_exact_data:
        return NEGLIGIBLE**2 * tolerance * unit + noise
    return min(job.sums.clear_share * size + NEGLIGIBLE * tolerance * unit, tolerance) + noise


@inline
def tolerated(job: Job, k: int, unit: float, tolerance: float) -> float:
    """The tolerance, in the user's units or in the scaled model's, whichever is smaller."""
    return tolerance * unit + min(job.sums.clear_share * job.sums.size[k], tolerance)


@kernel
def prepare_units(job: Job) -> None:
    doubt = job.doubt
    if address_of(doubt.geometry) == 0:
        doubt.geometry = find_geometry(job.arena, job.scratch_arena, job.model)
    find_units(job.scratch_arena, job.model, doubt.geometry, doubt.unit)
    doubt.has_units = True


@inline
def unit_for(job: Job, k: int, miss: float, tolerance: float) -> float:
    """Units are dear to find, and a miss that passes with a unit of zero passes with any."""
    if miss <= settled_limit(job, k, 0.0, tolerance):
        return 0.0
    if not job.doubt.has_units:
        prepare_units(job)
    return job.doubt.unit[k]


@inline
def note_miss(misses: Misses, scaled: float) -> None:
    misses.count += 1
    misses.smallest, misses.largest = min(misses.smallest, scaled), max(misses.largest, scaled)


@kernel
def new_misses(job: Job) -> Misses:
    doubt_of(job).has_exact_data = has_exact_data(job.model)
    misses = new(job.scratch_arena, Misses)
    misses.smallest, misses.is_tolerated = INFINITY, True
    return misses


@kernel
def settle_point(job: Job) -> Misses:
    state, model, solution, sums = job.state, job.working, job.solution, job.sums
    misses, tolerance, low = new_misses(job), job.settings.primal_tol, job.doubt.value_low
    refine_values(state, model, solution.value, low, sums)
    for column in range(model.num_cols):
        value, lower, upper = solution.value[column], model.lower[column], model.upper[column]
        if value - upper + low[column] > 0.0 or value - lower + low[column] < 0.0:
            low[column] = 0.0
    tidy_point(model, solution)
    sum_rows_accurately(model, solution.value, low, sums)
    copy_activities(model, solution, sums)
    solution.objective = objective_of(model, solution.value, low)
    for k in range(model.num_cols, state.num_variables):
        miss = abs(row_excess(model, solution, sums, k))
        unit = unit_for(job, k, miss, tolerance)
        if not miss <= settled_limit(job, k, unit, tolerance) < INFINITY:
            note_miss(misses, miss / state.scale[k])
            misses.is_tolerated &= miss <= tolerated(job, k, unit, tolerance)
    return misses


@kernel
def settle_duals(job: Job, are_tidied: bool) -> Misses:
    state, model, solution, sums = job.state, job.working, job.solution, job.sums
    misses, tolerance, low = new_misses(job), job.settings.dual_tol, job.doubt.dual_low
    n, duals = model.num_cols, solution.reduced_cost[model.num_cols :]
    refine_duals(state, model, duals, low, sums, False)
    if are_tidied:
        tidy_duals(model, solution)
    for row in range(model.num_rows):
        low[row] *= duals[row] != 0.0
    sum_columns_accurately(model, model.cost, duals, low, sums)
    copy_reduced_costs(model, solution, sums)
    has_gap = tolerance <= DEFAULT_TOLERANCE and not has_no_gap(model, solution, sums, tolerance)
    for column in range(n):
        miss = column_miss(solution, sums, column)
        unit = unit_for(job, column, miss, tolerance)
        limit = settled_limit(job, column, unit, tolerance)
        if has_gap:
            limit = min(limit, ROUND_OFF * sums.size[column])
        if job.forgives_costs:
            limit = max(limit, ROUND_OFF * sums.size[column])
        if not miss <= limit < INFINITY:
            note_miss(misses, miss * state.scale[column] * state.cost_scale)
            misses.is_tolerated &= miss <= tolerated(job, column, unit, tolerance) and not has_gap
    return misses


@kernel
def is_objective_drowned(job: Job) -> bool:
    """Tell whether its terms are so large that even twice the precision leaves it unknown."""
    model, solution, size = job.working, job.solution, 0.0
    for column in range(model.num_cols):
        size += abs(model.cost[column] * solution.value[column])
    return TWICE_THE_PRECISION * size > job.settings.dual_tol * max(1.0, abs(solution.objective))
