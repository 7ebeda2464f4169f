"""What the verifier keeps while it settles the claims of one job."""

from ..core.lp import Model, Solution, new_solution
from ..jit import Arena, Floats, Struct, floats, kernel, new
from ..jit.arena import unset_floats
from ..jit.primitives import address_of
from ..simplex.driver import begin_method
from ..simplex.job import Job, load_changes
from ..transforms.relaxed_bounds import Relaxation
from .sums import Sums
from .units import Geometry


class Misses(Struct):
    """The violations, of one side, that refinement has shown to be real."""

    count: int
    smallest: float  # in the scaled model
    largest: float
    is_tolerated: bool  # all of them are within the tolerance


class Doubt(Struct):
    """What it takes to settle a doubtful verdict. It is made when there is the first one."""

    unit: Floats  # see `units.py`
    geometry: Geometry  # null until it is needed
    has_units: bool  # for the present bounds and costs
    has_exact_data: bool  # likewise
    value_low: Floats  # the low parts of the values
    dual_low: Floats  # and of the rows' duals
    primal: Misses
    dual: Misses
    correction: Model  # see `lp_refinement.py`
    held: Solution  # the best answer so far that is right within the tolerances


class Certifier(Struct):
    job: Job
    relaxation: Relaxation
    arena: Arena  # lives as long as the matrix
    scratch: Arena
    sums: Sums
    doubt: Doubt

    claim: int  # the outcome under examination
    round: int  # the number of claims that did not hold
    is_correcting: bool  # the state has the costs and bounds of `doubt.correction`
    primal_scale: float
    dual_scale: float
    has_held: bool
    held_outcome: int
    is_widened: bool  # the rows, by the rounding of their data
    forgives_costs: bool  # likewise
    hides_large_bounds: bool  # not only the huge ones


@kernel
def doubt_of(certifier: Certifier) -> Doubt:
    if address_of(certifier.doubt) == 0:
        arena, model = certifier.arena, certifier.job.model
        doubt, size = new(arena, Doubt), len(model.lower)
        doubt.value_low, doubt.dual_low = floats(arena, size), floats(arena, model.num_rows)
        doubt.correction, doubt.held = new(arena, Model), new_solution(arena, size)
        doubt.unit, doubt.correction.cost = unset_floats(arena, size), unset_floats(arena, size)
        doubt.correction.lower = unset_floats(arena, size)
        doubt.correction.upper = unset_floats(arena, size)
        certifier.doubt = doubt
    return certifier.doubt


@kernel
def end_correction(certifier: Certifier) -> None:
    job = certifier.job
    if certifier.is_correcting and job.has_state:
        job.costs_changed = job.bounds_changed = True
        job.state.basic_value[:] = 0.0
        load_changes(job)
    certifier.is_correcting = False


@kernel
def forget_doubts(certifier: Certifier) -> None:
    end_correction(certifier)
    if address_of(certifier.doubt) != 0:
        certifier.doubt.has_units = False
    certifier.round, certifier.primal_scale, certifier.dual_scale = 0, 1.0, 1.0
    certifier.has_held = certifier.is_widened = False
    certifier.forgives_costs = certifier.hides_large_bounds = False


@kernel
def resume(certifier: Certifier, method: int) -> None:
    """Go on from the state's basis, to mend a claim."""
    state = certifier.job.state
    state.num_stalls, state.num_setbacks, state.is_cleanup = 0, 0, True
    begin_method(state, method, False)


@kernel
def copy_answer(source: Solution, target: Solution) -> None:
    target.status[:], target.value[:] = source.status, source.value
    target.reduced_cost[:], target.certificate[:] = source.reduced_cost, source.certificate
    target.objective = source.objective


@kernel
def take_held(certifier: Certifier) -> int:
    """Fall back on the answer that is right within the tolerances."""
    copy_answer(certifier.doubt.held, certifier.job.solution)
    certifier.job.has_state = False
    return certifier.held_outcome
