"""The compiled course of one solve: presolve, scale, crash, iterate, unscale, postsolve, verify.

A `Job` can pause between any two pivots, and outlives its solve so that the next can start warm.
No verdict is given until it has been checked on the original model.
"""

from .jit import Arena, Flags, Floats, Struct, flags, inline, kernel
from .jit.arena import recycle, unset_floats
from .jit.primitives import address_of, nanoseconds
from .model import INFINITY, Model, Solution, new_solution
from .presolve.driver import postsolve, presolve
from .presolve.workspace import Presolver
from .simplex.driver import begin_cold, begin_method, begin_warm, return_to_model, run
from .simplex.report import copy_duals, copy_farkas, copy_ray, copy_solution
from .simplex.setup import load_bounds, load_costs, new_state
from .simplex.start import load_basis
from .simplex.values import compute_reduced_costs, compute_values
from .state import (
    AUTO,
    CROSSED_BOUNDS,
    DUAL,
    FACTORS,
    INACCURATE,
    INFEASIBLE,
    ITERATION_LIMIT,
    OBJECTIVE_LIMIT,
    OPTIMAL,
    PRESOLVE,
    PRIMAL,
    RUNNING,
    SETUP,
    STALLED,
    UNBOUNDED,
    UNSTABLE,
    Counters,
    Kit,
    Settings,
    State,
)
from .verify import (
    dual_error,
    evaluate_objective,
    primal_error,
    proves_infeasible,
    proves_unbounded,
)

ROUNDS = 4  # of tightening the tolerances, before the scaling is given up for as many again
TIGHTEST = 1e-13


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


@kernel
def equip(job: Job, state: State) -> None:
    """Make this the job's state, with the job's settings and strategies and a clean record."""
    settings = state.settings = job.settings
    job.state, state.rule_arena = state, job.rule_arena
    if address_of(state.kit) != address_of(job.kit):
        recycle(job.rule_arena)
        state.kit, state.has_weights = job.kit, False
        state.installed[:] = 0
    state.primal_tol, state.dual_tol = settings.primal_tol, settings.dual_tol
    state.pivot_tol = settings.pivot_tol
    is_max = job.model.maximize
    state.objective_limit = -settings.objective_lower if is_max else settings.objective_upper
    state.num_stalls = state.num_setbacks = 0
    state.is_cleanup = state.has_switched = False


@kernel
def load_original(job: Job, is_scaled: bool) -> None:
    equip(job, new_state(job.arena, job.model, job.counters, is_scaled))
    job.is_reduced = job.costs_changed = job.bounds_changed = False
    job.checked_tolerance = INFINITY


@kernel
def prepare_warm(job: Job) -> int:
    """Have a state of the original model with the job's basis. Return what is wrong, if strict."""
    if job.has_state and job.state.is_scaled == job.settings.scaling:
        equip(job, job.state)
        if job.costs_changed:
            load_costs(job.state, job.model)
        if job.bounds_changed:
            load_bounds(job.state, job.model)
            job.checked_tolerance = INFINITY
        job.costs_changed = job.bounds_changed = False
        return RUNNING
    renew(job)
    load_original(job, job.settings.scaling)
    outcome = load_basis(job.state, job.solution.status, job.settings.strict_start)
    job.has_state = outcome == RUNNING
    return outcome


@kernel
def has_crossed_bounds(model: Model) -> bool:
    num_crossed = 0
    for k in range(model.num_cols + model.num_rows):
        lower, upper = model.lower[k], model.upper[k]
        num_crossed += (lower > upper) | (lower == INFINITY) | (upper == -INFINITY)
    return num_crossed > 0


@kernel
def clear_counters(job: Job) -> None:
    counters = job.counters
    counters.iterations = counters.phase_one_iterations = counters.cleanup_iterations = 0
    counters.proof_iterations = counters.factorisations = counters.fallbacks = 0
    counters.repairs = counters.work = counters.pause_work = counters.pause_iteration = 0
    counters.presolved_rows, counters.presolved_cols = job.model.num_rows, job.model.num_cols
    counters.time_steps = job.settings.time_steps
    if counters.time_steps:
        counters.step_time[:] = 0
        counters.clock = nanoseconds()


@kernel
def begin(job: Job, settings: Settings, kit: Kit) -> int:
    """Do all that comes before the first pivot. Return RUNNING, or why there is none."""
    job.settings, job.kit = settings, kit
    job.round, job.is_proving, job.method = 0, False, settings.method
    clear_counters(job)
    if has_crossed_bounds(job.model):
        return CROSSED_BOUNDS
    if job.has_basis:
        outcome = prepare_warm(job)
        if outcome != RUNNING:
            return outcome
        begin_warm(job.state, job.suited_method if settings.method == AUTO else settings.method)
    else:
        if settings.presolve:
            job.presolver = presolve(job.arena, job.model, settings.primal_tol, settings.dual_tol)
            job.counters.charge(PRESOLVE)
            job.is_proving = job.presolver.is_unsolvable
        if settings.presolve and address_of(job.presolver.reduced) != 0:
            reduced = job.presolver.reduced
            job.counters.presolved_rows = reduced.num_rows
            job.counters.presolved_cols = reduced.num_cols
            equip(job, new_state(job.arena, reduced, job.counters, settings.scaling))
            job.is_reduced = True
        else:
            load_original(job, settings.scaling)
            job.has_state = True
        begin_cold(job.state, settings.method)
    job.method = job.suited_method = job.state.method
    return RUNNING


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
def move_to_original(job: Job, is_scaled: bool) -> None:
    load_original(job, is_scaled)
    load_basis(job.state, job.solution.status, False)
    job.has_state = True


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


@inline
def optimality_errors(job: Job, keeps_point: bool) -> tuple[float, float]:
    model, solution, settings = job.model, job.solution, job.settings
    primal = 0.0
    if not keeps_point:
        primal = primal_error(model, solution, settings.primal_tol, job.scratch)
    if not evaluate_objective(model, solution):
        primal = INFINITY
    return primal, dual_error(model, solution, settings.dual_tol)


@kernel
def conclude_reduced(job: Job, outcome: int) -> int:
    """Only an optimum that checks is final. All else is settled on the original model."""
    method = job.state.method
    undo_presolve(job, outcome == OPTIMAL)
    primal = dual = 0.0
    if outcome == OPTIMAL:
        primal, dual = optimality_errors(job, False)
        if max(primal, dual) <= 1.0:
            return OPTIMAL
        method = DUAL if primal > 1.0 else PRIMAL
    move_to_original(job, job.settings.scaling)
    job.state.is_cleanup = outcome == OPTIMAL
    job.counters.fallbacks += outcome in (STALLED, UNSTABLE)
    begin_method(job.state, method, False)
    return RUNNING


@inline
def tightened(tolerance: float, error: float) -> float:
    return max(tolerance / min(10.0 * error, 1e4), TIGHTEST) if error > 1.0 else tolerance


@kernel
def try_again(job: Job, outcome: int, primal: float, dual: float) -> int:
    """The verdict did not hold on the original model: go on from the same basis, more strictly."""
    state = job.state
    job.round += 1
    job.counters.fallbacks += 1
    if job.round >= 2 * ROUNDS:
        return outcome if outcome in (STALLED, UNSTABLE) else INACCURATE
    method = PRIMAL if state.method == DUAL else DUAL
    if job.round == ROUNDS:
        move_to_original(job, not state.is_scaled)
        state = job.state
    elif outcome == OPTIMAL:
        state.primal_tol = tightened(state.primal_tol, primal)
        state.dual_tol = tightened(state.dual_tol, dual)
        method = DUAL if primal > 1.0 else PRIMAL
    else:
        state.pivot_tol = tightened(state.pivot_tol, 10.0)
        state.dual_tol = tightened(state.dual_tol, 10.0 if outcome == INFEASIBLE else 0.0)
        state.primal_tol = tightened(state.primal_tol, primal)
    state.num_stalls = state.num_setbacks = 0
    state.is_cleanup, state.outdated = True, FACTORS
    begin_method(state, method, False)
    return RUNNING


@kernel
def has_checked_point(job: Job) -> bool:
    """Tell whether the bounds and the basis are still those of a point that was found feasible."""
    status, checked, num_changes = job.state.status, job.solution.status, 0
    for k in range(len(status)):
        num_changes += status[k] != checked[k]
    return num_changes == 0 and job.checked_tolerance <= job.settings.primal_tol


@kernel
def conclude_original(job: Job, outcome: int) -> int:
    state, model, solution = job.state, job.model, job.solution
    if outcome == INFEASIBLE:
        copy_farkas(state, solution)
    elif outcome == UNBOUNDED:
        copy_ray(state, solution)
    keeps_point = outcome == OPTIMAL and has_checked_point(job)
    if keeps_point:
        copy_duals(state, solution)
    else:
        read_state(state, solution, outcome == OPTIMAL)
    primal, dual = optimality_errors(job, keeps_point)
    is_checked = outcome == OPTIMAL and primal <= 1.0
    job.has_basis, job.checked_tolerance = True, job.settings.primal_tol if is_checked else INFINITY
    if outcome == OPTIMAL:
        holds = max(primal, dual) <= 1.0
    elif outcome == INFEASIBLE:
        holds, primal = proves_infeasible(model, solution), 0.0
    elif outcome == UNBOUNDED:
        holds = proves_unbounded(model, solution, job.scratch) and primal <= 1.0
    else:
        holds, primal = outcome == OBJECTIVE_LIMIT, 0.0
    if not holds:
        return try_again(job, outcome, primal, dual)
    if job.is_proving and outcome != OPTIMAL:
        job.counters.proof_iterations = job.counters.iterations
    return outcome


@kernel
def advance(job: Job, work: int, pause_iteration: int) -> int:
    """Solve on for about this much work, or up to that iteration. Return PAUSED or the outcome."""
    counters, outcome = job.counters, RUNNING
    counters.pause_work, counters.pause_iteration = counters.work + work, pause_iteration
    if counters.time_steps:
        counters.clock = nanoseconds()
    while outcome == RUNNING:
        outcome = run(job.state)
        if outcome == ITERATION_LIMIT:
            stop(job)
        elif outcome in (OPTIMAL, INFEASIBLE, UNBOUNDED, OBJECTIVE_LIMIT, STALLED, UNSTABLE):
            conclude = job.is_reduced
            outcome = (
                conclude_reduced(job, outcome) if conclude else conclude_original(job, outcome)
            )
    counters.charge(SETUP)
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
