"""What the verifier keeps while it settles the claims of one job."""

from ..core.lp import Model
from ..jit import Arena, Flags, Floats, Struct, kernel, new
from ..jit.arena import recycle, unset_floats
from ..jit.primitives import address_of
from ..jit.resizing import BY_ROW, BY_VARIABLE, new_sized
from ..simplex.driver import begin_method
from ..simplex.job import Job, load_changes
from ..transforms.dust import Dust
from ..transforms.relaxed_bounds import Relaxation
from .leeway import Leeway, new_leeway, update_leeway
from .sums import Sums


class Misses(Struct):
    """The primal, or the dual, violations that are left after refinement."""

    count: int
    smallest: float  # in the scaled model
    largest: float


class Margin(Struct):
    """By how much the last certificate holds, and the leeway that it must exceed."""

    total: float
    row_leeway: float  # of the rows that it combines, each times its weight
    column_leeway: float
    tolerance: float  # the margin, over the largest weight of a line
    share: float  # the margin, over its largest term


class Doubt(Struct):
    """What it takes to settle a doubtful verdict. It is allocated at the first doubt."""

    leeway: Leeway  # null until it is needed
    value_low: Floats = BY_VARIABLE  # the low parts of the values
    dual_low: Floats = BY_ROW  # and of the rows' duals
    entry_error: Floats = BY_VARIABLE  # what the entries' errors can make of its sum
    margin: Margin
    primal: Misses
    dual: Misses
    correction: Model  # see `lp_refinement.py`
    pivot_tol: float  # the state's usual one, saved during a correction


class Certifier(Struct):
    job: Job
    relaxation: Relaxation
    arena: Arena  # lives as long as the matrix
    scratch: Arena
    sums: Sums
    doubt: Doubt
    dust: Dust
    drops_dust: bool
    may_cancel: bool  # see `integers.py`
    num_solves: int  # of this matrix
    claim: int  # the outcome under examination
    crossed: int  # the variable whose bounds cross, if that is the outcome
    round: int  # the number of claims that did not hold
    is_strict: bool  # nothing is clear until it is refined
    is_correcting: bool  # the state has the costs and bounds of `doubt.correction`
    primal_scale: float  # by which the correction magnifies each side
    dual_scale: float
    row_share: float  # how much of their leeway the rows' bounds have been widened by
    column_share: float
    has_tested_basis: bool  # see `noisy_basis.py`
    is_forgiven: Flags  # by variable: it holds only within its leeway
    has_forgiven: bool


@kernel
def doubt_of(certifier: Certifier) -> Doubt:
    if address_of(certifier.doubt) == 0:
        arena, model = certifier.arena, certifier.job.model
        doubt, size = new_sized(arena, Doubt, model.num_rows, model.num_cols), len(model.lower)
        doubt.margin, doubt.correction = new(arena, Margin), new(arena, Model)
        doubt.correction.cost = unset_floats(arena, size)
        doubt.correction.lower = unset_floats(arena, size)
        doubt.correction.upper = unset_floats(arena, size)
        certifier.doubt = doubt
    return certifier.doubt


@kernel
def leeway_of(certifier: Certifier) -> Leeway:
    doubt, base, scratch = doubt_of(certifier), certifier.relaxation.base, certifier.scratch
    if address_of(doubt.leeway) == 0:
        doubt.leeway = new_leeway(certifier.arena, scratch, base)
    if not doubt.leeway.is_current:
        update_leeway(scratch, doubt.leeway, base, certifier.job.settings)
    return doubt.leeway


@kernel
def end_correction(certifier: Certifier) -> None:
    job = certifier.job
    if certifier.is_correcting and job.has_state:
        job.costs_changed = job.bounds_changed = True
        job.state.basic_value[:], job.state.pivot_tol = 0.0, certifier.doubt.pivot_tol
        load_changes(job)
    certifier.is_correcting = False


@kernel
def forget_doubts(certifier: Certifier) -> None:
    end_correction(certifier)
    if address_of(certifier.doubt) != 0:
        recycle(certifier.scratch)
        if address_of(certifier.doubt.leeway) != 0:
            certifier.doubt.leeway.is_current = False
    if certifier.has_forgiven:
        certifier.is_forgiven[:] = 0
    certifier.round, certifier.primal_scale, certifier.dual_scale = 0, 1.0, 1.0
    certifier.row_share = certifier.column_share = 0.0
    certifier.has_forgiven = certifier.has_tested_basis = False


@kernel
def resume(certifier: Certifier, method: int) -> None:
    """Go on from the state's basis, to mend a claim."""
    state = certifier.job.state
    state.num_stalls, state.is_cleanup, state.has_switched = 0, True, True
    begin_method(state, method, False)
