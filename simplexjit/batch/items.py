"""Kernels that load an LP from plain arrays, and solve a run of stacked ones."""

from ..core import outcomes
from ..core.lp import INFINITY, Model, new_model
from ..core.settings import DUAL, PRIMAL, Settings
from ..course.driver import SLICE_NANOSECONDS, Course, begin, drive_for, open_course, set_basis
from ..inputs.arrays import INFINITE_BOUND
from ..jit import Flags, Floats, Struct, Words, inline, kernel
from ..jit.arena import recycle
from ..jit.primitives import address_of
from ..linalg.sparse import Matrix, new_matrix

NAN = float("nan")
MOST_WORK = 1 << 23  # on many items, before Ctrl-C gets a chance


@kernel
def open_sparse(course: Course, matrix: Matrix, num_rows: int) -> None:
    """Give the course a model with this matrix."""
    model = new_model(course.model_arena, num_rows, len(matrix.start) - 1, 0)
    model.columns = matrix
    open_course(course, model)


@kernel
def open_dense(course: Course, by_rows: Floats, num_rows: int, num_cols: int) -> bool:
    """The same for a dense matrix. Tell whether its entries are finite."""
    recycle(course.model_arena)
    matrix = new_matrix(course.model_arena, num_cols, num_rows * num_cols + 1)
    count = num_finite = 0
    for column in range(num_cols):
        for row in range(num_rows):
            value = by_rows[row * num_cols + column]
            matrix.index[count], matrix.value[count] = row, value
            count += value != 0.0
        matrix.start[column + 1] = count
    for value in by_rows:
        num_finite += abs(value) < INFINITY
    open_sparse(course, matrix, num_rows)
    course.by_rows = by_rows
    return num_finite == len(by_rows)


@inline
def copy_bounds(source: Floats, target: Floats) -> int:
    """Return how many are NaN."""
    num_nans = 0
    for k in range(len(source)):
        target[k] = source[k] if abs(source[k]) < INFINITE_BOUND else source[k] * INFINITY
        num_nans += source[k] != source[k]
    return num_nans


@kernel
def set_vectors(
    model: Model, c: Floats, row_lower: Floats, row_upper: Floats, lower: Floats, upper: Floats,
    maximize: bool,
) -> bool:  # fmt: skip
    """Tell whether the costs are finite and the bounds are numbers."""
    model.maximize, num_faults = maximize, 0
    for column in range(model.num_cols):
        model.cost[column] = -c[column] if maximize else c[column]
        num_faults += not abs(c[column]) < INFINITY
    num_faults += copy_bounds(lower, model.lower) + copy_bounds(upper, model.upper)
    num_faults += copy_bounds(row_lower, model.lower[model.num_cols :])
    num_faults += copy_bounds(row_upper, model.upper[model.num_cols :])
    return num_faults == 0


@kernel
def open_packed(course: Course, data: Floats, m: int, n: int, maximize: bool) -> bool:
    """The data is c, lower, upper, row_lower, row_upper and A by rows, end to end.

    It travels in one array, since each array that a kernel gets costs about a microsecond.
    """
    c, lower, upper, rows = data[:n], data[n : 2 * n], data[2 * n : 3 * n], data[3 * n :]
    is_finite = open_dense(course, rows[2 * m :], m, n)
    model = course.model
    return is_finite and set_vectors(model, c, rows[:m], rows[m : 2 * m], lower, upper, maximize)


class Stack(Struct):
    """One argument: item k is at `k * stride`, and a stride of 0 shares it."""

    data: Floats
    stride: int
    length: int

    @inline
    def item(self, k: int) -> Floats:
        return self.data[k * self.stride : k * self.stride + self.length]


class Batch(Struct):
    c: Stack
    A: Stack
    row_lower: Stack
    row_upper: Stack
    lower: Stack
    upper: Stack
    shared: Matrix  # in place of A, if the items have the same
    entry_error: float  # these three as in `Model`
    bound_error: float
    cost_error: float
    start: Flags  # a basis for the items that have none from the one before, if it is not empty
    maximize: bool
    suited_method: int
    cold_settings: Settings
    warm_settings: Settings

    outcome: Words
    iterations: Words
    objective: Floats
    x: Stack
    row_duals: Stack
    reduced_costs: Stack
    farkas: Stack


class Run(Struct):
    """A thread's place in a run of consecutive items. The first one starts cold."""

    first: int
    item: int
    end: int
    is_begun: bool


@kernel
def store_answer(course: Course, outcome: int, x: Floats, duals: Floats) -> float:
    """Copy out x and the row duals, and return the objective. Without an optimum all are NaN."""
    solution, one = course.job.solution, 1.0 if outcome == outcomes.OPTIMAL else NAN
    sign = -one if course.model.maximize else one
    for column in range(len(x)):
        x[column] = one * solution.value[column] + 0.0  # adding 0 turns -0.0 into 0.0
    for row in range(len(duals)):
        duals[row] = sign * solution.reduced_cost[len(x) + row] + 0.0
    return sign * solution.objective + 0.0


@kernel
def store_item(course: Course, batch: Batch, k: int, outcome: int) -> None:
    solution, costs = course.job.solution, batch.reduced_costs.item(k)
    batch.outcome[k], batch.iterations[k] = outcome, course.counters.iterations
    batch.objective[k] = store_answer(course, outcome, batch.x.item(k), batch.row_duals.item(k))
    sign = (1.0 - 2.0 * batch.maximize) if outcome == outcomes.OPTIMAL else NAN
    for j in range(len(costs)):
        costs[j] = sign * solution.reduced_cost[j] + 0.0
    if outcome == outcomes.INFEASIBLE:
        batch.farkas.item(k)[:] = solution.certificate[len(costs) :]


@kernel
def begin_item(course: Course, batch: Batch, run: Run) -> int:
    job, k, num_rows, is_sound = course.job, run.item, batch.row_lower.length, True
    if address_of(batch.shared) == 0:
        is_sound = open_dense(course, batch.A.item(k), num_rows, batch.c.length)
    elif k == run.first:
        recycle(course.model_arena)
        open_sparse(course, batch.shared, num_rows)
    model = course.model
    model.entry_error, model.bound_error = batch.entry_error, batch.bound_error
    model.cost_error = batch.cost_error
    is_sound &= set_vectors(
        model, batch.c.item(k), batch.row_lower.item(k), batch.row_upper.item(k),
        batch.lower.item(k), batch.upper.item(k), batch.maximize,
    )  # fmt: skip
    job.costs_changed |= batch.suited_method != DUAL
    job.bounds_changed |= batch.suited_method != PRIMAL
    job.suited_method, course.counters.iterations = batch.suited_method, 0
    if not is_sound:
        return outcomes.BAD_INPUT
    if len(batch.start) > 0 and not job.has_basis:
        set_basis(course, batch.start)
    return begin(course, batch.warm_settings if job.has_basis else batch.cold_settings)


@kernel
def solve_run(course: Course, batch: Batch, run: Run) -> int:
    """Solve items for a bounded time. Return PAUSED, FINISHED, or a rule's fault."""
    job, work = course.job, 0
    while run.item < run.end:
        outcome, k = outcomes.RUNNING, run.item
        if work > MOST_WORK:
            return outcomes.PAUSED
        if not run.is_begun:
            run.is_begun, outcome = True, begin_item(course, batch, run)
        if outcome == outcomes.RUNNING:
            outcome = drive_for(course, SLICE_NANOSECONDS)
        if outcome in (outcomes.PAUSED, outcomes.BAD_PRICING, outcomes.BAD_RATIO_TEST):
            return outcome
        store_item(course, batch, k, outcome)
        is_untroubled = outcome == outcomes.OPTIMAL and course.certifier.round == 0
        job.has_basis &= is_untroubled
        run.item, run.is_begun = k + 1, False
        work += course.counters.work + len(job.solution.status) + 8 * len(course.by_rows)
    return outcomes.FINISHED
