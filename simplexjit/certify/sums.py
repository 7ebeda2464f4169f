"""The sums behind every check, each with the size of its terms."""

from ..core.accuracy import EPSILON, ROUND_OFF
from ..core.lp import Model
from ..jit import Arena, Floats, Struct, floats, inline, kernel, new
from ..jit.arena import unset_floats
from ..linalg.compensated import add_product, two_sum

LARGEST_SHARE = 1e-11


class Sums(Struct):
    """By variable: c_j - a_j · y for column j, and a_i · x for row i."""

    total: Floats
    low: Floats  # what `total` leaves out; 0 after a plain sum
    size: Floats  # the sum of the terms' magnitudes
    exact: Floats  # zeros: the low parts of a vector that has none
    has_plain_rows: bool
    clear_share: float  # of a size: a wrong sign or a violation below it is round-off


@inline
def clear_share(num_entries: int) -> float:
    """The round-off of a solve grows with the model."""
    return min(ROUND_OFF + 0.5 * EPSILON * num_entries, LARGEST_SHARE)


@kernel
def new_sums(arena: Arena, num_variables: int, num_entries: int) -> Sums:
    sums = new(arena, Sums)
    sums.total, sums.size = unset_floats(arena, num_variables), unset_floats(arena, num_variables)
    sums.low, sums.exact = floats(arena, num_variables), floats(arena, num_variables)
    sums.clear_share = clear_share(num_entries)
    return sums


@kernel
def sum_rows(model: Model, x: Floats, sums: Sums) -> float:
    """Return the largest size."""
    matrix, n = model.columns, model.num_cols
    total, size = sums.total[n:], sums.size[n:]
    total[:], size[:], sums.low[n:], sums.has_plain_rows = 0.0, 0.0, 0.0, True
    for column in range(n):
        if x[column] != 0.0:
            for place in range(matrix.start[column], matrix.start[column + 1]):
                term = matrix.value[place] * x[column]
                total[matrix.index[place]] += term
                size[matrix.index[place]] += abs(term)
    largest = 0.0
    for magnitude in size:
        largest = max(largest, magnitude)
    return largest


@kernel
def sum_rows_accurately(model: Model, x: Floats, x_low: Floats, sums: Sums) -> None:
    matrix, n = model.columns, model.num_cols
    total, low, size = sums.total[n:], sums.low[n:], sums.size[n:]
    total[:], low[:], size[:], sums.has_plain_rows = 0.0, 0.0, 0.0, False
    for column in range(n):
        if x[column] != 0.0:
            for place in range(matrix.start[column], matrix.start[column + 1]):
                row, value = matrix.index[place], matrix.value[place]
                rest = low[row] + value * x_low[column]
                total[row], low[row] = add_product(total[row], rest, value, x[column])
                size[row] += abs(value * x[column])
    for row in range(model.num_rows):
        total[row], low[row] = two_sum(total[row], low[row])


@kernel
def sum_columns(model: Model, y: Floats, sums: Sums) -> float:
    """Return the largest size."""
    matrix, largest = model.columns, 0.0
    sums.low[: model.num_cols] = 0.0
    for column in range(model.num_cols):
        total, size = model.cost[column], abs(model.cost[column])
        for place in range(matrix.start[column], matrix.start[column + 1]):
            term = matrix.value[place] * y[matrix.index[place]]
            total, size = total - term, size + abs(term)
        sums.total[column], sums.size[column], largest = total, size, max(largest, size)
    return largest


@kernel
def sum_columns_accurately(
    model: Model, cost: Floats, y: Floats, y_low: Floats, sums: Sums
) -> None:
    matrix = model.columns
    for column in range(model.num_cols):
        total, low, size = cost[column], 0.0, abs(cost[column])
        for place in range(matrix.start[column], matrix.start[column + 1]):
            row, value = matrix.index[place], matrix.value[place]
            if y[row] != 0.0:
                total, low = add_product(total, low - value * y_low[row], -value, y[row])
                size += abs(value * y[row])
        sums.total[column], sums.low[column] = two_sum(total, low)
        sums.size[column] = size


@kernel
def objective_of(model: Model, x: Floats, x_low: Floats) -> float:
    high, low = model.offset, 0.0
    for column in range(model.num_cols):
        cost = model.cost[column]
        if cost != 0.0 and x[column] != 0.0:
            high, low = add_product(high, low + cost * x_low[column], cost, x[column])
    return high + low
