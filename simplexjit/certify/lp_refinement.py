"""Iterative refinement of the LP (Gleixner, Steffy and Wolter, 2016): pivoting on violations that
are too small for the loops to see.

With the origin moved to the refined point x, and the costs replaced by the reduced costs d, the LP

    minimise  (dual_scale d) · Δ   subject to   [A -I] Δ = 0,   l - x <= Δ / primal_scale <= u - x

has the same optimal bases as the user's. Only its basis is kept.
"""

from ..core.accuracy import DEFAULT_TOLERANCE, NOISY
from ..core.lp import INFINITY
from ..core.settings import DUAL, PRIMAL
from ..core.statuses import AT_LOWER, AT_UPPER, FIXED, dual_violation
from ..jit import inline, kernel
from ..simplex.setup import load_bounds, load_scaled_costs
from .certifier import Certifier, Misses, resume

VISIBLE = 100.0  # in tolerances: the size to which the smallest violation is magnified
LARGEST_SCALE = 1e60


@inline
def scale_for(misses: Misses, tolerance: float, before: float) -> float:
    """Make the smallest miss visible, unless that takes the largest far beyond 1."""
    if misses.count == 0:
        return before
    needed = VISIBLE * tolerance / max(misses.smallest, tolerance * misses.largest)
    return min(max(needed, VISIBLE * before if before > 1.0 else 1.0), LARGEST_SCALE)


@kernel
def begin_correction(certifier: Certifier, primal: Misses, dual: Misses) -> None:
    """Go on from the same basis, with the method that mends what is missed.

    The other side is magnified too, so that the pivots do not spoil it. If that side is accepted,
    its bounds or costs move to fit it: its round-off, magnified, would start a phase 1.
    """
    state, model = certifier.job.state, certifier.job.model
    solution, sums = certifier.job.solution, certifier.sums
    doubt = certifier.doubt
    if primal.count > 0:
        certifier.primal_scale = scale_for(primal, state.primal_tol, certifier.primal_scale)
        certifier.dual_scale = max(certifier.dual_scale, min(certifier.primal_scale, VISIBLE**2))
    else:
        certifier.dual_scale = scale_for(dual, state.dual_tol, certifier.dual_scale)
        certifier.primal_scale = max(certifier.primal_scale, min(certifier.dual_scale, VISIBLE**2))
    n, correction = model.num_cols, doubt.correction
    for k in range(state.num_variables):
        high = solution.value[k] if k < n else sums.total[k]
        low = doubt.value_low[k] if k < n else sums.low[k]
        lower, upper = model.lower[k] - high - low, model.upper[k] - high - low
        cost, status = sums.total[k] if k < n else solution.reduced_cost[k], solution.status[k]
        if primal.count == 0:
            lower = 0.0 if status in (AT_LOWER, FIXED) else min(lower, 0.0)
            upper = 0.0 if status in (AT_UPPER, FIXED) else max(upper, 0.0)
        is_accepted = dual.count == 0 or (k < n and certifier.is_forgiven[k] != 0)
        cost = 0.0 if is_accepted and dual_violation(status, cost) > 0.0 else cost
        correction.lower[k] = lower * certifier.primal_scale
        correction.upper[k] = upper * certifier.primal_scale
        correction.cost[k] = cost * certifier.dual_scale
    correction.offset = solution.objective
    load_bounds(state, correction)
    load_scaled_costs(state, correction)
    state.basic_value[:] = 0.0
    state.objective_scale = certifier.primal_scale * certifier.dual_scale
    state.objective_limit, doubt.pivot_tol = INFINITY, state.pivot_tol
    if certifier.round == 1 and not certifier.is_strict:  # noise must not be mended with noise
        state.pivot_tol = max(state.pivot_tol, DEFAULT_TOLERANCE / NOISY)
    certifier.is_correcting = True
    resume(certifier, DUAL if primal.count > 0 else PRIMAL)
