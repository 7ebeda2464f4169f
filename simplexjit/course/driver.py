"""The compiled driver: it opens a solve, and then pivots, maps back and certifies.

Every solve ends here. A small LP, a short re-solve, a batch and `compiled` need nothing else. If
the LP is small and came as a dense array, the first step is to try it on a full tableau.
"""

from ..certify.certifier import Certifier, Doubt, forget_doubts
from ..certify.entries import read_matrix
from ..certify.forgiving import uncross_bounds
from ..certify.remedies import certify
from ..certify.sums import Sums
from ..core.counters import DUST, FORGIVING, REFINEMENT, SETUP, Counters, new_counters, start_solve
from ..core.lp import INFINITY, Model, has_crossed_bounds, new_solution
from ..core.outcomes import CLAIMS, CROSSED_BOUNDS, FINISHED, INFEASIBLE, OPTIMAL, RUNNING, SOUND
from ..core.rule_set import RuleSet
from ..core.settings import AUTO, DUAL, NEVER, PRIMAL, Settings
from ..jit import Arena, Flags, Floats, Struct, flags, inline, kernel, new
from ..jit.arena import new_arena, recycle
from ..jit.primitives import address_of, nanoseconds, struct_at
from ..jit.resizing import new_sized
from ..linalg.sparse import NONE
from ..simplex.full_tableau import MAX_ENTRIES, solve_on_tableau
from ..simplex.job import (
    Job,
    fits_state,
    keep_only_basis,
    new_job,
    open_job,
    run_slices,
    start_loops,
    store_claim,
)
from ..simplex.resolving import pivot_to_basis
from ..simplex.start import load_basis
from ..transforms import presolving
from ..transforms.dust import Dust
from ..transforms.presolving import Reduction
from ..transforms.relaxed_bounds import Relaxation, end_relaxation, has_huge_bounds, hide_bounds

SLICE_NANOSECONDS = 5_000_000  # in the kernels, between two chances for Ctrl-C
KEEP_THE_STATE = 1 << REFINEMENT | 1 << FORGIVING | 1 << DUST  # of the escalations


class Course(Struct):
    """The user's LP, and the parts of a solve that are kept from one to the next."""

    model: Model
    model_arena: Arena  # for a model that a kernel builds
    spare_arena: Arena  # for the next one, while an edit reads the present one
    by_rows: Floats  # the matrix with the zeros, if it came that way
    counters: Counters
    job: Job
    relaxation: Relaxation
    reduction: Reduction
    certifier: Certifier
    running: Job  # whose loops the driver ran last
    outcome: int  # of the driver
    edits: int  # a bit for each method that suits an edit since the last solve
    warm_work: int  # after so much, pivots from a basis may give way to a cold start


@kernel
def new_course(arena: Arena) -> Course:
    course, certifier = new(arena, Course), new(arena, Certifier)
    relaxation = new(arena, Relaxation)
    course.model_arena, course.spare_arena = new_arena(arena), new_arena(arena)
    course.counters = new_counters(arena)
    job = course.job = course.running = new_job(arena, course.counters, new_arena(arena))
    course.reduction, course.warm_work = presolving.new_reduction(arena, job), NEVER
    course.certifier, certifier.job, certifier.arena = certifier, job, new_arena(arena)
    course.relaxation, relaxation.job, relaxation.arena = relaxation, job, certifier.arena
    certifier.relaxation, certifier.scratch = relaxation, course.reduction.job.arena
    return course


@kernel
def open_course(course: Course, model: Model) -> None:
    """Forget all that the course holds, and give it a model."""
    job, certifier, relaxation = course.job, course.certifier, course.relaxation
    job.has_state = job.has_basis = course.reduction.is_open = relaxation.is_active = False
    relaxation.relaxed, certifier.doubt = struct_at(Model, 0), struct_at(Doubt, 0)
    certifier.dust, certifier.drops_dust, certifier.has_forgiven = struct_at(Dust, 0), False, False
    course.model = relaxation.original = relaxation.base = model
    course.outcome, course.by_rows, certifier.num_solves = FINISHED, course.by_rows[:0], 0
    arena, size = certifier.arena, len(model.lower)
    recycle(arena)
    open_job(job, model, new_solution(arena, size))
    certifier.sums = new_sized(arena, Sums, model.num_rows, model.num_cols)
    certifier.is_forgiven = flags(arena, size)


@kernel
def set_basis(course: Course, status: Flags) -> None:
    """If the job has a state, give the basis to that, so the LP need not be scaled again."""
    job = course.job
    job.solution.status[:], job.checked_tolerance = status, INFINITY
    keeps_state = can_extend(course) and not course.reduction.is_open
    keep_only_basis(job)
    if keeps_state:
        is_reached = pivot_to_basis(job.state, status)
        job.has_state = is_reached or load_basis(job.state, status, True) == SOUND


@kernel
def open_with_basis(course: Course, model: Model, status: Flags) -> None:
    open_course(course, model)
    set_basis(course, status)


@kernel
def can_extend(course: Course) -> bool:
    """Tell whether the state fits the user's LP: no remedy has changed its bounds or matrix."""
    certifier, is_plain = course.certifier, course.counters.escalations & ~KEEP_THE_STATE == 0
    return course.job.has_state and is_plain and (certifier.drops_dust or certifier.dust.count == 0)


@kernel
def clear_record(course: Course, settings: Settings) -> None:
    """Start the clock and the counts, and forget what the last solve did to settle its doubts."""
    job, counters, rule_set = course.job, course.counters, settings.rule_set
    job.settings, job.rule_set, job.culprit = settings, rule_set, NONE
    course.outcome, job.has_farkas, job.has_ray = SOUND, False, False
    start_solve(counters, settings)
    counters.presolved_rows, counters.presolved_cols = course.model.num_rows, course.model.num_cols
    job.has_state &= job.has_basis
    if not (fits_state(job) and address_of(job.state.rule_set) == address_of(rule_set)):
        if job.has_state:
            job.state.rule_set = struct_at(RuleSet, 0)  # since its data is freed below
        counters.rule_copies = 0
        recycle(job.rule_arena)
    if not job.has_basis:
        job.suited_method = AUTO
    course.running, course.reduction.is_open = job, False
    end_relaxation(course.relaxation)
    forget_doubts(course.certifier)
    read_matrix(course.certifier)


@kernel
def open_solve(course: Course, settings: Settings) -> int:
    """Give the job the user's LP, less dust and huge bounds. Return SOUND, or what is wrong."""
    job, edits, course.edits = course.job, course.edits, 0
    if edits != 0:
        job.suited_method = DUAL if edits == 1 << DUAL else PRIMAL if edits == 1 << PRIMAL else AUTO
    clear_record(course, settings)
    if job.has_state and not job.bounds_changed and job.checked_tolerance < INFINITY:
        return SOUND  # the last solve has looked at these bounds
    if has_crossed_bounds(course.model) and not uncross_bounds(course.certifier):
        return CROSSED_BOUNDS
    if settings.safeguards and has_huge_bounds(course.model):
        hide_bounds(course.relaxation)
    return SOUND


@kernel
def presolve_users_lp(course: Course) -> None:
    reduction, counters = course.reduction, course.counters
    presolving.reduce_lp(reduction)
    if reduction.is_open:
        reduced, course.running = reduction.job.model, reduction.job
        counters.presolved_rows, counters.presolved_cols = reduced.num_rows, reduced.num_cols


@inline
def suits_tableau(course: Course, settings: Settings) -> bool:
    return settings.tries_tableau and 0 < len(course.by_rows) <= MAX_ENTRIES


@inline
def has_short_row(course: Course) -> bool:
    n, shortest = course.model.num_cols, course.model.num_cols
    for first in range(0, len(course.by_rows), n):
        count = 0
        for entry in course.by_rows[first : first + n]:
            count += entry != 0.0
        shortest = min(shortest, count)
    return shortest < 2


@kernel
def solves_on_tableau(course: Course) -> bool:
    """Try a small dense LP there, and tell whether that has left an optimum in the job.

    A row that is only a bound is left to presolve, which needs no pivot for it.
    """
    job, settings, scratch = course.job, course.job.settings, course.certifier.scratch
    if not suits_tableau(course, settings) or (settings.presolve and has_short_row(course)):
        return False
    recycle(scratch)
    limit = settings.iteration_limit
    count = solve_on_tableau(scratch, job.model, job.solution, course.by_rows, limit)
    job.has_basis, course.counters.iterations = count != NONE, max(count, 0)
    return job.has_basis


@kernel
def begin(course: Course, settings: Settings) -> int:
    """Do all that comes before the first pivot. Return RUNNING, or why there will be none."""
    course.outcome = open_solve(course, settings)
    if course.outcome == SOUND:
        if solves_on_tableau(course):
            return submit_claim(course, OPTIMAL)
        if settings.presolve and not course.job.has_basis:
            presolve_users_lp(course)
        if course.job.culprit != NONE:
            return submit_claim(course, INFEASIBLE)
        is_hasty = settings.safeguards and not course.certifier.is_strict
        course.outcome = start_loops(course.running, is_hasty)
    return course.outcome


@kernel
def submit_claim(course: Course, claim: int) -> int:
    """Return the verdict, or RUNNING if the user's job has more pivots to take."""
    course.outcome = certify(course.certifier, claim)
    course.running = course.job if course.job.has_state else course.running
    return course.outcome


@kernel
def drive(course: Course) -> int:
    """Pivot, map back and certify, until there is a verdict, a limit or a pause."""
    counters, reduction, outcome = course.counters, course.reduction, course.outcome
    counters.open_calls += 1
    while outcome == RUNNING:
        outcome = run_slices(course.running)
        if outcome in CLAIMS:
            if reduction.is_open:
                store_claim(reduction.job, outcome)
                presolving.expand_solution(reduction)
                presolving.close_reduction(reduction)
            outcome = submit_claim(course, outcome)
    counters.open_calls -= 1
    counters.charge(SETUP)
    return outcome


@kernel
def drive_for(course: Course, duration: int) -> int:
    """Drive for about so many nanoseconds."""
    course.counters.pause_time = nanoseconds() + duration
    return drive(course)


@kernel
def solve_plainly(course: Course, settings: Settings, duration: int) -> int:
    begin(course, settings)
    course.counters.look_work = course.warm_work
    return drive_for(course, duration)
