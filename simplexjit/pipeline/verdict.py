"""No verdict is given until it has been checked on the original model."""

from ..core.lp import INFINITY
from ..core.outcomes import (
    INACCURATE,
    INFEASIBLE,
    OBJECTIVE_LIMIT,
    OPTIMAL,
    RUNNING,
    STALLED,
    UNBOUNDED,
    UNSTABLE,
)
from ..core.settings import DUAL, PRIMAL
from ..core.state import FACTORS
from ..jit import inline, kernel
from ..simplex.driver import begin_method
from ..simplex.report import copy_duals, copy_farkas, copy_ray
from .answer import read_state, undo_presolve
from .job import Job
from .start import move_to_original
from .verify import (
    dual_error,
    evaluate_objective,
    primal_error,
    proves_infeasible,
    proves_unbounded,
)

ROUNDS = 4  # of tightening the tolerances, before the scaling is given up for as many again
TIGHTEST = 1e-13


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
