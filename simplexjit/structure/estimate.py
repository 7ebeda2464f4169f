"""A rough optimum from products with A alone, which tells the simplex where to start again.

The step T is that of the primal-dual hybrid gradient method (Chambolle and Pock, 2011):

    x⁺ = clip(x - τ (c - Aᵀ y))             to the columns' bounds
    y⁺ = σ (clip(r) - r)                    to the rows', where r = A (2 x⁺ - x) - y / σ

The point z = (x, y) then moves to z₀ + (k + 1) / (k + 2) (2 T z - z - z₀), with k the steps since
the *anchor* z₀ was set (Halpern, 1967; Lu and Yang, 2024). The LP is scaled so that ‖A‖ ≤ 1, and
τ σ < 1. The *balance* √(σ / τ) follows how far x and y travel (Applegate and others, 2021), and
which of them has the larger error.
"""

import math

from ..core.counters import SETUP, Counters
from ..core.lp import INFINITY
from ..core.outcomes import OPTIMAL, PAUSED
from ..core.state import State
from ..jit import Arena, Floats, Ints, Struct, floats, inline, ints, kernel, new
from ..jit.arena import unset_floats, unset_ints
from ..jit.primitives import accumulate
from ..linalg.sparse import Matrix, add_line, copy_line, dot, list_if, new_matrix

STEP = 0.99
BATCH = 20  # steps between two reviews
RUIZ_PASSES = 8
TRAVEL_POWER, ERROR_POWER = 0.4, 0.3  # by which two ratios correct the balance
FEWEST_STEPS = 200  # before them, a small error may be an accident
LONGEST_SORTED = 32
ENOUGH_DECAY, SOME_DECAY, LONGEST_RUN = 0.2, 0.8, 0.36  # for a new anchor


class Estimate(Struct):
    """Its variables are the state's, with the columns in another order, and divided by `scale`."""

    num_cols: int
    matrix: Matrix  # columns of one length lie together, so that the loops' ends are predicted
    variable: Ints
    scale: Floats
    cost: Floats
    lower: Floats
    upper: Floats

    point: Floats  # z: x for the columns, and then y
    anchor: Floats
    image: Floats  # T z, which is the estimate
    reduced_cost: Floats  # at the last review
    activity: Floats  # A x after a review, and scratch space for the steps
    awake: Ints  # the other columns rest at a bound, and are looked at only by the reviews
    num_awake: int
    resting_activity: Floats
    step_work: int

    balance: float
    num_steps: int
    run: int  # k
    first_move: float  # ‖T z - z‖ in the first step from the anchor
    last_move: float
    work: int
    primal_error: float  # Σ |y_i| times the row's distance from the bound that y_i points to
    dual_error: float  # Σ |d_j| times the column's distance from its nearer bound
    error: float  # their sum, as a share of that and Σ |c_j x_j| over the columns that are awake


@kernel
def sort_columns(arena: Arena, estimate: Estimate, columns: Matrix) -> None:
    n, place = estimate.num_cols, ints(arena, LONGEST_SORTED + 2)
    for column in range(n):
        place[min(columns.start[column + 1] - columns.start[column], LONGEST_SORTED) + 1] += 1
    for length in range(LONGEST_SORTED):
        place[length + 1] += place[length]
    for column in range(n):
        length = min(columns.start[column + 1] - columns.start[column], LONGEST_SORTED)
        estimate.variable[place[length]] = column
        place[length] += 1
    for k in range(n, len(estimate.variable)):
        estimate.variable[k] = k
    estimate.matrix = new_matrix(arena, n, columns.start[n])
    for j in range(n):
        copy_line(columns, estimate.variable[j], estimate.matrix, j)


@kernel
def equilibrate(estimate: Estimate, by_sums: bool) -> None:
    """Divide each line by the root of its largest entry (Ruiz, 2001), or of its entries' sum."""
    matrix, n, size = estimate.matrix, estimate.num_cols, estimate.image
    size[:] = 0.0
    for j in range(n):
        for place in range(matrix.start[j], matrix.start[j + 1]):
            entry, k = abs(matrix.value[place]), n + matrix.index[place]
            size[j] = size[j] + entry if by_sums else max(size[j], entry)
            size[k] = size[k] + entry if by_sums else max(size[k], entry)
    for k in range(len(size)):
        size[k] = 1.0 / math.sqrt(size[k]) if size[k] > 0.0 else 1.0
        estimate.scale[k] *= size[k] if k < n else 1.0 / size[k]
    for j in range(n):
        for place in range(matrix.start[j], matrix.start[j + 1]):
            matrix.value[place] *= size[j] * size[n + matrix.index[place]]


@inline
def clip(estimate: Estimate, k: int, value: float) -> float:
    return min(max(value, estimate.lower[k]), estimate.upper[k])


@kernel
def load_lp(estimate: Estimate, state: State) -> None:
    """Start at the point nearest to zero, and with the balance ‖c‖ / ‖b‖."""
    costs = sides = 0.0
    for k in range(state.num_variables):
        variable, scale = estimate.variable[k], estimate.scale[k]
        estimate.lower[k] = state.true_lower[variable] / scale
        estimate.upper[k] = state.true_upper[variable] / scale
        estimate.point[k] = 0.0
        if k < state.num_cols:
            estimate.cost[k] = state.true_cost[variable] * scale
            estimate.point[k] = clip(estimate, k, 0.0)
            costs += estimate.cost[k] ** 2
        else:
            sides += clip(estimate, k, 0.0) ** 2
    estimate.anchor[:] = estimate.point
    estimate.image[:] = estimate.point
    estimate.balance = math.sqrt(costs / sides) if costs > 0.0 and sides > 0.0 else 1.0


@kernel
def review_columns(estimate: Estimate) -> None:
    """Price all columns. One rests if its reduced cost holds it by more than that has moved."""
    matrix, n, image = estimate.matrix, estimate.num_cols, estimate.image
    duals, count, work = image[n:], 0, 0
    estimate.resting_activity[:] = 0.0
    estimate.activity[:] = 0.0
    for j in range(n):
        d, x = estimate.cost[j] - dot(matrix, j, duals), image[j]
        margin, estimate.reduced_cost[j] = 2.0 * abs(d - estimate.reduced_cost[j]), d
        bound = estimate.lower[j] if d > 0.0 else estimate.upper[j]
        is_still = (x == bound) & (estimate.point[j] == bound) & (estimate.anchor[j] == bound)
        rests = is_still & (abs(d) > margin)
        count = list_if(estimate.awake, count, j, not rests)
        work += (matrix.start[j + 1] - matrix.start[j] + 2) * (not rests)
        if x != 0.0:
            add_line(matrix, j, x, estimate.resting_activity if rests else estimate.activity)
    for row in range(len(duals)):
        estimate.activity[row] += estimate.resting_activity[row]
    estimate.num_awake, estimate.step_work = count, work + len(duals)
    estimate.work += matrix.start[n] + 4 * len(image)


@kernel
def measure_error(estimate: Estimate) -> None:
    """After a review. Both sums are in the objective's units, and are zero at an optimum."""
    n, primal, dual, size = estimate.num_cols, 0.0, 0.0, 0.0
    for j in estimate.awake[: estimate.num_awake]:
        x = estimate.image[j]
        room = min(x - estimate.lower[j], estimate.upper[j] - x)
        dual += abs(estimate.reduced_cost[j]) * (room if room < INFINITY else abs(x))
        size += abs(estimate.cost[j] * x)
    for k in range(n, len(estimate.image)):
        y = estimate.image[k]
        if y != 0.0:
            bound = estimate.lower[k] if y > 0.0 else estimate.upper[k]
            primal += abs(y * (estimate.activity[k - n] - bound))
    estimate.primal_error, estimate.dual_error = primal, dual
    estimate.error = (primal + dual) / (size + primal + dual) if primal + dual != 0.0 else 0.0


@kernel
def new_estimate(arena: Arena, state: State) -> Estimate:
    estimate, size, n = new(arena, Estimate), state.num_variables, state.num_cols
    estimate.num_cols, estimate.variable = n, unset_ints(arena, size)
    estimate.scale, estimate.cost = unset_floats(arena, size), unset_floats(arena, n)
    estimate.lower, estimate.upper = unset_floats(arena, size), unset_floats(arena, size)
    estimate.point, estimate.anchor = unset_floats(arena, size), unset_floats(arena, size)
    estimate.image, estimate.reduced_cost = unset_floats(arena, size), floats(arena, n)
    estimate.activity = unset_floats(arena, state.num_rows)
    estimate.resting_activity = unset_floats(arena, state.num_rows)
    estimate.awake, estimate.scale[:] = unset_ints(arena, n + 1), 1.0
    sort_columns(arena, estimate, state.columns)
    for done in range(RUIZ_PASSES + 1):
        equilibrate(estimate, done == RUIZ_PASSES)
    load_lp(estimate, state)
    review_columns(estimate)
    return estimate


@kernel
def step_columns(estimate: Estimate, pull: float) -> float:
    """Move x, and sum A (2 x⁺ - x). Return ‖x⁺ - x‖²."""
    point, anchor, activity = estimate.point, estimate.anchor, estimate.activity
    start, index, value = estimate.matrix.start, estimate.matrix.index, estimate.matrix.value
    duals, tau, squares = point[estimate.num_cols :], STEP / estimate.balance, 0.0
    activity[:] = estimate.resting_activity
    for j in estimate.awake[: estimate.num_awake]:
        d, x = estimate.cost[j], point[j]
        for place in range(start[j], start[j + 1]):
            d -= value[place] * duals[index[place]]
        image = estimate.image[j] = clip(estimate, j, x - tau * d)
        reflected, squares = 2.0 * image - x, squares + (image - x) ** 2
        point[j] = anchor[j] + pull * (reflected - anchor[j])
        for place in range(start[j], start[j + 1]):
            activity[index[place]] += reflected * value[place]
    return squares


@kernel
def step_rows(estimate: Estimate, pull: float) -> float:
    """Move y. Return ‖y⁺ - y‖²."""
    n, activity, sigma = estimate.num_cols, estimate.activity, STEP * estimate.balance
    point, anchor, image = estimate.point[n:], estimate.anchor[n:], estimate.image[n:]
    lower, upper, inverse_sigma, squares = estimate.lower[n:], estimate.upper[n:], 1.0 / sigma, 0.0
    for row in range(len(activity)):
        y = point[row]
        target = activity[row] - y * inverse_sigma
        moved = image[row] = sigma * (min(max(target, lower[row]), upper[row]) - target)
        point[row] = anchor[row] + pull * (2.0 * moved - y - anchor[row])
        squares = accumulate(squares, moved - y, moved - y)
    return squares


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
def move_anchor(estimate: Estimate) -> None:
    n, image, anchor = estimate.num_cols, estimate.image, estimate.anchor
    primal_way, dual_way = distance(image[:n], anchor[:n]), distance(image[n:], anchor[n:])
    estimate.balance *= correction(dual_way, primal_way * estimate.balance, TRAVEL_POWER)
    estimate.balance *= correction(estimate.primal_error, estimate.dual_error, ERROR_POWER)
    anchor[:] = image
    estimate.point[:] = image
    estimate.run = 0


@kernel
def take_batch(estimate: Estimate) -> None:
    move = 0.0
    for _ in range(BATCH):
        pull = (estimate.run + 1) / (estimate.run + 2)
        primal = step_columns(estimate, pull)
        move = math.sqrt(primal * estimate.balance + step_rows(estimate, pull) / estimate.balance)
        if estimate.run == 0:
            estimate.first_move = estimate.last_move = move
        estimate.run += 1
    estimate.num_steps += BATCH
    estimate.work += BATCH * estimate.step_work
    has_turned = estimate.last_move < move < SOME_DECAY * estimate.first_move
    is_long = estimate.run > LONGEST_RUN * estimate.num_steps
    if move < ENOUGH_DECAY * estimate.first_move or has_turned or is_long:
        move_anchor(estimate)
    estimate.last_move = move
    review_columns(estimate)
    measure_error(estimate)


@kernel
def improve(estimate: Estimate, counters: Counters, budget: int, target: float) -> int:
    """Return OPTIMAL once the work reaches the budget, or the error the target."""
    while estimate.work < budget and (estimate.error > target or estimate.num_steps < FEWEST_STEPS):
        if counters.work >= counters.pause_work:
            return PAUSED
        counters.work -= estimate.work
        take_batch(estimate)
        counters.work += estimate.work
        counters.charge(SETUP)
    return OPTIMAL
