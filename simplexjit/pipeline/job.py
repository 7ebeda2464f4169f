"""A job: one model, its memory and its basis. It outlives a solve, so that the next starts warm."""

from ..core.counters import Counters
from ..core.kit import Kit
from ..core.lp import Model, Solution, new_solution
from ..core.settings import AUTO, Settings
from ..core.state import State
from ..jit import Arena, Flags, Floats, Struct, flags, kernel
from ..jit.arena import recycle, unset_floats
from ..presolve.workspace import Presolver


class Job(Struct):
    arena: Arena
    rule_arena: Arena
    model_arena: Arena  # for a model that a kernel builds
    counters: Counters
    model: Model
    settings: Settings
    kit: Kit

    solution: Solution  # of the original model
    scratch: Floats
    presolver: Presolver
    state: State
    is_reduced: bool  # the state is that of the presolved model
    has_state: bool  # of the original model, with a basis
    has_basis: bool  # in the solution's statuses
    costs_changed: bool  # since the state was last used
    bounds_changed: bool
    checked_tolerance: float  # within which the solution's point is known to be feasible

    suited_method: int  # for a warm start with AUTO; if AUTO itself, the basis decides
    method: int  # the one that the solve began with
    is_proving: bool  # presolve found that there is no optimum
    round: int
    deadline: int  # on the clock of `nanoseconds`


@kernel
def open_job(job: Job, model: Model) -> None:
    """Forget all that the job holds, and give it a model."""
    recycle(job.arena)
    job.model = model
    job.solution = new_solution(job.arena, model.num_cols + model.num_rows)
    job.scratch = unset_floats(job.arena, 2 * model.num_rows)
    job.has_state = job.has_basis = job.is_reduced = False
    job.suited_method = AUTO


@kernel
def set_basis(job: Job, status: Flags) -> None:
    job.solution.status[:] = status
    job.has_basis, job.has_state = True, False


@kernel
def renew(job: Job) -> None:
    """Free all memory but for the basis, so that no series of solves can pile it up."""
    size = len(job.solution.status)
    recycle(job.rule_arena)
    kept, has_basis, suited = flags(job.rule_arena, size), job.has_basis, job.suited_method
    kept[:] = job.solution.status
    open_job(job, job.model)
    job.solution.status[:] = kept
    job.has_basis, job.suited_method = has_basis, suited


@kernel
def abandon(job: Job) -> None:
    """After an exception, perhaps in the middle of a pivot, keep no more than the statuses."""
    if job.has_state:
        job.solution.status[:] = job.state.status
        job.has_basis |= job.state.method != AUTO  # else a crash rule may have left half of one
    renew(job)
