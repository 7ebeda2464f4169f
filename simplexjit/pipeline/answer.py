"""From the state of the loops to the basic solution of the user's model."""

from ..core.counters import PRESOLVE, SETUP
from ..core.kit import Kit
from ..core.lp import INFINITY, Solution, new_solution
from ..core.outcomes import RUNNING
from ..core.settings import Settings
from ..core.state import State
from ..jit import Flags, Floats, kernel
from ..presolve.driver import postsolve
from ..simplex.driver import return_to_model
from ..simplex.report import copy_solution
from ..simplex.values import compute_reduced_costs, compute_values
from .job import Job
from .start import clear_counters, move_to_original, prepare_warm
from .verify import evaluate_objective, primal_error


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
    solution = new_solution(job.arena, state.num_variables)
    read_state(state, solution, is_current)
    job.counters.charge(SETUP)
    postsolve(job.presolver, solution, job.solution)
    job.counters.charge(PRESOLVE)
    job.is_reduced, job.has_basis = False, True


@kernel
def stop(job: Job) -> None:
    """End the solve where it stands, with the basic solution of its basis."""
    if job.is_reduced:
        undo_presolve(job, False)
        move_to_original(job, job.settings.scaling)
    read_state(job.state, job.solution, False)
    primal_error(job.model, job.solution, 1.0, job.scratch)
    evaluate_objective(job.model, job.solution)
    job.has_basis, job.checked_tolerance = True, INFINITY


@kernel
def evaluate(job: Job, settings: Settings, kit: Kit) -> int:
    """Compute the basic solution of the job's basis, without a pivot. Return what is wrong."""
    job.settings, job.kit = settings, kit
    clear_counters(job)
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
