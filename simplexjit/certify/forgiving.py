"""The LP that was meant, where a verdict on the LP as given does not survive the data's error."""

from ..core.accuracy import EPSILON, LAST_PLACES
from ..core.counters import DUST, FORGIVING
from ..core.digits import (
    COMPUTED,
    DOUBLE_ERROR,
    DOUBLES,
    ROUNDED,
    dust_level,
    read_digits,
)
from ..core.lp import INFINITY, Model, Solution
from ..core.outcomes import OPTIMAL, UNBOUNDED
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, nonbasic_status, nonbasic_value
from ..jit import Floats, floats, inline, kernel, new, rare_kernel
from ..jit.arena import recycle
from ..jit.primitives import address_of, struct_at
from ..linalg.sparse import Matrix, transposed
from ..transforms.dust import Dust, find_dust, may_have_dust
from ..transforms.relaxed_bounds import relax, relax_costs, set_matrix
from .certificates import row_leeway, take_sizes_at_point
from .certifier import Certifier, errors_at, errors_of
from .errors import (
    CAP,
    DUST_CAP,
    HIDDEN_ERROR,
    NOISY,
    Errors,
    add_dropped_terms,
    cap_of,
    error_with,
    last_places,
    leeway_of,
    may_cancel,
)
from .sums import sum_columns, sum_rows


@kernel
def choose_matrix(certifier: Certifier, drops_dust: bool) -> None:
    drops_dust &= certifier.dust.count > 0
    if drops_dust != certifier.drops_dust:
        relaxation, certifier.drops_dust = certifier.relaxation, drops_dust
        set_matrix(relaxation, certifier.dust.kept if drops_dust else relaxation.original.columns)
        certifier.sums.rows = struct_at(Matrix, 0)
        if address_of(certifier.doubt) != 0:
            certifier.doubt.errors = struct_at(Errors, 0)
    certifier.job.counters.escalations &= ~(1 << DUST)
    certifier.job.counters.escalations |= int(drops_dust) << DUST


@kernel
def read_data(certifier: Certifier) -> None:
    """Before a solve: drop the dust, and see whether plain sums can be trusted."""
    model, is_literal = certifier.relaxation.original, certifier.job.settings.data_error == 0.0
    is_repeated = address_of(certifier.dust) != 0
    if not is_repeated:
        certifier.may_cancel = may_cancel(model)
        if may_have_dust(model):
            recycle(certifier.scratch)
            certifier.dust = find_dust(certifier.arena, certifier.scratch, model)
        else:
            certifier.dust = new(certifier.arena, Dust)
    certifier.is_strict = is_literal or certifier.may_cancel
    choose_matrix(certifier, not is_literal)
    if is_repeated and address_of(certifier.sums.rows) == 0:
        certifier.sums.rows = transposed(
            certifier.arena, certifier.job.model.columns, model.num_rows
        )


@rare_kernel
def needs_dust(certifier: Certifier) -> bool:
    """Tell whether the dropped entries move a row, or a reduced cost, by too much."""
    job, sums, n = certifier.job, certifier.sums, certifier.job.model.num_cols
    solution, count = job.solution, 0
    recycle(certifier.scratch)
    moved, dropped = floats(certifier.scratch, len(solution.value)), certifier.dust.dropped
    add_dropped_terms(dropped, solution.value, False, moved)
    add_dropped_terms(dropped, solution.reduced_cost[n:], True, moved)
    sum_rows(job.model, solution.value, sums)
    for k in range(0 if certifier.claim == OPTIMAL else n, len(moved)):
        tolerance = job.settings.dual_tol if k < n else job.settings.primal_tol
        count += moved[k] > DUST_CAP * tolerance + LAST_PLACES * sums.size[k]
    return count > 0


@inline
def crossing_leeway(lower: float, upper: float, stated: float, tolerance: float) -> float:
    size = abs(lower) + abs(upper)
    first, kind = read_digits(lower, DOUBLES)
    second, other = read_digits(upper, DOUBLES)
    if stated >= 0.0:
        return stated * size
    dust = abs(lower) * (dust_level(lower, DOUBLES) > 0.0) + abs(upper) * (
        dust_level(upper, DOUBLES) > 0.0
    )
    share = max(first, second, HIDDEN_ERROR if (kind | other) & COMPUTED else 0.0)
    leeway = share * size + (dust if dust < DOUBLE_ERROR / 8 else 0.0)
    return min(leeway, CAP * tolerance) + LAST_PLACES * size * ((kind | other) & ROUNDED)


@rare_kernel
def uncross_bounds(certifier: Certifier) -> bool:
    """Fix each variable whose bounds cross by their own error. Tell whether that mends them all."""
    base, settings = certifier.relaxation.base, certifier.job.settings
    for k in range(len(base.lower)):
        lower, upper = base.lower[k], base.upper[k]
        if lower == INFINITY or upper == -INFINITY:
            return False
        if lower - upper > max(
            crossing_leeway(lower, upper, settings.data_error, settings.primal_tol), 0.0
        ):
            return False
    own = relax(certifier.relaxation)
    for k in range(len(base.lower)):
        if base.lower[k] > base.upper[k]:
            is_lower_exact = (
                read_digits(base.lower[k], DOUBLES)[1] < read_digits(base.upper[k], DOUBLES)[1]
            )
            own.lower[k] = own.upper[k] = base.lower[k] if is_lower_exact else base.upper[k]
            certifier.is_forgiven[k] = certifier.has_forgiven = True
    return True


@inline
def widened(
    certifier: Certifier, errors: Errors, k: int, bound: float, own: float, side: float
) -> float:
    if not abs(own) < INFINITY:
        return own
    least = cap_of(errors, k) * (
        certifier.doubt.is_shared and certifier.job.solution.certificate[k] != 0.0
    )
    wanted = bound + side * max(row_leeway(certifier, errors, k, bound), least)
    return wanted if side * (wanted - bound) > 1.5 * side * (own - bound) else own


@rare_kernel
def widen_rows(certifier: Certifier) -> bool:
    """Move the bounds out by their leeway: first those of the Farkas vector's rows, and then all.

    Tell whether any has moved.
    """
    own, base = relax(certifier.relaxation), certifier.relaxation.base
    farkas = certifier.job.solution.certificate
    errors, count = take_sizes_at_point(certifier), 0
    for k in range(base.num_cols, len(base.lower)):
        if farkas[k] != 0.0 or certifier.is_widened:
            lower = widened(certifier, errors, k, base.lower[k], own.lower[k], -1.0)
            upper = widened(certifier, errors, k, base.upper[k], own.upper[k], 1.0)
            count += lower != own.lower[k] or upper != own.upper[k]
            own.lower[k], own.upper[k] = lower, upper
    certifier.is_widened = True
    certifier.job.counters.note_escalation(FORGIVING)
    return count > 0


@rare_kernel
def narrow_unearned_rows(certifier: Certifier) -> bool:
    """The rows were widened at another point. Take back what this one's terms do not earn."""
    base, own, solution = certifier.relaxation.base, certifier.job.model, certifier.job.solution
    errors, sums, count = errors_at(certifier, solution.value, False, True), certifier.sums, 0
    sum_rows(base, solution.value, sums)
    for k in range(base.num_cols, len(base.lower)):
        earned = leeway_of(errors, k, sums.size[k] + abs(solution.value[k]))
        most = max(2.0 * earned, certifier.job.settings.primal_tol)
        if solution.value[k] < base.lower[k] - most and own.lower[k] < base.lower[k] - most:
            own.lower[k], count = base.lower[k] - earned, count + 1
        if solution.value[k] > base.upper[k] + most and own.upper[k] > base.upper[k] + most:
            own.upper[k], count = base.upper[k] + earned, count + 1
    return count > 0


@rare_kernel
def report_narrow_rows(certifier: Certifier) -> None:
    """Report a row that rests on a widened bound at the user's own, and note that it gave way."""
    base, solution = certifier.relaxation.base, certifier.job.solution
    for k in range(base.num_cols, len(base.lower)):
        status, lower, upper = solution.status[k], base.lower[k], base.upper[k]
        if not lower <= solution.value[k] <= upper:
            certifier.is_forgiven[k] = certifier.has_forgiven = True
        if status in (AT_LOWER, AT_UPPER):
            solution.status[k] = nonbasic_status(lower, upper, status == AT_UPPER)
            solution.value[k] = nonbasic_value(status, lower, upper)


@kernel
def drop_dusty_costs(certifier: Certifier) -> None:
    errors, cost = errors_of(certifier), relax_costs(certifier.relaxation)
    for column in range(len(cost)):
        cost[column] *= errors.own_dust[column] == 0.0
    certifier.forgives_costs = True
    certifier.job.counters.note_escalation(FORGIVING)


@rare_kernel
def forgive_costs(certifier: Certifier) -> bool:
    """Let each column miss by its leeway, and the one that made the ray by the whole ray's.

    If a row made it, its dual counts as zero, and its columns take that. Tell whether this is new.
    """
    job, excused, is_new = certifier.job, errors_of(certifier).excused, not certifier.forgives_costs
    matrix, n, entering = job.model.columns, job.model.num_cols, job.state.entering
    miss = 2.0 * certifier.doubt.ray_leeway / (abs(job.solution.certificate[entering]) or INFINITY)
    drop_dusty_costs(certifier)
    for column in range(n):
        own = miss * (column == entering)
        for place in range(matrix.start[column], matrix.start[column + 1]):
            own += miss * abs(matrix.value[place]) * (n + matrix.index[place] == entering)
        if own > 2.0 * excused[column]:
            excused[column], is_new = own, True
    return is_new


@rare_kernel
def penalise_ray(certifier: Certifier, penalty: Floats) -> None:
    """Raise the penalties of the ray's columns, within their leeway, to twice its margin."""
    errors, ray = errors_of(certifier), certifier.job.solution.certificate
    size = certifier.sums.size
    room = 0.0
    for k in range(len(penalty)):
        room += abs(ray[k]) * leeway_of(errors, k, size[k])
    share = min(max(2.0 * certifier.doubt.ray_leeway / (room or INFINITY), EPSILON), 1.0)
    for k in range(len(penalty)):
        if ray[k] != 0.0:
            leeway = leeway_of(errors, k, size[k])
            penalty[k] = max(penalty[k], min(max(share * leeway, 2.0 * penalty[k]), leeway))
    certifier.job.counters.note_escalation(FORGIVING)


@rare_kernel
def penalise_remote_point(certifier: Certifier, penalty: Floats) -> bool:
    """An optimum so far out that the columns' errors drown it lies on a ray that only noise stops.

    Give the columns those errors as penalties, and tell whether any has grown by much.
    """
    model, solution, size = certifier.job.model, certifier.job.solution, certifier.sums.size
    duals, total, count = solution.reduced_cost[model.num_cols :], 0.0, 0
    errors, own = errors_at(certifier, duals, True, True), certifier.doubt.point
    sum_columns(model, duals, certifier.sums)
    for k in range(len(penalty)):
        error = error_with(errors, k, size[k], errors.share[k], errors.kind[k], cap_of(errors, k))
        own[k] = error if model.upper[k] - model.lower[k] == INFINITY else 0.0
        total += own[k] * abs(solution.value[k])
    if total <= NOISY * max(1.0, abs(solution.objective)):
        return False
    for k in range(len(penalty)):
        if own[k] > 2.0 * penalty[k] and solution.value[k] != 0.0:
            penalty[k], count = own[k], count + 1
            certifier.job.counters.note_escalation(FORGIVING)
    return count > 0


@rare_kernel
def objective_error(certifier: Certifier, is_whole: bool) -> float:
    """Return the rows' last places, or whole leeway, times their duals, over the objective."""
    solution, errors, error = certifier.job.solution, take_sizes_at_point(certifier), 0.0
    for k in range(errors.num_cols, len(solution.value)):
        size = certifier.sums.size[k]
        own = leeway_of(errors, k, size) if is_whole else last_places(errors, k, size)
        error += abs(solution.reduced_cost[k]) * own
    return error / max(1.0, abs(solution.objective))


@inline
def is_inexact_equation(model: Model, solution: Solution, k: int) -> bool:
    bound = model.lower[k]
    is_equation = (solution.status[k] == BASIC) & (bound == model.upper[k])
    return is_equation & (solution.value[k] != bound) & (bound != 0.0)


@kernel
def note_dependent_rows(certifier: Certifier, model: Model) -> None:
    """A basic equation with a computed bound follows from the others only up to round-off."""
    solution, count = certifier.job.solution, 0
    for k in range(model.num_cols, len(model.lower)):
        count += is_inexact_equation(model, solution, k)
    for k in range(model.num_cols, len(model.lower) if count > 0 else 0):
        if (
            is_inexact_equation(model, solution, k)
            and read_digits(model.lower[k], DOUBLES)[1] & COMPUTED
        ):
            certifier.is_forgiven[k] = certifier.has_forgiven = True


@kernel
def note_verdict(certifier: Certifier) -> None:
    """Complete the record of what was forgiven. A Farkas vector holds for the bounds as given."""
    job, base = certifier.job, certifier.relaxation.base
    if certifier.is_widened:
        report_narrow_rows(certifier)
    if certifier.claim not in (OPTIMAL, UNBOUNDED):
        certifier.is_forgiven[:] = 0
    elif job.settings.data_error != 0.0:
        note_dependent_rows(certifier, base)
        for column in range(base.num_cols if certifier.forgives_costs else 0):
            if job.model.cost[column] != base.cost[column]:
                certifier.is_forgiven[column] = certifier.has_forgiven = True
