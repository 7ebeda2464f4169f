"""A job: one model, its memory and its basis. It outlives a solve, so that the next starts warm."""

from ..core.counters import Counters
from ..core.kit import Kit
from ..core.lp import Model, Solution, new_solution
from ..core.settings import AUTO, Settings
from ..core.state import State
from ..jit import Arena, Flags, Floats, Struct, flags, floats, kernel, new
from ..jit.arena import recycle, unset_floats
from ..jit.primitives import address_of, struct_at
from ..presolve.workspace import Presolver
from ..verify.sums import Sums, new_sums
from ..verify.units import Geometry


class Misses(Struct):
    """The violations, of one side, that refinement has shown to be real."""

    count: int
    smallest: float  # in the scaled model
    largest: float
    is_tolerated: bool  # all of them are within the tolerance


class Doubt(Struct):
    """What it takes to settle a doubtful verdict. It is made when there is the first one."""

    unit: Floats  # see `verify/units.py`
    geometry: Geometry  # null until it is needed
    has_units: bool  # for the present bounds and costs
    has_exact_data: bool  # likewise
    value_low: Floats  # the low parts of the values
    dual_low: Floats  # and of the rows' duals
    zoomed: Model  # see `zooming.py`
    held: Solution  # the best answer so far that is right within the tolerances


class Job(Struct):
    arena: Arena
    rule_arena: Arena
    model_arena: Arena  # for a model that a kernel builds
    undo_arena: Arena  # presolve's, until the original is loaded
    scratch_arena: Arena  # for the presolved model's state, and else for what one kernel needs
    counters: Counters
    model: Model  # the user's
    working: Model  # the one that is solved: the user's, or `loosened`
    loosened: Model  # a copy with bounds of its own, once it is needed; see `loosening.py`
    core: Model  # what presolve has left of `working`
    settings: Settings
    kit: Kit
    is_inner: bool  # the model is a stage's, and its answer is verified as part of the user's

    solution: Solution  # of the working model
    sums: Sums
    presolver: Presolver
    state: State
    is_reduced: bool  # the state is that of the presolved model
    has_state: bool  # of the working model, with a basis
    has_basis: bool  # in the solution's statuses
    costs_changed: bool  # since the state was last used
    bounds_changed: bool
    checked_tolerance: float  # within which the solution's point is known to be feasible

    suited_method: int  # for a warm start with AUTO; if AUTO itself, the basis decides
    cold_method: int  # likewise for a cold start; if AUTO itself, the model decides
    method: int  # the one that the solve began with
    is_proving: bool  # presolve found that there is no optimum
    deadline: int  # on the clock of `nanoseconds`

    doubt: Doubt
    round: int  # the number of verdicts that did not hold
    is_zoomed: bool  # the state has the costs and bounds of `doubt.zoomed`
    primal_zoom: float
    dual_zoom: float
    held_outcome: int  # of `doubt.held`, or RUNNING if there is none
    is_widened: bool  # the rows, by the rounding of their data
    forgives_costs: bool  # likewise
    hides_large_bounds: bool  # not only the huge ones
    num_restorations: int  # of hidden bounds


@kernel
def open_job(job: Job, model: Model) -> None:
    """Forget all that the job holds, and give it a model."""
    size = model.num_cols + model.num_rows
    recycle(job.arena)
    job.model = job.working = model
    job.loosened, job.doubt = struct_at(Model, 0), struct_at(Doubt, 0)
    job.solution = new_solution(job.arena, size)
    job.sums = new_sums(job.arena, size, model.columns.start[model.num_cols])
    job.has_state = job.has_basis = job.is_reduced = job.is_zoomed = False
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


@kernel
def doubt_of(job: Job) -> Doubt:
    if address_of(job.doubt) == 0:
        arena, size = job.arena, len(job.solution.status)
        doubt = job.doubt = new(arena, Doubt)
        doubt.value_low, doubt.dual_low = floats(arena, size), floats(arena, job.model.num_rows)
        doubt.zoomed, doubt.held = new(arena, Model), new_solution(arena, size)
        doubt.unit, doubt.zoomed.cost = unset_floats(arena, size), unset_floats(arena, size)
        doubt.zoomed.lower, doubt.zoomed.upper = (
            unset_floats(arena, size),
            unset_floats(arena, size),
        )
    return job.doubt
