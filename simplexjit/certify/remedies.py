"""No verdict is given until it has been checked on the user's model, and every doubt is settled."""

from ..core.accuracy import DUST
from ..core.counters import COLD_START, FORGIVING, METHOD_CHANGED, REFINEMENT, SCALING, TIGHTENING
from ..core.lp import INFINITY
from ..core.outcomes import INACCURATE, INFEASIBLE, OPTIMAL, RUNNING, STALLED, UNBOUNDED, UNSTABLE
from ..core.settings import AUTO, DUAL, NEVER, PRIMAL
from ..core.state import FACTORS, VALUES
from ..jit import inline, kernel
from ..jit.arena import recycle
from ..linalg.sparse import NONE
from ..simplex.driver import begin_method, is_refuted_by, return_to_model
from ..simplex.dual_phases import count_dual_infeasible
from ..simplex.job import load_changes, load_start, start_cold
from ..simplex.primal_phases import primal_infeasibility
from ..simplex.safeguards import BUDGET, SERIOUS
from ..simplex.values import compute_reduced_costs, compute_values
from ..transforms.relaxed_bounds import passes_hidden_bound, restore_bounds
from . import doubts, forgiving
from .certifier import Certifier, leeway_of, resume
from .entries import choose_matrix, needs_dust
from .gate import examine_optimum
from .judging import has_plain_proof, judge
from .lp_refinement import begin_correction
from .noisy_basis import drop_noisy_pivots, may_rest_on_noise
from .optimality import is_basic_solution
from .settling import is_objective_drowned, is_row_drowned, settle_duals, settle_point

LIMITED_ROUNDS, COLD_ROUND = 3, 6
WORK_SHARE, LEAST_WORK = 0.125, 10_000_000  # that those first remedies get of the work so far
LIMIT_DELAY = 10  # pivots until an objective limit that was not proved is looked at again


@kernel
def enter_loops(certifier: Certifier) -> int:
    job = certifier.job
    recycle(certifier.scratch)
    load_start(job, job.settings.scaling, False)
    state, method, culprit, job.culprit = job.state, job.suited_method, job.culprit, NONE
    if culprit != NONE and is_refuted_by(state, culprit):
        return judge(certifier)
    if method == AUTO:
        return_to_model(state)
        compute_values(state)
        compute_reduced_costs(state)
        is_infeasible = primal_infeasibility(state, True) > 0.0
        method = DUAL if is_infeasible and count_dual_infeasible(state, False) == 0 else PRIMAL
    state.is_cleanup = certifier.claim == OPTIMAL
    job.counters.fallbacks += certifier.claim in (STALLED, UNSTABLE)
    begin_method(state, method, False)
    return doubts.RESUMED


@kernel
def resume_on_new_lp(certifier: Certifier) -> int:
    job = certifier.job
    if job.has_state:
        job.bounds_changed = True
        job.state.basic_value[:], job.state.is_fresh = 0.0, False
        load_changes(job)
    else:
        load_start(job, job.settings.scaling, False)
    certifier.primal_scale = certifier.dual_scale = 1.0
    resume(certifier, DUAL)
    return doubts.RESUMED


@kernel
def return_to_users_lp(certifier: Certifier) -> int:
    """Restore the hidden bound or the dust that the answer violates, or else widen rows afresh."""
    if passes_hidden_bound(certifier.relaxation, certifier.claim):
        restore_bounds(certifier.relaxation, certifier.claim, False)
    elif needs_dust(certifier):
        choose_matrix(certifier, False)
    else:
        forgiving.move_bounds_out(certifier)
        certifier.job.state.num_setbacks += SERIOUS
    return resume_on_new_lp(certifier)


@kernel
def refine(certifier: Certifier, has_clear_point: bool) -> int:
    job, claim = certifier.job, certifier.claim
    job.counters.note_escalation(REFINEMENT)
    recycle(certifier.scratch)
    has_clear_point &= abs(job.solution.objective) < INFINITY
    if has_clear_point and settle_duals(certifier, True).count == 0:
        job.checked_tolerance = job.settings.primal_tol
        return doubts.NO_DOUBT
    primal, dual = settle_point(certifier), settle_duals(certifier, claim == OPTIMAL)
    certifier.doubt.primal, certifier.doubt.dual = primal, dual
    if claim == UNBOUNDED:
        dual.count, certifier.is_forgiven[: job.model.num_cols] = 0, 0
    if not (abs(job.solution.objective) < INFINITY and is_basic_solution(job.model, job.solution)):
        return doubts.NO_PROOF
    if claim == OPTIMAL and is_objective_drowned(certifier):
        return doubts.UNSETTLED
    if primal.count > 0 or dual.count > 0:
        return doubts.REAL_MISS
    if is_row_drowned(certifier):
        return doubts.UNSETTLED
    job.checked_tolerance = job.settings.primal_tol if claim == OPTIMAL else INFINITY
    return doubts.NO_DOUBT


@inline
def limit_work(certifier: Certifier) -> None:
    """A degenerate LP can take longer to mend its data's last digits than it took to solve."""
    job, work = certifier.job, certifier.job.counters.work
    may_give_up = certifier.claim == OPTIMAL and job.settings.data_error != 0.0
    if may_give_up and certifier.round < LIMITED_ROUNDS:
        job.state.most_work = work + int(WORK_SHARE * work) + LEAST_WORK


@kernel
def give_up_remedy(certifier: Certifier) -> int:
    """Go back to the basis that the solution still has, and let every line use its leeway."""
    certifier.is_correcting, certifier.claim, certifier.round = False, OPTIMAL, LIMITED_ROUNDS
    load_start(certifier.job, certifier.job.settings.scaling, False)
    forgiving.tolerate_all(certifier)
    resume(certifier, PRIMAL)
    return doubts.UNCLEAR_POINT


@kernel
def start_afresh(certifier: Certifier) -> int:
    """The answer as given is out of reach, so from now on every line may use its leeway."""
    job, spent = certifier.job, min(certifier.job.state.num_setbacks, BUDGET // 2)
    certifier.round = COLD_ROUND
    forgiving.tolerate_all(certifier)
    job.counters.note_escalation(COLD_START)
    if not job.settings.scaling:
        job.counters.note_escalation(SCALING)
    start_cold(job, job.settings.method, True)
    job.state.num_setbacks, job.state.has_switched = spent, True
    certifier.primal_scale, certifier.dual_scale = 1.0, 1.0
    return doubts.RESUMED


@kernel
def try_other_method(certifier: Certifier) -> int:
    state, counters = certifier.job.state, certifier.job.counters
    counters.fallbacks += 1
    counters.note_escalation(TIGHTENING)
    counters.note_intervention(METHOD_CHANGED, 1)
    state.pivot_tol = max(0.01 * state.pivot_tol, DUST)
    state.dual_tol, state.outdated = max(0.01 * state.dual_tol, DUST), FACTORS
    resume(certifier, PRIMAL if state.method == DUAL else DUAL)
    return doubts.RESUMED


@kernel
def tolerates_more(certifier: Certifier, is_primal: bool) -> bool:
    """Let more lines use their leeway: those of the certificate, and then all."""
    leeway, weight = leeway_of(certifier), certifier.job.solution.certificate
    side = leeway.primal if is_primal else leeway.dual
    for k in range(len(side.is_tolerant)):
        side.is_tolerant[k] |= weight[k] != 0.0
    side.num_weak_proofs += 1
    certifier.job.counters.note_escalation(FORGIVING)
    return side.num_weak_proofs <= 2


@inline
def is_widening_due(certifier: Certifier) -> bool:
    """Bounds are widened only if the proof refutes them as they stand.

    Otherwise the fault is in the loops, and the other remedies come first.
    """
    margin = certifier.doubt.margin
    given = certifier.row_share * margin.row_leeway + certifier.column_share * margin.column_leeway
    return margin.total > 0.5 * given or certifier.round >= COLD_ROUND


@kernel
def apply_remedy(certifier: Certifier, doubt: int) -> int:
    """The table of remedies, cheapest first. Return the doubt that is left."""
    job, state = certifier.job, certifier.job.state
    if doubt == doubts.UNPROVED_LIMIT:
        state.limit_iteration, state.outdated = job.counters.iterations + LIMIT_DELAY, VALUES
        return doubts.RESUMED
    if doubt == doubts.OUTSIDE_USERS_LP:
        is_spent = job.has_state and state.num_setbacks > BUDGET
        return doubts.UNSETTLED if is_spent else return_to_users_lp(certifier)
    if doubt == doubts.NOISY_BASIS:
        if not job.has_state:
            enter_loops(certifier)
        limit_work(certifier)
        return resume_on_new_lp(certifier) if drop_noisy_pivots(certifier) else doubts.NO_DOUBT
    if doubt in (doubts.UNCLEAR_POINT, doubts.UNCLEAR_DUALS):
        return refine(certifier, doubt == doubts.UNCLEAR_DUALS)

    if doubt in (doubts.WEAK_FARKAS, doubts.WEAK_RAY) and tolerates_more(
        certifier, doubt == doubts.WEAK_FARKAS
    ):
        certifier.claim = OPTIMAL
        return doubts.UNCLEAR_POINT
    if (
        doubt == doubts.WEAK_FARKAS
        and is_widening_due(certifier)
        and forgiving.widen_bounds(certifier)
    ):
        return resume_on_new_lp(certifier)
    # The rest may recur, and so draw on the budget that the loops' own setbacks draw on.
    certifier.round, state.num_setbacks = certifier.round + 1, state.num_setbacks + SERIOUS
    is_spent = state.num_setbacks > BUDGET
    if certifier.round == COLD_ROUND or (is_spent and certifier.round < COLD_ROUND):
        return start_afresh(certifier)
    if is_spent:
        return doubts.UNSETTLED
    if doubt == doubts.REAL_MISS:
        limit_work(certifier)
        begin_correction(certifier, certifier.doubt.primal, certifier.doubt.dual)
        return doubts.RESUMED
    if doubt == doubts.WEAK_RAY and forgiving.level_ray(certifier):
        return resume_on_new_lp(certifier)
    return try_other_method(certifier)


@kernel
def judge_mapped(certifier: Certifier) -> int:
    """Judge an answer that has no state behind it. Anything but a clear proof goes to the loops:
    an optimum to the dual if its point is unclear, and to the primal if its duals are."""
    job = certifier.job
    if certifier.claim == OPTIMAL:
        doubt = examine_optimum(job.model, job.solution, certifier.sums, job.settings)
        if doubt == doubts.NO_DOUBT and not certifier.is_strict:
            return doubts.NO_DOUBT
        if job.suited_method != AUTO and doubt != doubts.NO_DOUBT:
            job.suited_method = DUAL if doubt == doubts.UNCLEAR_POINT else PRIMAL
        if job.has_farkas:  # the dual would pivot on the round-off of the reduced costs
            job.suited_method = PRIMAL
    return doubts.NO_DOUBT if has_plain_proof(certifier) else doubts.NOT_IN_LOOPS


@kernel
def judge_relaxation(certifier: Certifier) -> int:
    """The claim holds for the job's LP, which may lack dust and bounds. Check it on the user's."""
    if certifier.claim in (OPTIMAL, UNBOUNDED):
        if may_rest_on_noise(certifier):
            return doubts.NOISY_BASIS
        is_outside = passes_hidden_bound(certifier.relaxation, certifier.claim)
        if is_outside or needs_dust(certifier) or forgiving.exceeds_leeway(certifier):
            return doubts.OUTSIDE_USERS_LP
    forgiving.note_verdict(certifier)
    return doubts.NO_DOUBT


@kernel
def certify(certifier: Certifier, claim: int) -> int:
    """The one gate: return the verdict, or RUNNING if a remedy has the job's loops go on."""
    certifier.claim, job = claim, certifier.job
    if job.has_state and claim == STALLED and job.counters.work > job.state.most_work:
        doubt = give_up_remedy(certifier)
    else:
        doubt = judge(certifier) if job.has_state else judge_mapped(certifier)
    if job.has_state:
        job.state.most_work = NEVER
    if job.has_state and job.state.is_hasty:
        job.state.is_hasty = False
        if doubt != doubts.NO_DOUBT and claim in (OPTIMAL, INFEASIBLE):
            job.state.outdated = max(job.state.outdated, VALUES)
            return RUNNING
        job.state.is_fresh = True
    if doubt == doubts.NOT_IN_LOOPS:
        doubt = enter_loops(certifier)
    while doubt not in (doubts.RESUMED, doubts.UNSETTLED):
        if doubt == doubts.NO_DOUBT:
            doubt = judge_relaxation(certifier)
            if doubt == doubts.NO_DOUBT:
                return certifier.claim
        else:
            doubt = apply_remedy(certifier, doubt)
    if doubt == doubts.RESUMED:
        return RUNNING
    return certifier.claim if certifier.claim in (STALLED, UNSTABLE) else INACCURATE
