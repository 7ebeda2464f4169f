"""The units in which the matrix is equilibrated. Tolerances shrink with them."""

import math

from ..core.lp import Model
from ..jit import Arena, Floats, floats, kernel, rare_kernel

NUM_SWEEPS = 16  # so few that a unit depends on its neighbours, and not on a whole long chain


@kernel
def find_geometric_units(scratch: Arena, model: Model) -> Floats:
    """Return a unit u for each variable, such that |a_ij| u_j / u_i is near 1.

    The rows, and then the columns, take the unit that makes their geometric mean 1 (Curtis and
    Reid, 1972). The sweeps work on logarithms.
    """
    matrix, n, size = model.columns, model.num_cols, len(model.lower)
    unit, count, entry = (
        floats(scratch, size),
        floats(scratch, size),
        floats(scratch, matrix.start[n]),
    )
    for place in range(len(entry)):
        entry[place] = math.log(abs(matrix.value[place]))
        count[n + matrix.index[place]] += 1.0
    for _ in range(NUM_SWEEPS):
        unit[n:] = 0.0
        for column in range(n):
            for place in range(matrix.start[column], matrix.start[column + 1]):
                k = n + matrix.index[place]
                unit[k] += (entry[place] + unit[column]) / count[k]
        for column in range(n):
            start, end, total = matrix.start[column], matrix.start[column + 1], 0.0
            for place in range(start, end):
                total += unit[n + matrix.index[place]] - entry[place]
            unit[column] = total / max(end - start, 1)
    for k in range(size):
        unit[k] = math.exp(unit[k])
    return unit


@rare_kernel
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
