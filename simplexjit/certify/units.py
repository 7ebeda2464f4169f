"""The units in which the matrix is equilibrated. Tolerances shrink with them."""

import math

from ..core.lp import Model
from ..jit import Arena, Floats, floats, kernel
from ..jit.primitives import accumulate

NUM_SWEEPS = 16  # so few that a unit depends on its neighbours, and not on a whole long chain


@kernel
def find_geometric_units(scratch: Arena, model: Model) -> Floats:
    """Return a unit u for each variable, such that |a_ij| u_j / u_i is near 1.

    The rows, and then the columns, take the unit that makes their geometric mean 1 (Curtis and
    Reid, 1972). The sweeps work on logarithms.
    """
    matrix, n, size = model.columns, model.num_cols, len(model.lower)
    unit, count, logs = floats(scratch, size), floats(scratch, size), floats(scratch, size)
    for column in range(n):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            k, entry = n + matrix.index[place], math.log(abs(matrix.value[place]))
            logs[column], logs[k], count[k] = logs[column] + entry, logs[k] + entry, count[k] + 1.0
    of_row = unit[n:]
    for _ in range(NUM_SWEEPS):
        of_row[:] = logs[n:]
        for column in range(n):
            own = unit[column]
            for row in matrix.index[matrix.start[column] : matrix.start[column + 1]]:
                of_row[row] += own
        for k in range(n, size):
            unit[k] /= max(count[k], 1.0)
        for column in range(n):
            rows, total = matrix.index[matrix.start[column] : matrix.start[column + 1]], 0.0
            for row in rows:
                total = accumulate(total, of_row[row], 1.0)
            unit[column] = (total - logs[column]) / max(len(rows), 1)
    for k in range(size):
        unit[k] = math.exp(unit[k])
    return unit


@kernel
def find_units(scratch: Arena, model: Model, of_value: Floats, of_cost: Floats) -> None:
    """Fill in the unit of each variable's value, and that of each column's reduced cost.

    A sum takes the unit of its largest term, so that one tiny entry cannot shrink it.
    """
    matrix, n, unit = model.columns, model.num_cols, find_geometric_units(scratch, model)
    for column in range(n):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            k, entry = n + matrix.index[place], abs(matrix.value[place])
            of_value[k] = max(of_value[k], entry * unit[column])
            of_cost[column] = max(of_cost[column], entry / unit[k])
        of_cost[column] = of_cost[column] or 1.0
    for k in range(len(unit)):
        of_value[k] = of_value[k] or unit[k]
