"""What a step of the barrier method costs, in counted work."""

from ..core.state import State
from ..jit import inline, kernel
from .supernodes import Supernodes
from .system import count_pairs

PRODUCTS_PER_WORK = 20.0  # of a dense block, in the time of one unit
USUAL_STEPS, SOLVES_PER_STEP = 25, 7


@inline
def expected_steps(state: State) -> float:
    """They grow slowly with the size: 15 on 700 rows, and 20 on 3,000."""
    return min(4.0 * state.num_rows**0.2, USUAL_STEPS)


@inline
def work_with(state: State, factor_entries: int, num_nodes: int) -> int:
    entries = state.columns.start[state.num_variables]
    return factor_entries // 2 + 20 * num_nodes + 3 * entries + 12 * state.num_variables


@inline
def solve_work(state: State, nodes: Supernodes) -> int:
    return work_with(state, nodes.block_start[nodes.count], nodes.count)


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
    step = factorise_work(state, nodes) + SOLVES_PER_STEP * solve_work(state, nodes)
    return expected_steps(state) * step


@kernel
def least_work(state: State) -> float:
    """With no fill, which only the ordering can tell. Fewer supernodes would need more fill."""
    solve = work_with(state, 4 * state.num_rows, state.num_rows // 2)
    return expected_steps(state) * (count_pairs(state) / 2 + SOLVES_PER_STEP * solve)
