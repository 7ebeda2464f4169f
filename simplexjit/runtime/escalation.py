"""The last resort of a doubtful verdict: exact arithmetic, within a budget."""

import threading

import numpy as np

from ..core.counters import EXACT_ARITHMETIC
from ..core.lp import Model, Solution
from ..core.outcomes import INACCURATE, INFEASIBLE, OPTIMAL, RUNNING, UNBOUNDED
from ..exact.budget import Budget
from ..exact.lp import ONLY_FLOATS, IntegerLP
from ..exact.simplex import ExactSimplex
from ..pipeline.job import Job
from ..pipeline.loosening import WIDENING, is_widening_earned, narrow_rows, widen_rows
from ..pipeline.verdict import take_held
from ..verify.certificates import PROOF, WEAK, judge_farkas, judge_ray, uses_rounded_data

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


def _solve(job: Job, model: Model, budget: Budget) -> int:
    simplex = ExactSimplex(
        IntegerLP(model, ONLY_FLOATS, True), np.asarray(job.solution.status), budget
    )
    outcome = simplex.solve()
    job.counters.iterations += simplex.iterations
    job.counters.cleanup_iterations += simplex.iterations
    budget.iterations -= simplex.iterations
    if outcome in (OPTIMAL, INFEASIBLE, UNBOUNDED):
        _store(simplex, outcome, job.solution)
    return outcome


def _nudged(model: Model, ray: np.ndarray) -> Model:
    """Move each cost against the ray by its own rounding."""
    other, cost = Model(), np.asarray(model.cost)
    for field in Model._fields:
        setattr(other, field, getattr(model, field))
    other.cost = cost + WIDENING * abs(cost) * np.sign(ray[: model.num_cols])
    return other


def _solve_forgivingly(job: Job, budget: Budget) -> int:
    """An exact proof that only the rounding of the data explains does not count."""
    job.working = model = job.model
    outcome, solution = _solve(job, model, budget), job.solution
    if outcome == INFEASIBLE and not uses_rounded_data(model, solution, True, True):
        job.held_outcome = RUNNING
    elif outcome == INFEASIBLE and judge_farkas(model, solution, job.sums) != PROOF:
        widen_rows(job)
        outcome = _solve(job, model := job.working, budget)
        if outcome in (OPTIMAL, UNBOUNDED) and not is_widening_earned(job):
            job.working = model = job.model
            outcome = _solve(job, model, budget)
    for _ in range(NUDGES):
        if outcome == UNBOUNDED and judge_ray(model, solution, job.sums) == WEAK:
            model = _nudged(model, np.asarray(solution.certificate))
            outcome = _solve(job, model, budget)
    return outcome


def escalate(job: Job, outcome: int, cancelled: threading.Event | None) -> int:
    """Return the outcome that settles this one, with its solution in the job; or else this one."""
    counters, num_entries = job.counters, job.model.columns.start[job.model.num_cols]
    counters.escalations |= 1 << EXACT_ARITHMETIC
    budget = Budget(
        job.settings.iteration_limit - counters.iterations,
        1e-9 * job.deadline,
        WORK + WORK_PER_ENTRY * num_entries,
        cancelled,
    )
    job.has_state, job.bounds_changed = False, True
    try:
        settled = _solve_forgivingly(job, budget)
    except OverflowError:  # the answer is beyond the floats
        settled = INACCURATE
    if settled not in (OPTIMAL, UNBOUNDED) and job.held_outcome != RUNNING:
        settled = take_held(job)
    narrow_rows(job)
    return outcome if settled == INACCURATE else settled
