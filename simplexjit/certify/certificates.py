"""The proofs that an LP is infeasible, or unbounded, or has its optimum past a limit."""

from ..core.accuracy import CERTIFICATE_NOISE, DATA_ROUND_OFF, looks_rounded
from ..core.lp import INFINITY, Model, Solution
from ..jit import Floats, inline, kernel
from ..linalg.compensated import add_product
from .sums import Sums, sum_columns_accurately, sum_rows_accurately

# What a certificate is worth.
INVALID = 0
WEAK = 1  # its signs are right, but the rounding of the data would explain what it finds
PROOF = 2

REFINED_NOISE = 100.0  # times the square of the clear share: what refinement leaves of a zero
LIMIT_SHARE = 1e-12  # an objective this near its limit has reached it


@inline
def worth(margin: float, size: float) -> int:
    if not margin > -INFINITY:
        return INVALID
    return PROOF if margin > DATA_ROUND_OFF * size else WEAK


@kernel
def judge_dual_bound(model: Model, y: Floats, x: Floats, sums: Sums, limit: float) -> int:
    """Does the least of d · x + y · r, over all bounds, exceed the limit? The sums hold d.

    A d_j that is only round-off counts as zero, and costs what it would come to at the point x.
    """
    n, high, low, size = model.num_cols, -limit, 0.0, 0.0
    for k in range(n + model.num_rows):
        weight = sums.total[k] if k < n else y[k - n]
        bound = model.lower[k] if weight > 0.0 else model.upper[k]
        if k < n and abs(weight) <= CERTIFICATE_NOISE * sums.size[k]:
            low -= abs(weight * min(max(x[k], model.lower[k]), model.upper[k]))
        elif weight != 0.0:
            if not abs(bound) < INFINITY:
                return INVALID
            high, low = add_product(high, low, weight, bound)
            size += (sums.size[k] if k < n else abs(weight)) * abs(bound)
    return worth(high + low, size)


@kernel
def judge_farkas(model: Model, solution: Solution, sums: Sums) -> int:
    """Without costs the objective is 0, so a bound on it above 0 shows that there is no point."""
    farkas = solution.certificate[model.num_cols :]
    sum_columns_accurately(model, sums.exact, farkas, sums.exact, sums)
    return judge_dual_bound(model, farkas, solution.value, sums, 0.0)


@kernel
def passes_limit(model: Model, solution: Solution, sums: Sums, limit: float) -> bool:
    """Tell whether the duals prove that the optimum, if there is one, is at least the limit."""
    duals = solution.reduced_cost[model.num_cols :]
    sum_columns_accurately(model, model.cost, duals, sums.exact, sums)
    reached = limit - model.offset - LIMIT_SHARE * (abs(limit) + abs(model.offset))
    return judge_dual_bound(model, duals, solution.value, sums, reached) == PROOF


@kernel
def judge_ray(model: Model, solution: Solution, sums: Sums) -> int:
    """Does the ray lower the objective, and run into no bound?"""
    n, ray, high, low, size = model.num_cols, solution.certificate, 0.0, 0.0, 0.0
    sum_rows_accurately(model, ray, sums.exact, sums)
    for k in range(n + model.num_rows):
        change, noise = (
            (ray[k], 0.0) if k < n else (sums.total[k], CERTIFICATE_NOISE * sums.size[k])
        )
        bound = model.upper[k] if change > 0.0 else model.lower[k]
        if not abs(change) < INFINITY or (abs(bound) < INFINITY and abs(change) > noise):
            return INVALID
        if k < n:
            high, low = add_product(high, low, -model.cost[k], change)
            size += abs(model.cost[k] * change)
    return worth(high + low, size)


@kernel
def uses_rounded_data(model: Model, solution: Solution, is_farkas: bool, with_bounds: bool) -> bool:
    """Tell whether the rows of a Farkas vector, or the columns of a ray, hold a rounded number."""
    matrix, n, entries, count = model.columns, model.num_cols, solution.certificate, 0
    for k in range(n + model.num_rows):
        has_rounded_bound = looks_rounded(model.lower[k]) or looks_rounded(model.upper[k])
        if k >= n:
            count += with_bounds and has_rounded_bound and entries[k] != 0.0
            continue
        for place in range(matrix.start[k], matrix.start[k + 1]):
            if entries[n + matrix.index[place] if is_farkas else k] != 0.0:
                count += (with_bounds and has_rounded_bound) or looks_rounded(matrix.value[place])
    return count > 0


@kernel
def cancels_truly(
    model: Model, solution: Solution, low: Floats, sums: Sums, is_farkas: bool
) -> bool:
    """With exact data, a sum that counted as zero must be zero in twice the precision too."""
    n, entries, holds = model.num_cols, solution.certificate, True
    if uses_rounded_data(model, solution, is_farkas, False):
        return True
    if is_farkas:
        sum_columns_accurately(model, sums.exact, entries[n:], low, sums)
    else:
        sum_rows_accurately(model, entries, low, sums)
    for k in range(0 if is_farkas else n, n if is_farkas else len(entries)):
        total, size = sums.total[k], sums.size[k]
        bound = model.lower[k] if (total > 0.0) == is_farkas else model.upper[k]
        spoils = (abs(bound) == INFINITY) == is_farkas
        holds &= not (spoils and abs(total) > REFINED_NOISE * sums.clear_share**2 * size)
    return holds
