"""Iterative refinement with residuals in twice the precision (Wilkinson, 1963).

The state lends its factors. All else is in the units of the user's model.
"""

import math

from ..core.accuracy import ENTRY_ERROR, NOISY, REFINED
from ..core.lp import INFINITY, Model
from ..core.state import State
from ..core.statuses import BASIC
from ..jit import Floats, inline, kernel
from ..jit.primitives import bits_float, float_bits
from ..linalg.compensated import two_sum
from ..linalg.selection import largest_magnitude
from ..linalg.solve import btran, ftran, load_position, load_row
from .certificates import INVALID, PROOF, judge_proof
from .certifier import Certifier, doubt_of
from .sums import Sums, sum_columns_accurately, sum_rows_accurately

FEWEST_STEPS, MOST_STEPS = 3, 12
MAGNIFIED = 2.0**60  # residuals are scaled up to this, clear of what a solve drops as tiny


@inline
def corrected(high: float, low: float, change: float) -> tuple[float, float]:
    """Add. A number that the change all but cancels was noise, and becomes zero."""
    total, rest = two_sum(high, low + change)
    return (0.0, 0.0) if abs(total) <= ENTRY_ERROR * abs(change) else (total, rest)


@kernel
def solve_for_residuals(state: State, is_transposed: bool) -> float:
    """Solve for the right-hand side in `by_row`, however small, into `vector`. Return its size."""
    residual, largest = state.by_row, largest_magnitude(state.by_row)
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
    return largest


@inline
def has_converged(step: int, residual: float, before: float) -> bool:
    return residual == MAGNIFIED or (step + 1 >= FEWEST_STEPS and residual > 0.25 * before)


@kernel
def refine_values(state: State, model: Model, value: Floats, low: Floats, sums: Sums) -> None:
    """x_B -= B⁻¹ (A x - r), where r is the value of each non-basic row."""
    n, change = state.num_cols, state.vector
    low[:], before = 0.0, INFINITY
    for step in range(MOST_STEPS):
        sum_rows_accurately(model, value, low, sums)
        for k in range(n, state.num_variables):
            if state.status[k] != BASIC:
                state.by_row[k - n] = (sums.total[k] - value[k] + sums.low[k]) / state.scale[k]
        residual = solve_for_residuals(state, False)
        for entry in range(change.count):
            k = state.basic[change.index[entry]]
            value[k], low[k] = corrected(value[k], low[k], -change.value[entry] * state.scale[k])
        if has_converged(step, residual, before):
            break
        before = residual


@kernel
def refine_duals(
    state: State, model: Model, y: Floats, low: Floats, sums: Sums, is_farkas: bool
) -> None:
    """y += B⁻ᵀ (c_B - Bᵀ y). For a Farkas vector c_B is 0 or ±1 in the scaled model."""
    n, change, cost = state.num_cols, state.vector, sums.exact if is_farkas else model.cost
    low[:], before = 0.0, INFINITY
    for step in range(MOST_STEPS):
        sum_columns_accurately(model, cost, y, low, sums)
        for position in range(state.num_rows):
            k = state.basic[position]
            high, rest = (sums.total[k], sums.low[k]) if k < n else (y[k - n], low[k - n])
            high, rest = high * state.scale[k], rest * state.scale[k]
            is_unit = is_farkas and abs(high) > 0.5
            state.by_row[position] = high - (math.copysign(1.0, high) if is_unit else 0.0) + rest
        residual = solve_for_residuals(state, True)
        for entry in range(change.count):
            row = change.index[entry]
            amount = change.value[entry] / state.scale[n + row]
            y[row], low[row] = corrected(y[row], low[row], amount)
        if has_converged(step, residual, before):
            break
        before = residual


@inline
def scaled_size(state: State, entries: Floats, k: int) -> float:
    return abs(entries[k] * state.scale[k] if k >= state.num_cols else entries[k] / state.scale[k])


@kernel
def normalise(entries: Floats, low: Floats, is_exact: bool) -> None:
    """Make the largest entry 1. With `is_exact`, divide by a power of two, which loses no digit."""
    largest = largest_magnitude(entries)
    if 0.0 < largest < INFINITY:
        divisor = bits_float(float_bits(largest) >> 52 << 52) if is_exact else largest
        for k in range(len(entries)):
            entries[k], low[k] = entries[k] / divisor, low[k] / divisor


@kernel
def settle_certificate(certifier: Certifier, is_farkas: bool) -> int:
    """Refine the certificate, and return what it is worth.

    Round-off in an entry that should be zero makes it invalid. So an invalid one is tried again
    without its smallest entries, more of them each time.
    """
    state, model = certifier.job.state, certifier.job.model
    entries = certifier.job.solution.certificate
    doubt, n = doubt_of(certifier), model.num_cols
    first, end, low = (n, len(entries), doubt.dual_low) if is_farkas else (0, n, doubt.value_low)
    if is_farkas:
        refine_duals(state, model, entries[n:], low, certifier.sums, True)
    else:
        refine_values(state, model, entries, low, certifier.sums)
    normalise(entries[first:end], low, True)
    largest = 0.0
    for k in range(first, end):
        blocks = model.lower[k] if (entries[k] > 0.0) == is_farkas else model.upper[k]
        if (abs(blocks) == INFINITY) == is_farkas:
            entries[k] = low[k - first] = 0.0  # its sign is wrong, within the tolerance
        largest = max(largest, scaled_size(state, entries, k))
    value, level, has_changed = INVALID, REFINED, True
    while value == INVALID and level < NOISY * NOISY:
        if has_changed:
            value = judge_proof(certifier, low, is_farkas)
        level, has_changed = 1e3 * level, False
        for k in range(first, end if value == INVALID else first):
            if 0.0 < scaled_size(state, entries, k) < level * largest:
                entries[k], low[k - first], has_changed = 0.0, 0.0, True
    if value == PROOF:
        normalise(entries[first:end], low, False)
    return value
