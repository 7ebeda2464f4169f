"""Making use of a ray that is known before there is a feasible point.

The LP is then unbounded or infeasible, so any point will do. From there the primal simplex takes
only the ray's variables as candidates. The LP of those alone is unbounded too, and is small.
"""

from ..core.lp import INFINITY
from ..core.state import State
from ..jit import Floats, inline, kernel
from ..jit.resizing import resized_unset
from ..linalg.selection import largest_of
from ..linalg.sparse import NONE, list_if

GOLDEN_RATIO = 1.618033988749895  # its multiples are spread evenly, modulo 1


@kernel
def note_ray(state: State, ray: Floats, noise: float) -> None:
    """Entries below this share of the largest are left out."""
    support, count = resized_unset(state.arena, state.ray_support, len(ray) + 1), 0
    least = noise * largest_of(ray)
    for k in range(len(ray)):
        count = list_if(support, count, k, abs(ray[k]) > least)
    state.ray_support = support[:count]


@inline
def candidate_of_ray(state: State) -> int:
    candidates, choice, best = state.candidates, NONE, 0.0
    for k in state.ray_support:
        merit = candidates.violation[k] ** 2 / candidates.weight[k]
        if merit > best:
            choice, best = k, merit
    return choice


@inline
def detour_cost(state: State, k: int) -> float:
    """Return the cost under which PDHG and the barrier method seek their point.

    Any point will do if there is a ray, or no cost. A cost that draws its variable towards no bound
    is then turned round. An LP without costs gets scattered ones, so that its optimum is a vertex.
    """
    cost, lower, upper = state.true_cost[k], state.true_lower[k], state.true_upper[k]
    if k < state.num_cols and not state.has_costs:
        cost = 1.0 + k * GOLDEN_RATIO % 1.0
    elif len(state.ray_support) == 0:
        return cost
    if abs(lower if cost > 0.0 else upper) < INFINITY:
        return cost
    return -cost if abs(upper if cost > 0.0 else lower) < INFINITY else 0.0
