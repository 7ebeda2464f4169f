"""The order of the reductions, and of their undoing.

Those that a short line makes certain cascade through a queue. The others are tried in a bounded
number of rounds, on the lines that changed. So the time is near linear in the nonzeros.

Dependent equations stay, and no row is sparsified: both reductions make the dual simplex slower.
"""

from ..core.lp import INFINITY, Model, Solution
from ..core.settings import Settings
from ..core.statuses import BASIC, FIXED, nonbasic_value, resting_status, settle_statuses
from ..jit import Arena, inline, kernel
from ..jit.primitives import address_of, struct_at
from ..linalg.alarm import Alarm, is_look_due, is_overdue
from . import screen
from .absolute_values import free_absolute_value
from .contradictions import complete_basis, is_refuted
from .dominated_columns import try_to_push
from .duplicates import random_weights, remove_duplicates
from .fixed_columns import fix_column
from .mergers import remove_slack_column
from .moved_bounds import remove_singleton_row
from .propagation import propagate_bounds
from .redundant_rows import drop_objective_cutoffs, examine_row
from .substitution import remove_doubleton_equation, try_substitution
from .transfer import build_reduced, new_presolver
from .workspace import Presolver, Step, set_side_by_sign, tell_rows_of_new_bounds

MAX_ROUNDS = 30
WORK_PER_ENTRY = 200  # then presolve ends; from half of it on, no more entries are changed
PROPAGATED_FROM = 3000  # rows
FILL_LIMIT = 4  # by how many entries one substitution may grow the matrix


@inline
def has_budget(pre: Presolver) -> bool:
    return 2 * pre.work < pre.work_limit


@inline
def may_go_on(pre: Presolver) -> bool:
    pre.work += 1
    if is_look_due(8 * pre.work_at_last_look, 8 * pre.work):  # its entries lie far apart in memory
        pre.work_at_last_look = pre.work
        if is_overdue(pre.alarm):
            pre.work_limit = 0
    return pre.work < pre.work_limit and not is_refuted(pre)


@kernel
def examine_column(pre: Presolver, column: int) -> None:
    columns, lower, upper = pre.columns, pre.lower[column], pre.upper[column]
    if lower == upper or (columns.length(column) == 0 and pre.cost[column] == 0.0):
        fix_column(pre, column, resting_status(lower, upper))
        return
    if pre.num_moved > 0 and columns.length(column) > 0:
        tell_rows_of_new_bounds(pre)
    pre.work += 2 + columns.length(column)
    # A push can get past one blocking row, if the column can lose its bound on that side.
    once, twice = screen.screen_column(pre, column)
    may_lose_lower = lower == -INFINITY or once & screen.MAY_IMPLY_LOWER != 0
    may_lose_upper = upper == INFINITY or once & screen.MAY_IMPLY_UPPER != 0
    before = pre.last_step
    if not (twice if may_lose_lower else once) & screen.BLOCKS_FALL:
        try_to_push(pre, column, -1.0)
    if not (pre.is_removed[column] or (twice if may_lose_upper else once) & screen.BLOCKS_RISE):
        try_to_push(pre, column, 1.0)
    may_be_free = (may_lose_lower and may_lose_upper) or pre.has_implied_bounds
    is_possible = (may_be_free and once & screen.EQUATION != 0) or pre.last_step != before
    if is_possible and not pre.is_removed[column] and has_budget(pre):
        try_substitution(pre, column)
    if not pre.is_removed[column] and columns.length(column) == 1 and pre.cost[column] == 0.0:
        remove_slack_column(pre, column)
    is_half_bounded = pre.lower[column] > -INFINITY and pre.upper[column] == INFINITY
    may_be_absolute = is_half_bounded and columns.length(column) == 2 and pre.cost[column] > 0.0
    if may_be_absolute and not pre.is_removed[column] and has_budget(pre):
        free_absolute_value(pre, column)


@kernel
def drain_queue(pre: Presolver) -> None:
    while pre.queue_length > 0 and may_go_on(pre):
        pre.queue_length -= 1
        k = pre.queue[pre.queue_length]
        pre.is_queued[k], row = 0, k - pre.num_cols
        if pre.is_removed[k]:
            continue
        if row < 0:
            examine_column(pre, k)
        elif pre.rows.length(row) == 0:
            examine_row(pre, row)
        elif pre.rows.length(row) == 1:
            remove_singleton_row(pre, row)
        elif pre.rows.length(row) == 2 and pre.is_equation(row) and has_budget(pre):
            remove_doubleton_equation(pre, row)


@kernel
def run_round(pre: Presolver) -> None:
    rows, num_cols = pre.rows, pre.num_cols
    pre.round += 1
    tell_rows_of_new_bounds(pre)
    for row in range(pre.num_rows):
        if pre.is_changed[num_cols + row] and not pre.is_removed[num_cols + row] and may_go_on(pre):
            pre.is_changed[num_cols + row] = 0
            for column in rows.index[rows.start[row] : rows.end[row]]:
                pre.is_changed[column] = 1
            examine_row(pre, row)
    drain_queue(pre)
    for column in range(num_cols):
        if pre.is_changed[column] and not pre.is_removed[column] and may_go_on(pre):
            pre.is_changed[column] = 0
            examine_column(pre, column)
            if pre.queue_length > 0:
                drain_queue(pre)


@kernel
def run_rounds(pre: Presolver) -> None:
    """Until one finds little. Pivots grow dearer with the size, so a large LP asks for less."""
    while pre.round < MAX_ROUNDS and may_go_on(pre):
        before = pre.num_removed
        run_round(pre)
        if (pre.num_removed - before) ** 2 <= len(pre.lower) - pre.num_removed:
            break


@inline
def propagation_pays(pre: Presolver) -> bool:
    """On a small LP, only if it has more rows than columns, so that many of them must be slack."""
    surplus = pre.num_rows - pre.num_cols
    for k in range(len(pre.lower)):
        surplus += pre.is_removed[k] if k < pre.num_cols else -pre.is_removed[k]
    return pre.num_rows >= PROPAGATED_FROM or surplus > 0


@kernel
def presolve(
    arena: Arena, scratch: Arena, model: Model, settings: Settings, alarm: Alarm
) -> Presolver:
    """Reduce a model whose bounds are not crossed. If anything was removed, build `reduced`.

    `scratch` may be recycled on return, and `arena` after `postsolve`.
    """
    pre = new_presolver(arena, scratch, model)
    pre.primal_tol, pre.dual_tol = settings.primal_tol, settings.dual_tol
    pre.alarm, pre.fill_limit = alarm, FILL_LIMIT
    pre.work_limit = WORK_PER_ENTRY * (model.columns.start[model.num_cols] + len(model.lower))
    for row in range(pre.num_rows):
        pre.touch_row(row)
    for column in range(pre.num_cols):
        pre.touch_column(column)
    drop_objective_cutoffs(pre)
    drain_queue(pre)
    run_rounds(pre)
    before = pre.num_removed
    if may_go_on(pre):
        weight = random_weights(pre)
        remove_duplicates(pre, pre.rows, pre.num_cols, weight)
        remove_duplicates(pre, pre.columns, 0, weight)
    propagates = propagation_pays(pre) and may_go_on(pre)
    if propagates:
        tell_rows_of_new_bounds(pre)
        propagate_bounds(pre)
    drain_queue(pre)
    if propagates or pre.num_removed > before:
        run_rounds(pre)
    if pre.num_removed > 0 and not is_refuted(pre):
        build_reduced(pre)
    return pre


@kernel
def postsolve(pre: Presolver, reduced: Solution, solution: Solution) -> None:
    """Turn a basic solution of the reduced model into one of the original."""
    for small in range(len(pre.original_variable)):
        k = pre.original_variable[small]
        solution.value[k], solution.status[k] = reduced.value[small], reduced.status[small]
        solution.reduced_cost[k] = reduced.reduced_cost[small]
        if solution.status[k] == FIXED:
            set_side_by_sign(solution, k)
    undo_all(pre, pre.last_step, solution)


@kernel
def postsolve_proof(pre: Presolver, reduced: Solution, solution: Solution) -> int:
    """Map back presolve's own contradiction, or else that of the reduced model. Return the basic
    variable whose row is the proof. No other postsolve can follow."""
    pre.cost[:] = 0.0
    if is_refuted(pre):
        solution.status[:], solution.reduced_cost[:] = pre.proof.status, pre.proof.reduced_cost
        solution.value[:] = 0.0
        undo_all(pre, pre.proof_step, solution)
    else:
        postsolve(pre, reduced, solution)
    solution.certificate[:] = solution.reduced_cost
    return complete_basis(solution)


@kernel
def undo_all(pre: Presolver, address: int, solution: Solution) -> None:
    while address != 0:
        step = struct_at(Step, address)
        step.undo(address_of(pre), address, address_of(solution))
        address = step.previous
    settle_statuses(solution.status, pre.original.lower, pre.original.upper)
    for k in range(len(solution.status)):
        lower, upper = pre.original.lower[k], pre.original.upper[k]
        if solution.status[k] != BASIC:
            solution.value[k] = nonbasic_value(solution.status[k], lower, upper)
