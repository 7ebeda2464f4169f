"""Checking a verdict against the original, unscaled model before it is given.

A residual is allowed its tolerance, relative to the bound or cost once that exceeds 1, plus the
round-off of the sum that it comes from. A check returns 0, or its worst residual in allowances.
"""

from ..core.lp import INFINITY, Model, Solution
from ..core.statuses import BASIC, dual_violation
from ..jit import Floats, inline, kernel
from ..jit.primitives import choose
from ..linalg.sparse import dot

ROUND_OFF = 1e-13  # of a sum, as a share of its terms' magnitudes
CERTIFICATE_NOISE = 1e-9  # a sum in a certificate that cancels to this share counts as zero
# Stray round-off can spoil a certificate, so it is also tried without its entries below each level.
NOISE_LEVELS = (0.0, 1e-15, 1e-13, 1e-11, 1e-9)


@inline
def worse(worst: float, residual: float, allowance: float) -> float:
    if residual <= allowance < INFINITY:
        return worst
    share = residual / allowance
    return max(worst, share) if 0.0 < share < INFINITY else INFINITY


@kernel
def multiply(model: Model, x: Floats, product: Floats, magnitude: Floats) -> None:
    """Set product = A x, and magnitude = |A| |x|."""
    matrix = model.columns
    product[:], magnitude[:] = 0.0, 0.0
    for column in range(model.num_cols):
        if x[column] != 0.0:
            for place in range(matrix.start[column], matrix.start[column + 1]):
                term = matrix.value[place] * x[column]
                product[matrix.index[place]] += term
                magnitude[matrix.index[place]] += abs(term)


@inline
def column_product(model: Model, column: int, by_row: Floats) -> tuple[float, float]:
    """Return a column's product with a vector, and the sum of the terms' magnitudes."""
    matrix, total, magnitude = model.columns, 0.0, 0.0
    for place in range(matrix.start[column], matrix.start[column + 1]):
        term = matrix.value[place] * by_row[matrix.index[place]]
        total += term
        magnitude += abs(term)
    return total, magnitude


@kernel
def primal_error(model: Model, solution: Solution, tolerance: float, scratch: Floats) -> float:
    """Check the bounds, and that each row's activity is A x."""
    num_cols, num_rows, value = model.num_cols, model.num_rows, solution.value
    activity, magnitude = scratch[:num_rows], scratch[num_rows : 2 * num_rows]
    multiply(model, value, activity, magnitude)
    worst = 0.0
    for column in range(num_cols):
        x = value[column]
        violation = max(model.lower[column] - x, x - model.upper[column])
        worst = worse(worst, violation, tolerance * max(1.0, abs(x)))
    for row in range(num_rows):
        k = num_cols + row
        if solution.status[k] == BASIC:
            value[k] = activity[row]
        violation = max(model.lower[k] - activity[row], activity[row] - model.upper[k])
        allowance = tolerance * max(1.0, abs(value[k])) + ROUND_OFF * magnitude[row]
        worst = worse(worst, max(violation, abs(activity[row] - value[k])), allowance)
    return worst


@kernel
def evaluate_objective(model: Model, solution: Solution) -> bool:
    """Set the solution's objective, and tell whether it is finite."""
    solution.objective = 0.0
    for column in range(model.num_cols):
        if model.cost[column] != 0.0:
            solution.objective += model.cost[column] * solution.value[column]
    solution.objective += model.offset
    return abs(solution.objective) < INFINITY


@kernel
def dual_error(model: Model, solution: Solution, tolerance: float) -> float:
    """Check the signs of the duals and of the reduced costs, which are computed from them."""
    reduced_cost, worst = solution.reduced_cost, 0.0
    duals = reduced_cost[model.num_cols :]
    for k in range(model.num_cols, model.num_cols + model.num_rows):
        if not abs(reduced_cost[k]) <= tolerance:
            worst = worse(worst, dual_violation(solution.status[k], reduced_cost[k]), tolerance)
    for column in range(model.num_cols):
        cost, status = model.cost[column], solution.status[column]
        exact = cost - dot(model.columns, column, duals)
        reduced_cost[column] = choose(status == BASIC, 0.0, exact)
        if not abs(exact) <= tolerance and not dual_violation(status, exact) <= tolerance:
            _, magnitude = column_product(model, column, duals)
            allowance = tolerance * max(1.0, abs(cost)) + ROUND_OFF * magnitude
            worst = worse(worst, dual_violation(status, exact), allowance)
    return worst


@inline
def normalise(vector: Floats) -> None:
    largest = 0.0
    for entry in vector:
        largest = max(largest, abs(entry))
    for index in range(len(vector)):
        vector[index] /= largest if largest > 0.0 else 1.0


@kernel
def drop_small(vector: Floats, cutoff: float) -> None:
    for index in range(len(vector)):
        if abs(vector[index]) < cutoff:
            vector[index] = 0.0


@kernel
def is_farkas_vector(model: Model, farkas: Floats) -> bool:
    """Check that min y @ r over the row bounds exceeds max (Aᵀ y) @ x over the column bounds."""
    num_cols, gap, size = model.num_cols, 0.0, 0.0
    for row in range(model.num_rows):
        if farkas[row] != 0.0:
            k = num_cols + row
            term = farkas[row] * (model.lower[k] if farkas[row] > 0.0 else model.upper[k])
            gap, size = gap + term, size + abs(term)
    for column in range(num_cols):
        total, magnitude = column_product(model, column, farkas)
        bound = model.upper[column] if total > 0.0 else model.lower[column]
        if abs(bound) < INFINITY:
            gap, size = gap - total * bound, size + abs(total * bound)
        elif not abs(total) <= CERTIFICATE_NOISE * magnitude:
            return False
    return gap > ROUND_OFF * size


@kernel
def proves_infeasible(model: Model, solution: Solution) -> bool:
    num_cols = model.num_cols
    farkas = solution.certificate[num_cols:]
    for row in range(model.num_rows):
        bound = model.lower[num_cols + row] if farkas[row] > 0.0 else model.upper[num_cols + row]
        if abs(bound) == INFINITY:  # within the tolerances; the rest must prove it without
            farkas[row] = 0.0
    normalise(farkas)
    for cutoff in NOISE_LEVELS:
        drop_small(farkas, cutoff)
        if is_farkas_vector(model, farkas):
            return True
    return False


@kernel
def is_improving_ray(model: Model, ray: Floats, scratch: Floats) -> bool:
    """Check that the ray lowers the objective and runs into no row's bound."""
    num_cols, num_rows, slope, size = model.num_cols, model.num_rows, 0.0, 0.0
    for column in range(num_cols):
        term = model.cost[column] * ray[column]
        slope, size = slope + term, size + abs(term)
    change, magnitude = scratch[:num_rows], scratch[num_rows : 2 * num_rows]
    multiply(model, ray, change, magnitude)
    for row in range(num_rows):
        bound = model.upper[num_cols + row] if change[row] > 0.0 else model.lower[num_cols + row]
        if abs(bound) < INFINITY and not abs(change[row]) <= CERTIFICATE_NOISE * magnitude[row]:
            return False
    return slope < -ROUND_OFF * size


@kernel
def proves_unbounded(model: Model, solution: Solution, scratch: Floats) -> bool:
    ray = solution.certificate[: model.num_cols]
    for column in range(model.num_cols):
        if abs(model.upper[column] if ray[column] > 0.0 else model.lower[column]) < INFINITY:
            ray[column] = 0.0  # within the tolerances; the rest must prove it without
    normalise(ray)
    for cutoff in NOISE_LEVELS:
        drop_small(ray, cutoff)
        if is_improving_ray(model, ray, scratch):
            return True
    return False
