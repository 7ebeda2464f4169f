"""An estimate of the basis's condition number in the 1-norm (Hager, 1984; Higham, 1988)."""

import math

from ..jit import Ints, inline, kernel
from .factor import Factor
from .solve import History, btran, ftran, load_position, load_row
from .sparse import NONE, Matrix, Vector

MAX_ROUNDS = 5


@inline
def one_norm(vector: Vector) -> float:
    total = 0.0
    for value in vector.value[: vector.count]:
        total += abs(value)
    return total


@kernel
def estimate_inverse_norm(factor: Factor, history: History, vector: Vector) -> float:
    """Maximise ‖B⁻¹ x‖ over ‖x‖ = 1 by moving to the unit vector that the gradient favours."""
    size = factor.size
    for row in range(size):
        load_row(factor, row, 1.0 / size)
    estimate = 0.0
    for round_ in range(MAX_ROUNDS):
        ftran(factor, history, False, vector)
        if one_norm(vector) <= estimate or round_ == MAX_ROUNDS - 1:
            break
        estimate = one_norm(vector)
        for entry in range(vector.count):
            load_position(factor, vector.index[entry], math.copysign(1.0, vector.value[entry]))
        btran(factor, history, False, vector)
        steepest, largest = NONE, 0.0
        for entry in range(vector.count):
            if abs(vector.value[entry]) > largest:
                steepest, largest = vector.index[entry], abs(vector.value[entry])
        if steepest == NONE:
            break
        load_row(factor, steepest, 1.0)

    # An alternating, growing vector catches the matrices that mislead the ascent.
    for row in range(size):
        load_row(factor, row, (1 - 2 * (row & 1)) * (1.0 + row / size))
    ftran(factor, history, False, vector)
    return max(one_norm(vector) / (1.5 * size), estimate)


@kernel
def estimate_condition(
    factor: Factor, matrix: Matrix, basic: Ints, history: History, scratch: Vector
) -> float:
    """Return ‖B‖ ‖B⁻¹‖, from below and seldom more than threefold too low."""
    if factor.size == 0:
        return 1.0
    norm = 0.0
    for column in basic:
        total = 0.0
        for value in matrix.value[matrix.start[column] : matrix.start[column + 1]]:
            total += abs(value)
        norm = max(norm, total)
    return norm * estimate_inverse_norm(factor, history, scratch)
