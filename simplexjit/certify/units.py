"""The scaled model in which a tolerance is measured: the unit of each row and each reduced cost.

Geometric scaling gives each variable a unit. Each connected part of the model is then scaled down
as a whole if all its bounds, or all its costs, are tiny. No unit is above the user's own, 1.
"""

import math

from ..core.accuracy import looks_rounded
from ..core.lp import Model
from ..jit import Arena, Floats, Ints, Struct, floats, ints, kernel, new
from ..jit.arena import unset_floats, unset_ints
from ..linalg.parts import connected_parts

SWEEPS = 20
ORDINARY = 1e7  # a larger bound or cost may stand for infinity, and says nothing about units
SMALLEST_UNIT = 2.0**-27  # times the model's largest datum: a tolerance of it is a few last places


@kernel
def find_log_units(arena: Arena, model: Model) -> Floats:
    """Return the u that bring log|a_ij| + u_j - u_i near 0, by alternating means."""
    matrix, n, m = model.columns, model.num_cols, model.num_rows
    unit, total, count = floats(arena, n + m), floats(arena, m), ints(arena, m)
    logarithm = unset_floats(arena, matrix.start[n])
    for place in range(len(logarithm)):
        logarithm[place] = math.log(abs(matrix.value[place]))
        count[matrix.index[place]] += 1
    for _ in range(SWEEPS):
        total[:] = 0.0
        for column in range(n):
            start, end, own = matrix.start[column], matrix.start[column + 1], 0.0
            for place in range(start, end):
                own += unit[n + matrix.index[place]] - logarithm[place]
            unit[column] = own / max(end - start, 1)
            for place in range(start, end):
                total[matrix.index[place]] += logarithm[place] + unit[column]
        for row in range(m):
            unit[n + row] = total[row] / max(count[row], 1)
    return unit


class Geometry(Struct):
    """What the units take from the matrix, and so can be kept while bounds and costs change."""

    part: Ints
    unit: Floats


@kernel
def find_geometry(arena: Arena, scratch: Arena, model: Model) -> Geometry:
    geometry, size = new(arena, Geometry), model.num_cols + model.num_rows
    part, unit = geometry.part, geometry.unit = unset_ints(arena, size), unset_floats(arena, size)
    part[:] = connected_parts(scratch, model.columns, model.num_rows)[:size]
    logarithm, mean, members = (
        find_log_units(scratch, model),
        floats(scratch, size),
        ints(scratch, size),
    )
    for k in range(size):
        mean[part[k]] += logarithm[k]
        members[part[k]] += 1
    for k in range(size):
        unit[k] = math.exp(logarithm[k] - mean[part[k]] / members[part[k]])
    return geometry


@kernel
def find_units(arena: Arena, model: Model, geometry: Geometry, result: Floats) -> None:
    """Set, by variable, the unit of a column's reduced cost and of a row's activity."""
    n, size, part, unit = model.num_cols, len(result), geometry.part, geometry.unit
    bound_size, cost_size = floats(arena, size), floats(arena, size)
    largest_bound = largest_cost = 0.0
    for k in range(size):
        for bound in (abs(model.lower[k]), abs(model.upper[k])):
            if bound <= ORDINARY:
                bound_size[part[k]] = max(bound_size[part[k]], bound / unit[k])
                largest_bound = max(largest_bound, bound)
        if k < n and abs(model.cost[k]) <= ORDINARY:
            cost_size[part[k]] = max(cost_size[part[k]], abs(model.cost[k]) * unit[k])
            largest_cost = max(largest_cost, abs(model.cost[k]))
    for k in range(size):
        if k < n:
            own, largest = min(cost_size[part[k]], 1.0) / unit[k], largest_cost
        else:
            own, largest = min(bound_size[part[k]], 1.0) * unit[k], largest_bound
        result[k] = min(max(own, SMALLEST_UNIT * min(largest, 1.0)), 1.0)


@kernel
def has_exact_data(model: Model) -> bool:
    count = 0
    for data in (
        model.columns.value[: model.columns.start[model.num_cols]],
        model.cost,
        model.lower,
        model.upper,
    ):
        for datum in data:
            count += looks_rounded(datum)
    return count == 0
