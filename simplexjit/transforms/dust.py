"""An LP without its *dust*: entries such as cos(π/2), which are all that is left of a zero.

A *suspect* is tiny, in itself or beside both its row and its column. It is dust if units do not
explain that: it must stay tiny when the other numbers, with the costs as one more row and the
bounds as one more column, are scaled towards 1 (Curtis and Reid, 1972).
"""

import math

from ..core.accuracy import ROUND_OFF
from ..core.digits import DOUBLE_DUST, DOUBLES, SINGLE_DUST, SINGLES, dust_level, origin_of
from ..core.lp import INFINITY, Model
from ..jit import Arena, Floats, Struct, floats, inline, kernel, new, rare_kernel
from ..linalg.sparse import Matrix, new_matrix
from .relaxed_bounds import LARGE

SWEEPS = 30
DOUBT = 0.05  # the weight, beside one number's, of the belief that a line's unit is 1


class Dust(Struct):
    kept: Matrix
    dropped: Matrix
    count: int


@kernel
def find_largest(model: Model, largest: Floats) -> None:
    """By variable: the largest magnitude in its line of the matrix."""
    matrix, n = model.columns, model.num_cols
    largest[:] = 0.0
    for column in range(n):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            size, k = abs(matrix.value[place]), n + matrix.index[place]
            largest[column], largest[k] = max(largest[column], size), max(largest[k], size)


@kernel
def find_suspects(scratch: Arena, model: Model, origin: int, level: Floats) -> int:
    """Give each suspect its dust level, and return how many there are."""
    matrix, n, count = model.columns, model.num_cols, 0
    largest = floats(scratch, len(model.lower))
    find_largest(model, largest)
    # A whole line is suspect only below this.
    alone = SINGLE_DUST if origin == SINGLES else DOUBLE_DUST if origin == DOUBLES else ROUND_OFF
    for column in range(n):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            value = matrix.value[place]
            own = dust_level(value, origin)
            beside = min(largest[column], largest[n + matrix.index[place]])
            if abs(value) < max(own * beside, min(own, alone)):
                level[place], count = own, count + 1
    return count


@inline
def is_evidence(number: float, origin: int) -> bool:
    """A large bound may stand for none, and a tiny bound or cost may be dust itself."""
    return (
        dust_level(number, SINGLES if origin == SINGLES else DOUBLES) < abs(number) < INFINITY
        and not abs(number) >= LARGE
    )


@inline
def vote(total: Floats, weight: Floats, unit: Floats, top: int, bottom: int, size: float) -> None:
    """A number of this logarithm says that unit[top] - unit[bottom] should equal it."""
    miss = size - (unit[top] - unit[bottom])
    total[top], total[bottom] = total[top] + miss, total[bottom] - miss
    weight[top], weight[bottom] = weight[top] + 1.0, weight[bottom] + 1.0


@kernel
def find_log_units(scratch: Arena, model: Model, origin: int, level: Floats) -> Floats:
    """Return those of the variables, by damped Jacobi sweeps on the least-squares problem."""
    matrix, n, size = model.columns, model.num_cols, len(model.lower)
    objective, constant = size, size + 1
    unit, total = floats(scratch, size + 2), floats(scratch, size + 2)
    weight, logarithm = floats(scratch, size + 2), floats(scratch, len(level))
    for place in range(len(level)):
        logarithm[place] = math.log(abs(matrix.value[place]))
    for _ in range(SWEEPS):
        total[:], weight[:] = 0.0, DOUBT
        for column in range(n):
            for place in range(matrix.start[column], matrix.start[column + 1]):
                if level[place] == 0.0:
                    vote(total, weight, unit, n + matrix.index[place], column, logarithm[place])
            if is_evidence(model.cost[column], origin):
                vote(total, weight, unit, objective, column, math.log(abs(model.cost[column])))
        for k in range(size):
            for bound in (model.lower[k], model.upper[k]):
                if is_evidence(bound, origin):
                    vote(total, weight, unit, k, constant, math.log(abs(bound)))
        for k in range(size + 2):
            unit[k] += 0.75 * (total[k] - DOUBT * unit[k]) / weight[k]
    return unit


@kernel
def select_entries(arena: Arena, model: Model, level: Floats, is_dust: bool, count: int) -> Matrix:
    source, matrix, end = model.columns, new_matrix(arena, model.num_cols, count), 0
    for column in range(model.num_cols):
        for place in range(source.start[column], source.start[column + 1]):
            if (level[place] > 0.0) == is_dust:
                matrix.index[end], matrix.value[end] = source.index[place], source.value[place]
                end += 1
        matrix.start[column + 1] = end
    return matrix


@rare_kernel
def find_dust(arena: Arena, scratch: Arena, model: Model) -> Dust:
    matrix, n, dust = model.columns, model.num_cols, new(arena, Dust)
    level, origin = floats(scratch, matrix.start[n]), origin_of(model)
    if find_suspects(scratch, model, origin, level) == 0:
        return dust
    unit = find_log_units(scratch, model, origin, level)
    for column in range(n):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            if level[place] > 0.0:
                factor = math.exp(unit[column] - unit[n + matrix.index[place]])
                level[place] *= abs(matrix.value[place]) * factor < level[place]
                dust.count += level[place] > 0.0
    dust.kept = select_entries(arena, model, level, False, len(level) - dust.count)
    dust.dropped = select_entries(arena, model, level, True, dust.count)
    return dust


@kernel
def may_have_dust(model: Model) -> bool:
    count = 0
    for value in model.columns.value[: model.columns.start[model.num_cols]]:
        count += abs(value) < SINGLE_DUST
    return count > 0
