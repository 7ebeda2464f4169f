"""The state of the network simplex, and its flows and potentials by their definitions.

Where the tree cannot carry its flow within an arc's bounds, an *artificial* arc beside it carries
the excess, at a penalty that outweighs any path. That is phase 1, with the true costs included.
"""

from ..core.accuracy import EPSILON
from ..core.counters import Counters
from ..core.lp import INFINITY, Solution
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FREE, nonbasic_status, nonbasic_value
from ..jit import Arena, Flags, Floats, Ints, Struct, inline, kernel
from ..jit.arena import unset_ints
from ..jit.resizing import BY_VARIABLE, new_sized
from ..linalg.sparse import list_if
from .graph import Graph
from .tree import BY_NODE, Tree, span

NOISE = 32 * EPSILON  # of the largest potential, or of a node's flows
SMALLEST_BLOCK = 20


class Flow(Struct):
    graph: Graph
    tree: Tree
    solution: Solution  # whose statuses are kept up to date
    counters: Counters
    direction: Flags = BY_VARIABLE  # +1 or -1 for a non-basic arc that can rise or fall, else 0
    free_arcs: Ints
    next_free: int
    excess: Floats = BY_NODE  # what it sends to its parent
    turnover: Floats = BY_NODE  # and the magnitude of the sum behind that

    penalty: float
    num_artificial: int
    ignores_costs: bool  # a cycle is unbounded, so only feasibility is still in question
    noise: float  # a smaller reduced cost is not attractive
    block: int
    moved_nodes: float  # by a pivot, on average
    next_arc: int
    is_fresh: bool
    degenerate_run: int
    entering: int
    leaving: int
    step: float


@inline
def set_status(flow: Flow, arc: int, status: int) -> None:
    flow.solution.status[arc] = status
    flow.direction[arc] = (status == AT_LOWER) - (status == AT_UPPER)


@inline
def put_at_bound(flow: Flow, arc: int, prefers_upper: bool) -> None:
    model = flow.graph.model
    set_status(flow, arc, nonbasic_status(model.lower[arc], model.upper[arc], prefers_upper))


@inline
def send(flow: Flow, arc: int, amount: float) -> None:
    tail, head = flow.graph.tail[arc], flow.graph.head[arc]
    flow.excess[tail] -= amount
    flow.excess[head] += amount
    flow.turnover[tail] += abs(amount)
    flow.turnover[head] += abs(amount)


@kernel
def compute_flows(flow: Flow) -> None:
    """Each node passes its surplus to its parent, leaves first. Set the solution's values."""
    graph, tree, model, solution = flow.graph, flow.tree, flow.graph.model, flow.solution
    flow.excess[:], flow.turnover[:], solution.value[:] = 0.0, 0.0, 0.0
    for arc in range(len(graph.tail)):
        if solution.status[arc] != BASIC:
            value = nonbasic_value(solution.status[arc], model.lower[arc], model.upper[arc])
            if value != 0.0:
                solution.value[arc] = value
                send(flow, arc, graph.weight[arc] * value)
    node = tree.before[tree.root]
    while node != tree.root:
        arc, parent = tree.arc[node], tree.parent[node]
        if abs(flow.excess[node]) <= NOISE * flow.turnover[node]:
            flow.excess[node] = 0.0
        flow.excess[parent] += flow.excess[node]
        flow.turnover[parent] += abs(flow.excess[node])
        along = flow.excess[node] if graph.tail[arc] == node else -flow.excess[node]
        solution.value[arc] += along / graph.weight[arc]
        node = tree.before[node]


@kernel
def compute_potentials(flow: Flow) -> None:
    """Each arc of the tree has a reduced cost of zero."""
    graph, tree, largest = flow.graph, flow.tree, 0.0
    node = tree.thread[tree.root]
    while node != tree.root:
        arc = tree.arc[node]
        rise = graph.cost[arc] if graph.tail[arc] == node else -graph.cost[arc]
        if tree.is_artificial[node]:
            rise += flow.penalty if tree.room_up[node] == INFINITY else -flow.penalty
        tree.potential[node] = tree.potential[tree.parent[node]] + rise
        largest, node = max(largest, abs(tree.potential[node])), tree.thread[node]
    flow.noise, flow.is_fresh, flow.next_free = NOISE * largest, True, 0


@inline
def set_rooms(flow: Flow, node: int) -> None:
    """They are negative where the arc's bounds are violated."""
    graph, tree, arc = flow.graph, flow.tree, flow.tree.arc[node]
    value, weight = flow.solution.value[arc], graph.weight[arc]
    ahead, behind = graph.model.upper[arc] - value, value - graph.model.lower[arc]
    up, down = (ahead, behind) if graph.tail[arc] == node else (behind, ahead)
    tree.room_up[node], tree.room_down[node] = weight * up, weight * down


@kernel
def load_tree(flow: Flow, tolerance: float, is_strong: bool) -> None:
    """Give each arc that violates its bounds an artificial one.

    A tree is *strongly feasible* if each node could send more to the root (Cunningham, 1976).
    For that, an arc that is full in that direction gets one too.
    """
    tree, graph = flow.tree, flow.graph
    compute_flows(flow)
    for node in range(tree.root):
        set_rooms(flow, node)
        arc, up, down = tree.arc[node], tree.room_up[node], tree.room_down[node]
        is_full = up < -tolerance or (is_strong and up <= 0.0)
        tree.is_artificial[node] = is_full or down < -tolerance
        tree.room_up[node], tree.room_down[node] = max(up, 0.0), max(down, 0.0)
        if down < -tolerance:
            tree.room_up[node], tree.room_down[node] = -down, INFINITY
        elif is_full:
            tree.room_up[node], tree.room_down[node] = INFINITY, -up
        if tree.is_artificial[node]:
            put_at_bound(flow, arc, (graph.tail[arc] == node) == (down >= -tolerance))
            flow.num_artificial += 1
    compute_potentials(flow)


@kernel
def drop_artificial_arcs(flow: Flow) -> None:
    """Let each arc take the place of its artificial one."""
    tree = flow.tree
    for node in range(tree.root):
        set_status(flow, tree.arc[node], BASIC)
    tree.is_artificial[:], flow.num_artificial = 0, 0
    compute_flows(flow)
    for node in range(tree.root):
        set_rooms(flow, node)
        tree.room_up[node] = max(tree.room_up[node], 0.0)
        tree.room_down[node] = max(tree.room_down[node], 0.0)
    compute_potentials(flow)


@kernel
def artificial_flow(flow: Flow) -> float:
    tree, total = flow.tree, 0.0
    for node in range(tree.root):
        if tree.is_artificial[node]:
            total += min(tree.room_up[node], tree.room_down[node])
    return total


@kernel
def new_flow(arena: Arena, graph: Graph, solution: Solution, counters: Counters) -> Flow:
    """Take the solution's statuses as the basis."""
    num_arcs, root, n = len(graph.tail), graph.model.num_rows, graph.model.num_cols
    flow = new_sized(arena, Flow, root, n)
    flow.graph, flow.solution, flow.counters = graph, solution, counters
    flow.tree = new_sized(arena, Tree, root, n)
    flow.tree.root = root
    basic, free = unset_ints(arena, num_arcs + 1), unset_ints(arena, num_arcs + 1)
    num_basic, num_free, largest = 0, 0, 0.0
    for arc in range(num_arcs):
        num_basic = list_if(basic, num_basic, arc, solution.status[arc] == BASIC)
        put_at_bound(flow, arc, solution.status[arc] == AT_UPPER)
        num_free = list_if(free, num_free, arc, solution.status[arc] == FREE)
        largest = max(largest, abs(graph.cost[arc]))
    span(arena, flow.tree, graph, basic[:num_basic])
    for arc in flow.tree.arc[:root]:
        set_status(flow, arc, BASIC)
    flow.free_arcs, flow.penalty = free[:num_free], (root + 1) * (largest or 1.0)
    flow.block = max(int(num_arcs**0.5), SMALLEST_BLOCK)
    return flow


@kernel
def write_solution(flow: Flow) -> None:
    """y_i = r_i potential_i, and each reduced cost in the variable's own unit."""
    graph, potential = flow.graph, flow.tree.potential
    drop_artificial_arcs(flow)
    for arc in range(len(graph.tail)):
        marginal = graph.cost[arc] - potential[graph.tail[arc]] + potential[graph.head[arc]]
        flow.solution.reduced_cost[arc] = marginal * graph.weight[arc]


@kernel
def current_cost(flow: Flow) -> float:
    model, total = flow.graph.model, flow.graph.model.offset
    compute_flows(flow)
    for column in range(model.num_cols):
        total += model.cost[column] * flow.solution.value[column]
    return total
