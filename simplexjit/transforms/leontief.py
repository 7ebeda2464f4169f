"""A start for Leontief substitution systems, such as Markov decision processes (Veinott, 1968).

There each column *supplies* one row and draws on others, and an optimal basis has one supplier for
each row. Its duals solve y_i = min over the suppliers j of (c_j - Σ_{k≠i} a_kj y_k) / a_ij. Value
iteration approaches them at a pass over the matrix a sweep, where a pivot would mend one row.
"""

import functools

from ..core.counters import Counters
from ..core.lp import INFINITY, Model, Solution
from ..core.outcomes import FINISHED, PAUSED
from ..core.statuses import AT_UPPER, BASIC, FREE, resting_status
from ..jit import Arena, Floats, Ints, Struct, inline, kernel
from ..jit.resizing import BY_COLUMN, BY_ROW, new_sized
from ..linalg.sparse import NONE, dot
from ..simplex.job import Job
from ..simplex.loop import Loop, Steps
from .stage import Host, Options, Stage, Start

MAX_SWEEPS = 1000
SETTLED = 1e-9  # of the largest dual


class Suppliers(Struct):
    model: Model
    is_leontief: bool
    demand_sign: Floats = BY_ROW  # the sign of an entry that supplies it
    first: Ints = BY_ROW  # one of its suppliers, or NONE
    next: Ints = BY_COLUMN  # another of the same row
    entry: Floats = BY_COLUMN  # in the row that it supplies

    duals: Floats = BY_ROW
    chosen: Ints = BY_ROW  # its cheapest supplier
    sweeps: int
    change: float  # the largest, in the last sweep
    halfway_change: float
    largest: float  # dual


@kernel
def find_suppliers(arena: Arena, model: Model) -> Suppliers:
    matrix, n, m = model.columns, model.num_cols, model.num_rows
    found = new_sized(arena, Suppliers, m, n)
    found.model, found.first[:] = model, NONE
    for row in range(m):
        is_negative = model.upper[n + row] < 0.0 or -INFINITY < model.lower[n + row] < 0.0
        found.demand_sign[row] = -1.0 if is_negative else 1.0
    for column in range(n):
        rest, count = resting_status(model.lower[column], model.upper[column]), 0
        if rest == FREE or model.upper[column] - model.lower[column] < INFINITY:
            return found
        for place in range(matrix.start[column], matrix.start[column + 1]):
            row, value = matrix.index[place], matrix.value[place]
            if (value * found.demand_sign[row] > 0.0) == (rest != AT_UPPER):
                if count > 0:
                    return found
                found.next[column], found.first[row] = found.first[row], column
                found.entry[column], count = value, 1
    found.change = found.halfway_change = INFINITY
    found.is_leontief = True
    for row in range(m):
        found.is_leontief &= found.first[row] != NONE
    return found


@inline
def choose_supplier(found: Suppliers, row: int, duals: Floats) -> tuple[int, float]:
    """Return the cheapest, and the row's dual with it. An inequality's own slack is one."""
    model, sign, k = found.model, found.demand_sign[row], found.model.num_cols + row
    has_slack = abs(model.lower[k] if sign > 0.0 else model.upper[k]) == INFINITY
    choice, least, column = k, 0.0 if has_slack else INFINITY, found.first[row]
    while column != NONE:
        marginal = model.cost[column] - dot(model.columns, column, duals)
        price = sign * (duals[row] + marginal / found.entry[column])
        if price < least:
            choice, least = column, price
        column = found.next[column]
    return choice, sign * least


@kernel
def iterate_values(found: Suppliers, counters: Counters) -> int:
    model, duals = found.model, found.duals
    while found.sweeps < MAX_SWEEPS and found.change > SETTLED * found.largest:
        if counters.work >= counters.pause_work:
            return PAUSED
        change = largest = 0.0
        for row in range(model.num_rows):
            found.chosen[row], dual = choose_supplier(found, row, duals)
            change, largest = max(change, abs(dual - duals[row])), max(largest, abs(dual))
            duals[row] = dual
        found.sweeps, found.change, found.largest = found.sweeps + 1, change, largest
        if 2 * found.sweeps == MAX_SWEEPS:
            found.halfway_change = change
        counters.work += model.columns.start[model.num_cols]
    return FINISHED


@kernel
def enter_suppliers(found: Suppliers, solution: Solution) -> bool:
    """If the duals settled, put the suppliers into the solution's standard basis, and say so."""
    if not (found.change < found.halfway_change and found.largest < INFINITY):
        return False
    for row in range(found.model.num_rows):
        solution.status[found.model.num_cols + row] = AT_UPPER
        solution.status[found.chosen[row]] = BASIC
    return True


class LeontiefStage(Stage):
    name = "leontief"

    def __init__(self, host: Host, job: Job, options: Options) -> None:
        super().__init__(host, job, options)
        self.suppliers = find_suppliers(self.arena, self.model)

    def solve(self, start: Start) -> Steps:
        solution = self.job.solution
        if start is not Start.WARM:
            yield Loop(functools.partial(iterate_values, self.suppliers, self.job.counters), None)
            start = Start.WARM if enter_suppliers(self.suppliers, solution) else Start.COLD
        outcome = yield from self.solve_inner(self.model, solution, {}, start)
        self.map_back()
        return outcome
