"""The kernels behind `compiled.Solver`: an LP that is edited and solved without Python.

Each takes the address of a *frame*, which holds the arena that owns everything else. Arrays come
as addresses too. An edit checks all of its arguments before it changes anything.
"""

from ..core.lp import INFINITY, Model, new_model
from ..core.outcomes import INFEASIBLE, STOPS, UNBOUNDED, WITHOUT_VALUES
from ..core.rule_set import RuleSet
from ..core.settings import AUTO, DUAL, NEVER, PRIMAL, Settings
from ..core.statuses import AT_LOWER, BASIC, FIXED
from ..course.answer import copy_tableau_line, map_back_course, report_stop
from ..course.driver import (
    Course,
    can_extend,
    extend_course,
    new_course,
    open_course,
    set_basis,
    solve_plainly,
)
from ..inputs.arrays import INFINITE_BOUND
from ..jit import (
    Arena,
    Flags,
    Floats,
    Ints,
    Struct,
    Words,
    flags,
    floats,
    inline,
    ints,
    kernel,
    new,
)
from ..jit.arena import new_arena, recycle, release
from ..jit.primitives import address_of, size_of, span_at, struct_at
from ..linalg.sparse import NONE, Matrix, new_matrix
from ..linalg.splicing import append_rows, select_lines
from .entry import ARENA, ITERATIONS, NUM_COLS, NUM_ROWS
from .items import NAN

LIVE, OBJECTIVE = 0, 1  # further words of the frame
VALUES, REDUCED_COSTS, FARKAS, RAY = range(4)


class Live(Struct):
    course: Course
    spare: Arena  # for the next model, while the course's own arena holds the present one
    cold: Settings
    cold_rules: RuleSet
    warm: Settings
    warm_rules: RuleSet
    settings: Settings  # of the last solve, with its limits
    suited_methods: int  # a bit for each method that the edits since then call for
    outcome: int


@inline
def live_at(frame: int) -> Live:
    return struct_at(Live, span_at(Words, frame, ARENA)[LIVE])


@kernel
def next_model(live: Live, origin: Ints, num_cols: int, num_entries: int) -> Model:
    """Each variable has the cost and the bounds of its origin. The matrix is not yet set."""
    old, model = live.course.model, new_model(live.spare, len(origin) - num_cols, num_cols, 0)
    model.columns = new_matrix(live.spare, num_cols, num_entries + 1)
    model.columns.start[:], model.offset, model.maximize = 0, old.offset, old.maximize
    model.entry_error, model.bound_error = old.entry_error, old.bound_error
    model.cost_error = old.cost_error
    for k in range(len(origin)):
        if origin[k] != NONE:
            model.lower[k], model.upper[k] = old.lower[origin[k]], old.upper[origin[k]]
        if origin[k] != NONE and k < num_cols:
            model.cost[k] = old.cost[origin[k]]
    return model


@kernel
def adopt_model(frame: int, model: Model, origin: Ints, keeps_basis: bool) -> None:
    live, words = live_at(frame), span_at(Words, frame, ARENA)
    course, status = live.course, flags(live.spare, len(origin))
    has_basis = course.job.has_basis
    for k in range(len(origin) * has_basis):
        is_new, resting = origin[k] == NONE, AT_LOWER if k < model.num_cols else BASIC
        status[k] = resting if is_new else course.job.solution.status[origin[k]]
    if keeps_basis and can_extend(course):
        extend_course(course, model, origin)
    else:
        open_course(course, model)
        if has_basis:
            set_basis(course, status)
    course.model_arena, live.spare, live.outcome = live.spare, course.model_arena, NONE
    words[NUM_ROWS], words[NUM_COLS] = model.num_rows, model.num_cols


@kernel
def origins(live: Live, place: int, count: int) -> Ints:
    """Begin an edit that inserts so many variables at this place."""
    recycle(live.spare)
    origin = ints(live.spare, len(live.course.model.lower) + count)
    for k in range(len(origin)):
        origin[k] = k if k < place else NONE if k < place + count else k - count
    return origin


@kernel
def copy_model(live: Live, origin: Ints, num_cols: int, more_entries: int) -> Model:
    old = live.course.model
    matrix, count = old.columns, old.columns.start[old.num_cols]
    model = next_model(live, origin, num_cols, count + more_entries)
    model.columns.start[: old.num_cols + 1] = matrix.start
    model.columns.index[:count] = matrix.index[:count]
    model.columns.value[:count] = matrix.value[:count]
    return model


@kernel
def open_live(frame: int, model: Model, plans: Live) -> None:
    arena = struct_at(Arena, frame + 8 * ARENA)
    live = new(arena, Live)
    live.course, live.spare, live.settings = (
        new_course(arena),
        new_arena(arena),
        new(arena, Settings),
    )
    live.cold, live.cold_rules = plans.cold, plans.cold_rules
    live.warm, live.warm_rules = plans.warm, plans.warm_rules
    span_at(Words, frame, ARENA)[LIVE], live.course.model = address_of(live), model
    origin = origins(live, 0, 0)
    adopt_model(frame, copy_model(live, origin, model.num_cols, 0), origin, False)


@kernel
def copy_live(frame: int, source: int) -> None:
    course = live_at(source).course
    open_live(frame, course.model, live_at(source))
    if course.job.has_basis:
        set_basis(live_at(frame).course, course.job.solution.status)


@kernel
def close_live(frame: int) -> None:
    release(struct_at(Arena, frame + 8 * ARENA))


@inline
def check_index(index: int, size: int) -> None:
    if not 0 <= index < size:
        raise IndexError("the problem has no such row or column")


@inline
def checked_bound(bound: float) -> float:
    if bound != bound:
        raise ValueError("a bound is NaN")
    return bound if abs(bound) < INFINITE_BOUND else bound * INFINITY


@inline
def checked_number(number: float) -> float:
    if not abs(number) < INFINITY:
        raise ValueError("a cost or an entry is NaN or infinite")
    return number


@kernel
def write_cost(frame: int, column: int, cost: float) -> None:
    live = live_at(frame)
    model = live.course.model
    check_index(column, model.num_cols)
    model.cost[column] = checked_number(-cost if model.maximize else cost)
    live.course.job.costs_changed, live.suited_methods = True, live.suited_methods | 1 << PRIMAL


@kernel
def write_bounds(frame: int, is_row: bool, index: int, lower: float, upper: float) -> None:
    live = live_at(frame)
    model = live.course.model
    check_index(index, model.num_rows if is_row else model.num_cols)
    k = index + is_row * model.num_cols
    model.lower[k], model.upper[k] = checked_bound(lower), checked_bound(upper)
    live.course.job.bounds_changed, live.suited_methods = True, live.suited_methods | 1 << DUAL


@kernel
def sparse_line(arena: Arena, size: int, index: Words, value: Floats) -> Matrix:
    """Sort the entries, add up the repeated ones, and leave out the zeros."""
    line, dense, count = new_matrix(arena, 1, len(index) + 1), floats(arena, size), 0
    for entry in range(len(index)):
        check_index(index[entry], size)
        dense[index[entry]] = checked_number(dense[index[entry]] + value[entry])
    for k in range(size):
        line.index[count], line.value[count], count = k, dense[k], count + (dense[k] != 0.0)
    line.start[0], line.start[1] = 0, count
    line.index, line.value = line.index[:count], line.value[:count]
    return line


@kernel
def add_line(
    frame: int, is_row: bool, count: int, index: int, value: int, cost: float, lower: float,
    upper: float,
) -> None:  # fmt: skip
    live = live_at(frame)
    old = live.course.model
    m, n, num_entries = old.num_rows, old.num_cols, old.columns.start[old.num_cols]
    origin, k = origins(live, n + is_row * m, 1), n + is_row * m
    entries = span_at(Words, index, count), span_at(Floats, value, count)
    line = sparse_line(live.spare, n if is_row else m, entries[0], entries[1])
    if is_row:
        model = next_model(live, origin, n, num_entries + count)
        append_rows(old.columns, line, m, model.columns)
    else:
        model, end = copy_model(live, origin, n + 1, count), num_entries + len(line.index)
        model.columns.index[num_entries:end], model.columns.start[n + 1] = line.index, end
        model.columns.value[num_entries:end] = line.value
        model.cost[n] = checked_number(-cost if old.maximize else cost)
    model.lower[k], model.upper[k] = checked_bound(lower), checked_bound(upper)
    live.suited_methods |= 1 << (DUAL if is_row else PRIMAL)
    adopt_model(frame, model, origin, True)


@kernel
def remove_rows(frame: int, count: int, rows: int) -> None:
    live = live_at(frame)
    old, job, origin = live.course.model, live.course.job, origins(live, 0, 0)
    number, n, size = ints(live.spare, old.num_rows), old.num_cols, old.num_cols
    keeps_basis, keeps_column = True, flags(live.spare, n)
    for row in span_at(Words, rows, count):
        check_index(row, old.num_rows)
        number[row], keeps_basis = NONE, keeps_basis and job.solution.status[n + row] == BASIC
    for row in range(old.num_rows):
        if number[row] != NONE:
            number[row], origin[size], size = size - n, n + row, size + 1
    model, keeps_column[:] = next_model(live, origin[:size], n, old.columns.start[n]), True
    select_lines(old.columns, number, keeps_column, model.columns)
    live.suited_methods |= 1 << AUTO
    adopt_model(frame, model, origin[:size], keeps_basis)


@kernel
def solve_live(frame: int, iteration_limit: int, cutoff: float) -> int:
    """A negative limit, and a cutoff that is NaN, leave those of the parameters."""
    live, words = live_at(frame), span_at(Words, frame, ARENA)
    course, job, settings, size = live.course, live.course.job, live.settings, size_of(Settings)
    source, sign = live.warm if job.has_basis else live.cold, 1.0 - 2.0 * course.model.maximize
    span_at(Flags, address_of(settings), size)[:] = span_at(Flags, address_of(source), size)
    if iteration_limit >= 0:
        settings.iteration_limit = min(iteration_limit, NEVER)
    if cutoff == cutoff:
        settings.objective_lower = settings.objective_upper = cutoff
    edits = live.suited_methods
    if edits != 0:
        job.suited_method = DUAL if edits == 1 << DUAL else PRIMAL if edits == 1 << PRIMAL else AUTO
    rules, live.suited_methods = live.warm_rules if job.has_basis else live.cold_rules, 0
    outcome = live.outcome = solve_plainly(course, settings, rules, NEVER)
    if outcome in STOPS:
        map_back_course(course, True)
        report_stop(course, True)
    live.outcome = NONE if outcome in WITHOUT_VALUES else outcome
    words[ITERATIONS] = course.counters.iterations
    objective = NAN if live.outcome == NONE else sign * job.solution.objective + 0.0
    span_at(Floats, frame, ARENA)[OBJECTIVE] = objective
    return outcome


@kernel
def copy_part(frame: int, part: int, first: int, count: int, address: int) -> None:
    """What the last solve has not found is NaN."""
    live, target = live_at(frame), span_at(Floats, address, count)
    solution, sign = live.course.job.solution, 1.0
    source = solution.value if part == VALUES else solution.certificate
    if part == REDUCED_COSTS:
        source, sign = solution.reduced_cost, 1.0 - 2.0 * live.course.model.maximize
    needed = INFEASIBLE if part == FARKAS else UNBOUNDED if part == RAY else live.outcome
    sign = sign if live.outcome == needed != NONE else NAN
    for k in range(count):
        target[k] = sign * source[first + k] + 0.0


@kernel
def copy_basis(frame: int, address: int) -> None:
    job = live_at(frame).course.job
    status, n = span_at(Flags, address, len(job.model.lower)), job.model.num_cols
    status[:n], status[n:] = AT_LOWER, BASIC
    if job.has_basis:
        status[:] = job.solution.status


@kernel
def write_basis(frame: int, count: int, address: int) -> None:
    """Rows that were added since it was saved are basic."""
    live, given = live_at(frame), span_at(Flags, address, count)
    model = live.course.model
    is_sound = model.num_cols <= count <= len(model.lower)
    for own in given:
        is_sound &= BASIC <= own <= FIXED
    if not is_sound:
        raise ValueError("the basis does not come from get_basis of this problem")
    recycle(live.spare)
    status = flags(live.spare, len(model.lower))
    status[:count], status[count:] = given, BASIC
    set_basis(live.course, status)
    live.suited_methods |= 1 << AUTO


@kernel
def copy_live_line(frame: int, variable: int, is_row: bool, address: int) -> None:
    live = live_at(frame)
    rates = span_at(Floats, address, len(live.course.model.lower))
    check_index(variable, len(rates))
    copy_tableau_line(live.course, live.warm, live.warm_rules, variable, is_row, rates)
