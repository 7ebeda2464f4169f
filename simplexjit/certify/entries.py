"""What the verifier reads from the matrix before a solve, and when the dust must come back."""

from ..core.accuracy import LAST_PLACES
from ..core.counters import DUST
from ..core.outcomes import OPTIMAL
from ..jit import floats, kernel
from ..jit.arena import recycle
from ..jit.primitives import address_of, struct_at
from ..linalg.sparse import Matrix, add_line, dot, transposed
from ..transforms.dust import find_dust
from ..transforms.relaxed_bounds import set_matrix, share_errors
from .certifier import Certifier
from .integers import may_cancel
from .leeway import Leeway
from .sums import sum_rows


@kernel
def choose_matrix(certifier: Certifier, drops_dust: bool) -> None:
    """Give the job the user's matrix, or that without its dust."""
    relaxation, counters = certifier.relaxation, certifier.job.counters
    if address_of(certifier.dust) == 0:
        certifier.dust = find_dust(certifier.arena, relaxation.original)
        certifier.may_cancel = may_cancel(relaxation.original)
    drops_dust &= certifier.dust.count > 0
    if drops_dust != certifier.drops_dust:
        certifier.drops_dust, certifier.sums.rows = drops_dust, struct_at(Matrix, 0)
        set_matrix(relaxation, certifier.dust.kept if drops_dust else relaxation.original.columns)
        if address_of(certifier.doubt) != 0:
            certifier.doubt.leeway = struct_at(Leeway, 0)
    counters.escalations = counters.escalations & ~(1 << DUST) | int(drops_dust) << DUST


@kernel
def read_matrix(certifier: Certifier) -> None:
    """From its second solve on, a matrix is stored by rows too, so sparse duals sum faster."""
    job, sums = certifier.job, certifier.sums
    choose_matrix(certifier, job.settings.data_error != 0.0)
    share_errors(certifier.relaxation.original, job.model)
    certifier.is_strict = job.settings.data_error == 0.0 or certifier.may_cancel
    certifier.num_solves += 1
    if certifier.num_solves > 1 and address_of(sums.rows) == 0:
        sums.rows = transposed(certifier.arena, job.model.columns, job.model.num_rows)


@kernel
def needs_dust(certifier: Certifier) -> bool:
    """Tell whether the dropped entries move a row, or a reduced cost, past its tolerance."""
    if not certifier.drops_dust:
        return False
    job, sums, dropped = certifier.job, certifier.sums, certifier.dust.dropped
    solution, n, count = job.solution, job.model.num_cols, 0
    recycle(certifier.scratch)
    moved = floats(certifier.scratch, len(solution.value))
    for column in range(n):
        add_line(dropped, column, solution.value[column], moved[n:])
        moved[column] = dot(dropped, column, solution.reduced_cost[n:])
    sum_rows(job.model, solution.value, sums)
    for k in range(0 if certifier.claim == OPTIMAL else n, len(moved)):
        tolerance = job.settings.dual_tol if k < n else job.settings.primal_tol
        error = LAST_PLACES * sums.size[k] + job.model.entry_error * (1.0 + sums.size[k])
        count += abs(moved[k]) > tolerance + error
    return count > 0
