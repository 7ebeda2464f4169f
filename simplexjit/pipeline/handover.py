"""Between a job and a stage: giving an inner job its LP, and taking a stage's basis back."""

from ..core.counters import PRESOLVE, SETUP
from ..core.kit import Kit
from ..core.lp import Model, Solution, new_solution
from ..core.outcomes import INTERRUPTED, ITERATION_LIMIT, OPTIMAL, RUNNING, TIME_LIMIT
from ..core.settings import AUTO, DUAL, PRIMAL, Settings
from ..core.statuses import set_standard_basis, settle_statuses
from ..jit import kernel
from ..jit.arena import recycle
from ..presolve.driver import postsolve
from ..simplex.driver import begin_method, return_to_model
from ..simplex.dual_phases import count_dual_infeasible
from ..simplex.primal_phases import primal_infeasibility
from ..simplex.values import compute_reduced_costs, compute_values
from ..verify.verdicts import has_clear_point, is_clear_optimum
from .answer import stop
from .job import Job
from .start import is_presolved, move_to_original
from .verdict import accept


@kernel
def open_inner(job: Job, model: Model, solution: Solution, settings: Settings, kit: Kit) -> None:
    """The job will leave its answer in `solution`, whose statuses are its start if it has one."""
    recycle(job.arena)
    job.model = job.working = job.core = model
    job.solution, job.settings, job.kit, job.suited_method = solution, settings, kit, AUTO
    job.cold_method = AUTO
    job.is_inner, job.has_state, job.is_reduced, job.is_proving = True, False, False, False


@kernel
def solution_of_core(job: Job) -> Solution:
    """Return where a stage finds its start basis, and leaves its answer."""
    solution = new_solution(job.arena, len(job.core.lower)) if is_presolved(job) else job.solution
    if job.has_state:
        solution.status[:] = job.state.status
    elif not job.has_basis:
        set_standard_basis(job.core, solution)
    settle_statuses(solution.status, job.core.lower, job.core.upper)
    return solution


@kernel
def take_over(job: Job, solution: Solution, outcome: int) -> int:
    """Only a clear optimum is final. From any other basis the loops go on, and give the proof."""
    job.counters.charge(SETUP)
    if is_presolved(job):
        postsolve(job.presolver, solution, job.solution)
        job.counters.charge(PRESOLVE)
    job.has_basis, job.has_state, job.is_reduced, job.suited_method = True, False, False, AUTO
    if job.is_inner:
        return outcome
    model, settings = job.working, job.settings
    if outcome == OPTIMAL:
        is_feasible = has_clear_point(model, job.solution, job.sums, settings.primal_tol)
        if is_feasible and is_clear_optimum(model, job.solution, job.sums, settings.dual_tol):
            return accept(job, OPTIMAL)
    move_to_original(job, settings.scaling)
    if outcome in (ITERATION_LIMIT, TIME_LIMIT, INTERRUPTED):
        stop(job)
        return outcome
    state = job.state
    return_to_model(state)
    compute_values(state)
    compute_reduced_costs(state)
    suits_dual = (
        primal_infeasibility(state, True) > 0.0 and count_dual_infeasible(state, False) == 0
    )
    state.is_cleanup = outcome == OPTIMAL
    begin_method(state, DUAL if suits_dual else PRIMAL, False)
    return RUNNING
