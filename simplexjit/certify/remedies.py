"""No verdict is given until it has been checked on the user's model, and every doubt is settled."""

from ..core.counters import COLD_START, FORGIVING, METHOD_CHANGED, REFINEMENT, TIGHTENING
from ..core.lp import INFINITY
from ..core.outcomes import (
    INACCURATE,
    INFEASIBLE,
    OPTIMAL,
    RUNNING,
    STALLED,
    UNBOUNDED,
    UNSTABLE,
)
from ..core.settings import AUTO, DUAL, PRIMAL
from ..core.state import FACTORS, VALUES
from ..jit import kernel, rare_kernel
from ..jit.arena import recycle
from ..simplex.driver import begin_method, return_to_model
from ..simplex.dual_phases import count_dual_infeasible
from ..simplex.job import load_changes, load_start, start_cold
from ..simplex.primal_phases import primal_infeasibility
from ..simplex.values import compute_reduced_costs, compute_values
from ..transforms.relaxed_bounds import (
    LARGE,
    hide_bounds,
    passes_hidden_bound,
    restore_passed_bounds,
    rests_needlessly,
)
from .certifier import Certifier, copy_answer, resume, take_held
from .doubts import (
    HELD_IS_BETTER,
    HIDDEN_BOUND_PASSED,
    NO_DOUBT,
    NO_PROOF,
    NOT_IN_LOOPS,
    REAL_MISS,
    RESUMED,
    ROUNDED_COSTS,
    ROUNDED_ROWS,
    UNCLEAR_DUALS,
    UNCLEAR_POINT,
    UNPROVED_LIMIT,
    UNSETTLED,
)
from .gate import examine_optimum
from .judging import judge
from .lp_refinement import begin_correction
from .optimality import is_basic_solution
from .settling import is_objective_drowned, settle_duals, settle_point
from .widening import is_widening_earned, narrow_rows, widen_rows

RESCALE_ROUND, COLD_ROUND, LAST_ROUND = 6, 9, 12
TIGHTEST = 1e-13
LIMIT_DELAY = 10  # pivots until an objective limit that was not proved is looked at again


@kernel
def enter_loops(certifier: Certifier) -> int:
    job = certifier.job
    recycle(certifier.scratch)
    load_start(job, job.settings.scaling, False)
    state, method = job.state, job.suited_method
    if method == AUTO:
        return_to_model(state)
        compute_values(state)
        compute_reduced_costs(state)
        is_infeasible = primal_infeasibility(state, True) > 0.0
        method = DUAL if is_infeasible and count_dual_infeasible(state, False) == 0 else PRIMAL
    state.is_cleanup = certifier.claim == OPTIMAL
    job.counters.fallbacks += certifier.claim in (STALLED, UNSTABLE)
    begin_method(state, method, False)
    return RESUMED


@rare_kernel
def resume_with_new_bounds(certifier: Certifier) -> int:
    job = certifier.job
    if job.has_state:
        job.bounds_changed = True
        job.state.basic_value[:] = 0.0
        load_changes(job)
    else:
        load_start(job, job.settings.scaling, False)
    certifier.has_held = False
    resume(certifier, DUAL)
    return RESUMED


@kernel
def count_round(certifier: Certifier) -> bool:
    """Tell whether the solve may go on from its basis, or has been given a new start instead."""
    job = certifier.job
    certifier.round += 1
    if certifier.round == RESCALE_ROUND:
        load_start(job, not job.state.is_scaled, False)
        resume(certifier, DUAL)
    elif certifier.round == COLD_ROUND and not certifier.has_held:
        job.counters.note_escalation(COLD_START)
        start_cold(job, job.settings.method, True)
    else:
        return True
    certifier.primal_scale = certifier.dual_scale = 1.0
    return False


@rare_kernel
def try_again(certifier: Certifier) -> int:
    """Let the other method go on, more strictly."""
    state, counters = certifier.job.state, certifier.job.counters
    counters.fallbacks += 1
    counters.note_escalation(TIGHTENING)
    if certifier.round >= LAST_ROUND:
        return UNSETTLED
    counters.note_intervention(METHOD_CHANGED, 1)
    if count_round(certifier):
        state.pivot_tol = max(0.01 * state.pivot_tol, TIGHTEST)
        if certifier.claim == INFEASIBLE:
            state.dual_tol = max(0.01 * state.dual_tol, TIGHTEST)
        state.outdated = FACTORS
        resume(certifier, PRIMAL if state.method == DUAL else DUAL)
    return RESUMED


@rare_kernel
def refine(certifier: Certifier) -> int:
    job, claim = certifier.job, certifier.claim
    job.counters.note_escalation(REFINEMENT)
    if not certifier.hides_large_bounds and rests_needlessly(job):
        certifier.hides_large_bounds = True
        if hide_bounds(certifier.relaxation, LARGE):
            return resume_with_new_bounds(certifier)
    recycle(certifier.scratch)
    primal, dual = settle_point(certifier), settle_duals(certifier, claim == OPTIMAL)
    certifier.doubt.primal, certifier.doubt.dual = primal, dual
    if claim == UNBOUNDED:
        dual.count, dual.is_tolerated = 0, True
    if not (abs(job.solution.objective) < INFINITY and is_basic_solution(job.model, job.solution)):
        return NO_PROOF
    if claim == OPTIMAL and is_objective_drowned(certifier):
        return UNSETTLED
    if primal.count == dual.count == 0:
        job.checked_tolerance = job.settings.primal_tol if claim == OPTIMAL else INFINITY
        return NO_DOUBT
    is_tolerated = primal.is_tolerated and dual.is_tolerated
    if is_tolerated and not passes_hidden_bound(certifier.relaxation, claim):
        copy_answer(job.solution, certifier.doubt.held)
        certifier.has_held, certifier.held_outcome = True, claim
    return UNSETTLED if certifier.round >= LAST_ROUND else REAL_MISS


@rare_kernel
def apply_remedy(certifier: Certifier, doubt: int) -> int:
    """The table of remedies, cheapest first. Return the doubt that is left."""
    job = certifier.job
    if doubt == UNPROVED_LIMIT:
        job.state.limit_iteration = job.counters.iterations + LIMIT_DELAY
        job.state.outdated = VALUES
        return RESUMED
    if doubt == HIDDEN_BOUND_PASSED:
        restore_passed_bounds(certifier.relaxation, certifier.claim)
        return resume_with_new_bounds(certifier)
    if doubt == HELD_IS_BETTER:
        certifier.claim = take_held(certifier)
        return NO_DOUBT
    if doubt in (UNCLEAR_POINT, UNCLEAR_DUALS):
        return refine(certifier)
    if doubt == REAL_MISS:
        if count_round(certifier):
            begin_correction(certifier, certifier.doubt.primal, certifier.doubt.dual)
        return RESUMED
    if doubt == ROUNDED_ROWS:
        widen_rows(certifier)
        return resume_with_new_bounds(certifier)
    if doubt == ROUNDED_COSTS:
        certifier.forgives_costs, certifier.claim = True, OPTIMAL
        job.counters.note_escalation(FORGIVING)
        return UNCLEAR_DUALS
    return try_again(certifier)


@kernel
def judge_mapped(certifier: Certifier) -> int:
    """Only a clear optimum is final. After a postsolve the unclear side chooses the method."""
    job = certifier.job
    if certifier.claim == OPTIMAL:
        doubt = examine_optimum(job.model, job.solution, certifier.sums, job.settings)
        if doubt == NO_DOUBT:
            return NO_DOUBT
        if job.suited_method != AUTO:
            job.suited_method = DUAL if doubt == UNCLEAR_POINT else PRIMAL
    return NOT_IN_LOOPS


@kernel
def judge_relaxation(certifier: Certifier) -> int:
    """The claim holds for the job's LP. Does it for the user's?"""
    if certifier.claim in (OPTIMAL, UNBOUNDED):
        if passes_hidden_bound(certifier.relaxation, certifier.claim):
            return HIDDEN_BOUND_PASSED
        if certifier.is_widened and not is_widening_earned(certifier):
            return UNSETTLED
    if certifier.is_widened:
        narrow_rows(certifier)
    return NO_DOUBT


@kernel
def certify(certifier: Certifier, claim: int) -> int:
    """The one gate: return the verdict, or RUNNING if a remedy has the job's loops go on."""
    certifier.claim = claim
    doubt = judge(certifier) if certifier.job.has_state else judge_mapped(certifier)
    if doubt == NOT_IN_LOOPS:
        doubt = enter_loops(certifier)
    while doubt not in (RESUMED, UNSETTLED):
        if doubt == NO_DOUBT:
            doubt = judge_relaxation(certifier)
            if doubt == NO_DOUBT:
                return certifier.claim
        else:
            doubt = apply_remedy(certifier, doubt)
    if doubt == RESUMED:
        return RUNNING
    return certifier.claim if certifier.claim in (STALLED, UNSTABLE) else INACCURATE
