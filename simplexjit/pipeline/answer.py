"""From the state of the loops to the basic solution of the user's model."""

from ..core.counters import PRESOLVE, SETUP
from ..core.kit import Kit
from ..core.lp import INFINITY, Solution, new_solution
from ..core.outcomes import RUNNING
from ..core.settings import Settings
from ..core.state import State
from ..core.statuses import set_standard_basis, settle_statuses
from ..jit import Flags, Floats, kernel, rare_kernel
from ..presolve.driver import postsolve
from ..simplex.driver import return_to_model
from ..simplex.report import copy_solution
from ..simplex.values import compute_reduced_costs, compute_values
from ..verify.sums import objective_of, sum_rows
from ..verify.tidying import copy_activities, tidy_point
from .job import Job, renew
from .loosening import narrow_rows
from .start import clear_record, fits_state, move_to_original, prepare_warm, zoom_out


@kernel
def read_state(state: State, solution: Solution, is_current: bool) -> None:
    """Copy out the basic solution of the state's basis, for the true costs and bounds."""
    if not is_current:
        return_to_model(state)
        compute_values(state)
        compute_reduced_costs(state)
    copy_solution(state, solution)


@kernel
def undo_presolve(job: Job, is_current: bool) -> None:
    state = job.state
    solution = new_solution(job.scratch_arena, state.num_variables)
    read_state(state, solution, is_current)
    job.counters.charge(SETUP)
    postsolve(job.presolver, solution, job.solution)
    job.counters.charge(PRESOLVE)
    job.is_reduced, job.has_basis = False, True


@kernel
def read_basic_solution(job: Job) -> None:
    """Copy out the basic solution as it is, feasible or not."""
    model, solution = job.working, job.solution
    read_state(job.state, solution, False)
    sum_rows(model, solution.value, job.sums)
    copy_activities(model, solution, job.sums)
    solution.objective = objective_of(model, solution.value, job.sums.exact)
    job.has_basis, job.checked_tolerance = True, INFINITY


@rare_kernel
def read_unverified(job: Job, is_current: bool) -> None:
    if job.is_reduced:
        undo_presolve(job, is_current)
    else:
        read_state(job.state, job.solution, is_current)


@kernel
def stop(job: Job) -> None:
    """End the solve where it stands, with the basic solution of its basis."""
    if job.is_inner:
        read_unverified(job, False)
        return
    if job.is_reduced:
        method, phase = job.state.method, job.state.phase
        undo_presolve(job, False)
        move_to_original(job, job.settings.scaling)
        job.state.method, job.state.phase = method, phase
    zoom_out(job)
    read_basic_solution(job)
    if job.is_widened:
        narrow_rows(job)


@kernel
def salvage(job: Job) -> None:
    """A factorisation was broken off. End with the basis, and the values that were last known."""
    state = job.state
    if job.is_reduced:
        undo_presolve(job, True)
    elif job.has_state:
        copy_solution(state, job.solution)
        job.has_basis = True
    elif not job.has_basis:
        set_standard_basis(job.working, job.solution)
    job.has_state = job.is_zoomed = False
    if not job.is_inner:
        model, solution = job.model, job.solution
        settle_statuses(solution.status, model.lower, model.upper)
        tidy_point(model, solution)
        sum_rows(model, solution.value, job.sums)
        solution.value[model.num_cols :] = job.sums.total[model.num_cols :]
        solution.objective = objective_of(model, solution.value, job.sums.exact)


@kernel
def evaluate(job: Job, settings: Settings, kit: Kit) -> int:
    """Compute the basic solution of the job's basis, without a pivot. Return what is wrong."""
    job.settings, job.kit = settings, kit
    clear_record(job)
    if not fits_state(job):
        renew(job)
    outcome = prepare_warm(job)
    if outcome == RUNNING:
        stop(job)
    return outcome


@kernel
def export(job: Job, numbers: Floats, status: Flags) -> float:
    """Copy out the values, the reduced costs and, given room, the certificate. Return the
    objective. All are in the user's sense."""
    solution, size, sign = job.solution, len(status), -1.0 if job.model.maximize else 1.0
    status[:] = solution.status
    for k in range(size):  # adding 0 turns -0.0 into 0.0
        numbers[k] = solution.value[k] + 0.0
        numbers[size + k] = sign * solution.reduced_cost[k] + 0.0
    for k in range(len(numbers) - 2 * size):
        numbers[2 * size + k] = solution.certificate[k] + 0.0
    return sign * solution.objective + 0.0
