"""The primal-dual barrier method (Mehrotra, 1992), with centrality correctors (Gondzio, 1996)."""

import math

from ..core.counters import SETUP, Counters
from ..core.lp import INFINITY, Model
from ..core.outcomes import FINISHED, INFEASIBLE, PAUSED, UNBOUNDED
from ..core.state import State
from ..jit import Arena, Floats, floats, inline, ints, kernel, new
from ..jit.arena import unset_ints
from ..jit.primitives import accumulate
from ..linalg.crew import run_tasks
from ..linalg.selection import largest_of, sum_of
from ..linalg.triangular import add_multiple
from . import newton
from .cost import PRODUCTS_PER_WORK, factorise_work, solve_work
from .newton import Barrier, Direction
from .system import (
    CHUNK,
    System,
    chunk_of,
    count_chunks,
    factorise_part,
    subtract_chunk,
    subtract_product,
)

USEFUL, NEAR = 1e-4, 1e-7  # errors with which a crossover still gains, and has little to mend
IDLE_STEPS, LATE_IDLE_STEPS = 40, 5  # that do not halve the error, before and after it is useful
DIVERGENT = 100.0
REGULARISATION = 1e-12
LEAST_GAIN = 0.02  # in the two steps, for which a corrector is kept
START_ROOM = 5.0  # times their mean: the least slack and multiplier that a bound starts with
REMOTE = 1e3  # a bound so many times further off than the others says nothing about the start


@kernel
def new_direction(arena: Arena, size: int, places: int, bounds: int) -> Direction:
    direction = new(arena, Direction)
    direction.x, direction.y = floats(arena, size), floats(arena, places)
    direction.s, direction.z = floats(arena, bounds), floats(arena, bounds)
    return direction


@kernel
def typical_size(first: Floats, second: Floats) -> float:
    """Return the geometric mean of those that are finite and not zero."""
    total = count = 0.0
    for numbers in (first, second):
        for number in numbers:
            if 0.0 < abs(number) < INFINITY:
                total, count = total + math.log(abs(number)), count + 1.0
    return math.exp(total / max(count, 1.0))


@kernel
def load_lp(arena: Arena, barrier: Barrier, lp: Model) -> None:
    size, count, num_free = len(lp.cost), 0, 0
    barrier.cost_unit = typical_size(lp.cost, lp.cost[:0])
    barrier.bound_unit = typical_size(lp.lower, lp.upper)
    variable, side = unset_ints(arena, 2 * size), floats(arena, 2 * size)
    bound = floats(arena, 2 * size)
    barrier.cost, barrier.first_bound = floats(arena, size), ints(arena, count_chunks(lp.cost) + 1)
    barrier.mobility, free = floats(arena, size), unset_ints(arena, size)
    for k in range(size):
        given, first = barrier.system.variable[k], count
        lower, upper = lp.lower[given], lp.upper[given]
        barrier.cost[k], barrier.mobility[k] = lp.cost[given] / barrier.cost_unit, lower < upper
        for own, sign in ((lower, 1.0), (upper, -1.0)):
            if lower < upper and abs(own) < INFINITY:
                variable[count], side[count], bound[count] = k, sign, own / barrier.bound_unit
                count += 1
        if lower < upper and count == first:
            free[num_free], num_free = k, num_free + 1
        barrier.first_bound[k // CHUNK + 1] = barrier.first_bound[count_chunks(lp.cost)] = count
    barrier.variable, barrier.side, barrier.bound = variable[:count], side[:count], bound[:count]
    barrier.free = free[:num_free]


@kernel
def new_barrier(arena: Arena, state: State, lp: Model, system: System) -> Barrier:
    """The matrix is the state's. `lp` has the costs and the bounds, of all variables."""
    barrier, size, places = new(arena, Barrier), state.num_variables, len(system.diagonal)
    barrier.system, nodes = system, system.factor.nodes
    load_lp(arena, barrier, lp)
    bounds = len(barrier.bound)
    barrier.point = new_direction(arena, size, places, bounds)
    barrier.step = new_direction(arena, size, places, bounds)
    barrier.trial = new_direction(arena, size, places, bounds)
    barrier.correction = new_direction(arena, size, places, 0)
    barrier.best = new_direction(arena, size, places, bounds)
    barrier.h, barrier.inverse_s = floats(arena, size), floats(arena, bounds)
    barrier.cost_residual, barrier.miss = floats(arena, size), floats(arena, places)
    barrier.row_residual, barrier.bound_residual = floats(arena, places), floats(arena, bounds)
    barrier.reaches = floats(arena, 2 * len(newton.SHARES) * count_chunks(barrier.cost))
    for k in range(size):
        lower, upper = lp.lower[system.variable[k]], lp.upper[system.variable[k]]
        barrier.point.x[k] = min(max(0.0, lower), upper) / barrier.bound_unit
    barrier.solve_work = solve_work(state, nodes)
    barrier.factorise_work = int(factorise_work(state, nodes))
    ratio = nodes.total_products / PRODUCTS_PER_WORK / barrier.solve_work
    barrier.num_correctors = min(2 + int(math.log2(1.0 + ratio)), 5)
    barrier.error = barrier.best_error = barrier.milestone = INFINITY
    system.theta[:] = barrier.mobility
    barrier.regularisation, system.factor.round, system.factor.finished[:] = REGULARISATION, 0, 0
    newton.load_theta(barrier)
    return barrier


@kernel
def price_chunk(barrier: Barrier, chunk: int, worker: int) -> None:
    system, residual = barrier.system, barrier.cost_residual
    subtract_chunk(system.columns, system.column_of, barrier.point.y, residual, chunk)


@kernel
def measure_point(barrier: Barrier) -> None:
    system, point, residual = barrier.system, barrier.point, barrier.cost_residual
    barrier.row_residual[:], residual[:] = 0.0, barrier.cost
    subtract_product(system, point.x, barrier.row_residual)
    newton.for_each_chunk(barrier, price_chunk)
    gap = objective = slip = dual_objective = primal_size = dual_size = 0.0
    for b in range(len(point.s)):
        k, side = barrier.variable[b], barrier.side[b]
        residual[k] -= side * point.z[b]
        barrier.bound_residual[b] = point.s[b] - side * (point.x[k] - barrier.bound[b])
        gap += point.s[b] * point.z[b]
        dual_objective += side * point.z[b] * barrier.bound[b]
        dual_size += point.z[b] * (1.0 + min(abs(barrier.bound[b]), DIVERGENT))
        slip = max(slip, abs(barrier.bound_residual[b]) / (1.0 + point.s[b]))
    for k in range(len(residual)):
        fixed_term = (1.0 - barrier.mobility[k]) * residual[k] * point.x[k]
        dual_objective, dual_size = dual_objective + fixed_term, dual_size + abs(fixed_term)
        residual[k] *= barrier.mobility[k]
        primal_size += (abs(barrier.cost[k]) + abs(residual[k])) * (1.0 + abs(point.x[k]))
        objective = accumulate(objective, barrier.cost[k], point.x[k])
    barrier.mu, barrier.objective = gap / max(len(point.s), 1), objective
    primal = max(slip, largest_of(barrier.row_residual) / (1.0 + math.sqrt(largest_of(point.x))))
    dual = largest_of(residual) / (1.0 + math.sqrt(largest_of(point.y)))
    barrier.error = max(0.1 * primal, 0.1 * dual, gap / (1.0 + abs(objective)))
    # By weak duality, an objective that outgrows all of the other side shows that side is empty.
    factor = DIVERGENT if barrier.num_idle_steps < LATE_IDLE_STEPS else 2.0
    if dual_objective > factor * (1.0 + primal_size):
        barrier.divergence = INFEASIBLE
    elif -objective > DIVERGENT * (1.0 + dual_size):
        barrier.divergence = UNBOUNDED
    barrier.work += barrier.solve_work // 2


@kernel
def find_start(barrier: Barrier) -> None:
    """The least changes that satisfy the equations, moved well inside the bounds."""
    point, step, system = barrier.point, barrier.step, barrier.system
    subtract_product(system, point.x, step.y)
    newton.solve_system(barrier, step)
    add_multiple(point.x, 1.0, step.x)
    step.y[:], barrier.h[:] = 0.0, barrier.cost
    newton.solve_system(barrier, step)  # so that Δx is minus the reduced costs
    point.y[:] = step.y
    count, worst, mean_s, mean_z = len(point.s), 0.0, 0.0, 0.0
    for b in range(count):
        k, side = barrier.variable[b], barrier.side[b]
        is_second = b > 0 and barrier.variable[b - 1] == k
        is_boxed = is_second or (b + 1 < count and barrier.variable[b + 1] == k)
        point.s[b], point.z[b] = side * (point.x[k] - barrier.bound[b]), -side * step.x[k]
        point.z[b] = max(point.z[b], 0.0) if is_boxed else abs(point.z[b])
        worst, mean_z = max(worst, -point.s[b]), mean_z + point.z[b] / count
    for slack in point.s:
        mean_s += min(abs(slack), REMOTE * (1.0 + worst)) / count
    least_s, least_z = 1.0 + START_ROOM * mean_s, 1.0 + START_ROOM * mean_z
    for b in range(count):
        point.s[b] = max(abs(point.s[b]), least_s)
        point.z[b] = max(point.z[b], least_z) * min(REMOTE * least_s / point.s[b], 1.0)


@kernel
def blend(own: Floats, other: Floats, share: float) -> None:
    for k in range(len(own)):
        own[k] += share * (other[k] - own[k])


@kernel
def blend_chunk(barrier: Barrier, chunk: int, worker: int) -> None:
    step, trial, (first, end) = barrier.step, barrier.trial, chunk_of(barrier.h, chunk)
    blend(step.x[first:end], trial.x[first:], trial.primal_share)
    first, end = barrier.first_bound[chunk], barrier.first_bound[chunk + 1]
    blend(step.s[first:end], trial.s[first:], trial.primal_share)
    blend(step.z[first:end], trial.z[first:], trial.dual_share)


@kernel
def take_step(barrier: Barrier) -> None:
    point, step, trial, gap = barrier.point, barrier.step, barrier.trial, 0.0
    newton.find_direction(barrier, newton.PREDICTOR, step)
    primal, dual = min(step.primal, 1.0), min(step.dual, 1.0)
    for b in range(len(point.s)):
        gap = accumulate(gap, point.s[b] + primal * step.s[b], point.z[b] + dual * step.z[b])
    share = gap / (barrier.mu * len(point.s)) if len(point.s) else 0.0
    # The usual power is 3. The correctors allow a bolder one, which spares a tenth of the steps.
    barrier.aimed_mu = barrier.mu * min(max(share, 0.1), 0.8) ** 6
    newton.find_direction(barrier, newton.CORRECTOR, step)
    for _ in range(barrier.num_correctors):
        if min(step.primal, step.dual) > 0.9:
            break
        newton.find_direction(barrier, newton.CENTRALITY, trial)
        if not trial.primal + trial.dual > step.primal + step.dual + LEAST_GAIN:
            break
        newton.for_each_chunk(barrier, blend_chunk)
        blend(step.y, trial.y, trial.dual_share)
        step.primal, step.dual = trial.primal, trial.dual
    is_accurate = newton.refine_direction(barrier)
    damping = max(0.95, min(step.primal, step.dual, newton.TO_BOUNDARY))
    primal, dual = min(damping * step.primal, 1.0), min(damping * step.dual, 1.0)
    if is_accurate:
        add_multiple(point.x, primal, step.x)
        add_multiple(point.s, primal, step.s)
        add_multiple(point.y, dual, step.y)
        add_multiple(point.z, dual, step.z)
        barrier.regularisation = max(0.5 * barrier.regularisation, REGULARISATION)
    else:
        barrier.regularisation *= 100.0


@kernel
def set_theta(barrier: Barrier) -> None:
    """A free variable is held as if by bounds some way off."""
    point, theta = barrier.point, barrier.system.theta
    theta[:] = barrier.regularisation
    for b in range(len(point.s)):
        barrier.inverse_s[b] = 1.0 / point.s[b]
    for b in range(len(point.s)):
        theta[barrier.variable[b]] += point.z[b] * barrier.inverse_s[b]
    for k in barrier.free:
        pull = min(barrier.mu, 1.0) * 1e-2 / (1.0 + point.x[k] ** 2)
        theta[k] += pull + 1e2 * barrier.regularisation
    for k in range(len(theta)):
        theta[k] = barrier.mobility[k] / theta[k]
    newton.load_theta(barrier)


@kernel
def note_progress(barrier: Barrier) -> None:
    point, best = barrier.point, barrier.best
    if barrier.error < barrier.best_error or barrier.divergence != 0:
        barrier.best_error = barrier.error
        best.x[:], best.y[:], best.s[:], best.z[:] = point.x, point.y, point.s, point.z
    is_idle = not barrier.error < 0.5 * barrier.milestone
    barrier.milestone = barrier.milestone if is_idle else barrier.error
    barrier.num_steps += 1
    barrier.num_idle_steps = is_idle * (barrier.num_idle_steps + 1)


@inline
def has_ended(barrier: Barrier) -> bool:
    error = barrier.best_error
    most = IDLE_STEPS if error >= USEFUL else 3 * LATE_IDLE_STEPS if error >= NEAR else 2
    is_stuck = barrier.num_idle_steps >= most or barrier.divergence != 0
    return is_stuck or barrier.regularisation > 1e-4 or not barrier.error > newton.ACCURACY


@kernel
def run_barrier(barrier: Barrier, counters: Counters) -> int:
    """Return FINISHED once the point is accurate, or makes no progress."""
    factor, crew = barrier.system.factor, barrier.system.crew
    while not has_ended(barrier):
        if counters.work >= counters.pause_work:
            return PAUSED
        before, first, products = barrier.work, barrier.next_task, 0.0
        while barrier.next_task < factor.num_tasks and products < 1e8 * crew.size:
            start, end = factor.task_start[barrier.next_task], factor.task_end[barrier.next_task]
            products += sum_of(factor.nodes.products[start:end])
            barrier.next_task += 1
        run_tasks(crew, factorise_part, barrier.system, first, barrier.next_task)
        if barrier.next_task == factor.num_tasks:
            barrier.work += barrier.factorise_work + 2 * barrier.solve_work
            if barrier.num_steps == 0:
                find_start(barrier)
            else:
                take_step(barrier)
            measure_point(barrier)
            set_theta(barrier)
            note_progress(barrier)
        counters.work += barrier.work - before
        counters.charge(SETUP)
        if barrier.next_task > 0:
            return PAUSED  # within a long factorisation
    return FINISHED
