"""Pivoting on violations that are too small for the loops to see (Gleixner, Steffy, Wolter, 2016).

With the origin moved to the refined point x, and the costs replaced by the reduced costs d, the LP

    minimise  (dual_zoom d) · Δ   subject to   [A -I] Δ = 0,   l - x <= Δ / primal_zoom <= u - x

has the same optimal bases as the user's. Only its basis is kept.
"""

from ..core.accuracy import ROUND_OFF
from ..core.lp import INFINITY
from ..core.settings import DUAL, PRIMAL
from ..jit import inline, kernel
from ..simplex.setup import load_bounds, load_scaled_costs
from .job import Job, Misses
from .start import resume

VISIBLE = 100.0  # in tolerances: the size to which the smallest violation is magnified
WIDEST_RANGE = 1e7  # between the violations that one round deals with
LEAST_GROWTH = 100.0  # of a zoom that has left something unsettled
SIDE_ZOOM = 1e4  # the other side is magnified too, so that the pivots do not spoil it
LARGEST_ZOOM = 1e60


@inline
def zoom_for(misses: Misses, tolerance: float, before: float) -> float:
    if misses.count == 0:
        return before
    needed = VISIBLE * tolerance / max(misses.smallest, misses.largest / WIDEST_RANGE)
    return min(max(needed, LEAST_GROWTH * before if before > 1.0 else 1.0), LARGEST_ZOOM)


@kernel
def zoom_in(job: Job, primal: Misses, dual: Misses) -> None:
    """Go on from the same basis, with the method that mends what is missed."""
    state, model, solution, sums, doubt = job.state, job.working, job.solution, job.sums, job.doubt
    if primal.count > 0:
        job.primal_zoom = zoom_for(primal, state.primal_tol, job.primal_zoom)
        job.dual_zoom = max(job.dual_zoom, min(job.primal_zoom, SIDE_ZOOM))
    else:
        job.dual_zoom = zoom_for(dual, state.dual_tol, job.dual_zoom)
        job.primal_zoom = max(job.primal_zoom, min(job.dual_zoom, SIDE_ZOOM))
    n, zoomed = model.num_cols, doubt.zoomed
    for k in range(state.num_variables):
        high, low = (
            (solution.value[k], doubt.value_low[k]) if k < n else (sums.total[k], sums.low[k])
        )
        zoomed.lower[k] = (model.lower[k] - high - low) * job.primal_zoom
        zoomed.upper[k] = (model.upper[k] - high - low) * job.primal_zoom
        zoomed.cost[k] = (sums.total[k] if k < n else solution.reduced_cost[k]) * job.dual_zoom
        if k < n and job.forgives_costs and abs(sums.total[k]) <= ROUND_OFF * sums.size[k]:
            zoomed.cost[k] = 0.0
    zoomed.offset = solution.objective
    load_bounds(state, zoomed)
    load_scaled_costs(state, zoomed)
    state.basic_value[:] = 0.0
    state.objective_zoom, state.objective_limit = job.primal_zoom * job.dual_zoom, INFINITY
    job.is_zoomed = True
    resume(job, DUAL if primal.count > 0 else PRIMAL)
