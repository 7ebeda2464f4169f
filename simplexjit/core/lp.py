"""An LP and its basic solution as kernels hold them.

With n columns and m rows there are n + m variables. Variable j < n is column j, and variable
n + i is the *auxiliary* variable of row i, which equals the row's activity. So the LP is

    minimise  cost @ x + offset   subject to   [A  -I] x = 0,   lower <= x <= upper.
"""

import functools
import math

from ..jit import Arena, Flags, Floats, Ints, Struct, kernel, new
from ..jit.arena import unset_floats
from ..jit.resizing import BY_VARIABLE, new_sized
from ..linalg.sparse import Matrix, new_matrix

INFINITY = math.inf


class Model(Struct):
    num_rows: int
    num_cols: int
    columns: Matrix  # A alone, sorted, with no zeros and no duplicates
    cost: Floats  # of the columns
    offset: float
    maximize: bool  # the user's objective is the negative of this one
    lower: Floats  # of all variables
    upper: Floats
    entry_error: float  # relative: what the dtype of the user's arrays says of A,
    bound_error: float  # of the bounds,
    cost_error: float  # and of the costs
    original_variable: Ints  # of each variable, if presolve made this LP
    original_cols: int

    @functools.cached_property
    def size(self) -> tuple[int, int, int]:
        """For Python: the numbers of rows, columns and entries."""
        return self.num_rows, self.num_cols, int(self.columns.start[self.num_cols])

    @property
    def pass_work(self) -> int:
        """The counted work of one pass over the LP, such as a step of PDHG."""
        rows, cols, entries = self.size
        return entries + rows + 2 * cols + 1


class Solution(Struct):
    status: Flags = BY_VARIABLE
    value: Floats = BY_VARIABLE
    reduced_cost: Floats = BY_VARIABLE  # that of an auxiliary variable is its row's dual
    certificate: Floats = BY_VARIABLE  # a ray among the columns, or a Farkas vector among the rows
    objective: float


@kernel
def new_solution(arena: Arena, num_variables: int) -> Solution:
    return new_sized(arena, Solution, 0, num_variables)


@kernel
def new_model(arena: Arena, num_rows: int, num_cols: int, num_entries: int) -> Model:
    """Its entries, costs and bounds are not yet set."""
    model, size = new(arena, Model), num_cols + num_rows
    model.num_rows, model.num_cols = num_rows, num_cols
    model.columns = new_matrix(arena, num_cols, num_entries)
    model.cost = unset_floats(arena, num_cols)
    model.lower, model.upper = unset_floats(arena, size), unset_floats(arena, size)
    return model


@kernel
def has_crossed_bounds(model: Model) -> bool:
    num_crossed = 0
    for k in range(model.num_cols + model.num_rows):
        lower, upper = model.lower[k], model.upper[k]
        num_crossed += (lower > upper) | (lower == INFINITY) | (upper == -INFINITY)
    return num_crossed > 0
