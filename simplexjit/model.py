"""An LP and its basic solution as kernels hold them.

With n columns and m rows there are n + m variables. Variable j < n is column j, and variable
n + i is the *auxiliary* variable of row i, which equals the row's activity. So the LP is

    minimise  cost @ x + offset   subject to   [A  -I] x = 0,   lower <= x <= upper.
"""

import math

from .jit import Arena, Flags, Floats, Struct, flags, floats, inline, kernel, new
from .linalg.sparse import Matrix

INFINITY = math.inf

# The status of a variable.
BASIC = 1
AT_LOWER = 2
AT_UPPER = 3
FREE = 4  # non-basic, without bounds, and at zero
FIXED = 5


class Model(Struct):
    num_rows: int
    num_cols: int
    columns: Matrix  # A alone, with no zeros and no duplicates
    cost: Floats  # of the columns
    offset: float
    maximize: bool  # the user's objective is the negative of this one
    lower: Floats  # of all variables
    upper: Floats


class Solution(Struct):
    status: Flags
    value: Floats
    reduced_cost: Floats  # that of an auxiliary variable is its row's dual
    certificate: Floats  # a ray in the columns' part, or a Farkas vector in the rows' part
    objective: float


@kernel
def new_solution(arena: Arena, num_variables: int) -> Solution:
    solution = new(arena, Solution)
    solution.status = flags(arena, num_variables)
    solution.value = floats(arena, num_variables)
    solution.reduced_cost = floats(arena, num_variables)
    solution.certificate = floats(arena, num_variables)
    return solution


@inline
def nonbasic_status(lower: float, upper: float, prefers_upper: bool) -> int:
    """Return the status that the bounds allow. Only a boxed variable has a choice."""
    if lower == upper:
        return FIXED
    if upper < INFINITY and (prefers_upper or lower == -INFINITY):
        return AT_UPPER
    return AT_LOWER if lower > -INFINITY else FREE


@inline
def nonbasic_value(status: int, lower: float, upper: float) -> float:
    if status == AT_UPPER:
        return upper
    return 0.0 if status == FREE else lower


@inline
def dual_violation(status: int, reduced_cost: float) -> float:
    """Return by how much a reduced cost has the wrong sign for its status; at most 0 if none."""
    if status == AT_LOWER:
        return -reduced_cost
    if status == AT_UPPER:
        return reduced_cost
    return 0.0 if status == FIXED else abs(reduced_cost)
