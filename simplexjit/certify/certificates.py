"""The proofs that an LP is infeasible, or unbounded, or has its optimum past a limit.

A proof has a *margin*. It counts only if that exceeds the leeway of the lines that it combines,
or if it uses nothing but integers.
"""

from ..core import accuracy
from ..core.accuracy import CLEAR, ENTRY_ERROR, LARGE, LAST_PLACES, REFINED, is_whole
from ..core.lp import INFINITY
from ..jit import Floats, kernel
from ..jit.resizing import new_sized
from ..linalg.compensated import add_product
from .certifier import Certifier, Margin, doubt_of, leeway_of
from .leeway import Side, open_side, sum_entry_errors
from .sums import sum_columns_accurately, sum_rows_accurately

# What a certificate is worth.
INVALID = 0
EMPTY = 1  # its signs are right, but it has no margin
WEAK = 2  # the leeway covers its margin, whatever its signs
PROOF = 3


@kernel
def worth(margin: Margin, size: float, is_exact: bool, is_valid: bool, is_bent: bool) -> int:
    """Return what a certificate is worth. `size` sums the magnitudes of its margin's terms.

    A certificate is *bent* if it holds only thanks to the entries' error. The bounds, or the
    costs, were then computed as coarsely, so the margin must exceed that error too.
    """
    if is_exact:
        margin.row_leeway = margin.column_leeway = 0.0
    total, leeway = margin.total, margin.row_leeway + margin.column_leeway
    if not abs(total) < INFINITY:
        return INVALID
    if total > leeway + REFINED * size:
        return PROOF if is_valid and total > ENTRY_ERROR * size * is_bent else INVALID
    return WEAK if leeway > 0.0 and total > -leeway else EMPTY if is_valid else INVALID


@kernel
def find_errors(certifier: Certifier, certificate: Floats, is_farkas: bool) -> None:
    """Bound how far the entries' errors can move each of the certificate's sums.

    If computed entries cancel in one sum, the certificate was solved from them and shares their
    error. So then the sums of integer entries get that error too.
    """
    base, settings = certifier.relaxation.base, certifier.job.settings
    error, n, count = certifier.doubt.entry_error, base.num_cols, 0
    sum_entry_errors(base, settings, certificate, error, is_farkas, False)
    for k in range(0 if is_farkas else n, n if is_farkas else len(error)):
        count += abs(certifier.sums.total[k]) < error[k]
    if count > 0:
        sum_entry_errors(base, settings, certificate, error, is_farkas, True)


@kernel
def judge_farkas(certifier: Certifier, side: Side, low: Floats) -> int:
    """With d = -Aᵀ y, d · x + y · r is 0 wherever r = A x. Is its least, over all bounds, above 0?

    Each d_j is charged at its worse bound. If that bound is absent or large, a d_j within the
    entries' error counts as zero.
    """
    job, base, sums = certifier.job, certifier.relaxation.base, certifier.sums
    error, margin = certifier.doubt.entry_error, certifier.doubt.margin
    n, farkas = base.num_cols, job.solution.certificate[base.num_cols :]
    sum_columns_accurately(base, sums.exact, farkas, low, sums)
    find_errors(certifier, farkas, True)
    high = rest = size = heaviest = largest = margin.row_leeway = margin.column_leeway = 0.0
    is_exact, is_valid, is_bent, widest = side.are_integers_exact, True, False, 0.0
    for k in range(len(base.lower)):
        weight, below = (sums.total[k], sums.low[k]) if k < n else (farkas[k - n], low[k - n])
        terms = sums.size[k] if k < n else abs(weight)
        bound = base.lower[k] if weight > 0.0 else base.upper[k]
        is_zero = abs(weight) <= (error[k] + REFINED * terms if k < n else 0.0)
        if weight == 0.0 or (is_zero and not abs(bound) < LARGE):
            is_bent |= abs(weight) > LAST_PLACES * terms
            rest -= REFINED * terms * abs(job.solution.value[k])  # what a zero weight may hide
            weight, below, bound = 0.0, 0.0, min(max(0.0, base.lower[k]), base.upper[k])
        elif not abs(bound) < INFINITY:
            is_valid, bound = False, job.solution.value[k]
        high, rest = add_product(high, rest + below * bound, weight, bound)
        size, largest = size + terms * abs(bound), max(largest, abs(weight * bound))
        heaviest = max(heaviest, abs(weight) * min(side.unit[k], 1.0))
        is_exact &= (weight == 0.0 or is_whole(bound)) and (k >= n or error[k] == 0.0)
        if k < n:
            own = abs(weight) * side.leeway(k, abs(bound))
            margin.column_leeway, widest = margin.column_leeway + own, max(widest, own)
            margin.row_leeway += terms * (side.leeway(k, abs(bound)) - side.tolerance[k])
        else:
            margin.row_leeway += terms * side.leeway(k, abs(bound))
    margin.total = high + rest
    margin.column_leeway = min(margin.column_leeway, accuracy.MOST_ADDED * widest)
    margin.tolerance, margin.share = margin.total / heaviest, margin.total / largest
    return worth(margin, size, is_exact, is_valid, is_bent)


@kernel
def judge_ray(certifier: Certifier, side: Side, low: Floats) -> int:
    """Does the ray lower the objective, and run into no bound but by the entries' error?"""
    job, base, sums = certifier.job, certifier.relaxation.base, certifier.sums
    error, margin = certifier.doubt.entry_error, certifier.doubt.margin
    n, ray, lower, upper = base.num_cols, job.solution.certificate, job.model.lower, job.model.upper
    sum_rows_accurately(base, ray, low, sums)
    find_errors(certifier, ray, False)
    high = rest = size = margin.row_leeway = margin.column_leeway = 0.0
    is_exact, is_valid, is_bent = side.are_integers_exact, True, False
    for k in range(len(ray)):
        if k < n:
            cost = base.cost[k]
            high, rest = add_product(high, rest - cost * low[k], -cost, ray[k])
            size += abs(cost * ray[k])
            margin.column_leeway += abs(ray[k]) * side.leeway(k, abs(cost))
            is_exact &= ray[k] == 0.0 or is_whole(cost)
        elif abs(sums.total[k]) <= error[k] + REFINED * sums.size[k]:
            is_held = lower[k] > -INFINITY or upper[k] < INFINITY
            is_bent |= is_held and abs(sums.total[k]) > LAST_PLACES * sums.size[k]
            ray[k], is_exact = 0.0, is_exact and not (is_held and error[k] > 0.0)
        else:
            ray[k] = sums.total[k]
        bound = upper[k] if ray[k] > 0.0 else lower[k]
        is_valid &= abs(ray[k]) < INFINITY and (abs(bound) == INFINITY or ray[k] == 0.0)
    margin.total = high + rest
    margin.share = margin.total / size
    return worth(margin, size, is_exact, is_valid, is_bent)


@kernel
def judge_proof(certifier: Certifier, low: Floats, is_farkas: bool) -> int:
    """Finding the lines' units takes many passes. So first grant each line the whole tolerance."""
    base, margin = certifier.relaxation.base, doubt_of(certifier).margin
    side = new_sized(certifier.scratch, Side, base.num_rows, base.num_cols)
    side.unit[:], side.tolerance[:] = 1.0, open_side(side, base, certifier.job.settings, is_farkas)
    value = judge_farkas(certifier, side, low) if is_farkas else judge_ray(certifier, side, low)
    if value == WEAK or (is_farkas and margin.tolerance <= accuracy.LOOSEST_ADVICE):
        side = leeway_of(certifier).primal if is_farkas else leeway_of(certifier).dual
        value = judge_farkas(certifier, side, low) if is_farkas else judge_ray(certifier, side, low)
    return value


@kernel
def passes_limit(certifier: Certifier, limit: float) -> bool:
    """Tell whether the duals prove that the optimum, if there is one, is at least the limit."""
    model, solution, sums = certifier.job.model, certifier.job.solution, certifier.sums
    n, duals = model.num_cols, solution.reduced_cost[model.num_cols :]
    sum_columns_accurately(model, model.cost, duals, certifier.doubt.dual_low, sums)
    high, rest = model.offset - limit, CLEAR * (abs(limit) + abs(model.offset))
    for k in range(len(model.lower)):
        weight = sums.total[k] if k < n else duals[k - n]
        bound = model.lower[k] if weight > 0.0 else model.upper[k]
        size = sums.size[k] if k < n else abs(weight)
        if k < n and abs(bound) == INFINITY and abs(weight) <= LAST_PLACES * size:
            rest -= abs(weight * solution.value[k])
        elif weight != 0.0:
            if not abs(bound) < INFINITY:
                return False
            high, rest = add_product(high, rest, weight, bound)
            rest -= LAST_PLACES * abs(weight * bound)
    return high + rest > 0.0
