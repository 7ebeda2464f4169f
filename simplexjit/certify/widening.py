"""Data that contradicts itself only by its own rounding gets rows that are wider by that much."""

from ..core.accuracy import DATA_ROUND_OFF
from ..core.counters import FORGIVING
from ..core.statuses import AT_LOWER, AT_UPPER, nonbasic_status, nonbasic_value
from ..jit import kernel, rare_kernel
from ..transforms.relaxed_bounds import largest_forced, relax
from .certifier import Certifier
from .optimality import row_excess
from .sums import sum_rows, sum_rows_accurately

WIDENING = 1.5 * DATA_ROUND_OFF  # so that a proof which survives it is not weak
WIDEST = 2.25 * WIDENING  # of the terms: their own share, the bound's, and the point's rounding
SLIGHT = 1e-7  # of a tolerance


@kernel
def widen_rows(certifier: Certifier) -> None:
    """Give each row the round-off of its bound and of its terms, as far as those are forced."""
    own, solution, n = (
        relax(certifier.relaxation),
        certifier.job.solution,
        certifier.relaxation.original.num_cols,
    )
    forced, x = largest_forced(own), solution.certificate  # which is free, since it proved nothing
    for column in range(n):
        x[column] = min(abs(solution.value[column]), forced)
    sum_rows(own, x, certifier.sums)
    for k in range(n, len(own.lower)):
        own.lower[k] -= WIDENING * (certifier.sums.size[k] + abs(own.lower[k]))
        own.upper[k] += WIDENING * (certifier.sums.size[k] + abs(own.upper[k]))
    certifier.is_widened = True
    certifier.job.counters.note_escalation(FORGIVING)


@rare_kernel
def is_widening_earned(certifier: Certifier) -> bool:
    """The rows were widened at another point. Tell whether this one's round-off covers its use."""
    model, sums, holds = certifier.relaxation.original, certifier.sums, True
    sum_rows_accurately(model, certifier.job.solution.value, sums.exact, sums)
    for k in range(model.num_cols, len(model.lower)):
        miss = abs(row_excess(model, certifier.job.solution, sums, k))
        holds &= miss <= WIDEST * sums.size[k] + SLIGHT * certifier.job.settings.primal_tol
    return holds


@rare_kernel
def narrow_rows(certifier: Certifier) -> None:
    """Report a row that rests on a widened bound at the user's own."""
    model, solution = certifier.relaxation.original, certifier.job.solution
    for k in range(model.num_cols, len(model.lower)):
        status = solution.status[k]
        if status in (AT_LOWER, AT_UPPER):
            solution.status[k] = nonbasic_status(model.lower[k], model.upper[k], status == AT_UPPER)
            solution.value[k] = nonbasic_value(status, model.lower[k], model.upper[k])
