"""The proofs that an LP is infeasible, or unbounded, or has its optimum past a limit.

A proof has a *margin*, and counts only if that survives the error of the data.
"""

from ..core.accuracy import LAST_PLACES
from ..core.digits import COMPUTED
from ..core.lp import INFINITY
from ..jit import Floats, inline, kernel
from ..linalg.compensated import add_product
from .certifier import Certifier, errors_at
from .errors import CAP, DUST_CAP, Errors, cap_of, error_with, leeway_of, note_precision
from .sums import REFINED, sum_columns, sum_columns_accurately, sum_rows, sum_rows_accurately

# What a certificate is worth.
INVALID = 0
EMPTY = 1  # its signs are right, but it has no margin
WEAK = 2  # the error of the data would explain its margin, whatever its signs
PROOF = 3

LIMIT_SHARE = 1e-12  # an objective this near its limit has reached it


@inline
def worth(margin: float, size: float, leeway: float, is_valid: bool) -> int:
    """Not all of the leeway counts, so that lines which give way by it leave some room."""
    if not abs(margin) < INFINITY:
        return INVALID
    if margin > CAP * leeway + REFINED * size:
        return PROOF if is_valid else INVALID
    return WEAK if leeway > 0.0 and margin > -leeway else EMPTY if is_valid else INVALID


@inline
def is_zero(errors: Errors, k: int, total: float, size: float) -> bool:
    share, kind, cap = errors.proof_share, errors.proof_kind, errors.proof_lines * cap_of(errors, k)
    return abs(total) <= error_with(errors, k, size, share, kind, cap) + REFINED * size


@kernel
def take_sizes_at_point(certifier: Certifier) -> Errors:
    """Sum the rows at the solution's point, moved into the columns' bounds."""
    model, point = certifier.job.model, certifier.doubt.point
    for column in range(model.num_cols):
        value = certifier.job.solution.value[column]
        point[column] = min(max(value, model.lower[column]), model.upper[column])
    sum_rows(model, point, certifier.sums)
    return errors_at(certifier, point, False, True)


@inline
def row_leeway(certifier: Certifier, errors: Errors, k: int, bound: float) -> float:
    return leeway_of(errors, k, certifier.sums.size[k] + abs(bound))


@kernel
def shared_leeway(certifier: Certifier, errors: Errors) -> float:
    """A computed row's error may be a few tolerances. The proof's other rows can take the rest."""
    farkas, error, room = certifier.job.solution.certificate, 0.0, 0.0
    for k in range(errors.num_cols, len(farkas)):
        room += abs(farkas[k]) * cap_of(errors, k)
        if errors.kind[k] & COMPUTED:
            own = min(errors.share[k] * certifier.sums.size[k], DUST_CAP * cap_of(errors, k))
            error += abs(farkas[k]) * own
    return min(error, room)


@kernel
def judge_farkas(certifier: Certifier, low: Floats) -> int:
    """With d = -Aᵀ y, d · x + y · r is 0 wherever r = A x. Is its least, over all bounds, above 0?

    Each d_j is charged at its worse bound, however small it is. Only if that is absent or hidden
    may it be zero within its error, and then it costs what it comes to at the present point.
    """
    model, base, sums = certifier.job.model, certifier.relaxation.base, certifier.sums
    n, farkas = model.num_cols, certifier.job.solution.certificate[model.num_cols :]
    take_sizes_at_point(certifier)
    errors, high, rest, size, leeway = errors_at(certifier, farkas, True, False), 0.0, 0.0, 0.0, 0.0
    sum_columns_accurately(model, sums.exact, farkas, low, sums)
    is_valid = True
    note_precision(errors, farkas, n)
    for k in range(len(model.lower)):
        weight, below = (sums.total[k], sums.low[k]) if k < n else (farkas[k - n], low[k - n])
        bound = base.lower[k] if weight > 0.0 else base.upper[k]
        is_open = abs(model.lower[k] if weight > 0.0 else model.upper[k]) == INFINITY
        if k < n and is_open and is_zero(errors, k, weight, sums.size[k]):
            rest -= abs(weight * certifier.doubt.point[k])
            size += sums.size[k] * abs(certifier.doubt.point[k])
        elif weight != 0.0 and not abs(bound) < INFINITY:
            is_valid, rest = False, rest + weight * certifier.job.solution.value[k]
        elif weight != 0.0:
            high, rest = add_product(high, rest + below * bound, weight, bound)
            size += (sums.size[k] if k < n else abs(weight)) * abs(bound)
            leeway += abs(weight) * row_leeway(certifier, errors, k, bound) if k >= n else 0.0
    is_short = errors.stated < 0.0 and high + rest > CAP * leeway
    certifier.doubt.is_shared = is_short and high + rest <= CAP * shared_leeway(certifier, errors)
    leeway = INFINITY if certifier.doubt.is_shared else leeway
    return worth(high + rest, size, leeway, is_valid)


@kernel
def judge_ray(certifier: Certifier, low: Floats) -> int:
    """Does the ray lower the objective, and run into no bound but by the rows' error?"""
    model, solution, sums = certifier.job.model, certifier.job.solution, certifier.sums
    n, ray, duals = model.num_cols, solution.certificate, solution.reduced_cost[model.num_cols :]
    cost = certifier.relaxation.base.cost
    errors_at(certifier, duals, True, True)
    errors, high, rest, size, leeway = errors_at(certifier, ray, False, False), 0.0, 0.0, 0.0, 0.0
    sum_columns(model, duals, sums)
    sum_rows_accurately(model, ray, low, sums)
    is_valid = True
    note_precision(errors, ray[:n], 0)
    for k in range(len(model.lower)):
        change = ray[k] if k < n else sums.total[k]
        change = 0.0 if k >= n and is_zero(errors, k, change, sums.size[k]) else change
        bound = model.upper[k] if change > 0.0 else model.lower[k]
        is_valid &= abs(change) < INFINITY and (abs(bound) == INFINITY or change == 0.0)
        if k < n:
            high, rest = add_product(high, rest - cost[k] * low[k], -cost[k], change)
            size += abs(cost[k] * change)
            leeway += abs(change) * leeway_of(errors, k, sums.size[k])
        else:
            ray[k], size = change, size + abs(duals[k - n]) * sums.size[k]
    certifier.doubt.ray_leeway = min(abs(high + rest), leeway)
    return worth(high + rest, size, leeway, is_valid)


@kernel
def passes_limit(certifier: Certifier, limit: float) -> bool:
    """Tell whether the duals prove that the optimum, if there is one, is at least the limit."""
    model, solution, sums = certifier.job.model, certifier.job.solution, certifier.sums
    n, duals = model.num_cols, solution.reduced_cost[model.num_cols :]
    sum_columns_accurately(model, model.cost, duals, certifier.doubt.dual_low, sums)
    high, rest = model.offset - limit, LIMIT_SHARE * (abs(limit) + abs(model.offset))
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
