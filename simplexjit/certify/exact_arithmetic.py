"""Exact arithmetic, the last resort of a doubtful verdict. Its proofs are judged as ever."""

import threading
from fractions import Fraction

import numpy as np

from ..core.counters import EXACT_ARITHMETIC
from ..core.outcomes import INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED
from ..exact.answer import solve_in_fractions
from ..exact.budget import Budget, fallback_work
from ..simplex.safeguards import BUDGET, SERIOUS
from ..transforms.relaxed_bounds import restore_bounds
from .certificates import PROOF, WEAK, judge_proof
from .certifier import Certifier
from .forgiving import exceeds_leeway, level_ray, note_verdict, widen_bounds


def _solve(certifier: Certifier, budget: Budget) -> tuple[int, np.ndarray]:
    """Return the outcome, and the low parts that rounding has cut off its certificate."""
    job, solution = certifier.job, certifier.job.solution
    answer = solve_in_fractions(job.model, np.asarray(solution.status), budget)
    job.counters.iterations += answer.iterations
    job.counters.cleanup_iterations += answer.iterations
    if answer.outcome in (OPTIMAL, INFEASIBLE, UNBOUNDED):
        solution.status[:], solution.value[:] = answer.status, answer.values
        solution.reduced_cost[:], solution.objective = answer.marginals, float(answer.objective)
    if answer.certificate is None:
        return answer.outcome, np.zeros(0)
    solution.certificate[:] = answer.certificate
    return answer.outcome, np.array([v - Fraction(float(v)) for v in answer.certificate], float)


def _are_duals_farkas(certifier: Certifier) -> bool:
    """Rows that only noise keeps from contradicting each other have huge duals, which are then a
    Farkas vector."""
    solution, n = certifier.job.solution, certifier.job.model.num_cols
    duals = np.asarray(solution.reduced_cost)[n:]
    solution.certificate[n:] = duals / (abs(duals).max(initial=0.0) or 1.0)
    return judge_proof(certifier, np.zeros(len(duals)), True) == PROOF


def _solve_with_leeway(certifier: Certifier, budget: Budget) -> int:
    for _ in range(BUDGET // SERIOUS):  # as many remedies as floating point may try
        outcome, low = _solve(certifier, budget)
        n = certifier.job.model.num_cols
        if outcome == INFEASIBLE and judge_proof(certifier, low[n:], True) == WEAK:
            has_given_way = widen_bounds(certifier)
        elif outcome == UNBOUNDED and judge_proof(certifier, low, False) == WEAK:
            has_given_way = level_ray(certifier)
        elif outcome == OPTIMAL and _are_duals_farkas(certifier):
            return INFEASIBLE
        else:
            is_feasible = outcome in (OPTIMAL, UNBOUNDED)
            return INACCURATE if is_feasible and exceeds_leeway(certifier) else outcome
        if not has_given_way:
            break
    return INACCURATE


def settle_exactly(certifier: Certifier, outcome: int, cancelled: threading.Event | None) -> int:
    """Return the exact outcome, with its solution in the job. If that fails, return `outcome`."""
    job, counters = certifier.job, certifier.job.counters
    counters.escalations |= 1 << EXACT_ARITHMETIC
    pivots = counters.iteration_limit - counters.iterations
    budget = Budget(pivots, 1e-9 * counters.deadline, fallback_work(job.model), cancelled)
    restore_bounds(certifier.relaxation, outcome, True)
    job.has_state, certifier.is_forgiven[:] = False, 0
    try:
        certifier.claim = _solve_with_leeway(certifier, budget)
    except OverflowError:  # the answer is beyond the floats
        certifier.claim = INACCURATE
    note_verdict(certifier)
    return outcome if certifier.claim == INACCURATE else certifier.claim
