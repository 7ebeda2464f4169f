"""A short cut for tiny dense LPs, which take less time to solve than the engine takes to set up.

This is the primal simplex on a full tableau, without scaling or safeguards. So it decides nothing:
its optimum counts only if the verifier finds it clear, and every other case is left to the engine.
"""

from ..certify.integers import CANCELLING_BITS, cancelling_bits, has_long_integers
from ..certify.optimality import (
    amplification,
    duals_are_clear,
    has_no_gap,
    is_basic_solution,
    rows_are_clear,
)
from ..certify.sums import Sums, list_support, new_sums
from ..certify.tidying import tidy_duals, tidy_point
from ..core.accuracy import NOISY, ROUND_OFF, SINGLE_ERROR
from ..core.lp import INFINITY, Model, Solution, new_solution
from ..core.settings import Settings
from ..core.statuses import BASIC, dual_violation, nonbasic_status, nonbasic_value
from ..jit import Arena, Flags, Floats, Ints, Struct, floats, inline, ints, kernel, new
from ..linalg.sparse import NONE, TINY

MAX_ENTRIES = 1 << 14  # a larger tableau leaves the processor's cache
TOLERANCE = 1e-11
SMALLEST_PIVOT = 1e-9
PIVOTS_PER_VARIABLE = 4  # more than this many suggest a cycle


class Tiny(Struct):
    """Line i gives basic[i] in terms of the non-basic variables, and the last line the cost."""

    model: Model  # without its matrix
    tableau: Floats
    basic: Ints
    nonbasic: Ints
    status: Flags  # these two are the solution's
    value: Floats
    phase_one_cost: Floats
    solution: Solution
    sums: Sums
    iterations: int

    @inline
    def line(self, i: int) -> Floats:
        return self.tableau[i * self.model.num_cols : (i + 1) * self.model.num_cols]


@inline
def is_tiny(settings: Settings, num_rows: int, num_cols: int) -> bool:
    return settings.tries_tableau and num_rows * num_cols <= MAX_ENTRIES


@kernel
def new_tiny(arena: Arena, model: Model) -> Tiny:
    tiny, m, n = new(arena, Tiny), model.num_rows, model.num_cols
    tiny.model, tiny.tableau = model, floats(arena, (m + 1) * n)
    tiny.basic, tiny.nonbasic = ints(arena, m), ints(arena, n)
    tiny.solution, tiny.phase_one_cost = new_solution(arena, m + n), floats(arena, n)
    tiny.status, tiny.value = tiny.solution.status, tiny.solution.value
    tiny.sums = new_sums(arena, m + n)
    tiny.sums.has_plain_rows = True
    return tiny


@inline
def add_multiple(target: Floats, multiplier: float, source: Floats) -> None:
    for j in range(len(target)):
        target[j] += multiplier * source[j]


@inline
def put_at_bound(tiny: Tiny, k: int, prefers_upper: bool) -> None:
    lower, upper = tiny.model.lower[k], tiny.model.upper[k]
    tiny.status[k] = nonbasic_status(lower, upper, prefers_upper)
    tiny.value[k] = nonbasic_value(tiny.status[k], lower, upper)


@inline
def violated_side(tiny: Tiny, k: int) -> int:
    value, model = tiny.value[k], tiny.model
    return (value > model.upper[k] + TOLERANCE) - (value < model.lower[k] - TOLERANCE)


@kernel
def load_tableau(tiny: Tiny, by_rows: Floats) -> None:
    model, m, n = tiny.model, tiny.model.num_rows, tiny.model.num_cols
    tiny.tableau[: m * n], tiny.tableau[m * n :] = by_rows, model.cost
    for i in range(m):
        tiny.basic[i], tiny.status[n + i], tiny.value[n + i] = n + i, BASIC, 0.0
    for j in range(n):
        tiny.nonbasic[j] = j
        put_at_bound(tiny, j, abs(model.upper[j]) < abs(model.lower[j]))
        if tiny.value[j] != 0.0:
            for i in range(m):
                tiny.value[n + i] += by_rows[i * n + j] * tiny.value[j]


@inline
def phase_costs(tiny: Tiny) -> Floats:
    """Return the reduced costs of the sum of the violations, or with none, of the objective."""
    is_feasible = True
    for i in range(len(tiny.basic)):
        side = violated_side(tiny, tiny.basic[i])
        if side != 0:
            if is_feasible:
                tiny.phase_one_cost[:] = 0.0
            add_multiple(tiny.phase_one_cost, 1.0 * side, tiny.line(i))
            is_feasible = False
    return tiny.line(len(tiny.basic)) if is_feasible else tiny.phase_one_cost


@inline
def exchange(tiny: Tiny, row: int, column: int) -> None:
    """Solve line `row` for the entering variable, and substitute that in the other lines."""
    own = tiny.line(row)
    inverse_pivot, own[column] = 1.0 / own[column], -1.0
    for j in range(len(own)):
        own[j] *= -inverse_pivot
    for i in range(len(tiny.basic) + 1):
        other = tiny.line(i)
        multiplier = other[column]
        if i != row and multiplier != 0.0:
            add_multiple(other, multiplier, own)
            other[column] = multiplier * inverse_pivot
    tiny.basic[row], tiny.nonbasic[column] = tiny.nonbasic[column], tiny.basic[row]
    tiny.status[tiny.basic[row]] = BASIC


@kernel
def take_step(tiny: Tiny, column: int, direction: float) -> bool:
    """Move a non-basic variable until some variable reaches a bound. Tell whether one does."""
    model, n, entering = tiny.model, tiny.model.num_cols, tiny.nonbasic[column]
    step, row, at_upper = model.upper[entering] - model.lower[entering], NONE, direction > 0.0
    for i in range(len(tiny.basic)):
        k, velocity = tiny.basic[i], direction * tiny.tableau[i * n + column]
        side = violated_side(tiny, k)
        if abs(velocity) > SMALLEST_PIVOT and side * velocity <= 0.0:
            meets_upper = side > 0 or (side == 0 and velocity > 0.0)
            reach = ((model.upper[k] if meets_upper else model.lower[k]) - tiny.value[k]) / velocity
            if reach < step:
                step, row, at_upper = reach, i, meets_upper
    if not step < INFINITY:
        return False
    tiny.value[entering] += direction * step
    for i in range(len(tiny.basic)):
        tiny.value[tiny.basic[i]] += direction * step * tiny.tableau[i * n + column]
    put_at_bound(tiny, entering if row == NONE else tiny.basic[row], at_upper)
    if row != NONE:
        exchange(tiny, row, column)
    return True


@kernel
def find_optimum(tiny: Tiny, by_rows: Floats) -> bool:
    """Pivot by Dantzig's rule, and tell whether that ends for lack of a candidate."""
    load_tableau(tiny, by_rows)
    for iterations in range(PIVOTS_PER_VARIABLE * len(tiny.value)):
        tiny.iterations = iterations
        reduced_cost, column, largest = phase_costs(tiny), NONE, TOLERANCE
        for j in range(len(reduced_cost)):
            violation = dual_violation(tiny.status[tiny.nonbasic[j]], reduced_cost[j])
            if violation > largest:
                column, largest = j, violation
        if column == NONE:
            return True
        if not take_step(tiny, column, 1.0 if reduced_cost[column] < 0.0 else -1.0):
            break
    return False


@kernel
def read_tableau(tiny: Tiny) -> None:
    """Round-off becomes zero."""
    model, solution, n = tiny.model, tiny.solution, tiny.model.num_cols
    solution.reduced_cost[n:] = 0.0
    for j in range(n):
        dual = tiny.tableau[model.num_rows * n + j]
        solution.reduced_cost[tiny.nonbasic[j]] = dual if abs(dual) > TINY else 0.0
        solution.value[j] = solution.value[j] if abs(solution.value[j]) > TINY else 0.0
    tidy_point(model, solution)
    tidy_duals(model, solution)


@kernel
def sum_dense(tiny: Tiny, by_rows: Floats) -> float:
    """Take the verifier's sums, and the objective. Return the largest size in a column."""
    model, solution, sums, n = tiny.model, tiny.solution, tiny.sums, tiny.model.num_cols
    solution.objective = 0.0
    for j in range(n):
        sums.total[j], sums.size[j] = model.cost[j], abs(model.cost[j])
        solution.objective += model.cost[j] * solution.value[j]
    for i in range(model.num_rows):
        row = by_rows[i * n : (i + 1) * n]
        dual, total = solution.reduced_cost[n + i], 0.0
        size = 0.0
        for j in range(n):
            total, size = total + row[j] * solution.value[j], size + abs(row[j] * solution.value[j])
        sums.total[n + i], sums.size[n + i] = total, size
        if dual != 0.0:
            for j in range(n):
                sums.total[j] -= dual * row[j]
                sums.size[j] += abs(dual * row[j])
    return list_support(model, solution.reduced_cost[n:], sums)


@inline
def may_cancel(by_rows: Floats, n: int) -> bool:
    bits = 0
    for column in range(n * has_long_integers(by_rows)):
        bits += cancelling_bits(by_rows[column:], n)
    return bits >= CANCELLING_BITS


@kernel
def has_clear_optimum(tiny: Tiny, settings: Settings, by_rows: Floats) -> bool:
    model, solution, sums = tiny.model, tiny.solution, tiny.sums
    if may_cancel(by_rows, model.num_cols) or not find_optimum(tiny, by_rows):
        return False
    if tiny.iterations > settings.iteration_limit or settings.time_limit == 0:
        return False
    read_tableau(tiny)
    error = max(settings.data_error, SINGLE_ERROR)
    return (
        ROUND_OFF * sum_dense(tiny, by_rows) <= settings.dual_tol
        and is_basic_solution(model, solution)
        and rows_are_clear(model, solution, sums, settings.primal_tol)
        and duals_are_clear(model, solution, sums, settings.dual_tol)
        and has_no_gap(model, solution, sums, settings.dual_tol)
        and amplification(model, solution, sums, sums.size) * error < NOISY
    )
