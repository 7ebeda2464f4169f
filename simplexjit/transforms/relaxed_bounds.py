"""An LP with looser bounds than the user's, and the test that maps its answer back.

A huge bound usually stands for none. A variable that rests on it drowns the small data in its rows,
so it is hidden until an answer violates it.
"""

from ..core.accuracy import HUGE, NOISY
from ..core.counters import HIDING
from ..core.lp import INFINITY, Model
from ..core.outcomes import UNBOUNDED
from ..jit import Arena, Floats, Struct, floats, inline, kernel, new
from ..jit.arena import unset_floats
from ..jit.primitives import address_of
from ..linalg.sparse import Matrix
from ..simplex.job import Job

MOST_RESTORATIONS = 8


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
def without_costs(arena: Arena, model: Model) -> Model:
    own = new(arena, Model)
    share_data(model, own)
    own.cost, own.lower, own.upper = floats(arena, model.num_cols), model.lower, model.upper
    return own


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
def has_huge_bounds(model: Model) -> bool:
    count = 0
    for k in range(len(model.lower)):
        lower, upper = model.lower[k], model.upper[k]
        count += ((upper >= HUGE) & (upper < INFINITY)) | ((lower <= -HUGE) & (lower > -INFINITY))
    return count > 0


@kernel
def hide_bounds(relaxation: Relaxation) -> None:
    """Take away the huge bounds. If some variable is forced to be huge, keep those of its size."""
    model, least = relaxation.job.model, HUGE
    for k in range(len(model.lower)):
        least = max(least, model.lower[k] / NOISY, -model.upper[k] / NOISY)
    for k in range(len(model.lower)):
        hides_lower = least <= -model.lower[k] < INFINITY
        hides_upper = least <= model.upper[k] < INFINITY
        if hides_lower or hides_upper:
            own = relax(relaxation)
            own.lower[k] = -INFINITY if hides_lower else own.lower[k]
            own.upper[k] = INFINITY if hides_upper else own.upper[k]
            relaxation.job.counters.note_escalation(HIDING)


@inline
def passes(relaxation: Relaxation, outcome: int, k: int) -> bool:
    """Tell whether the point, or the ray, passes a hidden bound of this variable."""
    model, own, solution = relaxation.original, relaxation.relaxed, relaxation.job.solution
    value, change = solution.value[k], solution.certificate[k] if outcome == UNBOUNDED else 0.0
    if model.lower[k] > own.lower[k] == -INFINITY and (change < 0.0 or value < model.lower[k]):
        return True
    return model.upper[k] < own.upper[k] == INFINITY and (change > 0.0 or value > model.upper[k])


@kernel
def passes_hidden_bound(relaxation: Relaxation, outcome: int) -> bool:
    count = 0
    for k in range(len(relaxation.original.lower) if relaxation.is_active else 0):
        count += passes(relaxation, outcome, k)
    return count > 0


@kernel
def restore_bounds(relaxation: Relaxation, outcome: int, restores_all: bool) -> None:
    """Restore the bounds that are passed. If that has to be done again and again, restore all."""
    model, own = relaxation.original, relax(relaxation)
    relaxation.num_restorations += 1
    restores_all |= relaxation.num_restorations > MOST_RESTORATIONS
    for k in range(len(model.lower)):
        if restores_all or passes(relaxation, outcome, k):
            own.lower[k] = model.lower[k] if own.lower[k] == -INFINITY else own.lower[k]
            own.upper[k] = model.upper[k] if own.upper[k] == INFINITY else own.upper[k]
