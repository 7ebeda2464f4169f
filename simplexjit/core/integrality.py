"""Whether an LP's integer columns are all fixed, so that it is no integer program."""

import math

from ..jit import Struct, Words, inline, kernel
from ..linalg.sparse import NONE
from .lp import INFINITY, Model

WHOLE = 1e-5  # a MIP solver leaves an integer this near a whole number


class IntegerColumns(Struct):
    index: Words
    row_length: Words


@inline
def fixes_integer(lower: float, upper: float) -> bool:
    nearest = math.floor(lower + 0.5) if abs(lower) < 2.0**52 else lower
    return abs(lower) < INFINITY and max(abs(lower - nearest), abs(upper - nearest)) <= WHOLE


@kernel
def first_open_integer(model: Model, integers: IntegerColumns) -> int:
    """Return one that neither its bounds nor a row of its own fix at a whole number, or NONE."""
    matrix, lower, upper = model.columns, model.lower, model.upper
    for column in integers.index:
        is_fixed = fixes_integer(lower[column], upper[column])
        for place in range(matrix.start[column], matrix.start[column + 1]):
            k, entry = model.num_cols + matrix.index[place], matrix.value[place]
            if integers.row_length[matrix.index[place]] == 1:
                is_fixed |= fixes_integer(lower[k] / entry, upper[k] / entry)
        if not is_fixed:
            return column
    return NONE
