"""Settling a point that is not clear: refine it, and see what it still misses."""

from ..core.accuracy import DEFAULT_TOLERANCE, ROUND_OFF
from ..core.lp import INFINITY
from ..jit import inline, kernel, new
from ..jit.primitives import address_of
from .certifier import Certifier, Misses, doubt_of
from .optimality import column_miss, has_no_gap, row_excess
from .refinement import refine_duals, refine_values
from .sums import objective_of, sum_columns_accurately, sum_rows_accurately
from .tidying import copy_activities, copy_reduced_costs, tidy_duals, tidy_point
from .units import find_geometry, find_units, has_exact_data

NEGLIGIBLE = 1e-7  # of a tolerance in the scaled model: what is left of noise after refinement
REFINED_NOISE = 1e-26  # of a size: what refinement may leave of a zero, within the tolerance
TWICE_THE_PRECISION = 1e-30  # and what it cannot tell from zero at all


@inline
def settled_limit(certifier: Certifier, k: int, unit: float, tolerance: float) -> float:
    """A tolerance that is looser than the default is taken at its word.

    Exact data has no rounding that could excuse a miss.
    """
    size = certifier.sums.size[k]
    noise = min(REFINED_NOISE * size, max(tolerance, TWICE_THE_PRECISION * size))
    if tolerance > DEFAULT_TOLERANCE:
        return tolerated(certifier, k, unit, tolerance) + noise
    if certifier.doubt.has_exact_data:
        return NEGLIGIBLE**2 * tolerance * unit + noise
    return min(certifier.sums.clear_share * size + NEGLIGIBLE * tolerance * unit, tolerance) + noise


@inline
def tolerated(certifier: Certifier, k: int, unit: float, tolerance: float) -> float:
    """The tolerance, in the user's units or in the scaled model's, whichever is smaller."""
    return tolerance * unit + min(certifier.sums.clear_share * certifier.sums.size[k], tolerance)


@kernel
def prepare_units(certifier: Certifier) -> None:
    doubt = certifier.doubt
    if address_of(doubt.geometry) == 0:
        doubt.geometry = find_geometry(
            certifier.arena, certifier.scratch, certifier.relaxation.original
        )
    find_units(certifier.scratch, certifier.relaxation.original, doubt.geometry, doubt.unit)
    doubt.has_units = True


@inline
def unit_for(certifier: Certifier, k: int, miss: float, tolerance: float) -> float:
    """Units are dear to find, and a miss that passes with a unit of zero passes with any."""
    if miss <= settled_limit(certifier, k, 0.0, tolerance):
        return 0.0
    if not certifier.doubt.has_units:
        prepare_units(certifier)
    return certifier.doubt.unit[k]


@inline
def note_miss(misses: Misses, scaled: float) -> None:
    misses.count += 1
    misses.smallest, misses.largest = min(misses.smallest, scaled), max(misses.largest, scaled)


@kernel
def new_misses(certifier: Certifier) -> Misses:
    doubt_of(certifier).has_exact_data = has_exact_data(certifier.relaxation.original)
    misses = new(certifier.scratch, Misses)
    misses.smallest, misses.is_tolerated = INFINITY, True
    return misses


@kernel
def settle_point(certifier: Certifier) -> Misses:
    state, model, solution, sums = (
        certifier.job.state,
        certifier.job.model,
        certifier.job.solution,
        certifier.sums,
    )
    misses, tolerance, low = (
        new_misses(certifier),
        certifier.job.settings.primal_tol,
        certifier.doubt.value_low,
    )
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
        unit = unit_for(certifier, k, miss, tolerance)
        if not miss <= settled_limit(certifier, k, unit, tolerance) < INFINITY:
            note_miss(misses, miss / state.scale[k])
            misses.is_tolerated &= miss <= tolerated(certifier, k, unit, tolerance)
    return misses


@kernel
def settle_duals(certifier: Certifier, are_tidied: bool) -> Misses:
    state, model, solution, sums = (
        certifier.job.state,
        certifier.job.model,
        certifier.job.solution,
        certifier.sums,
    )
    misses, tolerance, low = (
        new_misses(certifier),
        certifier.job.settings.dual_tol,
        certifier.doubt.dual_low,
    )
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
        unit = unit_for(certifier, column, miss, tolerance)
        limit = settled_limit(certifier, column, unit, tolerance)
        if has_gap:
            limit = min(limit, ROUND_OFF * sums.size[column])
        if certifier.forgives_costs:
            limit = max(limit, ROUND_OFF * sums.size[column])
        if not miss <= limit < INFINITY:
            note_miss(misses, miss * state.scale[column] * state.cost_scale)
            misses.is_tolerated &= (
                miss <= tolerated(certifier, column, unit, tolerance) and not has_gap
            )
    return misses


@kernel
def is_objective_drowned(certifier: Certifier) -> bool:
    """Tell whether its terms are so large that even twice the precision leaves it unknown."""
    model, solution, size = certifier.job.model, certifier.job.solution, 0.0
    for column in range(model.num_cols):
        size += abs(model.cost[column] * solution.value[column])
    return TWICE_THE_PRECISION * size > certifier.job.settings.dual_tol * max(
        1.0, abs(solution.objective)
    )
