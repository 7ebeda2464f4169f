"""The primal simplex on a full tableau, for dense LPs that take less time to solve than to set up.

It has no scaling and no safeguards. So it claims nothing but an optimum, and leaves every other
case to the loops.
"""

import math

from ..core.lp import INFINITY, Model, Solution
from ..core.statuses import BASIC, dual_violation, nonbasic_status, nonbasic_value
from ..jit import Arena, Flags, Floats, Ints, Struct, inline, kernel, new
from ..jit.arena import unset_floats, unset_ints
from ..jit.primitives import choose
from ..linalg.sparse import NONE, TINY
from ..linalg.triangular import add_multiple

MAX_ENTRIES = 1 << 14  # a larger tableau leaves the processor's cache
TOLERANCE = 1e-11
SMALLEST_PIVOT = 1e-9
PIVOTS_PER_VARIABLE = 4  # more than this many suggest a cycle


class FullTableau(Struct):
    """Line i gives basic[i] in terms of the non-basic variables.

    Two more lines hold the reduced costs: of the objective, and of the sum of the violations.
    """

    model: Model
    entries: Floats
    basic: Ints
    nonbasic: Ints
    status: Flags  # these two are the solution's
    value: Floats
    is_feasible: bool

    @inline
    def line(self, i: int) -> Floats:
        return self.entries[i * len(self.nonbasic) : (i + 1) * len(self.nonbasic)]


@inline
def put_at_bound(tableau: FullTableau, k: int, prefers_upper: bool) -> None:
    lower, upper = tableau.model.lower[k], tableau.model.upper[k]
    tableau.status[k] = nonbasic_status(lower, upper, prefers_upper)
    tableau.value[k] = nonbasic_value(tableau.status[k], lower, upper)


@inline
def violated_side(tableau: FullTableau, k: int) -> int:
    value, model = tableau.value[k], tableau.model
    return (value > model.upper[k] + TOLERANCE) - (value < model.lower[k] - TOLERANCE)


@inline
def new_tableau(arena: Arena, model: Model, solution: Solution, by_rows: Floats) -> FullTableau:
    tableau, m, n = new(arena, FullTableau), model.num_rows, model.num_cols
    tableau.model, tableau.entries = model, unset_floats(arena, (m + 2) * n)
    tableau.basic, tableau.nonbasic = unset_ints(arena, m), unset_ints(arena, n)
    tableau.status, tableau.value = solution.status, solution.value
    tableau.entries[: m * n], tableau.entries[m * n : (m + 1) * n] = by_rows, model.cost
    for i in range(m):
        tableau.basic[i], tableau.status[n + i], tableau.value[n + i] = n + i, BASIC, 0.0
    for j in range(n):
        tableau.nonbasic[j] = j
        put_at_bound(tableau, j, abs(model.upper[j]) < abs(model.lower[j]))
        for i in range(m if tableau.value[j] != 0.0 else 0):
            tableau.value[n + i] += by_rows[i * n + j] * tableau.value[j]
    return tableau


@inline
def phase_costs(tableau: FullTableau) -> Floats:
    """Return the reduced costs of the sum of the violations, or with none, of the objective."""
    m = len(tableau.basic)
    if not tableau.is_feasible:
        tableau.line(m + 1)[:], tableau.is_feasible = 0.0, True
        for i in range(m):
            side = violated_side(tableau, tableau.basic[i])
            if side != 0:
                add_multiple(tableau.line(m + 1), 1.0 * side, tableau.line(i))
                tableau.is_feasible = False
    return tableau.line(m if tableau.is_feasible else m + 1)


@inline
def exchange(tableau: FullTableau, row: int, column: int) -> None:
    """Solve line `row` for the entering variable, and substitute that in the other lines."""
    own, basic, nonbasic = tableau.line(row), tableau.basic, tableau.nonbasic
    inverse_pivot, own[column] = 1.0 / own[column], -1.0
    for j in range(len(own)):
        own[j] *= -inverse_pivot
    for i in range(len(basic) + 1):
        other = tableau.line(i)
        multiplier = other[column]
        if i != row and multiplier != 0.0:
            add_multiple(other, multiplier, own)
            other[column] = multiplier * inverse_pivot
    basic[row], nonbasic[column] = nonbasic[column], basic[row]
    tableau.status[basic[row]] = BASIC


@kernel
def take_step(tableau: FullTableau, column: int, reduced_cost: float) -> bool:
    """Move a non-basic variable until some variable reaches a bound. Tell whether one does."""
    model, value, entering = tableau.model, tableau.value, tableau.nonbasic[column]
    direction = -math.copysign(1.0, reduced_cost)
    step, row, at_upper = model.upper[entering] - model.lower[entering], NONE, direction > 0.0
    for i in range(len(tableau.basic)):
        k, velocity = tableau.basic[i], direction * tableau.line(i)[column]
        side = 0 if tableau.is_feasible else violated_side(tableau, k)
        meets_upper = (side > 0) | ((side == 0) & (velocity > 0.0))
        reach = (choose(meets_upper, model.upper[k], model.lower[k]) - value[k]) / velocity
        if (reach < step) & (abs(velocity) > SMALLEST_PIVOT) & (side * velocity <= 0.0):
            step, row, at_upper = reach, i, meets_upper
    if not step < INFINITY:
        return False
    value[entering] += direction * step
    for i in range(len(tableau.basic)):
        value[tableau.basic[i]] += direction * step * tableau.line(i)[column]
    put_at_bound(tableau, entering if row == NONE else tableau.basic[row], at_upper)
    if row != NONE:
        exchange(tableau, row, column)
    return True


@inline
def store_solution(tableau: FullTableau, solution: Solution) -> None:
    """Round-off becomes zero."""
    solution.reduced_cost[:], duals = 0.0, tableau.line(len(tableau.basic))
    for j in range(len(duals)):
        solution.reduced_cost[tableau.nonbasic[j]] = duals[j] * (abs(duals[j]) > TINY)
    for k in tableau.basic:
        solution.value[k] *= abs(solution.value[k]) > TINY


@kernel
def solve_on_tableau(
    arena: Arena, model: Model, solution: Solution, by_rows: Floats, most_pivots: int
) -> int:
    """Pivot by Dantzig's rule. Return how many pivots led to an optimum, or NONE."""
    tableau = new_tableau(arena, model, solution, by_rows)
    for iterations in range(min(PIVOTS_PER_VARIABLE * len(model.lower), most_pivots) + 1):
        reduced_cost, column, largest = phase_costs(tableau), NONE, TOLERANCE
        for j in range(len(reduced_cost)):
            violation = dual_violation(tableau.status[tableau.nonbasic[j]], reduced_cost[j])
            if violation > largest:
                column, largest = j, violation
        if column == NONE and tableau.is_feasible:
            store_solution(tableau, solution)
            return iterations
        if column == NONE or not take_step(tableau, column, reduced_cost[column]):
            break
    return NONE
