"""PDHG: a rough optimum from products with A alone, from which the crossover starts.

The step T is that of the primal-dual hybrid gradient method (Chambolle and Pock, 2011):

    x⁺ = clip(x - τ (c - Aᵀ y))             to the columns' bounds
    y⁺ = σ (clip(r) - r)                    to the rows', where r = A (2 x⁺ - x) - y / σ

The point z = (x, y) then moves to z₀ + (k + 1) / (k + 2) (2 T z - z - z₀), with k the steps since
the *anchor* z₀ was set (Halpern, 1967; Lu and Yang, 2024). The LP is scaled so that ‖A‖ ≤ 1, and
τ σ < 1. The *primal weight* √(σ / τ) follows how far x and y travel (Applegate and others,
2021), and which of them has the larger error.
"""

import math

from ..core.counters import SETUP, Counters
from ..core.iterate import Iterate
from ..core.lp import INFINITY
from ..core.outcomes import FINISHED, PAUSED
from ..core.state import State
from ..jit import Arena, Floats, Ints, Struct, inline, kernel
from ..jit.primitives import accumulate
from ..jit.resizing import BY_COLUMN, BY_ROW, BY_VARIABLE, ONE_ITEM, new_sized
from ..linalg.crew import Crew, new_crew, run_tasks
from ..linalg.selection import sum_of
from ..linalg.sparse import Matrix, add_line, copy_line, dot, grouped, list_if, new_matrix
from ..simplex.rays import detour_cost

STEP = 0.99
BATCH = 20  # steps between two pricings
RUIZ_PASSES = 8
TRAVEL_POWER, ERROR_POWER = 0.4, 0.3  # by which two ratios correct the primal weight
PARTS = 2  # of the columns, and of the rows. Fixed, so that the sums do not depend on the threads.
LONGEST_SORTED = 32
ENOUGH_DECAY, SOME_DECAY, LONGEST_RUN = 0.2, 0.8, 0.36  # for a new anchor


class Pdhg(Struct):
    """Its variables are the state's, with the columns in another order, and divided by `scale`."""

    num_cols: int
    matrix: Matrix  # columns of one length lie together, so that the loops' ends are predicted
    variable: Ints = BY_VARIABLE
    scale: Floats = BY_VARIABLE
    cost: Floats = BY_COLUMN
    lower: Floats = BY_VARIABLE
    upper: Floats = BY_VARIABLE

    point: Floats = BY_VARIABLE  # z: x for the columns, and then y
    anchor: Floats = BY_VARIABLE
    image: Floats = BY_VARIABLE  # T z, which is the iterate
    reduced_cost: Floats = BY_COLUMN  # at the last pricing
    activity: Floats = BY_ROW  # A x, at the last pricing
    active: Ints = BY_COLUMN + ONE_ITEM  # the others rest at a bound, and only pricings see them
    num_active: int
    resting_activity: Floats = BY_ROW
    step_work: int

    crew: Crew
    pull: float  # (k + 1) / (k + 2)
    cuts: Ints = (PARTS + 1) * ONE_ITEM  # in `active`, between the parts
    partial_activity: Floats = PARTS * BY_ROW  # of each part's columns
    squares: Floats = 8 * PARTS * ONE_ITEM  # of each part's move, a cache line apart

    primal_weight: float
    num_steps: int
    run: int  # k
    first_move: float  # ‖T z - z‖ in the first step from the anchor
    last_move: float
    work: int
    primal_error: float  # Σ |y_i| times the row's distance from the bound that y_i points to
    dual_error: float  # Σ |d_j| times the column's distance from its nearer bound
    error: float  # their sum, as a share of that and Σ |c_j x_j| over the columns that are active


@kernel
def sort_columns(arena: Arena, pdhg: Pdhg, columns: Matrix) -> None:
    n, variable = pdhg.num_cols, pdhg.variable
    for k in range(len(variable)):
        variable[k] = min(columns.length(k), LONGEST_SORTED) if k < n else k
    variable[:n] = grouped(arena, variable[:n], LONGEST_SORTED + 1).index
    pdhg.matrix = new_matrix(arena, n, columns.start[n])
    for j in range(n):
        copy_line(columns, pdhg.variable[j], pdhg.matrix, j)


@kernel
def equilibrate(pdhg: Pdhg, by_sums: bool) -> None:
    """Divide each line by the root of its largest entry (Ruiz, 2001), or of its entries' sum."""
    matrix, n, size = pdhg.matrix, pdhg.num_cols, pdhg.image
    size[:] = 0.0
    for j in range(n):
        for place in range(matrix.start[j], matrix.start[j + 1]):
            entry, k = abs(matrix.value[place]), n + matrix.index[place]
            size[j] = size[j] + entry if by_sums else max(size[j], entry)
            size[k] = size[k] + entry if by_sums else max(size[k], entry)
    for k in range(len(size)):
        size[k] = 1.0 / math.sqrt(size[k]) if size[k] > 0.0 else 1.0
        pdhg.scale[k] *= size[k] if k < n else 1.0 / size[k]
    for j in range(n):
        for place in range(matrix.start[j], matrix.start[j + 1]):
            matrix.value[place] *= size[j] * size[n + matrix.index[place]]


@inline
def clip(pdhg: Pdhg, k: int, value: float) -> float:
    return min(max(value, pdhg.lower[k]), pdhg.upper[k])


@kernel
def load_lp(pdhg: Pdhg, state: State) -> None:
    """Start at the point nearest to zero, and with the primal weight ‖c‖ / ‖b‖."""
    costs = sides = 0.0
    for k in range(state.num_variables):
        variable, scale = pdhg.variable[k], pdhg.scale[k]
        pdhg.lower[k] = state.true_lower[variable] / scale
        pdhg.upper[k] = state.true_upper[variable] / scale
        pdhg.point[k] = 0.0
        if k < state.num_cols:
            pdhg.cost[k] = detour_cost(state, variable) * scale
            pdhg.point[k] = clip(pdhg, k, 0.0)
            costs += pdhg.cost[k] ** 2
        else:
            sides += clip(pdhg, k, 0.0) ** 2
    pdhg.anchor[:] = pdhg.point
    pdhg.image[:] = pdhg.point
    pdhg.primal_weight = math.sqrt(costs / sides) if costs > 0.0 and sides > 0.0 else 1.0


@kernel
def price_columns(pdhg: Pdhg) -> None:
    """Price all columns. One rests if its reduced cost holds it by more than that has moved."""
    matrix, n, image = pdhg.matrix, pdhg.num_cols, pdhg.image
    duals, count, work = image[n:], 0, 0
    pdhg.resting_activity[:] = 0.0
    pdhg.activity[:] = 0.0
    for j in range(n):
        d, x = pdhg.cost[j] - dot(matrix, j, duals), image[j]
        margin, pdhg.reduced_cost[j] = 2.0 * abs(d - pdhg.reduced_cost[j]), d
        bound = pdhg.lower[j] if d > 0.0 else pdhg.upper[j]
        is_still = (x == bound) & (pdhg.point[j] == bound) & (pdhg.anchor[j] == bound)
        rests = is_still & (abs(d) > margin)
        count = list_if(pdhg.active, count, j, not rests)
        work += (matrix.start[j + 1] - matrix.start[j] + 2) * (not rests)
        if x != 0.0:
            add_line(matrix, j, x, pdhg.resting_activity if rests else pdhg.activity)
    for row in range(len(duals)):
        pdhg.activity[row] += pdhg.resting_activity[row]
    pdhg.num_active, pdhg.step_work = count, work + len(duals)
    pdhg.work += matrix.start[n] + 4 * len(image)
    done, part = 0, 1
    pdhg.cuts[1:] = count
    for place in range(count):
        while done * PARTS >= work * part and part < PARTS:
            pdhg.cuts[part], part = place, part + 1
        done += matrix.start[pdhg.active[place] + 1] - matrix.start[pdhg.active[place]] + 2


@kernel
def measure_error(pdhg: Pdhg) -> None:
    """After a pricing. Both sums are in the objective's units, and are zero at an optimum."""
    n, primal, dual, size = pdhg.num_cols, 0.0, 0.0, 0.0
    for j in pdhg.active[: pdhg.num_active]:
        x = pdhg.image[j]
        room = min(x - pdhg.lower[j], pdhg.upper[j] - x)
        dual += abs(pdhg.reduced_cost[j]) * (room if room < INFINITY else abs(x))
        size += abs(pdhg.cost[j] * x)
    for k in range(n, len(pdhg.image)):
        y = pdhg.image[k]
        if y != 0.0:
            bound = pdhg.lower[k] if y > 0.0 else pdhg.upper[k]
            primal += abs(y * (pdhg.activity[k - n] - bound))
    pdhg.primal_error, pdhg.dual_error = primal, dual
    pdhg.error = (primal + dual) / (size + primal + dual) if primal + dual != 0.0 else 0.0


@kernel
def new_pdhg(arena: Arena, state: State, threads: int) -> Pdhg:
    pdhg = new_sized(arena, Pdhg, state.num_rows, state.num_cols)
    pdhg.num_cols, pdhg.scale[:] = state.num_cols, 1.0
    pdhg.crew = new_crew(arena, threads)
    sort_columns(arena, pdhg, state.columns)
    for done in range(RUIZ_PASSES + 1):
        equilibrate(pdhg, done == RUIZ_PASSES)
    load_lp(pdhg, state)
    price_columns(pdhg)
    return pdhg


@kernel
def step_columns(pdhg: Pdhg, part: int, worker: int) -> None:
    """Move x, and sum A (2 x⁺ - x) and ‖x⁺ - x‖²."""
    point, anchor, pull, m = pdhg.point, pdhg.anchor, pdhg.pull, len(pdhg.activity)
    activity = pdhg.partial_activity[part * m : (part + 1) * m]
    start, index, value = pdhg.matrix.start, pdhg.matrix.index, pdhg.matrix.value
    duals, tau, squares = point[pdhg.num_cols :], STEP / pdhg.primal_weight, 0.0
    activity[:] = 0.0
    for j in pdhg.active[pdhg.cuts[part] : pdhg.cuts[part + 1]]:
        d, x = pdhg.cost[j], point[j]
        for place in range(start[j], start[j + 1]):
            d -= value[place] * duals[index[place]]
        image = pdhg.image[j] = clip(pdhg, j, x - tau * d)
        reflected, squares = 2.0 * image - x, squares + (image - x) ** 2
        point[j] = anchor[j] + pull * (reflected - anchor[j])
        for place in range(start[j], start[j + 1]):
            activity[index[place]] += reflected * value[place]
    pdhg.squares[8 * part] = squares * pdhg.primal_weight


@kernel
def step_rows(pdhg: Pdhg, part: int, worker: int) -> None:
    """Move y, and sum ‖y⁺ - y‖²."""
    n, m, sigma, pull = pdhg.num_cols, len(pdhg.activity), STEP * pdhg.primal_weight, pdhg.pull
    point, anchor, image = pdhg.point[n:], pdhg.anchor[n:], pdhg.image[n:]
    lower, upper, inverse_sigma, squares = pdhg.lower[n:], pdhg.upper[n:], 1.0 / sigma, 0.0
    resting, partial = pdhg.resting_activity, pdhg.partial_activity
    for row in range(part * m // PARTS, (part + 1) * m // PARTS):
        y, activity = point[row], resting[row]
        for other in range(PARTS):
            activity += partial[other * m + row]
        target = activity - y * inverse_sigma
        moved = image[row] = sigma * (min(max(target, lower[row]), upper[row]) - target)
        point[row] = anchor[row] + pull * (2.0 * moved - y - anchor[row])
        squares = accumulate(squares, moved - y, moved - y)
    pdhg.squares[8 * part] += squares / pdhg.primal_weight


@inline
def distance(first: Floats, second: Floats) -> float:
    squares = 0.0
    for k in range(len(first)):
        squares = accumulate(squares, first[k] - second[k], first[k] - second[k])
    return math.sqrt(squares)


@inline
def correction(top: float, bottom: float, power: float) -> float:
    return min(max(top / bottom, 1e-3), 1e3) ** power if top > 0.0 and bottom > 0.0 else 1.0


@kernel
def move_anchor(pdhg: Pdhg) -> None:
    n, image, anchor = pdhg.num_cols, pdhg.image, pdhg.anchor
    primal_way, dual_way = distance(image[:n], anchor[:n]), distance(image[n:], anchor[n:])
    pdhg.primal_weight *= correction(dual_way, primal_way * pdhg.primal_weight, TRAVEL_POWER)
    pdhg.primal_weight *= correction(pdhg.primal_error, pdhg.dual_error, ERROR_POWER)
    anchor[:] = image
    pdhg.point[:] = image
    pdhg.run = 0


@kernel
def take_batch(pdhg: Pdhg) -> None:
    move = 0.0
    for _ in range(BATCH):
        pdhg.pull = (pdhg.run + 1) / (pdhg.run + 2)
        run_tasks(pdhg.crew, step_columns, pdhg, 0, PARTS)
        run_tasks(pdhg.crew, step_rows, pdhg, 0, PARTS)
        move = math.sqrt(sum_of(pdhg.squares))
        if pdhg.run == 0:
            pdhg.first_move = pdhg.last_move = move
        pdhg.run += 1
    pdhg.num_steps += BATCH
    pdhg.work += BATCH * pdhg.step_work
    has_turned = pdhg.last_move < move < SOME_DECAY * pdhg.first_move
    is_long = pdhg.run > LONGEST_RUN * pdhg.num_steps
    if move < ENOUGH_DECAY * pdhg.first_move or has_turned or is_long:
        move_anchor(pdhg)
    pdhg.last_move = move
    price_columns(pdhg)
    measure_error(pdhg)


@kernel
def run_pdhg(pdhg: Pdhg, counters: Counters, budget: int) -> int:
    """Return FINISHED once its work has reached the budget."""
    while pdhg.work < budget:
        if counters.work >= counters.pause_work:
            return PAUSED
        counters.work -= pdhg.work
        take_batch(pdhg)
        counters.work += pdhg.work
        counters.charge(SETUP)
    return FINISHED


@inline
def note_place(iterate: Iterate, k: int, is_inside: bool) -> int:
    has_changed, iterate.is_inside[k] = iterate.is_inside[k] != is_inside, is_inside
    return has_changed


@kernel
def read_pdhg(iterate: Iterate, state: State, pdhg: Pdhg) -> int:
    """Return how many variables have come to a bound, or left one, since the last reading."""
    n, changes = state.num_cols, 0
    for j in range(n):
        k, scale = pdhg.variable[j], pdhg.scale[j]
        iterate.value[k] = pdhg.image[j] * scale
        iterate.reduced_cost[k] = pdhg.reduced_cost[j] / scale
        changes += note_place(iterate, k, pdhg.lower[j] < pdhg.image[j] < pdhg.upper[j])
    for k in range(n, state.num_variables):
        iterate.value[k] = pdhg.activity[k - n] * pdhg.scale[k]
        iterate.reduced_cost[k] = pdhg.image[k] / pdhg.scale[k]
        changes += note_place(iterate, k, pdhg.image[k] == 0.0 and pdhg.lower[k] < pdhg.upper[k])
    return changes
