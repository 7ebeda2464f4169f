"""What a step of the barrier method costs, in counted work."""

from ..core.state import State
from ..jit import inline, kernel
from .supernodes import Supernodes
from .system import count_pairs

PRODUCTS_PER_WORK = 12.0  # of a dense block, in the time of one unit
USUAL_STEPS, SOLVES_PER_STEP = 25, 7


@inline
def solve_work(state: State, nodes: Supernodes) -> int:
    entries = state.columns.start[state.num_variables]
    factor_entries = nodes.block_start[nodes.count]
    return factor_entries // 2 + 20 * nodes.count + 3 * entries + 12 * state.num_variables


@kernel
def factorise_work(state: State, nodes: Supernodes) -> float:
    """A Θ Aᵀ, and each block of one column, are scattered product by product."""
    scattered = float(count_pairs(state))
    for s in range(nodes.count):
        size = float(nodes.block_start[s + 1] - nodes.block_start[s])
        scattered += size * size * (nodes.width(s) == 1)
    return scattered / 2 + nodes.total_products / PRODUCTS_PER_WORK


@kernel
def expected_work(state: State, nodes: Supernodes) -> float:
    return USUAL_STEPS * (factorise_work(state, nodes) + SOLVES_PER_STEP * solve_work(state, nodes))
