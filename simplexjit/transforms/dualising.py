"""The dual of an LP, as an LP of its own, and the map between their bases.

Let each variable *rest* at its smaller bound x̄, and let d = c - [A -I]ᵀ y. The dual is

    maximise  d · x̄ - Σ (u_k - l_k) w_k

where each d_k has the sign that its resting place allows, or, if the variable is boxed, misses that
sign by w_k >= 0. The sign of a column's d is a row of the dual. But the d of an auxiliary variable,
and that of a singleton column, depends on one y_i alone, so its sign is only a bound on y_i. That
is how an L1 fit becomes a small LP with boxed columns (Barrodale and Roberts, 1973).
"""

from ..core.lp import INFINITY, Model, Solution, has_crossed_bounds, new_model, new_solution
from ..core.outcomes import INFEASIBLE, OPTIMAL, UNBOUNDED
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FIXED, FREE, nonbasic_value, resting_status
from ..jit import Arena, Flags, Floats, Ints, Struct, inline, ints, kernel
from ..jit.arena import unset_ints
from ..jit.resizing import BY_COLUMN, BY_ROW, BY_VARIABLE, new_sized
from ..linalg.sparse import NONE, add_line, dot
from ..simplex.job import Job
from ..simplex.loop import Steps
from .relaxed_bounds import without_costs
from .stage import IndexMap, Stage, Start


class Dualised(Struct):
    """The dual's columns are the y_i and then the w_k. The extents are the primal's."""

    primal: Model
    model: Model
    solution: Solution  # of `model`
    rest: Flags = BY_VARIABLE  # the status at x̄
    dual_row: Ints = BY_COLUMN  # or NONE
    partner: Ints = BY_VARIABLE  # the column of its w, or NONE
    lower_source: Ints = BY_ROW  # the variable that gives y_i its lower bound
    upper_source: Ints = BY_ROW
    counterpart: Ints  # by variable of the dual: the primal's that is basic when it is not


@inline
def is_boxed(model: Model, k: int) -> bool:
    return 0.0 < model.upper[k] - model.lower[k] < INFINITY


@inline
def has_dual_row(model: Model, column: int) -> bool:
    start = model.columns.start[column]
    if model.columns.start[column + 1] == start + 1 and not is_boxed(model, column):
        is_bound = not is_boxed(model, model.num_cols + model.columns.index[start])
        return model.lower[column] < model.upper[column] and not is_bound
    return model.lower[column] < model.upper[column]


@inline
def resting_value(dual: Dualised, k: int) -> float:
    return nonbasic_value(dual.rest[k], dual.primal.lower[k], dual.primal.upper[k])


@inline
def resting_side(dual: Dualised, k: int) -> float:
    return -1.0 if dual.rest[k] == AT_UPPER else 1.0


@inline
def only_entry(model: Model, k: int) -> tuple[int, float]:
    """Return the row and the entry of a singleton column or an auxiliary variable."""
    if k >= model.num_cols:
        return k - model.num_cols, -1.0
    place = model.columns.start[k]
    return model.columns.index[place], model.columns.value[place]


@kernel
def number_lines(arena: Arena, dual: Dualised) -> None:
    """Give the dual its rows, its columns and the lengths of those."""
    primal, matrix = dual.primal, dual.primal.columns
    n, m = primal.num_cols, primal.num_rows
    length, num_rows, num_cols = ints(arena, 2 * m + n), 0, m
    for column in range(n):
        dual.dual_row[column] = num_rows if has_dual_row(primal, column) else NONE
        if dual.dual_row[column] != NONE:
            num_rows += 1
            for row in matrix.index[matrix.start[column] : matrix.start[column + 1]]:
                length[row] += 1
    for k in range(n + m):
        dual.rest[k] = resting_status(primal.lower[k], primal.upper[k])
        dual.partner[k] = num_cols if is_boxed(primal, k) else NONE
        if dual.partner[k] != NONE:
            length[num_cols] = 1 if k < n else length[k - n]
            num_cols += 1
    num_entries = 0
    for count in length[:num_cols]:
        num_entries += count
    dual.model = new_model(arena, num_rows, num_cols, num_entries)
    start = dual.model.columns.start
    for column in range(num_cols):
        start[column + 1] = start[column] + length[column]


@kernel
def transpose_kept_columns(arena: Arena, dual: Dualised) -> None:
    source, target = dual.primal.columns, dual.model.columns
    end = unset_ints(arena, dual.primal.num_rows)
    end[:] = target.start[: len(end)]
    for column in range(dual.primal.num_cols):
        if dual.dual_row[column] != NONE:
            for place in range(source.start[column], source.start[column + 1]):
                row = source.index[place]
                target.index[end[row]] = dual.dual_row[column]
                target.value[end[row]] = source.value[place]
                end[row] += 1


@inline
def bound_multiplier(dual: Dualised, k: int) -> None:
    """d_k = c_k - a y_i changes its sign at y_i = c_k / a."""
    primal, model, rest = dual.primal, dual.model, dual.rest[k]
    row, entry = only_entry(primal, k)
    limit = primal.cost[k] / entry if k < primal.num_cols else 0.0
    is_upper = resting_side(dual, k) * entry > 0.0
    if (rest == FREE or is_upper) and limit < model.upper[row]:
        model.upper[row], dual.upper_source[row] = limit, k
    if (rest == FREE or not is_upper) and limit > model.lower[row]:
        model.lower[row], dual.lower_source[row] = limit, k


@inline
def add_partner(dual: Dualised, k: int) -> None:
    """w_k takes the place of -side * d_k."""
    primal, model, matrix = dual.primal, dual.model, dual.model.columns
    column, side, row = dual.partner[k], resting_side(dual, k), k - primal.num_cols
    first = matrix.start[column]
    model.lower[column], model.cost[column] = 0.0, primal.upper[k] - primal.lower[k]
    dual.counterpart[column] = k
    if row < 0:
        matrix.index[first], matrix.value[first] = dual.dual_row[k], -side
        return
    model.cost[column] -= side * model.cost[row]
    for offset in range(matrix.start[row + 1] - matrix.start[row]):
        matrix.index[first + offset] = matrix.index[matrix.start[row] + offset]
        matrix.value[first + offset] = -side * matrix.value[matrix.start[row] + offset]


@kernel
def set_costs_and_bounds(dual: Dualised) -> None:
    """As a minimum, y_i costs row i's residual at x̄."""
    primal, model, n = dual.primal, dual.model, dual.primal.num_cols
    model.cost[:], model.offset = 0.0, -primal.offset
    model.lower[:], model.upper[:] = -INFINITY, INFINITY
    for row in range(primal.num_rows):
        model.cost[row], dual.counterpart[row] = -resting_value(dual, n + row), n + row
        dual.lower_source[row] = dual.upper_source[row] = n + row
        if dual.rest[n + row] != FIXED:
            bound_multiplier(dual, n + row)
    for column in range(n):
        value, rest = resting_value(dual, column), dual.rest[column]
        if value != 0.0:
            model.offset -= primal.cost[column] * value
            add_line(primal.columns, column, value, model.cost)
        if dual.dual_row[column] != NONE:
            k = model.num_cols + dual.dual_row[column]
            model.lower[k] = -INFINITY if rest == AT_LOWER else primal.cost[column]
            model.upper[k] = INFINITY if rest == AT_UPPER else primal.cost[column]
            dual.counterpart[k] = column
        elif rest != FIXED:
            bound_multiplier(dual, column)
    for k in range(len(dual.partner)):
        if dual.partner[k] != NONE:
            add_partner(dual, k)


@kernel
def dualise(arena: Arena, primal: Model) -> Dualised:
    """The dual's bounds are crossed if the singletons of some row show that it is infeasible."""
    dual = new_sized(arena, Dualised, primal.num_rows, primal.num_cols)
    dual.primal = primal
    number_lines(arena, dual)
    dual.solution = new_solution(arena, len(dual.model.lower))
    dual.counterpart = unset_ints(arena, len(dual.model.lower))
    transpose_kept_columns(arena, dual)
    set_costs_and_bounds(dual)
    return dual


@inline
def far_status(dual: Dualised, k: int) -> int:
    return AT_UPPER if dual.rest[k] == AT_LOWER else AT_LOWER


@kernel
def pass_basis_to_dual(dual: Dualised, status: Flags) -> None:
    """The inverse of `take_solution_from_dual`, for the statuses."""
    primal, own = dual.primal, dual.solution.status
    own[:] = AT_LOWER
    own[: primal.num_rows] = BASIC
    for k in range(len(status)):
        is_far = dual.partner[k] != NONE and status[k] == far_status(dual, k)
        if is_far:
            own[dual.partner[k]] = BASIC
        if k < primal.num_cols and dual.dual_row[k] != NONE:
            if status[k] != BASIC and not is_far:
                own[dual.model.num_cols + dual.dual_row[k]] = BASIC
        elif (status[k] == BASIC or is_far) and (k >= primal.num_cols or dual.rest[k] != FIXED):
            row, entry = only_entry(primal, k)
            own[row] = AT_UPPER if resting_side(dual, k) * entry > 0.0 else AT_LOWER


@kernel
def take_solution_from_dual(dual: Dualised, solution: Solution) -> None:
    """Complementary slackness: a variable is basic where its counterparts in the dual are not.

    It is away from x̄ by the reduced cost of its counterpart, over its entry.
    """
    primal, own, n = dual.primal, dual.solution, dual.primal.num_cols
    status, value, duals = solution.status, solution.value, solution.reduced_cost[n:]
    duals[:] = own.value[: primal.num_rows]
    for k in range(len(status)):
        is_far = dual.partner[k] != NONE and own.status[dual.partner[k]] == BASIC
        status[k] = far_status(dual, k) if is_far else dual.rest[k]
        value[k] = nonbasic_value(status[k], primal.lower[k], primal.upper[k])
        if is_far and k >= n:
            duals[k - n] -= resting_side(dual, k) * own.value[dual.partner[k]]
    for column in range(n):
        k = dual.model.num_cols + dual.dual_row[column]
        is_resting = dual.dual_row[column] == NONE or own.status[k] == BASIC
        if not is_resting and status[column] == dual.rest[column]:
            status[column] = BASIC
            value[column] -= own.reduced_cost[k]
    for row in range(primal.num_rows):
        marginal, place = own.reduced_cost[row], own.status[row]
        if place != BASIC and status[n + row] == dual.rest[n + row]:
            is_upper = place == AT_UPPER or (place == FIXED and marginal < 0.0)
            k = dual.upper_source[row] if is_upper else dual.lower_source[row]
            status[k] = BASIC
            value[k] -= marginal / only_entry(primal, k)[1]
    for column in range(n):
        solution.reduced_cost[column] = primal.cost[column] - dot(primal.columns, column, duals)


@kernel
def take_ray_from_dual(dual: Dualised, ray: Floats) -> None:
    """The dual's Farkas vector moves the variables as its reduced costs would.

    Crossed bounds of a y_i stand for a weight of 1 on each.
    """
    primal, weight, ray[:] = dual.primal, dual.solution.certificate, 0.0
    for column in range(primal.num_cols):
        if dual.dual_row[column] != NONE:
            ray[column] = -weight[dual.model.num_cols + dual.dual_row[column]]
    for row in range(primal.num_rows):
        is_crossed = dual.model.lower[row] > dual.model.upper[row]
        for k, side in (dual.lower_source[row], 1.0), (dual.upper_source[row], -1.0):
            ray[k] -= side * max(side * weight[row], is_crossed) / only_entry(primal, k)[1]


@kernel
def take_farkas_from_dual(dual: Dualised, farkas: Floats) -> None:
    """It is the y of the dual's ray."""
    ray, n = dual.solution.certificate, dual.primal.num_cols
    for k in range(n, len(farkas)):
        farkas[k] = ray[k - n]
        if dual.partner[k] != NONE:
            farkas[k] -= resting_side(dual, k) * ray[dual.partner[k]]


class DualStage(Stage):
    name = "dualise"

    def solve(self, start: Start) -> Steps:
        """An infeasible dual yields a ray. Then the LP without its costs yields a point, if any."""
        job, outcome = self.job, (yield from self._solve_dual(self.model, start))
        if outcome == INFEASIBLE:
            take_ray_from_dual(self.dual, job.solution.certificate)
            self.host.say("Seeking any feasible point, since the dual has none")
            self.inner = None
            outcome = yield from self._solve_dual(without_costs(self.arena, self.model), start)
            job.has_ray = outcome == OPTIMAL
        if outcome == UNBOUNDED and self.inner is not None and self.inner.has_ray:
            take_farkas_from_dual(self.dual, job.solution.certificate)
            job.has_farkas = True
        return UNBOUNDED if job.has_ray else INFEASIBLE if outcome == UNBOUNDED else outcome

    def _solve_dual(self, primal: Model, start: Start) -> Steps:
        dual = self.dual = dualise(self.arena, primal)
        self.host.say(f"The dual has {dual.model.num_rows} rows and {dual.model.num_cols} columns")
        if has_crossed_bounds(dual.model):
            return INFEASIBLE
        if start is Start.WARM:
            pass_basis_to_dual(dual, self.job.solution.status)
        self.index_map = IndexMap(dual.counterpart, is_dual=True)
        outcome = yield from self.solve_inner(dual.model, dual.solution, self.options, start)
        self.map_back()
        return outcome

    def take(self, inner: Job) -> None:
        take_solution_from_dual(self.dual, self.job.solution)
