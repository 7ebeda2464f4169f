"""Kernels that load an LP from plain arrays, and solve a run of stacked ones."""

from ..core.lp import INFINITY, Model, Solution, new_model
from ..core.outcomes import (
    BAD_INPUT,
    BAD_PRICING,
    BAD_RATIO_TEST,
    FINISHED,
    INFEASIBLE,
    OPTIMAL,
    PAUSED,
    RUNNING,
)
from ..core.rule_set import RuleSet
from ..core.settings import DUAL, PRIMAL, Settings
from ..core.statuses import BASIC
from ..course.driver import SLICE_NANOSECONDS, Course, begin, drive_for, open_course, set_basis
from ..inputs.arrays import INFINITE_BOUND
from ..jit import Arena, Flags, Floats, Struct, Words, inline, kernel
from ..jit.arena import recycle
from ..jit.primitives import address_of
from ..linalg.sparse import Matrix, new_matrix
from .answers import NAN, store_answer, store_outcome
from .tiny import Tiny, has_clear_optimum, is_tiny, new_tiny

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
    cold_rule_set: RuleSet
    warm_settings: Settings
    warm_rule_set: RuleSet

    outcome: Words
    iterations: Words
    objective: Floats
    x: Stack
    row_duals: Stack
    reduced_costs: Stack
    farkas: Stack


class Run(Struct):
    """A thread's place in a run of consecutive items. The first one starts cold."""

    arena: Arena
    tiny: Tiny
    first: int
    item: int
    end: int
    is_begun: bool


@kernel
def set_item(model: Model, batch: Batch, k: int) -> bool:
    model.entry_error, model.bound_error = batch.entry_error, batch.bound_error
    model.cost_error = batch.cost_error
    return set_vectors(
        model, batch.c.item(k), batch.row_lower.item(k), batch.row_upper.item(k),
        batch.lower.item(k), batch.upper.item(k), batch.maximize,
    )  # fmt: skip


@kernel
def store_rest(batch: Batch, k: int, solution: Solution, outcome: int, iterations: int) -> None:
    batch.outcome[k], batch.iterations[k], costs = outcome, iterations, batch.reduced_costs.item(k)
    sign = (1.0 - 2.0 * batch.maximize) if outcome == OPTIMAL else NAN
    for j in range(len(costs)):
        costs[j] = sign * solution.reduced_cost[j] * (solution.status[j] != BASIC) + 0.0
    if outcome == INFEASIBLE:
        batch.farkas.item(k)[:] = solution.certificate[len(costs) :]


@kernel
def take_short_cut(batch: Batch, run: Run) -> bool:
    """Tell whether the item is tiny, has a matrix of its own, and was solved on a tableau."""
    k, settings, m, n = run.item, batch.cold_settings, batch.row_lower.length, batch.c.length
    if address_of(batch.shared) != 0 or len(batch.start) > 0 or not is_tiny(settings, m, n):
        return False
    if address_of(run.tiny) == 0:
        run.tiny = new_tiny(run.arena, new_model(run.arena, m, n, 0))
    tiny, x, duals = run.tiny, batch.x.item(k), batch.row_duals.item(k)
    if not (set_item(tiny.model, batch, k) and has_clear_optimum(tiny, settings, batch.A.item(k))):
        return False
    batch.objective[k] = store_answer(tiny.model, tiny.solution, x, duals)
    store_rest(batch, k, tiny.solution, OPTIMAL, tiny.iterations)
    return True


@kernel
def begin_item(course: Course, batch: Batch, run: Run) -> int:
    job, k, num_rows, is_sound = course.job, run.item, batch.row_lower.length, True
    if address_of(batch.shared) == 0:
        is_sound = open_dense(course, batch.A.item(k), num_rows, batch.c.length)
    elif k == run.first:
        recycle(course.model_arena)
        open_sparse(course, batch.shared, num_rows)
    is_sound &= set_item(course.model, batch, k)
    job.costs_changed |= batch.suited_method != DUAL
    job.bounds_changed |= batch.suited_method != PRIMAL
    job.suited_method, course.counters.iterations = batch.suited_method, 0
    if not is_sound:
        return BAD_INPUT
    if len(batch.start) > 0 and not job.has_basis:
        set_basis(course, batch.start)
    if job.has_basis:
        return begin(course, batch.warm_settings, batch.warm_rule_set)
    return begin(course, batch.cold_settings, batch.cold_rule_set)


@kernel
def solve_run(course: Course, batch: Batch, run: Run) -> int:
    """Solve items for a bounded time. Return PAUSED, FINISHED, or a rule's fault."""
    job, work = course.job, 0
    while run.item < run.end:
        outcome, k = RUNNING, run.item
        if work > MOST_WORK:
            return PAUSED
        if not run.is_begun and take_short_cut(batch, run):
            run.item += 1
            work += len(run.tiny.tableau) * (1 + run.tiny.iterations) >> 3
            continue
        if not run.is_begun:
            run.is_begun, outcome = True, begin_item(course, batch, run)
        if outcome == RUNNING:
            outcome = drive_for(course, SLICE_NANOSECONDS)
        if outcome in (PAUSED, BAD_PRICING, BAD_RATIO_TEST):
            return outcome
        store_rest(batch, k, job.solution, outcome, course.counters.iterations)
        batch.objective[k] = store_outcome(
            course, outcome, batch.x.item(k), batch.row_duals.item(k)
        )
        job.has_basis &= outcome == OPTIMAL and course.certifier.round == 0  # inherit no trouble
        run.item, run.is_begun = k + 1, False
        work += course.counters.work + len(job.solution.status)
    return FINISHED
