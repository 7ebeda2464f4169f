"""A matrix without its *dust*: entries such as cos(π/2), which are all that is left of a zero.

A float32 array has coarser dust: entries within its error of the largest of both their lines.
"""

from ..core.accuracy import DUST
from ..core.lp import Model
from ..jit import Arena, Floats, Struct, floats, kernel, new
from ..linalg.sparse import Matrix, new_matrix


class Dust(Struct):
    kept: Matrix
    dropped: Matrix
    count: int


@kernel
def select_entries(arena: Arena, model: Model, level: Floats, is_dust: bool) -> Matrix:
    source, n, end = model.columns, model.num_cols, 0
    matrix = new_matrix(arena, n, source.start[n])
    for column in range(n):
        for place in range(source.start[column], source.start[column + 1]):
            least = max(DUST, min(level[column], level[n + source.index[place]]))
            if (abs(source.value[place]) < least) == is_dust:
                matrix.index[end], matrix.value[end] = source.index[place], source.value[place]
                end += 1
        matrix.start[column + 1] = end
    return matrix


@kernel
def split_off_dust(arena: Arena, model: Model, dust: Dust) -> None:
    matrix, n, level = model.columns, model.num_cols, floats(arena, len(model.lower))
    for column in range(n):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            k, own = n + matrix.index[place], model.entry_error * min(abs(matrix.value[place]), 1.0)
            level[column], level[k] = max(level[column], own), max(level[k], own)
    dust.kept = select_entries(arena, model, level, False)
    dust.dropped = select_entries(arena, model, level, True)
    dust.count = dust.dropped.start[n]


@kernel
def find_dust(arena: Arena, model: Model) -> Dust:
    dust, level, count = new(arena, Dust), max(DUST, model.entry_error), 0
    for entry in model.columns.value[: model.columns.start[model.num_cols]]:
        count += abs(entry) < level
    if count > 0:
        split_off_dust(arena, model, dust)
    return dust
