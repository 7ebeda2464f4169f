"""Editing the LP of a course between solves, for `Solver` and `compiled.Solver` alike.

An edit checks all of its arguments before it changes anything. One that adds or deletes lines
builds the next model in the course's spare arena, and keeps the basis and, if it can, the state.
"""

from ..certify.entries import choose_matrix
from ..core.lp import INFINITY, Model, new_model
from ..core.settings import AUTO, DUAL, PRIMAL
from ..core.statuses import AT_LOWER, BASIC
from ..inputs.arrays import INFINITE_BOUND
from ..jit import Flags, Floats, Ints, Words, flags, inline, ints, kernel
from ..jit.arena import recycle, unset_ints
from ..linalg.sparse import NONE, Matrix, list_if
from ..linalg.splicing import append_rows, select_lines
from ..simplex.extension import extend_state
from .driver import Course, can_extend, open_course, set_basis


@inline
def check_index(index: int, size: int) -> None:
    if not 0 <= index < size:
        raise IndexError("the problem has no such row or column")


@inline
def checked_bound(bound: float) -> float:
    if bound != bound:
        raise ValueError("a bound is NaN")
    return bound + 0.0 if abs(bound) < INFINITE_BOUND else bound * INFINITY


@inline
def checked_number(number: float) -> float:
    if not abs(number) < INFINITY:
        raise ValueError("a cost or an entry is NaN or infinite")
    return number


@kernel
def write_cost(course: Course, column: int, cost: float) -> None:
    model = course.model
    check_index(column, model.num_cols)
    model.cost[column] = checked_number(-cost if model.maximize else cost) + 0.0
    course.job.costs_changed, course.edits = True, course.edits | 1 << PRIMAL


@kernel
def write_costs(course: Course, columns: Words, costs: Floats) -> None:
    for entry in range(len(columns)):
        check_index(columns[entry], course.model.num_cols)
        checked_number(costs[entry])
    for entry in range(len(columns)):
        write_cost(course, columns[entry], costs[entry])


@kernel
def write_bound(course: Course, is_row: bool, line: int, lower: float, upper: float) -> None:
    model = course.model
    check_index(line, model.num_rows if is_row else model.num_cols)
    k = line + is_row * model.num_cols
    model.lower[k], model.upper[k] = checked_bound(lower), checked_bound(upper)
    course.job.bounds_changed, course.edits = True, course.edits | 1 << DUAL


@kernel
def write_bounds(course: Course, is_row: bool, lines: Words, lower: Floats, upper: Floats) -> None:
    for entry in range(len(lines)):
        check_index(lines[entry], course.model.num_rows if is_row else course.model.num_cols)
        checked_bound(lower[entry])
        checked_bound(upper[entry])
    for entry in range(len(lines)):
        write_bound(course, is_row, lines[entry], lower[entry], upper[entry])


@kernel
def origins(course: Course, place: int, count: int) -> Ints:
    """Return each variable's present number, after so many NONE are inserted at this place."""
    origin = unset_ints(course.spare_arena, len(course.model.lower) + count)
    for k in range(len(origin)):
        origin[k] = k if k < place else NONE if k < place + count else k - count
    return origin


@kernel
def next_model(course: Course, origin: Ints, num_cols: int, more_entries: int) -> Model:
    """Each variable has the cost and the bounds of its origin. The matrix is not yet set."""
    old = course.model
    room = old.columns.start[old.num_cols] + more_entries + 1
    model = new_model(course.spare_arena, len(origin) - num_cols, num_cols, room)
    model.offset, model.maximize, model.cost_error = old.offset, old.maximize, old.cost_error
    model.entry_error, model.bound_error = old.entry_error, old.bound_error
    for k in range(len(origin)):
        if origin[k] != NONE:
            model.lower[k], model.upper[k] = old.lower[origin[k]], old.upper[origin[k]]
        if origin[k] != NONE and k < num_cols:
            model.cost[k] = old.cost[origin[k]]
    return model


@kernel
def append_columns(source: Matrix, target: Matrix, first: int) -> None:
    """They become the target's columns from `first` on."""
    place, count = target.start[first], source.start[len(source.start) - 1]
    for column in range(len(source.start)):
        target.start[first + column] = place + source.start[column]
    target.index[place : place + count] = source.index[:count]
    target.value[place : place + count] = source.value[:count]


@kernel
def adopt_model(course: Course, model: Model, origin: Ints, keeps_basic_set: bool) -> None:
    """New rows are basic, and new columns are not."""
    job, status = course.job, flags(course.spare_arena, len(origin))
    has_basis, keeps_state = job.has_basis, keeps_basic_set and can_extend(course)
    for k in range(len(origin) if has_basis else 0):
        resting = AT_LOWER if k < model.num_cols else BASIC
        status[k] = resting if origin[k] == NONE else job.solution.status[origin[k]]
    course.model_arena, course.spare_arena = course.spare_arena, course.model_arena
    suited_method = job.suited_method
    open_course(course, model)
    job.suited_method = suited_method
    if has_basis:
        set_basis(course, status)
    if keeps_state:
        choose_matrix(course.certifier, True)
        recycle(course.certifier.scratch)
        extend_state(course.certifier.scratch, job.state, job.model, origin)
        job.has_state, job.costs_changed, job.bounds_changed = True, False, False


@kernel
def open_copy(course: Course, source: Model) -> None:
    """Give a new course a model that it owns."""
    course.model = source
    origin = origins(course, 0, 0)
    model = next_model(course, origin, source.num_cols, 0)
    append_columns(source.columns, model.columns, 0)
    adopt_model(course, model, origin, False)


@kernel
def add_lines(course: Course, are_rows: bool, lines: Matrix, numbers: Floats) -> None:
    """The lines are sorted and checked. `numbers` has each one's cost, lower and upper bound."""
    old, count = course.model, len(lines.start) - 1
    first = old.num_cols + are_rows * old.num_rows
    recycle(course.spare_arena)
    origin = origins(course, first, count)
    model = next_model(course, origin, old.num_cols + count * (not are_rows), len(lines.index))
    for line in range(count):
        cost, k = checked_number(numbers[3 * line]), first + line
        model.lower[k] = checked_bound(numbers[3 * line + 1])
        model.upper[k] = checked_bound(numbers[3 * line + 2])
        if not are_rows:
            model.cost[k] = -cost if old.maximize else cost
    if are_rows:
        append_rows(old.columns, lines, old.num_rows, model.columns)
    else:
        append_columns(old.columns, model.columns, 0)
        append_columns(lines, model.columns, old.num_cols)
    course.edits |= 1 << (DUAL if are_rows else PRIMAL)
    adopt_model(course, model, origin, True)


@kernel
def keep_lines(course: Course, is_kept: Flags) -> None:
    """Delete the other variables."""
    recycle(course.spare_arena)
    old, n, status = course.model, course.model.num_cols, course.job.solution.status
    origin = ints(course.spare_arena, len(is_kept) + 1)
    row_number, size, num_cols = ints(course.spare_arena, old.num_rows), 0, 0
    keeps_basic_set = True
    for k in range(len(is_kept)):
        if k >= n:
            row_number[k - n] = size - num_cols if is_kept[k] else NONE
        num_cols += k < n and is_kept[k] != 0
        size = list_if(origin, size, k, is_kept[k] != 0)
        keeps_basic_set &= is_kept[k] != 0 or (status[k] == BASIC) == (k >= n)
    model = next_model(course, origin[:size], num_cols, 0)
    select_lines(old.columns, row_number, is_kept[:n], model.columns)
    course.edits |= 1 << AUTO
    adopt_model(course, model, origin[:size], keeps_basic_set)
