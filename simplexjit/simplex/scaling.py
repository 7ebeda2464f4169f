"""Scale factors that bring the entries of A near 1: geometric passes, then equilibration.

All factors are powers of two, so scaling and unscaling are exact.
"""

import math

from ..core.lp import INFINITY, Model
from ..jit import Arena, Floats, floats, inline, kernel
from ..jit.arena import unset_floats
from ..jit.primitives import bits_float, float_bits
from ..linalg.sparse import Matrix

MAX_PASSES = 4
WELL_SCALED = 25.0  # a ratio of largest to smallest entry that geometric passes need not improve
ENOUGH_GAIN = 0.7
ROUND_OFF = 1e-13  # an entry this far below the largest of both its row and its column is noise
LARGEST_FACTOR = 2.0**50
MANTISSA = (1 << 52) - 1


@inline
def power_of_two(value: float) -> float:
    """Round to the nearest power of two on a logarithmic scale."""
    value = min(max(value, 1.0 / LARGEST_FACTOR), LARGEST_FACTOR)
    return bits_float(float_bits(value * math.sqrt(2.0)) & ~MANTISSA)


@kernel
def drop_round_off(matrix: Matrix, magnitude: Floats, row_largest: Floats) -> None:
    """Hide the magnitudes of entries such as 1e-17 among ones, which would wreck the factors."""
    row_largest[:] = 0.0
    for place in range(len(magnitude)):
        row = matrix.index[place]
        row_largest[row] = max(row_largest[row], magnitude[place])
    for column in range(len(matrix.start) - 1):
        start, end, largest = matrix.start[column], matrix.start[column + 1], 0.0
        for place in range(start, end):
            largest = max(largest, magnitude[place])
        for place in range(start, end):
            if magnitude[place] < ROUND_OFF * min(largest, row_largest[matrix.index[place]]):
                magnitude[place] = math.nan  # which `min` and `max` pass over


@kernel
def scale_columns(
    matrix: Matrix, magnitude: Floats, factor: Floats, least: Floats, most: Floats
) -> None:
    """Set each column's factor, and find the extreme entries of the column-scaled rows."""
    num_cols = len(matrix.start) - 1
    row_factor = factor[num_cols:]
    least[:], most[:] = INFINITY, 0.0
    for column in range(num_cols):
        start, end = matrix.start[column], matrix.start[column + 1]
        smallest, largest = INFINITY, 0.0
        for place in range(start, end):
            entry = magnitude[place] * row_factor[matrix.index[place]]
            smallest, largest = min(smallest, entry), max(largest, entry)
        if largest > 0.0:
            factor[column] = 1.0 / math.sqrt(smallest * largest)
        own = factor[column]
        for place in range(start, end):
            row, entry = matrix.index[place], magnitude[place] * own
            least[row], most[row] = min(least[row], entry), max(most[row], entry)


@kernel
def equilibrate_columns(matrix: Matrix, magnitude: Floats, factor: Floats) -> None:
    num_cols = len(matrix.start) - 1
    row_factor = factor[num_cols:]
    for column in range(num_cols):
        largest = 0.0
        for place in range(matrix.start[column], matrix.start[column + 1]):
            largest = max(largest, magnitude[place] * row_factor[matrix.index[place]])
        factor[column] = power_of_two(1.0 / largest) if largest > 0.0 else 1.0


@kernel
def find_factors(arena: Arena, model: Model, factor: Floats) -> None:
    """Fill `factor`, which is all ones, with the multipliers of the columns and then the rows."""
    matrix, num_cols, num_rows = model.columns, model.num_cols, model.num_rows
    magnitude = unset_floats(arena, matrix.start[num_cols])
    low, high = float_bits(INFINITY), 0  # ordered as the magnitudes are, and vector code
    for place in range(len(magnitude)):
        size = magnitude[place] = abs(matrix.value[place])
        low, high = min(low, float_bits(size)), max(high, float_bits(size))
    smallest, largest = bits_float(low), bits_float(high)
    if largest <= 2.0 and smallest >= 1.0 / 16.0:
        return
    least, most, row_factor = floats(arena, num_rows), floats(arena, num_rows), factor[num_cols:]
    if smallest < ROUND_OFF * largest:
        drop_round_off(matrix, magnitude, most)

    least[:], most[:] = INFINITY, 0.0
    for place in range(len(magnitude)):
        row, entry = matrix.index[place], magnitude[place]
        least[row], most[row] = min(least[row], entry), max(most[row], entry)
    spread = INFINITY
    for _ in range(MAX_PASSES):
        previous, spread = spread, 1.0
        for row in range(num_rows):
            if most[row] > 0.0:
                row_factor[row] = 1.0 / math.sqrt(least[row] * most[row])
                spread = max(spread, most[row] / least[row])
        scale_columns(matrix, magnitude, factor, least, most)
        if spread <= WELL_SCALED or spread > ENOUGH_GAIN * previous:
            break

    for row in range(num_rows):
        row_factor[row] = power_of_two(1.0 / most[row]) if most[row] > 0.0 else 1.0
    equilibrate_columns(matrix, magnitude, factor)
