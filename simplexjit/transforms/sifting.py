"""Sifting (Bixby, Gregory, Lustig, Marsten and Shanno, 1992): few columns at a time.

Each round solves the *restricted LP* of a *working set*, with all other columns resting at a bound.
Its duals price the rest, and the most attractive ones join. Until the working set is feasible, each
violated row has an *elastic* column, which mends it at a penalty.
"""

import math

from ..core.lp import INFINITY, Model, Solution, new_model, new_solution
from ..core.outcomes import HANDED_OVER, INFEASIBLE, OPTIMAL, RUNNING, UNBOUNDED
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, dual_violation, nonbasic_value
from ..jit import Arena, Flags, Floats, Ints, OwnedArena, Struct, kernel
from ..jit.arena import recycle, unset_ints
from ..jit.resizing import BY_COLUMN, BY_ROW, ONE_ITEM, new_sized
from ..linalg.selection import kth_largest
from ..linalg.sparse import NONE, add_line, copy_line, dot, list_if
from ..simplex.job import Job
from ..simplex.loop import Steps
from .relaxed_bounds import without_costs
from .stage import IndexMap, Stage, Start

NOISE = 1e-14  # of a reduced cost's terms
FIRST_PENALTY = 10.0  # times the dearest price at which the first working set serves a row
PENALTY_GROWTH = 100.0
MAX_PENALTY_RISES = 3  # after those, the costs are dropped
BATCH_ROWS = 0.4  # columns that join in a round, for each row
BATCH_ROOT = 1.0  # or for the root of all columns, which balances a round's pricing and pivots
KEPT_BATCHES = 2  # a round that makes progress keeps about this many batches of idle columns
MOST_PASSES = 1500  # over the whole LP: about what the barrier method takes
LEAST_GAIN = 2.2  # how much cheaper a pivot must be, since sifting takes so many times as many


class Sifting(Struct):
    model: Model
    solution: Solution  # of `model`: the statuses are those of the last round
    batch: int  # how many columns join in a round
    tolerance: float
    inverse_norm: Floats = BY_COLUMN
    merit: Floats = BY_COLUMN
    is_working: Flags = BY_COLUMN
    candidates: Ints = BY_COLUMN + ONE_ITEM
    elastic: Flags = BY_ROW  # the entry of its elastic column, or 0
    penalty: float
    num_rises: int
    objective: float

    # This round's restricted LP. Its columns are the working set and then the elastic ones.
    restricted: Model
    restricted_solution: Solution
    num_working: int
    variable: Ints  # of `model`, for each of the restricted LP's; an elastic column has its row's
    shift: Floats = BY_ROW  # the activity of the columns that are left out


@kernel
def admit_best(sifting: Sifting, count: int, wanted: int) -> None:
    """Let the best of each stretch of the candidates in, since neighbours tend to be alike."""
    wanted = min(wanted, count)
    for stretch in range(wanted):
        choice, best = NONE, -INFINITY
        first, end = stretch * count // wanted, (stretch + 1) * count // wanted
        for column in sifting.candidates[first:end]:
            if choice == NONE or sifting.merit[column] > best:
                choice, best = column, sifting.merit[column]
        sifting.is_working[choice] = 1


@kernel
def mark_violated_rows(sifting: Sifting) -> None:
    model, solution, n = sifting.model, sifting.solution, sifting.model.num_cols
    activity = solution.value[n:]
    activity[:] = 0.0
    for column in range(n):
        if solution.value[column] != 0.0:
            add_line(model.columns, column, solution.value[column], activity)
    for row in range(model.num_rows):
        is_below = activity[row] < model.lower[n + row]
        sifting.elastic[row] = is_below - (activity[row] > model.upper[n + row])


@kernel
def new_sifting(
    arena: Arena, model: Model, solution: Solution, batch: int, is_warm: bool
) -> Sifting:
    """Begin with the basic columns, and with those that are cheapest for their size."""
    n, matrix = model.num_cols, model.columns
    sifting = new_sized(arena, Sifting, model.num_rows, n)
    sifting.model, sifting.solution = model, solution
    sifting.batch, sifting.objective = batch, INFINITY
    for column in range(n):
        lower, upper, squares = model.lower[column], model.upper[column], 0.0
        for entry in matrix.value[matrix.start[column] : matrix.start[column + 1]]:
            squares += entry * entry
        inverse_norm = sifting.inverse_norm[column] = 1.0 / math.sqrt(squares or 1.0)
        status = solution.status[column]
        solution.value[column] = 0.0 if status == BASIC else nonbasic_value(status, lower, upper)
        sifting.merit[column] = dual_violation(status, model.cost[column]) * inverse_norm**2
        sifting.is_working[column], sifting.candidates[column] = status == BASIC, column
    admit_best(sifting, n, 2 * batch)
    for column in range(n):
        if sifting.is_working[column]:
            price = abs(model.cost[column]) * sifting.inverse_norm[column]
            sifting.penalty = max(sifting.penalty, FIRST_PENALTY * price)
    sifting.penalty = sifting.penalty or 1.0
    if not is_warm:
        mark_violated_rows(sifting)
    return sifting


@kernel
def build_restricted(arena: Arena, sifting: Sifting) -> None:
    """Make this round's LP, with the basis of the last."""
    model, solution = sifting.model, sifting.solution
    n, m = sifting.model.num_cols, sifting.model.num_rows
    listed, count, num_entries, offset = sifting.candidates, 0, m, model.offset
    sifting.shift[:] = 0.0
    for column in range(n):
        if sifting.is_working[column]:
            listed[count] = column
            count += 1
            num_entries += model.columns.start[column + 1] - model.columns.start[column]
        elif solution.value[column] != 0.0:
            add_line(model.columns, column, solution.value[column], sifting.shift)
            offset += model.cost[column] * solution.value[column]
    num_cols = sifting.num_working = count
    for entry in sifting.elastic:
        num_cols += entry != 0
    restricted = sifting.restricted = new_model(arena, m, num_cols, num_entries)
    own = sifting.restricted_solution = new_solution(arena, num_cols + m)
    sifting.variable, restricted.offset = unset_ints(arena, num_cols + m), offset
    for j in range(count):
        k = sifting.variable[j] = listed[j]
        copy_line(model.columns, k, restricted.columns, j)
        restricted.cost[j], own.status[j] = model.cost[k], solution.status[k]
        restricted.lower[j], restricted.upper[j] = model.lower[k], model.upper[k]
    for row in range(m):
        k, j, shift = n + row, num_cols + row, sifting.shift[row]
        restricted.lower[j], restricted.upper[j] = model.lower[k] - shift, model.upper[k] - shift
        sifting.variable[j], own.status[j] = k, solution.status[k]
        if sifting.elastic[row] != 0:
            place = restricted.columns.start[count]
            restricted.columns.index[place] = row
            restricted.columns.value[place] = float(sifting.elastic[row])
            restricted.columns.start[count + 1], sifting.variable[count] = place + 1, k
            restricted.cost[count] = sifting.penalty
            restricted.lower[count], restricted.upper[count] = 0.0, INFINITY
            own.status[count] = BASIC
            own.status[j] = AT_LOWER if sifting.elastic[row] > 0 else AT_UPPER
            count += 1


@kernel
def take_restricted(sifting: Sifting) -> float:
    """Make the restricted LP's solution the model's. Return the largest elastic column's value.

    A basic elastic column makes its row basic in the model.
    """
    solution, restricted, own = sifting.solution, sifting.restricted, sifting.restricted_solution
    for j in range(len(sifting.variable)):
        k = sifting.variable[j]
        solution.status[k], solution.value[k] = own.status[j], own.value[j]
        solution.reduced_cost[k] = own.reduced_cost[j]
        if j >= restricted.num_cols:
            solution.value[k] += sifting.shift[j - restricted.num_cols]
    largest = 0.0
    for j in range(sifting.num_working, restricted.num_cols):
        k = sifting.variable[j]
        if own.status[j] == BASIC:
            solution.status[k], largest = BASIC, max(largest, own.value[j])
    return largest


@kernel
def drop_idle_elastics(sifting: Sifting) -> int:
    """Drop the elastic columns that have left the basis. Return how many are left."""
    count = 0
    for j in range(sifting.num_working, sifting.restricted.num_cols):
        is_basic = sifting.restricted_solution.status[j] == BASIC
        sifting.elastic[sifting.variable[j] - sifting.model.num_cols] *= is_basic
        count += is_basic
    return count


@kernel
def price_the_rest(sifting: Sifting) -> int:
    """d = c - Aᵀ y outside the working set. List the attractive columns, and return how many."""
    model, solution, count = sifting.model, sifting.solution, 0
    duals, squares = solution.reduced_cost[model.num_cols :], 0.0
    for dual in duals:
        squares += dual * dual
    noise = NOISE * math.sqrt(squares)
    for column in range(model.num_cols):
        if not sifting.is_working[column]:
            marginal = model.cost[column] - dot(model.columns, column, duals)
            merit = dual_violation(solution.status[column], marginal) * sifting.inverse_norm[column]
            solution.reduced_cost[column], sifting.merit[column] = marginal, merit
            count = list_if(sifting.candidates, count, column, merit > noise)
    return count


@kernel
def dismiss_the_worst(sifting: Sifting) -> None:
    """Keep the idle columns that are nearest to being attractive."""
    solution, idle, count = sifting.solution, sifting.restricted_solution.certificate, 0
    for column in sifting.variable[: sifting.num_working]:
        if solution.status[column] != BASIC:
            violation = dual_violation(solution.status[column], solution.reduced_cost[column])
            idle[count] = sifting.merit[column] = violation * sifting.inverse_norm[column]
            count += 1
    if count > KEPT_BATCHES * sifting.batch:
        least = kth_largest(idle[:count], KEPT_BATCHES * sifting.batch)
        for column in sifting.variable[: sifting.num_working]:
            if solution.status[column] != BASIC and sifting.merit[column] < least:
                sifting.is_working[column] = 0


@kernel
def end_round(arena: Arena, sifting: Sifting, outcome: int) -> int:
    """Take the restricted LP's solution. Return RUNNING if there is a further round."""
    is_stretched = take_restricted(sifting) > sifting.tolerance
    num_elastic = drop_idle_elastics(sifting)
    if outcome == INFEASIBLE and sifting.num_working < sifting.model.num_cols:
        sifting.is_working[:] = 1  # a warm start had no elastic columns
        return RUNNING
    if outcome not in (OPTIMAL, UNBOUNDED):
        return outcome
    count = price_the_rest(sifting) if outcome == OPTIMAL else 0
    if count > 0:
        objective = sifting.restricted.offset
        for j in range(sifting.restricted.num_cols):
            objective += sifting.restricted.cost[j] * sifting.restricted_solution.value[j]
        if objective < sifting.objective - 1e-9 * abs(objective):  # else rounds could cycle
            sifting.objective = objective
            dismiss_the_worst(sifting)
        admit_best(sifting, count, sifting.batch)
    elif num_elastic == 0:
        return outcome
    elif is_stretched:
        if sifting.num_rises > MAX_PENALTY_RISES:
            sifting.solution.certificate[:] = sifting.solution.reduced_cost
            return INFEASIBLE
        if sifting.num_rises == MAX_PENALTY_RISES:  # the optimal duals are then a Farkas vector
            sifting.model = without_costs(arena, sifting.model)
        sifting.penalty, sifting.objective = PENALTY_GROWTH * sifting.penalty, INFINITY
        sifting.num_rises += 1
    if not is_stretched:
        sifting.elastic[:] = 0
    return RUNNING


class SiftingStage(Stage):
    name = "sifting"

    def solve(self, start: Start) -> Steps:
        model, is_warm, outcome = self.model, start is Start.WARM, RUNNING
        batch = int(max(BATCH_ROWS * model.num_rows, BATCH_ROOT * model.num_cols**0.5, 1))
        batch = max(min(batch, model.num_cols // 4), 1)
        sifting = self.sifting = new_sifting(self.arena, model, self.job.solution, batch, is_warm)
        sifting.tolerance, self.memory = self.job.settings.primal_tol, OwnedArena()
        start = Start.WARM if is_warm else Start.COLD
        counters, may_hand_over = self.job.counters, self.is_optional and not is_warm
        first_work, most_work = counters.work, MOST_PASSES * model.pass_work
        while outcome == RUNNING:
            recycle(self.memory)
            build_restricted(self.memory, sifting)
            self.index_map, own = IndexMap(sifting.variable), sifting.restricted_solution
            found = yield from self.solve_inner(sifting.restricted, own, {}, start)
            gain = 1.0 + self._spared_work() / (counters.work - first_work + 1)
            self.inner, self.job.has_state = None, False
            outcome, start = end_round(self.arena, sifting, found), Start.WARM
            if outcome == RUNNING and may_hand_over and gain < LEAST_GAIN:
                reason = f"a pivot is only {gain:.1f} times as dear"
                self.host.say(f"Handing over to the whole LP: {reason}")
                return HANDED_OVER
            if outcome == RUNNING and self.is_optional and counters.work - first_work > most_work:
                self.host.say("Handing over to the whole LP: sifting has cost as much as a detour")
                return HANDED_OVER
            may_hand_over = False  # only the first round is cheap enough to throw away
        self.job.has_farkas = outcome == INFEASIBLE
        return outcome

    def _spared_work(self) -> float:
        """Return what this round's pivot rows would have cost in the columns that were left out."""
        assert self.inner is not None
        whole, own = (lp.columns.start[lp.num_cols] for lp in (self.model, self.inner.model))
        return self.inner.state.row_work * (int(whole) / max(int(own), 1) - 1.0)

    def take(self, inner: Job) -> None:
        take_restricted(self.sifting)
