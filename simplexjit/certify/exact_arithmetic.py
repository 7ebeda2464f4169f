"""The last resort of a doubtful verdict: exact arithmetic, within a budget."""

import threading
from fractions import Fraction

import numpy as np

from ..core.counters import EXACT_ARITHMETIC
from ..core.outcomes import INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED
from ..exact.budget import Budget
from ..exact.lp import ONLY_FLOATS, IntegerLP, Overrides
from ..exact.simplex import ExactSimplex
from ..transforms.relaxed_bounds import restore_all_bounds
from .certificates import PROOF, WEAK, judge_farkas, judge_ray
from .certifier import Certifier, doubt_of
from .forgiving import (
    has_meaningful_objective,
    narrow_unearned_rows,
    note_verdict,
    nudge_costs,
    widen_rows,
)
from .sums import objective_of

WORK = 3e7  # some seconds
WORK_PER_ENTRY = 2e3
TRIES = 18  # each after a certificate that does not survive the error of the data


def _solve(certifier: Certifier, budget: Budget, costs: Overrides) -> tuple[int, np.ndarray]:
    """Return the outcome, and its certificate."""
    job, solution = certifier.job, certifier.job.solution
    lp = IntegerLP(job.model, ONLY_FLOATS._replace(cost=costs), True)
    simplex, entries = ExactSimplex(lp, np.asarray(solution.status), budget), np.zeros(0)
    outcome = simplex.solve()
    job.counters.iterations += simplex.iterations
    job.counters.cleanup_iterations += simplex.iterations
    budget.iterations -= simplex.iterations
    if outcome in (OPTIMAL, INFEASIBLE, UNBOUNDED):
        solution.status[:] = simplex.status
        solution.value[:] = lp.values_of(simplex.values)
        solution.reduced_cost[:] = lp.marginals_of(simplex.reduced_costs)
        solution.objective = float(lp.objective(simplex.values))
    if outcome in (INFEASIBLE, UNBOUNDED):
        solution.certificate[:] = entries = simplex.certificate_for(outcome)
    return outcome, entries


def _level_ray(certifier: Certifier, ray: np.ndarray, costs: dict[int, Fraction]) -> None:
    """Nudge the costs just so far that the ray gains nothing. No float may do that."""
    floats = np.asarray(certifier.job.model.cost)
    moving: list[int] = np.flatnonzero(ray[: len(floats)]).tolist()
    before = {k: costs.get(k, Fraction(floats[k])) for k in moving}
    last = floats.copy()
    nudge_costs(certifier)
    steps = {k: Fraction(floats[k]) - Fraction(last[k]) for k in before if floats[k] != last[k]}
    steps = {k: step for k, step in steps.items() if k not in costs} or steps  # spares other rays
    gain, change = (sum(own[k] * ray[k] for k in own) for own in (before, steps))
    floats[:] = last
    costs |= {k: before[k] + Fraction(min(-gain / change, 1)) * step for k, step in steps.items()}


def _is_ray_forgivable(certifier: Certifier, low: np.ndarray) -> bool:
    """Costs that have been nudged may have made a ray of their own."""
    value = judge_ray(certifier, low)
    return value == WEAK or (certifier.forgives_costs and value != PROOF)


def _is_farkas_weak(certifier: Certifier, low: np.ndarray, point: np.ndarray | None) -> bool:
    """The rows' terms count at a point that was nearly feasible, if one is known."""
    value = certifier.job.solution.value
    own = np.array(value)
    value[:] = own if point is None else point
    is_weak = judge_farkas(certifier, low[certifier.job.model.num_cols :]) == WEAK
    value[:] = own
    return is_weak


def _narrows_rows(certifier: Certifier) -> bool:
    return certifier.is_widened and narrow_unearned_rows(certifier)


def _solve_forgivingly(certifier: Certifier, budget: Budget) -> int:
    """An exact proof, too, counts only if it survives the error of the data."""
    restore_all_bounds(certifier.relaxation)
    doubt_of(certifier)
    point: np.ndarray | None = None
    costs: dict[int, Fraction] = {}
    for attempt in range(TRIES):
        outcome, entries = _solve(certifier, budget, costs)
        low = np.array([entry - Fraction(float(entry)) for entry in entries], float)
        if outcome == INFEASIBLE and _is_farkas_weak(certifier, low, point):
            widen_rows(certifier)
        elif outcome == UNBOUNDED and _is_ray_forgivable(certifier, low):
            if 3 * attempt < TRIES:
                nudge_costs(certifier)
            else:  # opposite rays leave the costs no room
                _level_ray(certifier, entries, costs)
        elif outcome in (OPTIMAL, UNBOUNDED) and _narrows_rows(certifier):
            point = np.array(certifier.job.solution.value)
        elif outcome != OPTIMAL:
            return outcome
        else:
            solution, base = certifier.job.solution, certifier.relaxation.base
            if certifier.forgives_costs:
                solution.objective = objective_of(base, solution.value, certifier.sums.exact)
            return OPTIMAL if has_meaningful_objective(certifier) else INACCURATE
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
