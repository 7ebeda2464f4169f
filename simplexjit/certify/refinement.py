"""Iterative refinement with residuals in twice the precision (Wilkinson, 1963).

The state lends its factors. All else is in the units of the user's model.
"""

import math

from ..core.accuracy import CERTIFICATE_NOISE
from ..core.lp import INFINITY, Model
from ..core.state import State
from ..core.statuses import BASIC
from ..jit import Floats, inline, kernel
from ..linalg.compensated import two_sum
from ..linalg.solve import btran, ftran, load_position, load_row
from .certificates import INVALID, PROOF, cancels_truly, judge_farkas, judge_ray
from .certifier import Certifier, doubt_of
from .sums import Sums, sum_columns_accurately, sum_rows_accurately

STEPS = 3
CANCELLED_NOISE = 1e-9
MAGNIFIED = 2.0**60  # residuals are scaled up to this, clear of what a solve drops as tiny
# What is left of an entry that should be zero spoils a certificate. So it is also tried without the
# entries below each of these shares of its largest, in the scaled model.
NOISE_LEVELS = (0.0, 1e-24, 1e-16, 1e-14, 1e-12, 1e-9)


@inline
def corrected(high: float, low: float, change: float) -> tuple[float, float]:
    """Add. A number that the change all but cancels was noise, and becomes zero."""
    total, rest = two_sum(high, low + change)
    return (0.0, 0.0) if abs(total) <= CANCELLED_NOISE * abs(change) else (total, rest)


@kernel
def solve_for_residuals(state: State, is_transposed: bool) -> None:
    """Solve for the right-hand side in `by_row`, however small, into `vector`."""
    residual, largest = state.by_row, 0.0
    for value in residual:
        largest = max(largest, abs(value))
    largest = largest if 1e-280 < largest < INFINITY else MAGNIFIED
    for index in range(state.num_rows):
        value, residual[index] = residual[index] / largest * MAGNIFIED, 0.0
        if 0.0 < abs(value) < INFINITY and is_transposed:
            load_position(state.factor, index, value)
        elif 0.0 < abs(value) < INFINITY:
            load_row(state.factor, index, value)
    if is_transposed:
        btran(state.factor, state.dense_history, False, state.vector)
    else:
        ftran(state.factor, state.dense_history, False, state.vector)
    for entry in range(state.vector.count):
        state.vector.value[entry] *= largest / MAGNIFIED


@kernel
def refine_values(state: State, model: Model, value: Floats, low: Floats, sums: Sums) -> None:
    """x_B -= B⁻¹ (A x - r), where r is the value of each non-basic row."""
    n, change = state.num_cols, state.vector
    low[:] = 0.0
    for _ in range(STEPS):
        sum_rows_accurately(model, value, low, sums)
        for k in range(n, state.num_variables):
            if state.status[k] != BASIC:
                state.by_row[k - n] = (sums.total[k] - value[k] + sums.low[k]) / state.scale[k]
        solve_for_residuals(state, False)
        for entry in range(change.count):
            k = state.basic[change.index[entry]]
            value[k], low[k] = corrected(value[k], low[k], -change.value[entry] * state.scale[k])


@kernel
def refine_duals(
    state: State, model: Model, y: Floats, low: Floats, sums: Sums, is_farkas: bool
) -> None:
    """y += B⁻ᵀ (c_B - Bᵀ y). For a Farkas vector c_B is 0 or ±1 in the scaled model."""
    n, change, cost = state.num_cols, state.vector, sums.exact if is_farkas else model.cost
    low[:] = 0.0
    for _ in range(STEPS):
        sum_columns_accurately(model, cost, y, low, sums)
        for position in range(state.num_rows):
            k = state.basic[position]
            high, rest = (sums.total[k], sums.low[k]) if k < n else (y[k - n], low[k - n])
            high, rest = high * state.scale[k], rest * state.scale[k]
            is_unit = is_farkas and abs(high) > 0.5
            state.by_row[position] = high - (math.copysign(1.0, high) if is_unit else 0.0) + rest
        solve_for_residuals(state, True)
        for entry in range(change.count):
            row = change.index[entry]
            y[row], low[row] = corrected(
                y[row], low[row], change.value[entry] / state.scale[n + row]
            )


@kernel
def settle_certificate(certifier: Certifier, is_farkas: bool) -> int:
    """Refine the certificate, take its round-off out, and return what it is worth."""
    state, model, solution, n = (
        certifier.job.state,
        certifier.job.model,
        certifier.job.solution,
        certifier.relaxation.original.num_cols,
    )
    entries, first, end = solution.certificate, n if is_farkas else 0, len(solution.status)
    low = doubt_of(certifier).dual_low if is_farkas else doubt_of(certifier).value_low
    if is_farkas:
        refine_duals(state, model, entries[n:], low, certifier.sums, True)
    else:
        refine_values(state, model, entries, low, certifier.sums)
        end = n
    largest = largest_scaled = 0.0
    for k in range(first, end):
        blocks = model.lower[k] if (entries[k] > 0.0) == is_farkas else model.upper[k]
        if (abs(blocks) == INFINITY) == is_farkas:
            entries[k] = 0.0  # within the tolerances; the rest must prove it without
        scaled = entries[k] * state.scale[k] if is_farkas else entries[k] / state.scale[k]
        largest, largest_scaled = max(largest, abs(entries[k])), max(largest_scaled, abs(scaled))
    best = INVALID
    for level in NOISE_LEVELS:
        for k in range(first, end):
            scaled = entries[k] * state.scale[k] if is_farkas else entries[k] / state.scale[k]
            entries[k] = 0.0 if abs(scaled) < level * largest_scaled else entries[k]
            low[k - first] *= entries[k] != 0.0
        value = (
            judge_farkas(model, solution, certifier.sums)
            if is_farkas
            else judge_ray(model, solution, certifier.sums)
        )
        if value > best and cancels_truly(model, solution, low, certifier.sums, is_farkas):
            best = value
        if best == PROOF:
            break
    for k in range(first, end):
        entries[k] /= largest if largest > 0.0 else 1.0
    for k in range(end, len(entries)):  # a ray's part in the rows: the sign of what is not noise
        is_real = abs(certifier.sums.total[k]) > CERTIFICATE_NOISE * certifier.sums.size[k]
        entries[k] = certifier.sums.total[k] if is_real else 0.0
    return best
