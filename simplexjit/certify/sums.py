"""The sums behind every check, each with the size of its terms."""

from ..core.lp import Model
from ..jit import Floats, Ints, Struct, kernel
from ..jit.primitives import address_of, bits_float
from ..jit.resizing import BY_VARIABLE
from ..linalg.compensated import add_product, two_sum
from ..linalg.selection import larger_bits, largest_of
from ..linalg.sparse import Matrix, nonzeros


class Sums(Struct):
    """By variable: c_j - a_j · y for column j, and a_i · x for row i."""

    total: Floats = BY_VARIABLE
    low: Floats = BY_VARIABLE  # what `total` leaves out; a plain sum sets only the rows', to 0
    size: Floats = BY_VARIABLE  # the sum of the terms' magnitudes
    exact: Floats = BY_VARIABLE  # zeros: the low parts of a vector that has none
    listed: Ints = BY_VARIABLE  # scratch space
    support: Ints = BY_VARIABLE  # the memory of the next two, which each sum of the columns sets
    priced_columns: Ints  # those with a term; every other reduced cost is exactly zero
    priced_rows: Ints  # those with a dual
    has_plain_rows: bool
    rows: Matrix  # for sparse duals; null until the model is solved a second time


@kernel
def sum_rows(model: Model, x: Floats, sums: Sums) -> float:
    """Return the largest size."""
    matrix, n = model.columns, model.num_cols
    total, size = sums.total[n:], sums.size[n:]
    total[:], size[:], sums.low[n:], sums.has_plain_rows = 0.0, 0.0, 0.0, True
    for column in nonzeros(x[:n], sums.listed):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            term = matrix.value[place] * x[column]
            total[matrix.index[place]] += term
            size[matrix.index[place]] += abs(term)
    return largest_of(size)


@kernel
def sum_rows_accurately(model: Model, x: Floats, x_low: Floats, sums: Sums) -> None:
    matrix, n = model.columns, model.num_cols
    total, low, size = sums.total[n:], sums.low[n:], sums.size[n:]
    total[:], low[:], size[:], sums.has_plain_rows = 0.0, 0.0, 0.0, False
    for column in nonzeros(x[:n], sums.listed):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            row, value = matrix.index[place], matrix.value[place]
            rest = low[row] + value * x_low[column]
            total[row], low[row] = add_product(total[row], rest, value, x[column])
            size[row] += abs(value * x[column])
    for row in range(model.num_rows):
        total[row], low[row] = two_sum(total[row], low[row])


@kernel
def list_support(model: Model, y: Floats, sums: Sums) -> float:
    """List the rows and columns that have a term in the columns' sums. Return the largest size."""
    n, largest = model.num_cols, 0
    sums.priced_columns = nonzeros(sums.size[:n], sums.support)
    sums.priced_rows = nonzeros(y[: model.num_rows], sums.support[n:])
    for column in sums.priced_columns:
        largest = larger_bits(largest, sums.size[column], True)
    return bits_float(largest)


@kernel
def sum_columns_by_rows(model: Model, y: Floats, sums: Sums) -> None:
    rows, total, size = sums.rows, sums.total[: model.num_cols], sums.size[: model.num_cols]
    for column in range(len(total)):
        total[column], size[column] = model.cost[column], abs(model.cost[column])
    for row in nonzeros(y[: model.num_rows], sums.listed):
        for place in range(rows.start[row], rows.start[row + 1]):
            total[rows.index[place]] -= rows.value[place] * y[row]
            size[rows.index[place]] += abs(rows.value[place] * y[row])


@kernel
def sum_columns(model: Model, y: Floats, sums: Sums) -> float:
    """Return the largest size."""
    matrix = model.columns
    if address_of(sums.rows) != 0:
        sum_columns_by_rows(model, y, sums)
        return list_support(model, y, sums)
    for column in range(model.num_cols):
        total, size = model.cost[column], abs(model.cost[column])
        for place in range(matrix.start[column], matrix.start[column + 1]):
            term = matrix.value[place] * y[matrix.index[place]]
            total, size = total - term, size + abs(term)
        sums.total[column], sums.size[column] = total, size
    return list_support(model, y, sums)


@kernel
def sum_columns_by_rows_accurately(cost: Floats, y: Floats, y_low: Floats, sums: Sums) -> None:
    rows, total, low, size = sums.rows, sums.total[: len(cost)], sums.low, sums.size
    for column in range(len(total)):
        total[column], low[column], size[column] = cost[column], 0.0, abs(cost[column])
    for row in nonzeros(y, sums.listed):
        for place in range(rows.start[row], rows.start[row + 1]):
            k, value = rows.index[place], rows.value[place]
            total[k], low[k] = add_product(total[k], low[k] - value * y_low[row], -value, y[row])
            size[k] += abs(value * y[row])
    for column in range(len(total)):
        total[column], low[column] = two_sum(total[column], low[column])


@kernel
def sum_columns_accurately(
    model: Model, cost: Floats, y: Floats, y_low: Floats, sums: Sums
) -> None:
    matrix = model.columns
    if address_of(sums.rows) != 0:
        sum_columns_by_rows_accurately(cost[: model.num_cols], y, y_low, sums)
        list_support(model, y, sums)
        return
    for column in range(model.num_cols):
        total, low, size = cost[column], 0.0, abs(cost[column])
        for place in range(matrix.start[column], matrix.start[column + 1]):
            row, value = matrix.index[place], matrix.value[place]
            if y[row] != 0.0:
                total, low = add_product(total, low - value * y_low[row], -value, y[row])
                size += abs(value * y[row])
        sums.total[column], sums.low[column] = two_sum(total, low)
        sums.size[column] = size
    list_support(model, y, sums)


@kernel
def objective_of(model: Model, x: Floats, x_low: Floats, sums: Sums) -> float:
    high, low, cost = model.offset, 0.0, model.cost[: model.num_cols]
    for column in nonzeros(cost, sums.listed):
        if x[column] != 0.0:
            low += cost[column] * x_low[column]
            high, low = add_product(high, low, cost[column], x[column])
    return high + low
