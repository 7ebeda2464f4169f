"""The last resort of a doubtful verdict: exact arithmetic, within a budget."""

import threading

import numpy as np

from ..core.counters import EXACT_ARITHMETIC
from ..core.lp import Model, Solution
from ..core.outcomes import INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED
from ..exact.budget import Budget
from ..exact.lp import ONLY_FLOATS, IntegerLP
from ..exact.simplex import ExactSimplex
from ..transforms.relaxed_bounds import end_relaxation
from .certificates import PROOF, WEAK, judge_farkas, judge_ray, uses_rounded_data
from .certifier import Certifier, take_held
from .widening import WIDENING, is_widening_earned, narrow_rows, widen_rows

WORK = 3e7  # some seconds
WORK_PER_ENTRY = 2e3
NUDGES = 3  # of the costs, each against one ray that only their rounding makes improving


def _store(simplex: ExactSimplex, outcome: int, solution: Solution) -> None:
    solution.status[:] = simplex.status
    solution.value[:] = simplex.lp.values_of(simplex.values)
    solution.reduced_cost[:] = simplex.lp.marginals_of(simplex.reduced_costs)
    solution.objective = float(simplex.lp.objective(simplex.values))
    if outcome in (INFEASIBLE, UNBOUNDED):
        solution.certificate[:] = simplex.certificate_for(outcome)


def _solve(certifier: Certifier, model: Model, budget: Budget) -> int:
    simplex = ExactSimplex(
        IntegerLP(model, ONLY_FLOATS, True), np.asarray(certifier.job.solution.status), budget
    )
    outcome = simplex.solve()
    certifier.job.counters.iterations += simplex.iterations
    certifier.job.counters.cleanup_iterations += simplex.iterations
    budget.iterations -= simplex.iterations
    if outcome in (OPTIMAL, INFEASIBLE, UNBOUNDED):
        _store(simplex, outcome, certifier.job.solution)
    return outcome


def _nudged(model: Model, ray: np.ndarray) -> Model:
    """Move each cost against the ray by its own rounding."""
    other, cost = Model(), np.asarray(model.cost)
    for field in Model._fields:
        setattr(other, field, getattr(model, field))
    other.cost = cost + WIDENING * abs(cost) * np.sign(ray[: model.num_cols])
    return other


def _solve_forgivingly(certifier: Certifier, budget: Budget) -> int:
    """An exact proof that only the rounding of the data explains does not count."""
    end_relaxation(certifier.relaxation)
    model = certifier.job.model
    outcome, solution = _solve(certifier, model, budget), certifier.job.solution
    if outcome == INFEASIBLE and not uses_rounded_data(model, solution, True, True):
        certifier.has_held = False
    elif outcome == INFEASIBLE and judge_farkas(model, solution, certifier.sums) != PROOF:
        widen_rows(certifier)
        outcome = _solve(certifier, model := certifier.job.model, budget)
        if outcome in (OPTIMAL, UNBOUNDED) and not is_widening_earned(certifier):
            end_relaxation(certifier.relaxation)
            outcome = _solve(certifier, model := certifier.job.model, budget)
    for _ in range(NUDGES):
        if outcome == UNBOUNDED and judge_ray(model, solution, certifier.sums) == WEAK:
            model = _nudged(model, np.asarray(solution.certificate))
            outcome = _solve(certifier, model, budget)
    return outcome


def settle_exactly(certifier: Certifier, outcome: int, cancelled: threading.Event | None) -> int:
    """Return the outcome that settles this one, with its solution in the job; or else this one."""
    counters, num_entries = (
        certifier.job.counters,
        certifier.relaxation.original.columns.start[certifier.relaxation.original.num_cols],
    )
    counters.escalations |= 1 << EXACT_ARITHMETIC
    budget = Budget(
        counters.iteration_limit - counters.iterations,
        1e-9 * counters.deadline,
        WORK + WORK_PER_ENTRY * num_entries,
        cancelled,
    )
    certifier.job.has_state, certifier.job.bounds_changed = False, True
    try:
        settled = _solve_forgivingly(certifier, budget)
    except OverflowError:  # the answer is beyond the floats
        settled = INACCURATE
    if settled not in (OPTIMAL, UNBOUNDED) and certifier.has_held:
        settled = take_held(certifier)
    narrow_rows(certifier)
    return outcome if settled == INACCURATE else settled
