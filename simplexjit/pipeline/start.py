"""All that comes before the first pivot: presolve and a crash, or the kept basis."""

from ..core.counters import PRESOLVE
from ..core.kit import Kit
from ..core.lp import INFINITY, Model
from ..core.outcomes import CROSSED_BOUNDS, RUNNING
from ..core.settings import AUTO, DUAL, NEVER, Settings
from ..core.state import State
from ..jit import inline, kernel, rare_kernel
from ..jit.arena import recycle
from ..jit.primitives import address_of, nanoseconds, struct_at
from ..presolve.driver import presolve
from ..simplex.driver import begin_cold, begin_method, begin_warm
from ..simplex.setup import load_bounds, load_costs, new_state, scale_bounds
from ..simplex.start import load_basis
from .job import Job, renew
from .loosening import HUGE, has_huge_bounds, hide_bounds, is_loosened

GRACE = 20_000_000  # nanoseconds past the time limit, for a long step to end by itself


@kernel
def equip(job: Job, state: State) -> None:
    """Make this the job's state, with the job's settings and strategies and a clean record."""
    settings = state.settings = job.settings
    job.state, state.rule_arena = state, job.rule_arena
    if address_of(state.kit) != address_of(job.kit):
        state.kit, state.has_weights = job.kit, False
        state.installed[:] = 0
    state.primal_tol, state.dual_tol = settings.primal_tol, settings.dual_tol
    state.pivot_tol = settings.pivot_tol
    is_max = job.model.maximize
    state.objective_limit = -settings.objective_lower if is_max else settings.objective_upper
    state.num_stalls = state.num_setbacks = 0
    state.is_cleanup = state.has_switched = state.wants_true_model = False
    state.limit_iteration = state.sleep.row_work = 0
    state.sleep.is_allowed, state.sleep.first_work = False, job.counters.work


@kernel
def load_original(job: Job, is_scaled: bool) -> None:
    recycle(job.undo_arena)
    recycle(job.scratch_arena)
    equip(job, new_state(job.arena, job.working, job.counters, is_scaled))
    job.is_reduced = job.costs_changed = job.bounds_changed = False
    job.checked_tolerance = INFINITY


@kernel
def move_to_original(job: Job, is_scaled: bool) -> None:
    load_original(job, is_scaled)
    load_basis(job.state, job.solution.status, False)
    job.has_state = True


@inline
def fits_state(job: Job) -> bool:
    return job.has_state and job.state.is_scaled == job.settings.scaling


@kernel
def load_changes(job: Job) -> None:
    """Give the state the working model's new bounds and costs."""
    state, model = job.state, job.working
    if job.bounds_changed:
        job.costs_changed |= state.is_scaled and scale_bounds(state, model)
        load_bounds(state, model)
        job.checked_tolerance = INFINITY
    if job.costs_changed:
        load_costs(state, model)
    job.costs_changed = job.bounds_changed = False


@kernel
def prepare_warm(job: Job) -> int:
    """Have a state of the working model with the job's basis. Return what is wrong, if strict."""
    if fits_state(job):
        equip(job, job.state)
        load_changes(job)
        return RUNNING
    load_original(job, job.settings.scaling)
    outcome = load_basis(job.state, job.solution.status, job.settings.strict_start)
    job.has_state = outcome == RUNNING
    return outcome


@kernel
def zoom_out(job: Job) -> None:
    if job.is_zoomed:
        job.is_zoomed, job.costs_changed, job.bounds_changed = False, True, True
        job.state.basic_value[:] = 0.0
        load_changes(job)


@kernel
def resume(job: Job, method: int) -> None:
    """Go on from the state's basis, to mend a verdict."""
    job.state.num_stalls = job.state.num_setbacks = 0
    job.state.is_cleanup = True
    begin_method(job.state, method, False)


@rare_kernel
def resume_with_new_bounds(job: Job) -> int:
    if job.has_state:
        job.bounds_changed = True
        job.state.basic_value[:] = 0.0
        load_changes(job)
    else:
        move_to_original(job, job.settings.scaling)
    job.held_outcome = RUNNING
    resume(job, DUAL)
    return RUNNING


@kernel
def has_crossed_bounds(model: Model) -> bool:
    num_crossed = 0
    for k in range(model.num_cols + model.num_rows):
        lower, upper = model.lower[k], model.upper[k]
        num_crossed += (lower > upper) | (lower == INFINITY) | (upper == -INFINITY)
    return num_crossed > 0


@kernel
def clear_record(job: Job) -> None:
    """Forget the counts of the last solve, and all that it did to settle a doubt."""
    counters = job.counters
    if not (fits_state(job) and address_of(job.state.kit) == address_of(job.kit)):
        recycle(job.rule_arena)
        counters.rule_copies = 0
        if job.has_state:
            job.state.kit = struct_at(Kit, 0)  # whose data is gone
    if is_loosened(job):
        job.working, job.bounds_changed = job.model, True
    if address_of(job.doubt) != 0:
        job.doubt.has_units = False
    job.round = job.num_restorations = counters.escalations = 0
    job.primal_zoom, job.dual_zoom, job.held_outcome = 1.0, 1.0, RUNNING
    job.is_widened = job.forgives_costs = job.hides_large_bounds = job.is_proving = False
    counters.iterations = counters.phase_one_iterations = counters.cleanup_iterations = 0
    counters.proof_iterations = counters.factorisations = counters.fallbacks = 0
    counters.repairs = counters.work = counters.pause_work = counters.pause_iteration = 0
    counters.look_work = NEVER
    counters.presolved_rows, counters.presolved_cols = job.model.num_rows, job.model.num_cols
    counters.interventions[:], counters.has_intervened = 0, False
    counters.time_steps, counters.is_watched = job.settings.time_steps, job.settings.is_watched
    if counters.time_steps:
        counters.step_time[:] = 0
        counters.clock = nanoseconds()


@kernel
def open_solve(job: Job, settings: Settings, kit: Kit) -> int:
    """Start the clock and the counts. Return RUNNING, or why there will be no pivot."""
    job.settings, job.kit = settings, kit
    job.method, job.cold_method = settings.method, AUTO
    job.deadline = nanoseconds() + settings.time_limit if settings.time_limit < NEVER else NEVER
    job.counters.alarm.deadline = min(job.deadline + GRACE, NEVER)
    clear_record(job)
    if has_crossed_bounds(job.model):
        return CROSSED_BOUNDS
    if job.has_basis and not fits_state(job):
        renew(job)
    if settings.safeguards and has_huge_bounds(job.model):
        hide_bounds(job, HUGE)
    job.core = job.working
    return RUNNING


@inline
def is_presolved(job: Job) -> bool:
    return address_of(job.core) != address_of(job.working)


@kernel
def reduce_model(job: Job) -> None:
    settings, counters = job.settings, job.counters
    undo_arena, scratch = job.undo_arena, job.scratch_arena
    recycle(undo_arena)
    recycle(scratch)
    job.presolver = presolve(job.arena, undo_arena, scratch, job.working, settings, counters.alarm)
    recycle(scratch)
    counters.charge(PRESOLVE)
    job.is_proving = job.presolver.is_unsolvable
    if address_of(job.presolver.reduced) != 0:
        job.core = job.presolver.reduced
    if not job.is_inner:
        counters.presolved_rows, counters.presolved_cols = job.core.num_rows, job.core.num_cols


@kernel
def begin_loops(job: Job) -> int:
    """Start from the kept basis, or from a crash on the core. Return what is wrong, if strict."""
    settings = job.settings
    if job.has_basis:
        outcome = prepare_warm(job)
        if outcome != RUNNING:
            return outcome
        begin_warm(job.state, job.suited_method if settings.method == AUTO else settings.method)
    else:
        if is_presolved(job):
            equip(job, new_state(job.scratch_arena, job.core, job.counters, settings.scaling))
            job.state.original_variable = job.presolver.original_variable
            job.state.original_cols, job.is_reduced = job.model.num_cols, True
        else:
            load_original(job, settings.scaling)
            job.has_state = True
        begin_cold(job.state, job.cold_method if settings.method == AUTO else settings.method)
    job.method = job.suited_method = job.state.method
    return RUNNING


@kernel
def begin(job: Job, settings: Settings, kit: Kit) -> int:
    """Do all that comes before the first pivot of a solve without stages."""
    outcome = open_solve(job, settings, kit)
    if outcome != RUNNING:
        return outcome
    if settings.presolve and not job.has_basis:
        reduce_model(job)
    return begin_loops(job)
