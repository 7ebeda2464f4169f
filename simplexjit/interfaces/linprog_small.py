"""A small dense `linprog` goes straight to the kernels, which check it as they load it.

Its arguments travel in one array, since each array that a kernel gets costs about a microsecond.
"""

import numpy as np

from ..batch.items import copy_bounds, open_dense
from ..batch.tiny import has_clear_optimum, is_tiny, new_tiny
from ..certify.tidying import copy_activities, copy_reduced_costs
from ..core.lp import INFINITY, Model, new_model
from ..core.outcomes import OPTIMAL
from ..core.settings import Settings
from ..course.answer import export_solution
from ..course.driver import Course, set_basis
from ..course.engine import Engine, borrow
from ..course.messages import MEANINGS
from ..course.plan import plan_for
from ..course.watcher import is_watched
from ..inputs.arrays import note_precision
from ..jit import Flags, Floats, inline, kernel
from ..jit.arena import recycle
from ..linalg.sparse import NONE
from ..params import Params
from ..result import Basis, Result, Stats, joined_statuses
from .linprog_inputs import Inputs


@kernel
def read_vectors(model: Model, data: Floats, num_inequalities: int) -> bool:
    """The data is A by rows, b, c and the two bounds. Tell whether the first three are finite."""
    m, n, num_finite = model.num_rows, model.num_cols, 0
    first = m * n + m
    model.cost[:] = data[first : first + n]
    copy_bounds(data[first + n : first + 2 * n], model.lower)
    copy_bounds(data[first + 2 * n :], model.upper)
    copy_bounds(data[m * n : first], model.upper[n:])
    model.lower[n:] = model.upper[n:]
    model.lower[n : n + num_inequalities] = -INFINITY
    for number in data[: first + n]:
        num_finite += abs(number) < INFINITY
    return num_finite == first + n


@kernel
def open_inputs(course: Course, data: Floats, m: int, n: int, num_inequalities: int) -> bool:
    open_dense(course, data[: m * n], m, n)
    return read_vectors(course.model, data, num_inequalities)


@inline
def is_for_presolve(by_rows: Floats, m: int, n: int) -> bool:
    """A row that is only a bound takes it no iteration, as SciPy's callers expect."""
    shortest = n if m > 0 else 0
    for row in range(m):
        count = 0
        for entry in by_rows[row * n : (row + 1) * n]:
            count += entry != 0.0
        shortest = min(shortest, count)
    return shortest < 2


@kernel
def try_tableau(
    course: Course, settings: Settings, data: Floats, n: int, num_inequalities: int,
    numbers: Floats, status: Flags,
) -> int:  # fmt: skip
    """Export a clear optimum, with the objective last, and return its pivots; or else NONE."""
    arena, m = course.model_arena, len(status) - n
    if not is_tiny(settings, m, n) or is_for_presolve(data, m, n):
        return NONE
    recycle(arena)
    tiny = new_tiny(arena, new_model(arena, m, n, 0))
    is_sound = read_vectors(tiny.model, data, num_inequalities)
    if not (is_sound and has_clear_optimum(tiny, settings, data[: m * n])):
        return NONE
    copy_activities(tiny.model, tiny.solution, tiny.sums)
    copy_reduced_costs(tiny.model, tiny.solution, tiny.sums)
    last = len(numbers) - 1
    numbers[last] = export_solution(tiny.solution, 1.0, numbers[:last], status)
    return tiny.iterations


def _on_tableau(engine: Engine, inputs: Inputs, data: np.ndarray, params: Params) -> Result | None:
    m, n = len(inputs.rhs), len(inputs.c)
    numbers, status = np.empty(2 * (m + n) + 1), np.empty(m + n, np.int8)
    shape, plan = (n, inputs.num_inequalities), engine.plan
    if plan.params is not params or plan.is_warm:  # hashing them takes a tenth of the solve
        plan = engine.plan = plan_for(params, False, is_watched(params, None))
    iterations = try_tableau(engine.course, plan.settings, data, *shape, numbers, status)
    if iterations == NONE:
        return None
    return Result(
        *MEANINGS[OPTIMAL], float(numbers[-1]), numbers[:n], numbers[n : n + m],
        numbers[2 * n + m : -1], numbers[n + m : 2 * n + m], Basis._split(status, n), None, None,
        iterations, params, Stats(0.0, 0, 0, 0, m, n, 0, 0, 0),
    )  # fmt: skip


def solve_small(inputs: Inputs, params: Params, basis: Basis | None) -> Result:
    """With no strategy named, a tiny LP is first tried on the dense tableau."""
    m, n = len(inputs.rhs), len(inputs.c)
    statuses = None if basis is None else joined_statuses(basis, m, n)
    parts = *inputs.matrices, inputs.rhs, inputs.c, inputs.lower, inputs.upper
    data = np.concatenate(parts, None)
    with borrow() as engine:
        if basis is None and (result := _on_tableau(engine, inputs, data, params)):
            return result
        if not open_inputs(engine.course, data, m, n, inputs.num_inequalities):
            inputs.refuse_non_finite()
        engine.model = engine.course.model
        note_precision(engine.model, inputs.singles)
        if statuses is not None:
            set_basis(engine.course, statuses)
        return engine.solve(params)
