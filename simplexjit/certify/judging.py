"""Examining what the loops claim. Each function returns NO_DOUBT, or the doubt that is left."""

from ..core.accuracy import DUST, ENTRY_ERROR
from ..core.lp import INFINITY
from ..core.outcomes import INFEASIBLE, OBJECTIVE_LIMIT, OPTIMAL, UNBOUNDED
from ..jit import inline, kernel
from ..simplex.job import Job, store_end
from ..simplex.report import copy_duals, copy_farkas, copy_ray
from ..transforms.relaxed_bounds import passes_hidden_bound
from .certificates import EMPTY, PROOF, WEAK, judge_proof, passes_limit
from .certifier import Certifier, doubt_of, end_correction
from .doubts import (
    NO_DOUBT,
    NO_PROOF,
    OUTSIDE_USERS_LP,
    UNCLEAR_POINT,
    UNPROVED_LIMIT,
    WEAK_FARKAS,
    WEAK_RAY,
)
from .gate import examine_duals, examine_optimum, has_clear_point
from .optimality import serves_basis
from .refinement import normalise, refine_duals, settle_certificate
from .sums import objective_of, sum_rows
from .tidying import copy_activities, tidy_duals


@kernel
def complete_solution(certifier: Certifier) -> None:
    """Give a basic solution, feasible or not, its activities and its objective."""
    model, solution, sums = certifier.job.model, certifier.job.solution, certifier.sums
    sum_rows(model, solution.value, sums)
    copy_activities(model, solution, sums)
    solution.objective = objective_of(model, solution.value, sums.exact, sums)
    certifier.job.checked_tolerance = INFINITY


@inline
def has_checked_point(job: Job) -> bool:
    """Tell whether the point that was last found feasible is still the basic solution."""
    is_checked = job.checked_tolerance <= job.settings.primal_tol
    return is_checked and serves_basis(job.model, job.solution, job.state.status)


@kernel
def judge_optimum(certifier: Certifier, is_current: bool) -> int:
    job, sums = certifier.job, certifier.sums
    if is_current and has_checked_point(job):
        job.solution.status[:] = job.state.status
        copy_duals(job.state, job.solution, job.model.num_cols)
        doubt = examine_duals(job.model, job.solution, sums, job.settings.dual_tol)
    else:
        store_end(job, is_current)
        doubt = examine_optimum(job.model, job.solution, sums, job.settings)
    doubt = UNCLEAR_POINT if certifier.is_strict else doubt
    job.checked_tolerance = job.settings.primal_tol if doubt == NO_DOUBT else INFINITY
    return doubt


@inline
def is_worth_a_bound(certifier: Certifier) -> bool:
    """Tell whether a weak ray runs into a hidden bound, so far that its small slope counts."""
    margin = certifier.doubt.margin
    is_real = margin.share > ENTRY_ERROR and margin.total > DUST
    return is_real and passes_hidden_bound(certifier.relaxation, UNBOUNDED)


@kernel
def judge_certificate(certifier: Certifier, is_farkas: bool, was_correcting: bool) -> int:
    """A certificate without a margin may come from round-off, so the point is refined instead."""
    value, job = settle_certificate(certifier, is_farkas), certifier.job
    if value == EMPTY and not was_correcting:
        certifier.claim = OPTIMAL
        return UNCLEAR_POINT
    if is_farkas:
        return NO_DOUBT if value == PROOF else WEAK_FARKAS if value == WEAK else NO_PROOF
    if value == WEAK and is_worth_a_bound(certifier):
        return OUTSIDE_USERS_LP
    if value == PROOF:
        is_clear = has_clear_point(job.model, job.solution, certifier.sums, job.settings.primal_tol)
        return NO_DOUBT if is_clear and not certifier.is_strict else UNCLEAR_POINT
    return WEAK_RAY if value == WEAK else NO_PROOF


@kernel
def has_plain_proof(certifier: Certifier) -> bool:
    """Tell whether a stage's certificate holds without refinement, and if so, make it the claim."""
    job, sums, n = certifier.job, certifier.sums, certifier.job.model.num_cols
    if certifier.is_strict or not (job.has_farkas or job.has_ray):
        return False
    entries = job.solution.certificate[n:] if job.has_farkas else job.solution.certificate[:n]
    normalise(entries, sums.exact, False)
    for k in range(len(entries)):
        entries[k] *= abs(entries[k]) > DUST
    complete_solution(certifier)
    tolerance = job.settings.primal_tol
    is_sound = job.has_farkas or has_clear_point(job.model, job.solution, sums, tolerance)
    if is_sound and judge_proof(certifier, sums.exact, job.has_farkas) == PROOF:
        certifier.claim = INFEASIBLE if job.has_farkas else UNBOUNDED
        return True
    return False


@kernel
def judge_objective_limit(certifier: Certifier) -> int:
    state, model, solution = certifier.job.state, certifier.job.model, certifier.job.solution
    duals = solution.reduced_cost[model.num_cols :]
    refine_duals(state, model, duals, doubt_of(certifier).dual_low, certifier.sums, False)
    tidy_duals(model, solution)
    for row in range(model.num_rows):
        certifier.doubt.dual_low[row] *= duals[row] != 0.0
    is_past = passes_limit(certifier, state.objective_limit)
    return NO_DOUBT if is_past else UNPROVED_LIMIT


@kernel
def judge(certifier: Certifier) -> int:
    job, claim, was_correcting = certifier.job, certifier.claim, certifier.is_correcting
    if claim == INFEASIBLE:
        copy_farkas(job.state, job.solution)
    elif claim == UNBOUNDED:
        job.has_ray = True
        copy_ray(job.state, job.solution)
    end_correction(certifier)
    if claim == OPTIMAL:
        return judge_optimum(certifier, not was_correcting)
    store_end(job, False)
    complete_solution(certifier)
    if claim in (INFEASIBLE, UNBOUNDED):
        return judge_certificate(certifier, claim == INFEASIBLE, was_correcting)
    if claim == OBJECTIVE_LIMIT:
        return judge_objective_limit(certifier)
    return NO_PROOF if job.settings.safeguards else NO_DOUBT
