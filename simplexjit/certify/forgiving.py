"""Giving way, where a proof that the LP has no optimum is weak.

The LP gives no more than it must. First the lines of the proof may miss by their leeway, and then
all lines. Only if the loops still find no point do the bounds themselves move.
"""

import math

from ..core.accuracy import ENTRY_ERROR, is_whole
from ..core.counters import FORGIVING
from ..core.lp import INFINITY
from ..core.outcomes import OPTIMAL, UNBOUNDED
from ..core.statuses import AT_LOWER, AT_UPPER, nonbasic_status, nonbasic_value
from ..jit import inline, kernel
from ..jit.primitives import address_of
from ..transforms.relaxed_bounds import relax, relax_costs
from .certifier import Certifier, leeway_of
from .leeway import Side, finite_size
from .sums import objective_of, sum_rows


@kernel
def tolerate_all(certifier: Certifier) -> None:
    leeway = leeway_of(certifier)
    leeway.primal.num_weak_proofs = leeway.dual.num_weak_proofs = 2


@inline
def meeting_point(side: Side, k: int, lower: float, upper: float) -> float:
    """For bounds that cross: a value within the leeway of both, if possible an integer."""
    wanted = lower if is_whole(lower) else upper
    return min(max(wanted, lower - side.leeway(k, abs(lower))), upper + side.leeway(k, abs(upper)))


@kernel
def uncross_bounds(certifier: Certifier) -> bool:
    """Fix each variable whose bounds cross within their leeway. Tell whether all do."""
    base, side = certifier.relaxation.base, leeway_of(certifier).primal
    own, margin = relax(certifier.relaxation), certifier.doubt.margin
    for k in range(len(base.lower)):
        lower, upper = base.lower[k], base.upper[k]
        if lower > upper or lower == INFINITY or upper == -INFINITY:
            is_exact = side.are_integers_exact and is_whole(lower) and is_whole(upper)
            room = 0.0 if is_exact else side.leeway(k, abs(lower)) + side.leeway(k, abs(upper))
            if not lower - upper <= room < INFINITY:
                margin.total, certifier.crossed = lower - upper, k
                margin.tolerance = margin.total / min(side.unit[k], 1.0)
                margin.share = margin.total / max(abs(lower), abs(upper))
                return False
            own.lower[k] = own.upper[k] = meeting_point(side, k, lower, upper)
            certifier.is_forgiven[k] = certifier.has_forgiven = True
    return True


@kernel
def move_bounds_out(certifier: Certifier) -> None:
    """Set each bound at its share of the leeway. A row's terms are those at the present point."""
    own, base, sums = relax(certifier.relaxation), certifier.relaxation.base, certifier.sums
    side, value = leeway_of(certifier).primal, certifier.job.solution.value
    sum_rows(base, value, sums)
    for k in range(len(base.lower)):
        is_row, lower, upper = k >= base.num_cols, base.lower[k], base.upper[k]
        share = certifier.row_share if is_row else certifier.column_share
        terms = finite_size(sums.size[k]) if is_row else 0.0
        inside = meeting_point(side, k, lower, upper) if lower > upper else math.nan
        if own.lower[k] > -INFINITY:
            own.lower[k] = min(lower - share * side.leeway(k, terms + abs(lower)), inside)
        if own.upper[k] < INFINITY:
            own.upper[k] = max(upper + share * side.leeway(k, terms + abs(upper)), inside)


@inline
def next_share(share: float, needed: float) -> float:
    """Return a share between what this proof needs and 1. Its root leaves room for later proofs."""
    return min(max(math.sqrt(max(needed, share, ENTRY_ERROR)), 2.0 * share), 1.0)


@kernel
def widen_bounds(certifier: Certifier) -> bool:
    """Widen the rows, and the columns if the rows cannot do. Tell whether any leeway was left."""
    margin, was_full = certifier.doubt.margin, certifier.column_share == 1.0
    if margin.total < margin.row_leeway and certifier.row_share < 1.0:
        certifier.row_share = next_share(certifier.row_share, margin.total / margin.row_leeway)
    else:
        needed = margin.total / (margin.row_leeway + margin.column_leeway)
        certifier.column_share = next_share(certifier.column_share, needed)
        certifier.row_share = max(certifier.row_share, certifier.column_share)
    move_bounds_out(certifier)
    certifier.job.counters.note_escalation(FORGIVING)
    return not was_full


@kernel
def exceeds_leeway(certifier: Certifier) -> bool:
    """Tell whether a row misses by more than its leeway at the present point.

    The rows were widened at an earlier point, whose terms may have been far larger.
    """
    if certifier.row_share == 0.0:
        return False
    base, sums, side = certifier.relaxation.base, certifier.sums, leeway_of(certifier).primal
    sum_rows(base, certifier.job.solution.value, sums)
    for k in range(base.num_cols, len(base.lower)):
        activity = certifier.job.solution.value[k]
        miss = max(base.lower[k] - activity, activity - base.upper[k])
        if miss > side.leeway(k, 2.0 * (sums.size[k] + abs(activity))):
            return True
    return False


@kernel
def level_ray(certifier: Certifier) -> bool:
    """Move the ray's costs, within their leeway, until it is level. Tell whether any has moved."""
    base, side = certifier.relaxation.base, leeway_of(certifier).dual
    cost, ray = relax_costs(certifier.relaxation), certifier.job.solution.certificate
    gain, has_moved = 0.0, False
    for k in range(len(cost)):
        gain -= cost[k] * ray[k]
    for k in range(len(cost)):
        room = side.leeway(k, abs(base.cost[k])) * (ray[k] != 0.0 and gain > 0.0)
        wanted = cost[k] + math.copysign(room, ray[k]) * gain / certifier.doubt.margin.column_leeway
        if room > 0.0:
            wanted = min(max(wanted, base.cost[k] - room), base.cost[k] + room)
            has_moved, cost[k] = has_moved or wanted != cost[k], wanted
    return has_moved


@kernel
def report_given_lp(certifier: Certifier) -> None:
    """Note which bounds and costs gave way, and put the rows back on the user's own bounds."""
    job, base = certifier.job, certifier.relaxation.base
    solution, n = job.solution, base.num_cols
    for k in range(len(base.lower)):
        status, lower, upper = solution.status[k], base.lower[k], base.upper[k]
        has_new_cost = k < n and job.model.cost[k] != base.cost[k]
        if has_new_cost or not lower <= solution.value[k] <= upper:
            certifier.is_forgiven[k] = certifier.has_forgiven = True
        if status in (AT_LOWER, AT_UPPER):
            solution.status[k] = nonbasic_status(lower, upper, status == AT_UPPER)
            if k >= n:
                solution.value[k] = nonbasic_value(status, lower, upper)
    if address_of(job.model.cost) != address_of(base.cost):
        sums = certifier.sums
        solution.objective = objective_of(base, solution.value, sums.exact, sums)


@kernel
def note_verdict(certifier: Certifier) -> None:
    """Complete the record of what was forgiven. A Farkas vector holds for the bounds as given."""
    if certifier.relaxation.is_active:
        report_given_lp(certifier)
    if certifier.claim not in (OPTIMAL, UNBOUNDED):
        certifier.is_forgiven[:] = 0
