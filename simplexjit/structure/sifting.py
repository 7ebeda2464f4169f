"""Sifting (Bixby, Gregory, Lustig, Marsten and Shanno, 1992): few columns at a time.

Each round solves the LP on a *working set*, with all other columns resting at a bound. Its duals
price the rest, and the most attractive ones join. Until the working set is feasible, each violated
row has an *elastic* column, which mends it at a penalty.
"""

import math

from ..core.lp import INFINITY, Model, Solution, new_model, new_solution
from ..core.outcomes import INFEASIBLE, OPTIMAL, RUNNING, UNBOUNDED
from ..core.statuses import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    dual_violation,
    nonbasic_value,
)
from ..jit import Arena, Flags, Floats, Ints, Struct, flags, floats, kernel, new
from ..jit.arena import unset_floats, unset_ints
from ..linalg.selection import kth_largest
from ..linalg.sparse import NONE, add_line, copy_line, dot, list_if

NOISE = 1e-14  # of a reduced cost's terms
FIRST_PENALTY = 10.0  # times the dearest price at which the first working set serves a row
PENALTY_GROWTH = 100.0
MAX_PENALTY_RISES = 3
KEPT_BATCHES = 2  # a round that makes progress keeps about this many batches of idle columns


class Sieve(Struct):
    model: Model
    solution: Solution  # of `model`: the statuses are those of the last round
    batch: int  # how many columns join in a round
    tolerance: float
    inverse_norm: Floats
    merit: Floats
    is_working: Flags
    candidates: Ints
    elastic: Flags  # by row: the entry of its elastic column, or 0
    penalty: float
    num_rises: int
    objective: float

    # This round's LP. Its columns are the working set and then the elastic ones.
    part: Model
    part_solution: Solution
    num_working: int
    variable: Ints  # of `model`, for each of the part's; an elastic column has its row's
    shift: Floats  # by row: the activity of the columns that are left out


@kernel
def admit_best(sieve: Sieve, count: int, wanted: int) -> None:
    """Let the best of each stretch of the candidates in, since neighbours tend to be alike."""
    wanted = min(wanted, count)
    for stretch in range(wanted):
        choice, best = NONE, -INFINITY
        for column in sieve.candidates[stretch * count // wanted : (stretch + 1) * count // wanted]:
            if choice == NONE or sieve.merit[column] > best:
                choice, best = column, sieve.merit[column]
        sieve.is_working[choice] = 1


@kernel
def mark_violated_rows(sieve: Sieve) -> None:
    model, solution, n = sieve.model, sieve.solution, sieve.model.num_cols
    activity = solution.value[n:]
    activity[:] = 0.0
    for column in range(n):
        if solution.value[column] != 0.0:
            add_line(model.columns, column, solution.value[column], activity)
    for row in range(model.num_rows):
        is_below = activity[row] < model.lower[n + row]
        sieve.elastic[row] = is_below - (activity[row] > model.upper[n + row])


@kernel
def new_sieve(arena: Arena, model: Model, solution: Solution, batch: int, is_warm: bool) -> Sieve:
    """Begin with the basic columns, and with those that are cheapest for their size."""
    sieve, n, matrix = new(arena, Sieve), model.num_cols, model.columns
    sieve.model, sieve.solution, sieve.batch, sieve.objective = model, solution, batch, INFINITY
    sieve.inverse_norm, sieve.merit = unset_floats(arena, n), unset_floats(arena, n)
    sieve.is_working, sieve.candidates = flags(arena, n), unset_ints(arena, n + 1)
    sieve.elastic, sieve.shift = flags(arena, model.num_rows), floats(arena, model.num_rows)
    for column in range(n):
        lower, upper, squares = model.lower[column], model.upper[column], 0.0
        for entry in matrix.value[matrix.start[column] : matrix.start[column + 1]]:
            squares += entry * entry
        inverse_norm = sieve.inverse_norm[column] = 1.0 / math.sqrt(squares or 1.0)
        status = solution.status[column]
        solution.value[column] = 0.0 if status == BASIC else nonbasic_value(status, lower, upper)
        sieve.merit[column] = dual_violation(status, model.cost[column]) * inverse_norm**2
        sieve.is_working[column], sieve.candidates[column] = status == BASIC, column
    admit_best(sieve, n, 2 * batch)
    for column in range(n):
        if sieve.is_working[column]:
            price = abs(model.cost[column]) * sieve.inverse_norm[column]
            sieve.penalty = max(sieve.penalty, FIRST_PENALTY * price)
    sieve.penalty = sieve.penalty or 1.0
    if not is_warm:
        mark_violated_rows(sieve)
    return sieve


@kernel
def build_part(arena: Arena, sieve: Sieve) -> None:
    """Make this round's LP, with the basis of the last."""
    model, solution, n, m = sieve.model, sieve.solution, sieve.model.num_cols, sieve.model.num_rows
    listed, count, num_entries, offset = sieve.candidates, 0, m, model.offset
    sieve.shift[:] = 0.0
    for column in range(n):
        if sieve.is_working[column]:
            listed[count] = column
            count += 1
            num_entries += model.columns.start[column + 1] - model.columns.start[column]
        elif solution.value[column] != 0.0:
            add_line(model.columns, column, solution.value[column], sieve.shift)
            offset += model.cost[column] * solution.value[column]
    num_cols = sieve.num_working = count
    for entry in sieve.elastic:
        num_cols += entry != 0
    part = sieve.part = new_model(arena, m, num_cols, num_entries)
    own = sieve.part_solution = new_solution(arena, num_cols + m)
    sieve.variable, part.offset = unset_ints(arena, num_cols + m), offset
    for j in range(count):
        k = sieve.variable[j] = listed[j]
        copy_line(model.columns, k, part.columns, j)
        part.cost[j], own.status[j] = model.cost[k], solution.status[k]
        part.lower[j], part.upper[j] = model.lower[k], model.upper[k]
    for row in range(m):
        k, j, shift = n + row, num_cols + row, sieve.shift[row]
        part.lower[j], part.upper[j] = model.lower[k] - shift, model.upper[k] - shift
        sieve.variable[j], own.status[j] = k, solution.status[k]
        if sieve.elastic[row] != 0:
            place = part.columns.start[count]
            part.columns.index[place], part.columns.value[place] = row, float(sieve.elastic[row])
            part.columns.start[count + 1], sieve.variable[count] = place + 1, k
            part.cost[count], part.lower[count], part.upper[count] = sieve.penalty, 0.0, INFINITY
            own.status[count] = BASIC
            own.status[j] = AT_LOWER if sieve.elastic[row] > 0 else AT_UPPER
            count += 1


@kernel
def take_part(sieve: Sieve) -> float:
    """Make the part's solution the model's. Return the largest value of an elastic column.

    One that is basic stands for its row's auxiliary variable. The others are not needed again.
    """
    model, solution, part, own = sieve.model, sieve.solution, sieve.part, sieve.part_solution
    for j in range(len(sieve.variable)):
        k = sieve.variable[j]
        solution.status[k], solution.value[k] = own.status[j], own.value[j]
        solution.reduced_cost[k] = own.reduced_cost[j]
        if j >= part.num_cols:
            solution.value[k] += sieve.shift[j - part.num_cols]
    largest = 0.0
    for j in range(sieve.num_working, part.num_cols):
        k = sieve.variable[j]
        if own.status[j] == BASIC:
            solution.status[k], largest = BASIC, max(largest, own.value[j])
        else:
            sieve.elastic[k - model.num_cols] = 0
    return largest


@kernel
def price_the_rest(sieve: Sieve) -> int:
    """d = c - Aᵀ y outside the working set. List the attractive columns, and return how many."""
    model, solution, count = sieve.model, sieve.solution, 0
    duals, squares = solution.reduced_cost[model.num_cols :], 0.0
    for dual in duals:
        squares += dual * dual
    noise = NOISE * math.sqrt(squares)
    for column in range(model.num_cols):
        if not sieve.is_working[column]:
            marginal = model.cost[column] - dot(model.columns, column, duals)
            merit = dual_violation(solution.status[column], marginal) * sieve.inverse_norm[column]
            solution.reduced_cost[column], sieve.merit[column] = marginal, merit
            count = list_if(sieve.candidates, count, column, merit > noise)
    return count


@kernel
def dismiss_the_worst(sieve: Sieve) -> None:
    """Keep the idle columns that are nearest to being attractive."""
    solution, idle, count = sieve.solution, sieve.part_solution.certificate, 0
    for column in sieve.variable[: sieve.num_working]:
        if solution.status[column] != BASIC:
            violation = dual_violation(solution.status[column], solution.reduced_cost[column])
            idle[count] = sieve.merit[column] = violation * sieve.inverse_norm[column]
            count += 1
    if count > KEPT_BATCHES * sieve.batch:
        least = kth_largest(idle[:count], KEPT_BATCHES * sieve.batch)
        for column in sieve.variable[: sieve.num_working]:
            if solution.status[column] != BASIC and sieve.merit[column] < least:
                sieve.is_working[column] = 0


@kernel
def end_round(sieve: Sieve, outcome: int) -> int:
    """Take the part's solution, and prepare the next round. Return RUNNING if there is one."""
    is_stretched, num_elastic = take_part(sieve) > sieve.tolerance, 0
    for entry in sieve.elastic:
        num_elastic += entry != 0
    if outcome == INFEASIBLE and sieve.num_working < sieve.model.num_cols:
        sieve.is_working[:] = 1  # a warm start had no elastic columns
        return RUNNING
    if outcome not in (OPTIMAL, UNBOUNDED):
        return outcome
    count = price_the_rest(sieve) if outcome == OPTIMAL else 0
    if count > 0:
        objective = sieve.part.offset
        for j in range(sieve.part.num_cols):
            objective += sieve.part.cost[j] * sieve.part_solution.value[j]
        if objective < sieve.objective - 1e-9 * abs(objective):  # so no working set comes again
            sieve.objective = objective
            dismiss_the_worst(sieve)
        admit_best(sieve, count, sieve.batch)
    elif num_elastic == 0:
        return outcome
    elif is_stretched:
        if sieve.num_rises == MAX_PENALTY_RISES:
            return INFEASIBLE
        sieve.penalty, sieve.objective = PENALTY_GROWTH * sieve.penalty, INFINITY
        sieve.num_rises += 1
    if not is_stretched:
        sieve.elastic[:] = 0
    return RUNNING
