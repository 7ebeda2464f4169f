"""An LP with looser bounds than the user's, and the test that maps its answer back.

A huge bound usually stands for none. A variable that rests on it drowns the small data in its rows,
so it is hidden until an answer violates it.
"""

import math

from ..core.accuracy import LARGE
from ..core.counters import HIDING
from ..core.lp import INFINITY, Model
from ..core.outcomes import UNBOUNDED
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC
from ..jit import Arena, Floats, Struct, inline, kernel, new, rare_kernel
from ..jit.arena import unset_floats
from ..jit.primitives import address_of, float_bits
from ..linalg.selection import largest_of
from ..linalg.sparse import Matrix
from ..simplex.job import Job

HUGE = 1e15  # such bounds are hidden from the start, and LARGE ones once an answer is in doubt
FAR_BEYOND = 1e3  # times what bounds force on some variable
MANTISSA = 2**52 - 1
PATIENT_RESTORATIONS = 3  # restore only what is violated; after these, all that are basic


class Relaxation(Struct):
    """The two LPs share their matrix, so one job serves both, as it does after an edit."""

    job: Job
    arena: Arena
    original: Model  # the user's
    base: Model  # the same, or that without its dust
    relaxed: Model  # null until it is needed
    cost: Floats  # the relaxed LP's, if they differ
    is_active: bool  # the job has the relaxed LP
    num_restorations: int


@inline
def share_errors(model: Model, own: Model) -> None:
    own.entry_error, own.bound_error = model.entry_error, model.bound_error
    own.cost_error = model.cost_error


@inline
def share_data(model: Model, own: Model) -> None:
    own.num_rows, own.num_cols, own.columns = model.num_rows, model.num_cols, model.columns
    own.cost, own.offset, own.maximize = model.cost, model.offset, model.maximize
    share_errors(model, own)


@kernel
def set_matrix(relaxation: Relaxation, matrix: Matrix) -> None:
    """The job keeps its basis, but no state."""
    job, model, base = relaxation.job, relaxation.original, new(relaxation.arena, Model)
    share_data(model, base)
    base.columns, base.lower, base.upper, relaxation.base = matrix, model.lower, model.upper, base
    if relaxation.is_active:
        relaxation.relaxed.columns = matrix
    else:
        job.model = base
    job.has_state = False


@kernel
def relax(relaxation: Relaxation) -> Model:
    """Give the job an LP whose bounds may be changed, and return it."""
    model, arena = relaxation.base, relaxation.arena
    if address_of(relaxation.relaxed) == 0:
        own = new(arena, Model)
        own.lower = unset_floats(arena, len(model.lower))
        own.upper = unset_floats(arena, len(model.upper))
        relaxation.relaxed, relaxation.cost = own, unset_floats(arena, model.num_cols)
    own = relaxation.relaxed
    if not relaxation.is_active:
        share_data(model, own)
        own.lower[:], own.upper[:] = model.lower, model.upper
    relaxation.job.model, relaxation.job.bounds_changed, relaxation.is_active = own, True, True
    return own


@kernel
def relax_costs(relaxation: Relaxation) -> Floats:
    """Return the job's costs, which may be changed."""
    own = relax(relaxation)
    relaxation.cost[:] = own.cost
    own.cost, relaxation.job.costs_changed = relaxation.cost, True
    return own.cost


@inline
def end_relaxation(relaxation: Relaxation) -> None:
    relaxation.job.costs_changed |= relaxation.is_active
    relaxation.job.bounds_changed |= relaxation.is_active
    relaxation.job.model, relaxation.is_active = relaxation.base, False
    relaxation.num_restorations = 0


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
def hide_bounds(relaxation: Relaxation, smallest: float) -> bool:
    """Take away the remote bounds of at least this size. Tell whether there were any."""
    job, has_hidden = relaxation.job, False
    model, forced = job.model, largest_forced(job.model)
    for k in range(len(model.lower)):
        lower, upper = model.lower[k], model.upper[k]
        if is_remote(upper, lower, smallest, forced):
            relax(relaxation).upper[k], has_hidden = INFINITY, True
        if is_remote(-lower, -upper, smallest, forced):
            relax(relaxation).lower[k], has_hidden = -INFINITY, True
    if has_hidden:
        job.counters.note_escalation(HIDING)
    return has_hidden


@kernel
def rests_needlessly(job: Job) -> bool:
    """Tell whether a variable sits on a large bound that the objective does not press it to."""
    solution, count = job.solution, 0
    for k in range(len(solution.status) if largest_of(solution.value) >= LARGE else 0):
        outwards = (solution.status[k] == AT_UPPER) - (solution.status[k] == AT_LOWER)
        is_pressed = abs(solution.reduced_cost[k]) > job.settings.dual_tol
        count += outwards * solution.value[k] >= LARGE and not is_pressed
    return count > 0


@inline
def passed_sides(relaxation: Relaxation, outcome: int, k: int) -> tuple[bool, bool]:
    """Tell whether the point, or the ray, passes the hidden lower bound, and the upper."""
    model, own, solution = relaxation.original, relaxation.relaxed, relaxation.job.solution
    value = solution.value[k]
    change = solution.certificate[k] if outcome == UNBOUNDED else 0.0
    hides_lower = model.lower[k] > own.lower[k] == -INFINITY
    hides_upper = model.upper[k] < own.upper[k] == INFINITY
    falls, rises = change < 0.0 or value < model.lower[k], change > 0.0 or value > model.upper[k]
    return hides_lower and falls, hides_upper and rises


@kernel
def passes_hidden_bound(relaxation: Relaxation, outcome: int) -> bool:
    count = 0
    for k in range(len(relaxation.original.lower) if relaxation.is_active else 0):
        falls, rises = passed_sides(relaxation, outcome, k)
        count += falls or rises
    return count > 0


@kernel
def restore_bounds_below(relaxation: Relaxation, outcome: int, size: float) -> bool:
    """Restore the passed bounds that are smaller than this. Tell whether there were any."""
    model, own, count = relaxation.original, relaxation.relaxed, 0
    is_impatient = relaxation.num_restorations > PATIENT_RESTORATIONS
    for k in range(len(model.lower)):
        falls, rises = passed_sides(relaxation, outcome, k)
        is_due = is_impatient and relaxation.job.solution.status[k] == BASIC
        if (falls or (is_due and own.lower[k] == -INFINITY)) and model.lower[k] > -size:
            own.lower[k], count = model.lower[k], count + 1
        if (rises or (is_due and own.upper[k] == INFINITY)) and model.upper[k] < size:
            own.upper[k], count = model.upper[k], count + 1
    return count > 0


@rare_kernel
def restore_passed_bounds(relaxation: Relaxation, outcome: int) -> None:
    """A ray passes far bounds along with near ones, and the near ones may be enough to stop it."""
    relaxation.num_restorations += 1
    is_patient = relaxation.num_restorations <= PATIENT_RESTORATIONS
    if not (is_patient and restore_bounds_below(relaxation, outcome, HUGE)):
        restore_bounds_below(relaxation, outcome, INFINITY)


@rare_kernel
def restore_all_bounds(relaxation: Relaxation) -> None:
    model, own = relaxation.original, relax(relaxation)
    for k in range(len(model.lower)):
        own.lower[k] = model.lower[k] if own.lower[k] == -INFINITY else own.lower[k]
        own.upper[k] = model.upper[k] if own.upper[k] == INFINITY else own.upper[k]
