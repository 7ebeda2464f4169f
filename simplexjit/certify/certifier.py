"""What the verifier keeps while it settles the claims of one job."""

from ..core.lp import Model
from ..jit import Arena, Flags, Floats, Struct, floats, kernel, new
from ..jit.arena import unset_floats
from ..jit.primitives import address_of
from ..simplex.driver import begin_method
from ..simplex.job import Job, load_changes
from ..transforms.dust import Dust
from ..transforms.relaxed_bounds import Relaxation
from .errors import (
    SINGLE_LIKE,
    Errors,
    add_cancelled_terms,
    add_dropped_terms,
    read_matrix,
    read_vectors,
)
from .sums import Sums


class Misses(Struct):
    """The violations, of one side, that refinement has shown to be real."""

    count: int
    smallest: float  # in the scaled model
    largest: float


class Doubt(Struct):
    """What it takes to settle a doubtful verdict. It is made when there is the first one."""

    errors: Errors  # null until they are needed
    point: Floats
    value_low: Floats  # the low parts of the values
    dual_low: Floats  # and of the rows' duals
    amplification: float  # of the last certificate
    ray_leeway: float  # the part of the last ray's slope that the costs' error explains
    is_shared: bool  # all rows of the last Farkas vector must give way; see `shared_leeway`
    primal: Misses
    dual: Misses
    correction: Model  # see `lp_refinement.py`


class Certifier(Struct):
    job: Job
    relaxation: Relaxation
    arena: Arena  # lives as long as the matrix
    scratch: Arena
    sums: Sums
    doubt: Doubt
    dust: Dust  # null until the matrix has been searched for it
    drops_dust: bool
    may_cancel: bool  # see `errors.py`

    claim: int  # the outcome under examination
    round: int  # the number of claims that did not hold
    is_strict: bool  # nothing is clear until it is refined
    is_correcting: bool  # the state has the costs and bounds of `doubt.correction`
    primal_scale: float
    dual_scale: float
    is_widened: bool  # the rows, by the error of their data
    forgives_costs: bool  # likewise
    hides_large_bounds: bool  # not only the huge ones
    has_tested_basis: bool  # for being singular within the error of its entries
    smallest_pivot: float  # if it was
    is_forgiven: Flags  # by variable: it holds only within that error
    has_forgiven: bool


@kernel
def doubt_of(certifier: Certifier) -> Doubt:
    if address_of(certifier.doubt) == 0:
        arena, model = certifier.arena, certifier.job.model
        doubt, size = new(arena, Doubt), len(model.lower)
        doubt.value_low, doubt.dual_low = floats(arena, size), floats(arena, model.num_rows)
        doubt.point, doubt.correction = floats(arena, model.num_cols), new(arena, Model)
        doubt.correction.cost = unset_floats(arena, size)
        doubt.correction.lower = unset_floats(arena, size)
        doubt.correction.upper = unset_floats(arena, size)
        certifier.doubt = doubt
    return certifier.doubt


@kernel
def errors_of(certifier: Certifier) -> Errors:
    doubt, base, settings = doubt_of(certifier), certifier.relaxation.base, certifier.job.settings
    if address_of(doubt.errors) == 0:
        doubt.errors = read_matrix(certifier.arena, base)
    errors = doubt.errors
    if not errors.is_current:
        errors.stated = settings.data_error
        errors.primal_tol, errors.dual_tol = settings.primal_tol, settings.dual_tol
        read_vectors(errors, base)
    return errors


@kernel
def errors_at(certifier: Certifier, vector: Floats, is_dual: bool, has_constants: bool) -> Errors:
    """Count the dust for the rows' sums at a point or a ray, or for the columns' at duals."""
    errors, n = errors_of(certifier), certifier.job.model.num_cols
    for k in range(0 if is_dual else n, n if is_dual else len(errors.dust)):
        errors.dust[k], errors.cancelled[k] = errors.own_dust[k] if has_constants else 0.0, 0.0
    if certifier.drops_dust:
        add_dropped_terms(certifier.dust.dropped, vector, is_dual, errors.dust)
    if errors.coarsest >= SINGLE_LIKE and errors.stated < 0.0:
        add_cancelled_terms(errors, certifier.relaxation.base.columns, vector, is_dual)
    return errors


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
    if address_of(certifier.doubt) != 0 and address_of(certifier.doubt.errors) != 0:
        certifier.doubt.errors.is_current = False
    if certifier.has_forgiven:
        certifier.is_forgiven[:] = 0
    certifier.round, certifier.primal_scale, certifier.dual_scale = 0, 1.0, 1.0
    certifier.smallest_pivot = 0.0
    certifier.is_widened = certifier.forgives_costs = certifier.has_forgiven = False
    certifier.hides_large_bounds = certifier.has_tested_basis = False


@kernel
def resume(certifier: Certifier, method: int) -> None:
    """Go on from the state's basis, to mend a claim."""
    state = certifier.job.state
    state.num_stalls, state.is_cleanup, state.has_switched = 0, True, True
    begin_method(state, method, False)
