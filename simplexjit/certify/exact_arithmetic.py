"""The last resort of a doubtful verdict: exact arithmetic, within a budget.

Its proofs are judged like any other. After a weak Farkas vector the bounds widen, and after a weak
ray each column pays a penalty on its size. Both only grow, so no certificate comes back.
"""

import threading
from fractions import Fraction

import numpy as np

from ..core.accuracy import NOISY
from ..core.counters import EXACT_ARITHMETIC, FORGIVING
from ..core.outcomes import INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED
from ..core.statuses import BASIC
from ..exact.budget import Budget
from ..exact.penalised import PenalisedLP
from ..exact.simplex import ExactSimplex
from ..transforms.relaxed_bounds import restore_all_bounds
from .certificates import PROOF, WEAK, judge_farkas, judge_ray
from .certifier import Certifier, leeway_of
from .forgiving import exceeds_leeway, move_bounds_out, note_verdict, widen_bounds
from .noisy_basis import amplifies_errors
from .sums import sum_columns

WORK = 3e7  # some seconds
WORK_PER_ENTRY = 2e3
MOST_SOLVES = 18


def _solve(certifier: Certifier, penalty: np.ndarray, budget: Budget) -> tuple[int, np.ndarray]:
    """Return the outcome, and the low parts of its certificate."""
    counters, solution = certifier.job.counters, certifier.job.solution
    lp, entries = PenalisedLP(certifier.job.model, penalty), np.zeros(0)
    simplex = ExactSimplex(lp, lp.split(np.asarray(solution.status)), budget)
    outcome = simplex.solve()
    counters.iterations += simplex.iterations
    counters.cleanup_iterations += simplex.iterations
    budget.iterations -= simplex.iterations
    if outcome in (OPTIMAL, INFEASIBLE, UNBOUNDED):
        values, status = lp.joined(lp.values_of(simplex.values)), lp.statuses(simplex.status)
        solution.status[:], solution.value[:] = status, values
        marginals = lp.unpenalised(lp.marginals_of(simplex.reduced_costs))
        solution.reduced_cost[:] = np.where(status == BASIC, 0, marginals)
        solution.objective = float(lp.objective(simplex.values) - lp.penalty_at(values))
    if outcome in (INFEASIBLE, UNBOUNDED):
        solution.certificate[:] = entries = lp.joined(simplex.certificate_for(outcome))
    return outcome, np.array([entry - Fraction(float(entry)) for entry in entries], float)


def _raise_penalties(certifier: Certifier, penalty: np.ndarray, share: float) -> bool:
    """Give each column without a box this share of its leeway. Tell whether any has grown."""
    base, side = certifier.relaxation.base, leeway_of(certifier).dual
    tolerance, n = np.asarray(side.tolerance), base.num_cols
    is_open = np.isinf(np.asarray(base.upper) - np.asarray(base.lower))[:n] & (tolerance > 0)
    wanted = min(share, 1.0) * is_open * (tolerance + side.error * abs(np.asarray(base.cost)))
    has_grown, penalty[:] = bool((wanted > penalty).any()), np.maximum(penalty, wanted)
    certifier.job.counters.escalations |= has_grown << FORGIVING
    return has_grown


def _are_duals_farkas(certifier: Certifier) -> bool:
    """Rows that contradict each other but for noise meet far out, and have such huge duals."""
    solution, n = certifier.job.solution, certifier.job.model.num_cols
    duals = np.asarray(solution.reduced_cost)[n:]
    solution.certificate[n:] = duals / (abs(duals).max(initial=0.0) or 1.0)
    return judge_farkas(certifier, np.zeros(len(duals))) == PROOF


def _rests_on_noise(certifier: Certifier) -> bool:
    model, solution = certifier.job.model, certifier.job.solution
    sum_columns(model, solution.reduced_cost[model.num_cols :], certifier.sums)
    return amplifies_errors(certifier)


def _solve_forgivingly(certifier: Certifier, budget: Budget) -> int:
    job, n, margin = certifier.job, certifier.job.model.num_cols, certifier.doubt.margin
    penalty, is_calmed = np.zeros(n), False
    for _ in range(MOST_SOLVES):
        outcome, low = _solve(certifier, penalty, budget)
        certifier.claim = outcome
        if outcome == INFEASIBLE and judge_farkas(certifier, low[n:]) == WEAK:
            widen_bounds(certifier)
        elif outcome == UNBOUNDED and judge_ray(certifier, low) == WEAK:
            _raise_penalties(certifier, penalty, 2 * margin.total / margin.column_leeway)
        elif outcome not in (OPTIMAL, UNBOUNDED):
            return outcome
        elif certifier.row_share > 0 and exceeds_leeway(certifier):
            move_bounds_out(certifier)
        elif not is_calmed and _rests_on_noise(certifier):
            margin.total, margin.row_leeway, is_calmed = 0.0, 1.0, True
            job.solution.value[:] = 0.0
            widen_bounds(certifier)
            _raise_penalties(certifier, penalty, NOISY)
        elif outcome == OPTIMAL and is_calmed and _are_duals_farkas(certifier):
            return INFEASIBLE
        else:
            certifier.is_forgiven[:n] = penalty > 0
            certifier.has_forgiven |= bool(penalty.any())
            return outcome
    return INACCURATE


def settle_exactly(certifier: Certifier, outcome: int, cancelled: threading.Event | None) -> int:
    """Return the outcome that settles this one, with its solution in the job; or else this one."""
    job, counters = certifier.job, certifier.job.counters
    counters.escalations |= 1 << EXACT_ARITHMETIC
    budget = Budget(
        counters.iteration_limit - counters.iterations,
        1e-9 * counters.deadline,
        WORK + WORK_PER_ENTRY * job.model.columns.start[job.model.num_cols],
        cancelled,
    )
    restore_all_bounds(certifier.relaxation)
    leeway_of(certifier)
    job.model.cost = certifier.relaxation.base.cost
    job.has_state, certifier.is_forgiven[:] = False, 0
    try:
        certifier.claim = _solve_forgivingly(certifier, budget)
    except OverflowError:  # the answer is beyond the floats
        certifier.claim = INACCURATE
    note_verdict(certifier)
    return outcome if certifier.claim == INACCURATE else certifier.claim
