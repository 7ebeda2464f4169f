"""A basis that is singular within the error of its entries: how it shows, and its repair.

Its vertex is where rows meet that were meant to be parallel, or dependent. So its values, or its
duals, are far larger than the data behind them.
"""

import math

from ..core.accuracy import DEFAULT_TOLERANCE, ENTRY_ERROR, NOISY
from ..core.counters import FORGIVING
from ..core.outcomes import OPTIMAL
from ..jit import inline, kernel
from ..simplex.values import refactorise
from .certifier import Certifier, doubt_of
from .forgiving import tolerate_all
from .leeway import stated_error, sum_entry_errors
from .optimality import amplification


@inline
def noise_level(certifier: Certifier) -> float:
    """Return the size below which a pivot is noise: the stated error, or the default tolerance."""
    return max(stated_error(certifier.job.model, certifier.job.settings), DEFAULT_TOLERANCE)


@kernel
def amplifies_errors(certifier: Certifier) -> bool:
    """Only entries with an error count, so large values among integers are no sign of noise."""
    model, settings, solution = certifier.job.model, certifier.job.settings, certifier.job.solution
    error, duals = doubt_of(certifier).entry_error, solution.reduced_cost[model.num_cols :]
    duals = duals if certifier.claim == OPTIMAL else certifier.sums.exact
    sum_entry_errors(model, settings, solution.value, error, False, False)
    sum_entry_errors(model, settings, duals, error, True, False)
    factor = amplification(model, solution, certifier.sums, error)
    least = max(stated_error(model, settings), ENTRY_ERROR)
    return factor * noise_level(certifier) >= NOISY * least


@kernel
def may_rest_on_noise(certifier: Certifier) -> bool:
    """Tell whether the answer is so amplified that its basis needs a test. It reads the sums."""
    job, sums = certifier.job, certifier.sums
    if certifier.has_tested_basis:
        return False
    factor = amplification(job.model, job.solution, sums, sums.size)
    return factor * noise_level(certifier) >= NOISY and amplifies_errors(certifier)


@kernel
def drop_noisy_pivots(certifier: Certifier) -> bool:
    """Repair the basis if it is singular within the noise, and tell whether it was.

    LU does not reveal the rank, so the repair drops pivots far above the noise. The loops then
    overlook all that is near it, and every line may use its leeway.
    """
    state, noise, certifier.has_tested_basis = certifier.job.state, noise_level(certifier), True
    active, usual = state.elimination, state.elimination.singular
    active.singular = max(usual, math.sqrt(noise))
    refactorise(state)
    active.singular = usual
    if active.replaced.count > 0:
        state.pivot_tol = state.primal_tol = state.dual_tol = noise / NOISY
        state.basic_value[:], state.reduced_cost[:], state.bounds_altered = 0.0, 0.0, True
        tolerate_all(certifier)
        certifier.job.counters.note_escalation(FORGIVING)
    return active.replaced.count > 0
