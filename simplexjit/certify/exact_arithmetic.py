"""The last resort of a doubtful verdict: exact arithmetic, within a budget.

Exact arithmetic excuses nothing, so it is given the LP that was meant. Entries that are decimals
but for their last places are those decimals. Rows widen after a Farkas vector that does not
survive, and costs gain a penalty after such a ray. Both only grow, so no certificate comes back.
"""

import threading
from fractions import Fraction

import numpy as np

from ..core.counters import EXACT_ARITHMETIC
from ..core.digits import PRINTED_DIGITS, find_decimals, origin_of
from ..core.lp import Model
from ..core.outcomes import INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED
from ..core.statuses import BASIC
from ..exact.budget import Budget
from ..exact.lp import ONLY_FLOATS, Exact
from ..exact.penalised import PenalisedLP
from ..exact.simplex import ExactSimplex
from ..transforms.relaxed_bounds import restore_all_bounds
from .certificates import PROOF, WEAK, judge_farkas, judge_ray
from .certifier import Certifier, doubt_of, errors_of
from .errors import NOISY
from .forgiving import (
    narrow_unearned_rows,
    note_verdict,
    objective_error,
    penalise_ray,
    penalise_remote_point,
    widen_rows,
)

WORK = 3e7  # some seconds
WORK_PER_ENTRY = 2e3
SOLUTION_PARTS = ("status", "value", "reduced_cost", "certificate")
TRIES = 18  # each after a certificate that does not survive the error of the data


def _decimal_entries(model: Model) -> dict[tuple[int, int], Fraction]:
    matrix, start = model.columns, np.asarray(model.columns.start)
    is_decimal = np.zeros(start[-1], np.int8)
    find_decimals(matrix.value[: start[-1]], origin_of(model), is_decimal)
    places = np.flatnonzero(is_decimal)
    cols = np.searchsorted(start, places, "right") - 1
    return {
        (int(matrix.index[k]), column): Fraction(f"{matrix.value[k]:.{PRINTED_DIGITS}g}")
        for k, column in zip(places.tolist(), cols.tolist(), strict=True)
    }


def _solve(certifier: Certifier, lp: PenalisedLP, budget: Budget) -> tuple[int, np.ndarray]:
    """Return the outcome, and the low parts of its certificate."""
    counters, solution = certifier.job.counters, certifier.job.solution
    simplex, entries = ExactSimplex(lp, lp.split(np.asarray(solution.status)), budget), np.zeros(0)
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


def _worth_of_farkas(certifier: Certifier, low: np.ndarray, point: np.ndarray | None) -> int:
    """The rows' terms count at a point that was nearly feasible, if one is known."""
    value = certifier.job.solution.value
    own = np.array(value)
    value[:] = own if point is None else point
    worth = judge_farkas(certifier, low[certifier.job.model.num_cols :])
    value[:] = own
    return worth


def _are_duals_farkas(certifier: Certifier) -> bool:
    """Rows that contradict each other but for noise meet far out, and have such huge duals."""
    solution, n = certifier.job.solution, certifier.job.model.num_cols
    duals, zeros = np.asarray(solution.reduced_cost)[n:], np.zeros(len(solution.value))
    if not duals.any():
        return False
    solution.certificate[:] = np.append(zeros[:n], duals / abs(duals).max())
    return _worth_of_farkas(certifier, zeros, zeros) == PROOF


def _is_feasible_by_noise(certifier: Certifier, exact: Exact, budget: Budget) -> bool:
    """A ray's point has no duals that show it. The point nearest to zero has."""
    model, solution = certifier.job.model, certifier.job.solution
    if errors_of(certifier).coarsest == 0.0:
        return False
    parts = [np.asarray(getattr(solution, name)) for name in SOLUTION_PARTS]
    kept, objective = [part.copy() for part in parts], solution.objective
    widths = (np.asarray(model.upper) - np.asarray(model.lower))[: model.num_cols]
    penalty = np.isinf(widths) * (1.0 + abs(np.asarray(model.cost)))
    outcome, _ = _solve(certifier, PenalisedLP(model, exact, penalty), budget)
    if outcome == OPTIMAL and _are_duals_farkas(certifier):
        return True
    for part, own in zip(parts, kept, strict=True):
        part[:] = own
    solution.objective = objective
    return False


def _tames_optimum(certifier: Certifier, penalty: np.ndarray) -> bool:
    """Penalties tame huge values. Only then may wider rows tame huge duals."""
    if penalise_remote_point(certifier, penalty):
        return True
    return objective_error(certifier, True) > NOISY and widen_rows(certifier)


def _narrows_rows(certifier: Certifier) -> bool:
    return certifier.is_widened and narrow_unearned_rows(certifier)


def _solve_forgivingly(certifier: Certifier, budget: Budget) -> int:
    """An exact proof, too, counts only if it survives the error of the data."""
    job, base = certifier.job, certifier.relaxation.base
    restore_all_bounds(certifier.relaxation)
    if certifier.forgives_costs:
        job.model.cost[:] = base.cost
    doubt_of(certifier)
    entries = _decimal_entries(base) if job.settings.data_error != 0 else {}
    exact, point, penalty = ONLY_FLOATS._replace(entries=entries), None, np.zeros(base.num_cols)
    for _ in range(TRIES):
        outcome, low = _solve(certifier, PenalisedLP(job.model, exact, penalty), budget)
        if outcome == INFEASIBLE and _worth_of_farkas(certifier, low, point) == WEAK:
            widen_rows(certifier)
        elif outcome == UNBOUNDED and judge_ray(certifier, low) == WEAK:
            penalise_ray(certifier, penalty)
        elif outcome in (OPTIMAL, UNBOUNDED) and _narrows_rows(certifier):
            point = np.array(job.solution.value)
        elif outcome == UNBOUNDED and _is_feasible_by_noise(certifier, exact, budget):
            return INFEASIBLE
        elif outcome != OPTIMAL:
            return outcome
        elif _are_duals_farkas(certifier):
            return INFEASIBLE
        elif not _tames_optimum(certifier, penalty):
            certifier.is_forgiven[: base.num_cols] = penalty > 0
            certifier.has_forgiven |= bool(penalty.any())
            return OPTIMAL if objective_error(certifier, False) <= NOISY else INACCURATE
    return INACCURATE


def settle_exactly(certifier: Certifier, outcome: int, cancelled: threading.Event | None) -> int:
    """Return the outcome that settles this one, with its solution in the job; or else this one."""
    counters, model = certifier.job.counters, certifier.job.model
    counters.escalations |= 1 << EXACT_ARITHMETIC
    budget = Budget(
        counters.iteration_limit - counters.iterations,
        1e-9 * counters.deadline,
        WORK + WORK_PER_ENTRY * model.columns.start[model.num_cols],
        cancelled,
    )
    certifier.job.has_state, certifier.job.bounds_changed = False, True
    certifier.is_forgiven[:] = 0
    try:
        settled = _solve_forgivingly(certifier, budget)
    except OverflowError:  # the answer is beyond the floats
        settled = INACCURATE
    certifier.claim = settled
    note_verdict(certifier)
    return outcome if settled == INACCURATE else settled
