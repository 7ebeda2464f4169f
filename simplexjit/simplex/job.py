"""A job: one LP in the loops, with its memory and its basis. It outlives a solve, so that the
next starts warm."""

from ..core.accuracy import DUST
from ..core.counters import SUITED_DUAL, SUITED_PRIMAL, Counters
from ..core.lp import INFINITY, Model, Solution
from ..core.outcomes import INFEASIBLE, OPTIMAL, PAUSED, RUNNING, SOUND, TIME_LIMIT, UNBOUNDED
from ..core.rule_set import RuleSet
from ..core.settings import AUTO, DUAL, NEVER, PRIMAL, Settings
from ..core.state import FACTORS, State
from ..jit import Arena, Struct, inline, invariant, kernel, new
from ..jit.arena import new_arena, recycle
from ..jit.primitives import address_of, nanoseconds
from ..linalg.sparse import NONE, dot
from .driver import begin_cold, begin_warm, return_to_model, run
from .rays import note_ray
from .report import copy_basic_solution, copy_farkas, copy_ray, copy_solution
from .resolving import is_at_rest, move_bounds
from .setup import load_bounds, load_costs, new_state, scale_bounds
from .start import load_basis
from .values import compute_reduced_costs, compute_values


class Job(Struct):
    model: Model
    solution: Solution
    settings: Settings
    rule_set: RuleSet
    counters: Counters

    arena: Arena  # holds the state
    rule_arena: Arena
    state: State
    generation: int  # of the arena, when the state was made
    has_state: bool  # whose basis is the job's
    has_basis: bool  # in the solution's statuses, which a state may have left behind
    costs_changed: bool  # since the state was last used
    bounds_changed: bool
    checked_tolerance: float  # within which the solution's point is known to be feasible
    culprit: int  # a basic variable whose row shows that the LP is infeasible, or NONE
    has_ray: bool  # the solution's certificate is one, or at least names its entering variable
    has_farkas: bool  # the certificate is one, unless the solution is feasible after all
    suited_method: int  # stands in for AUTO; if AUTO itself, the model or the basis decides


@kernel
def new_job(arena: Arena, counters: Counters, rule_arena: Arena) -> Job:
    job = new(arena, Job)
    job.arena, job.rule_arena, job.counters = new_arena(arena), rule_arena, counters
    return job


@kernel
def open_job(job: Job, model: Model, solution: Solution) -> None:
    """Forget the job's basis, and give it an LP and a place for the answer."""
    job.has_state = job.has_basis = job.has_ray = job.has_farkas = False
    job.model, job.solution, job.suited_method, job.culprit = model, solution, AUTO, NONE


@inline
def keep_only_basis(job: Job) -> None:
    """The solution's statuses were set from outside the loops."""
    job.has_basis, job.has_state = True, False


@invariant
def assert_state_is_alive(job: Job) -> None:
    assert job.has_state and job.generation == job.arena.generation, "the job's state is gone"


@kernel
def equip(job: Job) -> None:
    """Give the state the job's settings and strategies, and a clean record."""
    state, settings = job.state, job.settings
    state.settings, state.rule_arena = settings, job.rule_arena
    if address_of(state.rule_set) != address_of(job.rule_set):
        state.rule_set, state.has_weights = job.rule_set, False
        state.installed[:] = 0
    state.primal_tol, state.dual_tol = settings.primal_tol, settings.dual_tol
    state.pivot_tol = settings.pivot_tol
    is_max = job.model.maximize
    state.objective_limit = -settings.objective_lower if is_max else settings.objective_upper
    state.num_stalls, state.num_setbacks, state.most_work = 0, 0, NEVER
    state.is_cleanup = state.has_switched = state.wants_true_model = False
    state.is_hasty = False
    state.limit_iteration = state.row_work = 0


@kernel
def make_state(job: Job, is_scaled: bool) -> None:
    """It has no basis yet."""
    job.has_state = job.costs_changed = job.bounds_changed = False
    recycle(job.arena)
    job.state = new_state(job.arena, job.model, job.counters, is_scaled)
    job.generation, job.checked_tolerance = job.arena.generation, INFINITY
    equip(job)
    if job.has_ray and job.settings.is_pricing_open:
        note_ray(job.state, job.solution.certificate, DUST)


@kernel
def load_start(job: Job, is_scaled: bool, is_strict: bool) -> int:
    """Make a state with the solution's basis. Repair that, or if strict, say what is wrong."""
    make_state(job, is_scaled)
    fault = load_basis(job.state, job.solution.status, is_strict)
    job.has_state = fault == SOUND
    return fault


@inline
def fits_state(job: Job) -> bool:
    return job.has_state and job.state.is_scaled == job.settings.scaling


@kernel
def load_changes(job: Job) -> None:
    """Give the state the model's new bounds and costs."""
    state, model = job.state, job.model
    if job.bounds_changed:
        job.costs_changed |= state.is_scaled and scale_bounds(state, model)
        if job.costs_changed or not is_at_rest(state):
            load_bounds(state, model)
        else:
            move_bounds(state, model)
        job.checked_tolerance = INFINITY
    if job.costs_changed:
        load_costs(state, model)
    job.costs_changed = job.bounds_changed = False


@kernel
def prepare_warm(job: Job) -> int:
    """Have a state with the job's basis. Return SOUND, or if strict, what is wrong."""
    if not fits_state(job):
        return load_start(job, job.settings.scaling, job.settings.strict_start)
    job.state.ray_support = job.state.ray_support[:0]
    equip(job)
    load_changes(job)
    return SOUND


@kernel
def start_cold(job: Job, method: int, is_scaled: bool) -> None:
    make_state(job, is_scaled)
    begin_cold(job.state, method)
    job.has_state = True


@kernel
def start_loops(job: Job, is_hasty: bool) -> int:
    """Start from the job's basis, or from a crash. Return RUNNING, or what is wrong, if strict."""
    settings, counters = job.settings, job.counters
    method = job.suited_method if settings.method == AUTO else settings.method
    if job.has_basis:
        fault = prepare_warm(job)
        if fault != SOUND:
            return fault
        is_suited = settings.method == AUTO and method != AUTO
        counters.note_reason(SUITED_PRIMAL if method == PRIMAL else SUITED_DUAL, is_suited)
        job.state.is_hasty = is_hasty
        begin_warm(job.state, method)
    else:
        start_cold(job, method, settings.scaling)
    job.suited_method = job.state.method
    counters.first_method = counters.first_method or job.state.method
    return RUNNING


@kernel
def run_slices(job: Job) -> int:
    """Pivot until there is a claim, a limit or a pause. The clock changes no pivot."""
    assert_state_is_alive(job)
    counters, outcome, now = job.counters, RUNNING, nanoseconds()
    counters.open_calls += 1
    while outcome == RUNNING:
        slice_end = min(counters.work + job.settings.slice, counters.look_work)
        counters.pause_work = 0 if counters.has_news else slice_end
        outcome = TIME_LIMIT if now >= counters.deadline else run(job.state)
        if outcome == PAUSED and not counters.is_look_due():
            now = nanoseconds()
            outcome = RUNNING if now < counters.pause_time else PAUSED
    counters.open_calls -= 1
    return outcome


@kernel
def store_end(job: Job, is_current: bool) -> None:
    """The loops have ended. Store their basic solution, for the true costs and bounds."""
    assert_state_is_alive(job)
    if not is_current:
        return_to_model(job.state)
        compute_values(job.state)
        compute_reduced_costs(job.state)
    copy_solution(job.state, job.solution)
    job.has_basis = True


@kernel
def store_claim(job: Job, claim: int) -> None:
    """The same for a job that is mapped back. A ray, or a Farkas vector, goes with it."""
    state, solution, n = job.state, job.solution, job.model.num_cols
    if claim == INFEASIBLE:
        job.culprit = state.basic[state.position] if state.method == DUAL else NONE
        copy_farkas(state, solution)
        for column in range(n):
            solution.certificate[column] = -dot(job.model.columns, column, solution.certificate[n:])
    job.has_ray = claim == UNBOUNDED
    if job.has_ray:
        copy_ray(state, solution)
    store_end(job, claim == OPTIMAL)


@kernel
def store_stop(job: Job, may_solve: bool) -> None:
    """Store where the loops stand, and leave them ready to go on.

    Without a solve the values are the last that were known, which is safe after any exception.
    """
    if not job.has_state:
        return
    assert_state_is_alive(job)
    if may_solve and job.state.outdated != FACTORS:
        copy_basic_solution(job.state, job.model, job.solution)
    else:
        copy_solution(job.state, job.solution)
    job.has_basis, job.checked_tolerance = True, INFINITY
