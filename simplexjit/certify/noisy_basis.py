"""A basis that is singular within the error of its entries: how it shows, and its repair."""

import math

from ..core.counters import FORGIVING
from ..core.digits import SINGLE_ERROR, read_digits
from ..core.outcomes import INFEASIBLE, OPTIMAL
from ..jit import floats, inline, kernel, rare_kernel
from ..jit.arena import recycle
from ..simplex.values import refactorise
from .certifier import Certifier, errors_of
from .errors import HIDDEN_ERROR, NOISY
from .optimality import amplification

NOISE_PIVOT = 16.0  # in errors of the entries: a smaller pivot is taken for zero


@inline
def entry_error(certifier: Certifier) -> float:
    stated = certifier.job.settings.data_error
    return errors_of(certifier).coarsest if stated < 0.0 else stated


@rare_kernel
def amplified_error(certifier: Certifier) -> float:
    """Return the `amplification` of E |x| and Eᵀ |y|, where E has each entry's own error.

    That is its share of the smaller of its row's and its column's largest entry, since it may be
    what a cancellation has left. Large duals that meet only exact entries amplify nothing.
    """
    model, solution, errors = certifier.job.model, certifier.job.solution, errors_of(certifier)
    recycle(certifier.scratch)
    matrix, n, largest = model.columns, model.num_cols, errors.largest_entry
    total = floats(certifier.scratch, len(largest))
    for column in range(n):
        if errors.entry_share[column] > 0.0:
            for place in range(matrix.start[column], matrix.start[column + 1]):
                k = n + matrix.index[place]
                share, _ = read_digits(matrix.value[place], errors.origin)
                error = share * min(largest[column], largest[k])
                total[column] += error * abs(solution.reduced_cost[k])
                total[k] += error * abs(solution.value[column])
    return amplification(model, solution, certifier.sums, total)


@kernel
def may_rest_on_noise(certifier: Certifier) -> bool:
    """The sums of a point must be current. Most are spared the reading of the digits."""
    job, sums = certifier.job, certifier.sums
    if certifier.has_tested_basis:
        return False
    factor = 0.0 if certifier.claim == OPTIMAL else certifier.doubt.amplification
    if certifier.claim != INFEASIBLE:
        factor = max(factor, amplification(job.model, job.solution, sums, sums.size))
    if not factor * max(job.settings.data_error, SINGLE_ERROR) >= NOISY:
        return False
    error = entry_error(certifier)
    is_read = job.settings.data_error < 0.0
    if is_read and error > 0.0 and factor * HIDDEN_ERROR >= 1.0:
        return True
    if is_read and certifier.claim == OPTIMAL and factor * error >= NOISY:
        return amplified_error(certifier) >= NOISY
    return factor * error >= NOISY


@rare_kernel
def drop_noisy_pivots(certifier: Certifier) -> bool:
    """Repair a basis that is singular within the entries' error, and allow no such pivot again.

    Tell whether it was. LU does not reveal the rank, so the repair drops far larger pivots. The
    noise of a small column is larger for its size, so the pivots' limit rises at each repair.
    """
    state, error = certifier.job.state, entry_error(certifier)
    active, smallest = state.elimination, NOISE_PIVOT * max(error, certifier.smallest_pivot)
    usual, active.singular = active.singular, max(active.singular, math.sqrt(error))
    refactorise(state)
    active.singular = usual
    is_at_limit = NOISE_PIVOT * smallest > math.sqrt(error)
    certifier.has_tested_basis = active.replaced.count == 0 or is_at_limit
    if active.replaced.count > 0:
        state.pivot_tol = certifier.smallest_pivot = max(state.pivot_tol, smallest)
        state.basic_value[:] = 0.0
        state.reduced_cost[:], state.bounds_altered = 0.0, True
        certifier.job.counters.note_escalation(FORGIVING)
    return active.replaced.count > 0
