"""From the barrier method's point, which is near the middle of the optimal face, to an iterate."""

from ..core.iterate import Iterate
from ..core.lp import INFINITY, Model
from ..core.state import State
from ..jit import Arena, floats, kernel, new
from ..linalg.sparse import add_line, dot
from ..simplex.perturbation import random_factor
from ..simplex.rays import detour_cost, note_ray
from .newton import Barrier

RAY_SHARE = 1e-3  # of the largest value: a smaller one is not taken as part of a ray


@kernel
def own_lp(arena: Arena, state: State) -> Model:
    """The state's costs and bounds, by variable."""
    lp = new(arena, Model)
    lp.cost, lp.lower, lp.upper = floats(arena, len(state.cost)), state.true_lower, state.true_upper
    for k in range(state.num_cols):
        lp.cost[k] = detour_cost(state, k)
    return lp


@kernel
def face_lp(arena: Arena, state: State, iterate: Iterate) -> Model:
    """The LP of the undecided variables: the optimal face, with random costs towards the nearer
    bounds. Its optimum is a vertex, and so needs no primal push (Ge and others, 2021)."""
    lp, size = new(arena, Model), state.num_variables
    lp.cost, lp.lower, lp.upper = floats(arena, size), floats(arena, size), floats(arena, size)
    for k in range(size):
        lower, upper, value = state.true_lower[k], state.true_upper[k], iterate.value[k]
        is_upper = upper - value < value - lower
        if not iterate.is_inside[k]:
            lower = upper = upper if is_upper else lower
        elif lower > -INFINITY or upper < INFINITY:
            lp.cost[k] = -random_factor(state) if is_upper else random_factor(state)
        lp.lower[k], lp.upper[k] = lower, upper
    return lp


@kernel
def read_ray(state: State, barrier: Barrier) -> None:
    """The point has run away along one."""
    ray, variable = state.by_variable, barrier.system.variable
    for own in range(len(ray)):
        ray[variable[own]] = barrier.point.x[own]
    note_ray(state, ray, RAY_SHARE)
    ray[:] = 0.0


@kernel
def read_values(iterate: Iterate, state: State, lp: Model, barrier: Barrier) -> int:
    """A bound is active if its multiplier exceeds its slack. Return how many are inside."""
    point, n, value, count = barrier.best, state.num_cols, iterate.value, 0
    for own in range(state.num_variables):
        k = barrier.system.variable[own]
        value[k] = min(max(point.x[own] * barrier.bound_unit, lp.lower[k]), lp.upper[k])
        iterate.is_inside[k] = barrier.mobility[own] > 0.0
    for b in range(len(point.s)):
        k = barrier.system.variable[barrier.variable[b]]
        if point.z[b] > point.s[b] and (iterate.is_inside[k] or point.s[b] < point.s[b - 1]):
            value[k] = lp.lower[k] if barrier.side[b] > 0.0 else lp.upper[k]
            iterate.is_inside[k] = False
    value[n:] = 0.0
    for column in range(n):
        add_line(state.columns, column, value[column], value[n:])
    for is_inside in iterate.is_inside:
        count += is_inside
    return count


@kernel
def read_duals(iterate: Iterate, state: State, barrier: Barrier) -> None:
    n, duals = state.num_cols, iterate.reduced_cost[state.num_cols :]
    for row in range(state.num_rows):
        dual = barrier.best.y[barrier.system.place[row]]
        duals[row] = 0.0 if iterate.is_inside[n + row] else dual * barrier.cost_unit
    for column in range(n):
        cost = detour_cost(state, column)
        iterate.reduced_cost[column] = cost - dot(state.columns, column, duals)
