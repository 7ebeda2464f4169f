"""Solving with looser bounds than the user's.

A huge bound usually stands for none. A variable that rests on it drowns the small data in its rows,
so it is hidden until an answer violates it. And data that contradicts itself only by its own
rounding gets rows that are wider by that much.
"""

import math

from ..core.accuracy import DATA_ROUND_OFF
from ..core.counters import FORGIVING, HIDING
from ..core.lp import INFINITY, Model
from ..core.outcomes import UNBOUNDED
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, nonbasic_status, nonbasic_value
from ..jit import inline, kernel, new, rare_kernel
from ..jit.arena import unset_floats
from ..jit.primitives import address_of, float_bits
from ..verify.optimality import row_excess
from ..verify.sums import sum_rows, sum_rows_accurately
from .job import Job

HUGE = 1e15  # bounds from here on are hidden from the start
LARGE = 1e7  # and from here on, once they have put an answer in doubt
FAR_BEYOND = 1e3  # times what bounds force on some variable
MANTISSA = 2**52 - 1
PATIENT_RESTORATIONS = 3  # restore only what is violated; after these, all that are basic
WIDENING = 1.5 * DATA_ROUND_OFF  # so that a proof which survives it is not weak
WIDEST = 2.25 * WIDENING  # of the terms: their own share, the bound's, and the point's rounding
SLIGHT = 1e-7  # of a tolerance


@kernel
def loosen(job: Job) -> Model:
    """Make the working model one whose bounds may be changed."""
    model = job.model
    if address_of(job.loosened) == 0:
        job.loosened = new(job.arena, Model)
        job.loosened.lower = unset_floats(job.arena, len(model.lower))
        job.loosened.upper = unset_floats(job.arena, len(model.upper))
    own = job.loosened
    if address_of(job.working) != address_of(own):
        own.num_rows, own.num_cols, own.columns = model.num_rows, model.num_cols, model.columns
        own.cost, own.offset, own.maximize = model.cost, model.offset, model.maximize
        own.lower[:], own.upper[:] = model.lower, model.upper
    job.working, job.bounds_changed = own, True
    return own


@inline
def is_loosened(job: Job) -> bool:
    return address_of(job.working) != address_of(job.model)


@kernel
def largest_forced(model: Model) -> float:
    """Return the largest magnitude that some variable's own bounds force on it."""
    largest = 0.0
    for k in range(len(model.lower)):
        largest = max(largest, model.lower[k], -model.upper[k])
    return largest


@kernel
def has_huge_bounds(model: Model) -> bool:
    count = 0
    for k in range(len(model.lower)):
        lower, upper = model.lower[k], model.upper[k]
        count += ((upper >= HUGE) & (upper < INFINITY)) | ((lower <= -HUGE) & (lower > -INFINITY))
    return count > 0


@inline
def is_round(bound: float) -> bool:
    """A number that stands for infinity is a power of two, or a decimal of one digit."""
    digits = bound / 10.0 ** math.floor(math.log10(bound))
    return float_bits(bound) & MANTISSA == 0 or abs(digits - math.floor(digits + 0.5)) < 1e-6


@inline
def is_remote(upper: float, lower: float, smallest: float, forced: float) -> bool:
    if not max(smallest, FAR_BEYOND * lower) <= upper < INFINITY:
        return False
    return upper >= FAR_BEYOND * forced or is_round(upper)


@rare_kernel
def hide_bounds(job: Job, smallest: float) -> bool:
    """Take away the remote bounds of at least this size. Tell whether there were any."""
    model, has_hidden, forced = job.working, False, largest_forced(job.working)
    for k in range(len(model.lower)):
        lower, upper = model.lower[k], model.upper[k]
        if is_remote(upper, lower, smallest, forced):
            loosen(job).upper[k], has_hidden = INFINITY, True
        if is_remote(-lower, -upper, smallest, forced):
            loosen(job).lower[k], has_hidden = -INFINITY, True
    if has_hidden:
        job.counters.note_escalation(HIDING)
    return has_hidden


@kernel
def rests_needlessly(job: Job) -> bool:
    """Tell whether a variable sits on a large bound that the objective does not press it to."""
    solution, count = job.solution, 0
    for k in range(len(solution.status)):
        outwards = (solution.status[k] == AT_UPPER) - (solution.status[k] == AT_LOWER)
        is_pressed = abs(solution.reduced_cost[k]) > job.settings.dual_tol
        count += outwards * solution.value[k] >= LARGE and not is_pressed
    return count > 0


@inline
def passed_sides(job: Job, outcome: int, k: int) -> tuple[bool, bool]:
    """Tell whether the point, or the ray, passes the hidden lower bound, and the upper."""
    model, own, value = job.model, job.working, job.solution.value[k]
    change = job.solution.certificate[k] if outcome == UNBOUNDED else 0.0
    hides_lower = model.lower[k] > own.lower[k] == -INFINITY
    hides_upper = model.upper[k] < own.upper[k] == INFINITY
    falls, rises = change < 0.0 or value < model.lower[k], change > 0.0 or value > model.upper[k]
    return hides_lower and falls, hides_upper and rises


@kernel
def passes_hidden_bound(job: Job, outcome: int) -> bool:
    count = 0
    for k in range(len(job.model.lower) if is_loosened(job) else 0):
        falls, rises = passed_sides(job, outcome, k)
        count += falls or rises
    return count > 0


@kernel
def restore_large_bounds(job: Job, outcome: int) -> bool:
    """Restore those passed bounds that are not huge. Tell whether there were any."""
    model, own, count = job.model, job.working, 0
    for k in range(len(model.lower)):
        falls, rises = passed_sides(job, outcome, k)
        if falls and model.lower[k] > -HUGE:
            own.lower[k], count = model.lower[k], count + 1
        if rises and model.upper[k] < HUGE:
            own.upper[k], count = model.upper[k], count + 1
    return count > 0


@rare_kernel
def restore_passed_bounds(job: Job, outcome: int) -> None:
    """A ray passes far bounds along with near ones, and the near ones may be enough to stop it."""
    model, own = job.model, job.working
    job.num_restorations += 1
    if job.num_restorations <= PATIENT_RESTORATIONS and restore_large_bounds(job, outcome):
        return
    for k in range(len(model.lower)):
        falls, rises = passed_sides(job, outcome, k)
        is_impatient = (
            job.num_restorations > PATIENT_RESTORATIONS and job.solution.status[k] == BASIC
        )
        if falls or (is_impatient and own.lower[k] == -INFINITY):
            own.lower[k] = model.lower[k]
        if rises or (is_impatient and own.upper[k] == INFINITY):
            own.upper[k] = model.upper[k]


@kernel
def widen_rows(job: Job) -> None:
    """Give each row the round-off of its bound and of its terms, as far as those are forced."""
    own, solution, n = loosen(job), job.solution, job.model.num_cols
    forced, x = largest_forced(own), solution.certificate  # which is free, since it proved nothing
    for column in range(n):
        x[column] = min(abs(solution.value[column]), forced)
    sum_rows(own, x, job.sums)
    for k in range(n, len(own.lower)):
        own.lower[k] -= WIDENING * (job.sums.size[k] + abs(own.lower[k]))
        own.upper[k] += WIDENING * (job.sums.size[k] + abs(own.upper[k]))
    job.is_widened = True
    job.counters.note_escalation(FORGIVING)


@rare_kernel
def is_widening_earned(job: Job) -> bool:
    """The rows were widened at another point. Tell whether this one's round-off covers its use."""
    model, sums, holds = job.model, job.sums, True
    sum_rows_accurately(model, job.solution.value, sums.exact, sums)
    for k in range(model.num_cols, len(model.lower)):
        miss = abs(row_excess(model, job.solution, sums, k))
        holds &= miss <= WIDEST * sums.size[k] + SLIGHT * job.settings.primal_tol
    return holds


@rare_kernel
def narrow_rows(job: Job) -> None:
    """Report a row that rests on a widened bound at the user's own."""
    model, solution = job.model, job.solution
    for k in range(model.num_cols, len(model.lower)):
        status = solution.status[k]
        if status in (AT_LOWER, AT_UPPER):
            solution.status[k] = nonbasic_status(model.lower[k], model.upper[k], status == AT_UPPER)
            solution.value[k] = nonbasic_value(status, model.lower[k], model.upper[k])
