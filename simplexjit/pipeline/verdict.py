"""No verdict is given until it has been checked on the user's model, and every doubt is settled.

What is not clear is escalated, cheapest first: large bounds are hidden, the answer is refined and
pivots mend what it still misses, the tolerances are tightened, and the solve starts again cold.
If all that fails the outcome is INACCURATE, and `runtime/escalation.py` turns to exact arithmetic.
"""

from ..core.counters import COLD_START, FORGIVING, METHOD_CHANGED, REFINEMENT, TIGHTENING
from ..core.lp import INFINITY, Solution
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
from ..core.state import FACTORS, VALUES
from ..jit import kernel, rare_kernel
from ..jit.arena import recycle
from ..simplex.driver import begin_cold, begin_method
from ..simplex.report import copy_duals, copy_farkas, copy_ray
from ..verify.certificates import INVALID, PROOF, WEAK, passes_limit, uses_rounded_data
from ..verify.optimality import is_basic_solution
from ..verify.tidying import tidy_duals
from ..verify.verdicts import has_clear_point, is_clear_optimum
from .answer import read_basic_solution, read_state, undo_presolve
from .job import Job, doubt_of
from .loosening import (
    LARGE,
    hide_bounds,
    is_widening_earned,
    narrow_rows,
    passes_hidden_bound,
    restore_passed_bounds,
    rests_needlessly,
    widen_rows,
)
from .refinement import refine_duals, settle_certificate
from .settling import is_objective_drowned, settle_duals, settle_point
from .start import load_original, move_to_original, resume, resume_with_new_bounds, zoom_out
from .zooming import zoom_in

RESCALE_ROUND, COLD_ROUND, LAST_ROUND = 6, 9, 12
TIGHTEST = 1e-13
LIMIT_DELAY = 10  # pivots until an objective limit that was not proved is looked at again


@kernel
def copy_answer(source: Solution, target: Solution) -> None:
    target.status[:], target.value[:] = source.status, source.value
    target.reduced_cost[:], target.certificate[:] = source.reduced_cost, source.certificate
    target.objective = source.objective


@kernel
def take_held(job: Job) -> int:
    """Fall back on the answer that is right within the tolerances."""
    copy_answer(job.doubt.held, job.solution)
    job.has_state = False
    return job.held_outcome


@kernel
def count_round(job: Job) -> bool:
    """Tell whether the solve may go on from its basis, or has been given a new start instead."""
    job.round += 1
    if job.round == RESCALE_ROUND:
        move_to_original(job, not job.state.is_scaled)
        resume(job, DUAL)
    elif job.round == COLD_ROUND and job.held_outcome == RUNNING:
        job.counters.note_escalation(COLD_START)
        load_original(job, True)
        begin_cold(job.state, job.settings.method)
    else:
        return True
    job.primal_zoom = job.dual_zoom = 1.0
    return False


@rare_kernel
def try_again(job: Job, outcome: int) -> int:
    """The loops failed, or their certificate did: let the other method go on, more strictly."""
    state = job.state
    job.counters.fallbacks += 1
    job.counters.note_escalation(TIGHTENING)
    if job.round >= LAST_ROUND:
        return outcome if outcome in (STALLED, UNSTABLE) else INACCURATE
    job.counters.note_intervention(METHOD_CHANGED, 1)
    if count_round(job):
        state.pivot_tol = max(0.01 * state.pivot_tol, TIGHTEST)
        if outcome == INFEASIBLE:
            state.dual_tol = max(0.01 * state.dual_tol, TIGHTEST)
        state.outdated = FACTORS
        resume(job, PRIMAL if state.method == DUAL else DUAL)
    return RUNNING


@rare_kernel
def settle(job: Job, outcome: int) -> int:
    """The point, or for OPTIMAL the duals, are not clear."""
    job.counters.note_escalation(REFINEMENT)
    if not job.hides_large_bounds and rests_needlessly(job):
        job.hides_large_bounds = True
        if hide_bounds(job, LARGE):
            return resume_with_new_bounds(job)
    recycle(job.scratch_arena)
    primal, dual = settle_point(job), settle_duals(job, outcome == OPTIMAL)
    if outcome == UNBOUNDED:
        dual.count, dual.is_tolerated = 0, True
    if not (
        abs(job.solution.objective) < INFINITY and is_basic_solution(job.working, job.solution)
    ):
        return try_again(job, INACCURATE)
    if outcome == OPTIMAL and is_objective_drowned(job):
        return INACCURATE
    if primal.count == dual.count == 0:
        job.checked_tolerance = job.settings.primal_tol if outcome == OPTIMAL else INFINITY
        return outcome
    if primal.is_tolerated and dual.is_tolerated and not passes_hidden_bound(job, outcome):
        copy_answer(job.solution, job.doubt.held)
        job.held_outcome = outcome
    if job.round >= LAST_ROUND:
        return INACCURATE
    if count_round(job):
        zoom_in(job, primal, dual)
    return RUNNING


@kernel
def has_checked_point(job: Job) -> bool:
    """Tell whether the bounds and the basis are still those of a point that was found feasible."""
    status, checked, num_changes = job.state.status, job.solution.status, 0
    for k in range(len(status)):
        num_changes += status[k] != checked[k]
    return num_changes == 0 and job.checked_tolerance <= job.settings.primal_tol


@kernel
def judge_optimum(job: Job, is_current: bool) -> int:
    model, solution, settings = job.working, job.solution, job.settings
    if is_current and has_checked_point(job):
        copy_duals(job.state, solution)
    else:
        read_state(job.state, solution, is_current)
        is_feasible = has_clear_point(model, solution, job.sums, settings.primal_tol)
        job.checked_tolerance = settings.primal_tol if is_feasible else INFINITY
    # Among large values, a reduced cost that is within round-off of zero can still be worth much.
    may_be_clear = job.checked_tolerance < INFINITY and not job.hides_large_bounds
    if may_be_clear and is_clear_optimum(model, solution, job.sums, settings.dual_tol):
        return OPTIMAL
    job.checked_tolerance = INFINITY
    return settle(job, OPTIMAL)


@rare_kernel
def judge_infeasibility(job: Job, was_zoomed: bool) -> int:
    """A weak proof may be the loops' own round-off. It is the data's only if it survives a zoom."""
    value = settle_certificate(job, True)
    may_forgive = value != INVALID and uses_rounded_data(job.model, job.solution, True, True)
    if value == WEAK and not was_zoomed:
        return settle(job, OPTIMAL)
    if may_forgive and job.held_outcome != RUNNING:
        return take_held(job)
    if value == PROOF:
        return INFEASIBLE
    if may_forgive and not job.is_widened:
        widen_rows(job)
        return resume_with_new_bounds(job)
    return try_again(job, INFEASIBLE)


@rare_kernel
def judge_unboundedness(job: Job) -> int:
    value = settle_certificate(job, False)
    if value == PROOF:
        is_clear = has_clear_point(job.working, job.solution, job.sums, job.settings.primal_tol)
        return UNBOUNDED if is_clear else settle(job, UNBOUNDED)
    if value == WEAK and not job.forgives_costs:
        job.forgives_costs = True
        job.counters.note_escalation(FORGIVING)
        return settle(job, OPTIMAL)
    return try_again(job, UNBOUNDED)


@rare_kernel
def judge_objective_limit(job: Job) -> int:
    state, model, solution = job.state, job.working, job.solution
    duals = solution.reduced_cost[model.num_cols :]
    refine_duals(state, model, duals, doubt_of(job).dual_low, job.sums, False)
    tidy_duals(model, solution)
    if passes_limit(model, solution, job.sums, state.objective_limit):
        return OBJECTIVE_LIMIT
    state.limit_iteration = job.counters.iterations + LIMIT_DELAY
    state.outdated = VALUES
    return RUNNING


@kernel
def conclude_original(job: Job, outcome: int) -> int:
    if outcome == INFEASIBLE:
        copy_farkas(job.state, job.solution)
    elif outcome == UNBOUNDED:
        copy_ray(job.state, job.solution)
    is_current = not job.is_zoomed
    zoom_out(job)
    job.has_basis = True
    if outcome == OPTIMAL:
        return judge_optimum(job, is_current)
    read_basic_solution(job)
    if outcome == INFEASIBLE:
        return judge_infeasibility(job, not is_current)
    if outcome == UNBOUNDED:
        return judge_unboundedness(job)
    if outcome == OBJECTIVE_LIMIT:
        return judge_objective_limit(job)
    return try_again(job, outcome) if job.settings.safeguards else outcome


@kernel
def conclude_reduced(job: Job, outcome: int) -> int:
    """Only a clear optimum is final. All else is settled on the original model."""
    model, solution, settings, method = job.working, job.solution, job.settings, job.state.method
    undo_presolve(job, outcome == OPTIMAL)
    if outcome == OPTIMAL:
        method = DUAL
        if has_clear_point(model, solution, job.sums, settings.primal_tol):
            if is_clear_optimum(model, solution, job.sums, settings.dual_tol):
                return OPTIMAL
            method = PRIMAL
    move_to_original(job, settings.scaling)
    job.state.is_cleanup = outcome == OPTIMAL
    job.counters.fallbacks += outcome in (STALLED, UNSTABLE)
    begin_method(job.state, method, False)
    return RUNNING


@kernel
def accept(job: Job, outcome: int) -> int:
    """The outcome holds for the working model. Make it one of the user's, or solve on."""
    has_point = outcome in (OPTIMAL, UNBOUNDED)
    if has_point and passes_hidden_bound(job, outcome):
        restore_passed_bounds(job, outcome)
        return resume_with_new_bounds(job)
    if job.is_widened and has_point and not is_widening_earned(job):
        return INACCURATE
    if job.is_widened:
        narrow_rows(job)
    if job.is_proving and outcome != OPTIMAL:
        job.counters.proof_iterations = job.counters.iterations
    return outcome
