"""The user's view of a solve that has ended or stopped."""

from ..certify.forgiving import report_given_lp
from ..certify.judging import complete_solution
from ..certify.tidying import tidy_point
from ..core.outcomes import SOUND
from ..core.settings import Settings
from ..core.statuses import BASIC, set_standard_basis, settle_statuses
from ..jit import Flags, Floats, kernel
from ..simplex.driver import return_to_model
from ..simplex.job import load_start, prepare_warm, store_end, store_stop
from ..simplex.tableau import compute_pivot_column, compute_pivot_row
from ..transforms.presolving import expand_solution
from .driver import Course, clear_record


@kernel
def map_back_course(course: Course, may_solve: bool) -> None:
    """Leave the basis at which the driver stands in the job's solution."""
    reduction = course.reduction
    if reduction.is_open:
        store_stop(reduction.job, may_solve)
        if reduction.job.has_basis:
            expand_solution(reduction)
    else:
        store_stop(course.job, may_solve)


@kernel
def report_stop(course: Course, may_solve: bool) -> None:
    """Give a stopped solve a point of the user's LP.

    With `may_solve` that is the basic solution, and otherwise the last values that were known.
    """
    job, counters = course.job, course.counters
    if not job.has_basis:
        set_standard_basis(course.model, job.solution)
    elif may_solve and not job.has_state:
        work = counters.work  # restored below, since counted work steers a resumed solve
        load_start(job, job.settings.scaling, False)
        store_stop(job, True)
        counters.work = work
    if not may_solve:
        settle_statuses(job.solution.status, job.model.lower, job.model.upper)
        tidy_point(job.model, job.solution)
    complete_solution(course.certifier)
    if not may_solve:
        n = course.model.num_cols
        job.solution.value[n:] = course.certifier.sums.total[n:]
    elif course.certifier.row_share > 0.0:
        report_given_lp(course.certifier)


@kernel
def evaluate(course: Course, settings: Settings) -> int:
    """Compute the basic solution of the job's basis. Return SOUND, or what is wrong with it."""
    clear_record(course, settings)
    fault = prepare_warm(course.job)
    if fault == SOUND:
        store_end(course.job, False)
        complete_solution(course.certifier)
    return fault


@kernel
def export(course: Course, numbers: Floats, status: Flags) -> float:
    """Copy out the values, the reduced costs and, if they fit, the certificate.

    Return the objective. All have the user's sense.
    """
    solution, sign = course.job.solution, -1.0 if course.model.maximize else 1.0
    size, status[:] = len(status), solution.status
    for k in range(size):  # adding 0 turns -0.0 into 0.0
        numbers[k] = solution.value[k] + 0.0
        numbers[size + k] = sign * solution.reduced_cost[k] + 0.0
    for k in range(len(numbers) - 2 * size):
        numbers[2 * size + k] = solution.certificate[k] + 0.0
    return sign * solution.objective + 0.0


@kernel
def copy_tableau_line(
    course: Course, settings: Settings, variable: int, is_row: bool, rates: Floats
) -> None:
    """Find the rates at which basic variables follow non-basic ones, in the model's units."""
    job = course.job
    if not (job.has_state or (job.has_basis and evaluate(course, settings) == SOUND)):
        raise ValueError("there is no basis: solve first")
    state, scale = job.state, job.state.scale
    if (state.status[variable] == BASIC) != is_row:
        raise ValueError("a basic variable has a tableau row, and a non-basic one a column")
    state.is_fresh = False
    return_to_model(state)
    if is_row:
        compute_pivot_row(state, state.position_of[variable])
    else:
        compute_pivot_column(state, variable)
    line = state.pivot_row if is_row else state.pivot_column
    for entry in range(line.count):
        k = line.index[entry] if is_row else state.basic[line.index[entry]]
        ratio = scale[k] / scale[variable]
        rates[k] = -line.value[entry] * (1.0 / ratio if is_row else ratio)
