"""The kernels behind `compiled.Solver`: an LP that is edited and solved without Python.

Each takes the address of a *frame*, which holds the arena that owns everything else. Arrays come
as addresses too.
"""

from ..core.lp import Model
from ..core.outcomes import INFEASIBLE, STOPS, UNBOUNDED, WITHOUT_VALUES
from ..core.settings import AUTO, NEVER, Settings
from ..core.statuses import AT_LOWER, BASIC, FIXED
from ..course import editing
from ..course.answer import copy_tableau_line, map_back_course, report_stop
from ..course.driver import Course, new_course, set_basis, solve_plainly
from ..jit import Arena, Flags, Floats, Struct, Words, flags, floats, inline, kernel, new
from ..jit.arena import new_arena, recycle, release
from ..jit.primitives import address_of, size_of, span_at, struct_at
from ..linalg.sparse import NONE, new_matrix
from .entry import ARENA, ITERATIONS, NUM_COLS, NUM_ROWS
from .items import NAN

LIVE, OBJECTIVE = 0, 1  # further words of the frame
VALUES, REDUCED_COSTS, FARKAS, RAY = range(4)


class Live(Struct):
    course: Course
    scratch: Arena
    cold: Settings
    warm: Settings
    settings: Settings  # of the last solve, with its limits
    outcome: int


@inline
def live_at(frame: int) -> Live:
    return struct_at(Live, span_at(Words, frame, ARENA)[LIVE])


@inline
def note_new_model(frame: int) -> None:
    live, words = live_at(frame), span_at(Words, frame, ARENA)
    words[NUM_ROWS], words[NUM_COLS] = live.course.model.num_rows, live.course.model.num_cols
    live.outcome = NONE


@kernel
def open_live(frame: int, model: Model, plans: Live) -> None:
    arena = struct_at(Arena, frame + 8 * ARENA)
    live = new(arena, Live)
    live.course, live.scratch = new_course(arena), new_arena(arena)
    live.cold, live.warm, live.settings = plans.cold, plans.warm, new(arena, Settings)
    span_at(Words, frame, ARENA)[LIVE] = address_of(live)
    editing.open_copy(live.course, model)
    note_new_model(frame)


@kernel
def copy_live(frame: int, source: int) -> None:
    course = live_at(source).course
    open_live(frame, course.model, live_at(source))
    if course.job.has_basis:
        set_basis(live_at(frame).course, course.job.solution.status)


@kernel
def close_live(frame: int) -> None:
    release(struct_at(Arena, frame + 8 * ARENA))


@kernel
def write_cost(frame: int, column: int, cost: float) -> None:
    editing.write_cost(live_at(frame).course, column, cost)


@kernel
def write_bounds(frame: int, is_row: bool, line: int, lower: float, upper: float) -> None:
    editing.write_bound(live_at(frame).course, is_row, line, lower, upper)


@kernel
def add_line(frame: int, is_row: bool, count: int, index: int, values: int) -> None:
    """Repeated entries add up. The values end with the cost and the two bounds."""
    live, value = live_at(frame), span_at(Floats, values, count + 3)
    size = live.course.model.num_cols if is_row else live.course.model.num_rows
    recycle(live.scratch)
    line, dense, end = new_matrix(live.scratch, 1, count + 1), floats(live.scratch, size), 0
    for entry in range(count):
        k = span_at(Words, index, count)[entry]
        editing.check_index(k, size)
        dense[k] = editing.checked_number(dense[k] + value[entry])
    for k in range(size):
        line.index[end], line.value[end], end = k, dense[k], end + (dense[k] != 0.0)
    line.start[1], line.index = end, line.index[:end]
    editing.add_lines(live.course, is_row, line, value[count:])
    note_new_model(frame)


@kernel
def remove_rows(frame: int, count: int, rows: int) -> None:
    live, model = live_at(frame), live_at(frame).course.model
    recycle(live.scratch)
    is_kept = flags(live.scratch, len(model.lower))
    is_kept[:] = True
    for row in span_at(Words, rows, count):
        editing.check_index(row, model.num_rows)
        is_kept[model.num_cols + row] = False
    editing.keep_lines(live.course, is_kept)
    note_new_model(frame)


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
    outcome = solve_plainly(course, settings, NEVER)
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
    recycle(live.scratch)
    status = flags(live.scratch, len(model.lower))
    status[:count], status[count:] = given, BASIC
    set_basis(live.course, status)
    live.course.edits |= 1 << AUTO


@kernel
def copy_live_line(frame: int, variable: int, is_row: bool, address: int) -> None:
    live = live_at(frame)
    rates = span_at(Floats, address, len(live.course.model.lower))
    editing.check_index(variable, len(rates))
    copy_tableau_line(live.course, live.warm, variable, is_row, rates)
