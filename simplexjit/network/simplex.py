"""The primal simplex on a spanning tree (Dantzig, 1951; Cunningham, 1976; Kovács, 2015).

An entering arc closes one cycle with the tree, so that cycle is the pivot column, with entries ±1.
Flow is pushed around it until an arc is full or empty. Taking that arc out cuts a subtree off,
which is hung back on by the entering arc. All potentials in it change by one amount.
"""

from ..core import outcomes
from ..core.counters import PRICING, RATIO_TEST, UPDATE
from ..core.lp import INFINITY
from ..core.settings import Settings
from ..core.statuses import BASIC, FREE
from ..jit import inline, kernel
from ..linalg.sparse import NONE
from .flow import (
    Flow,
    artificial_flow,
    compute_potentials,
    drop_artificial_arcs,
    put_at_bound,
    set_status,
)
from .tree import Tree, rehang

SHORT_BLOCK, SEARCH_PER_NODE = 300, 20  # arcs
STALL_PIVOTS_PER_NODE = 50  # degenerate ones in a row, after which the general loops take over


@inline
def reduced_cost(flow: Flow, arc: int) -> float:
    graph, potential = flow.graph, flow.tree.potential
    return graph.cost[arc] - potential[graph.tail[arc]] + potential[graph.head[arc]]


@kernel
def find_entering(flow: Flow) -> int:
    """Block search (Grigoriadis, 1986): take the best arc of the next block that has one.

    Free arcs come first, since they never leave again.
    """
    while flow.next_free < len(flow.free_arcs):
        arc = flow.free_arcs[flow.next_free]
        flow.next_free += 1
        if flow.solution.status[arc] == FREE and abs(reduced_cost(flow, arc)) > flow.noise:
            return arc
    num_arcs, first = len(flow.direction), flow.next_arc
    choice, best = NONE, -flow.noise
    searched = 0
    worth = SHORT_BLOCK + int(SEARCH_PER_NODE * flow.moved_nodes)  # a dear pivot, a longer search
    block = max(min(flow.block, worth), int(flow.moved_nodes))
    while choice == NONE and searched < num_arcs:
        end = min(first + block, num_arcs)
        for arc in range(first, end):
            slope = flow.direction[arc] * reduced_cost(flow, arc)
            if slope < best:
                choice, best = arc, slope
        searched, first = searched + end - first, end if end < num_arcs else 0
    flow.next_arc = first
    flow.counters.work += searched
    return choice


@inline
def find_leaving(
    flow: Flow, source: int, target: int, width: float
) -> tuple[int, int, bool, float]:
    """Return the apex, the node below the leaving arc or NONE, if flow goes up it, and the step.

    Flow goes from the apex down to `source`, over the entering arc, and up from `target`. Of the
    arcs that block it, the last on that way leaves, which keeps the tree strongly feasible.
    """
    down_node, down_room, up_node, up_room = NONE, INFINITY, NONE, INFINITY
    tree, length = flow.tree, 0
    while source != target:
        length += 1
        if tree.size[source] < tree.size[target]:
            if tree.room_down[source] < down_room:
                down_node, down_room = source, tree.room_down[source]
            source = tree.parent[source]
        else:
            if tree.room_up[target] <= up_room:
                up_node, up_room = target, tree.room_up[target]
            target = tree.parent[target]
    flow.counters.work += length
    if up_room <= min(width, down_room):
        return source, up_node, True, up_room
    if width <= down_room:
        return source, NONE, False, width
    return source, down_node, False, down_room


@inline
def push_up(tree: Tree, node: int, apex: int, amount: float) -> None:
    while node != apex:
        tree.room_up[node] -= amount
        tree.room_down[node] += amount
        node = tree.parent[node]


@inline
def release_arc(flow: Flow, node: int, goes_up: bool) -> None:
    arc = flow.leaving = flow.tree.arc[node]
    if flow.tree.is_artificial[node]:
        flow.num_artificial -= 1
    else:
        put_at_bound(flow, arc, (flow.graph.tail[arc] == node) == goes_up)


@kernel
def pivot(flow: Flow, arc: int) -> int:
    graph, tree, marginal = flow.graph, flow.tree, reduced_cost(flow, arc)
    rises, tail, head = marginal < 0.0, graph.tail[arc], graph.head[arc]
    source, target = (tail, head) if rises else (head, tail)
    width = graph.weight[arc] * (graph.model.upper[arc] - graph.model.lower[arc])
    apex, top, goes_up, step = find_leaving(flow, source, target, width)
    flow.counters.charge(RATIO_TEST)
    flow.entering = flow.leaving = arc
    if step == INFINITY:
        return outcomes.UNBOUNDED
    if step > 0.0:
        push_up(tree, source, apex, -step)
        push_up(tree, target, apex, step)
    flow.step = (step if rises else -step) / graph.weight[arc]
    if top == NONE:
        put_at_bound(flow, arc, rises)
        return outcomes.RUNNING
    release_arc(flow, top, goes_up)
    bottom, hook = (target, source) if goes_up else (source, target)
    flow.counters.work += 4 * tree.size[top] + 50
    flow.moved_nodes = 0.99 * flow.moved_nodes + 0.01 * tree.size[top]
    rehang(tree, bottom, top, hook, apex, marginal if bottom == tail else -marginal)
    ahead, behind = width - step, INFINITY if flow.solution.status[arc] == FREE else step
    tree.room_up[bottom], tree.room_down[bottom] = (behind, ahead) if goes_up else (ahead, behind)
    tree.arc[bottom] = arc
    set_status(flow, arc, BASIC)
    return outcomes.RUNNING


@kernel
def conclude(flow: Flow, tolerance: float) -> int:
    """No arc is attractive. Return the verdict, or RUNNING if there is more to do."""
    if not flow.is_fresh:
        compute_potentials(flow)
        return outcomes.RUNNING
    if flow.num_artificial > 0:
        if artificial_flow(flow) > tolerance:
            return outcomes.INFEASIBLE
        drop_artificial_arcs(flow)
        flow.counters.note_news()
        return outcomes.RUNNING
    return outcomes.UNBOUNDED if flow.ignores_costs else outcomes.OPTIMAL


@inline
def count_pivot(flow: Flow, was_artificial: bool) -> None:
    flow.counters.iterations += 1
    flow.counters.phase_one_iterations += was_artificial
    flow.degenerate_run = flow.degenerate_run + 1 if flow.step == 0.0 else 0
    flow.is_fresh = False
    if flow.counters.iterations % (STALL_PIVOTS_PER_NODE + flow.tree.root) == 0:
        compute_potentials(flow)  # before their round-off adds up to a reduced cost
    flow.counters.charge(UPDATE)


@kernel
def run_network(flow: Flow, settings: Settings) -> int:
    """Pivot until there is a verdict, a limit or a pause."""
    counters, outcome = flow.counters, outcomes.RUNNING
    while outcome == outcomes.RUNNING:
        if counters.must_pause() or counters.work >= counters.look_work:
            return outcomes.PAUSED
        before = flow.next_arc, flow.next_free, counters.work
        arc, is_artificial = find_entering(flow), flow.num_artificial > 0
        counters.charge(PRICING)
        if arc == NONE:
            outcome = conclude(flow, settings.primal_tol)
        elif counters.iterations >= counters.iteration_limit:
            flow.next_arc, flow.next_free, counters.work = before  # to find this arc again
            outcome = outcomes.ITERATION_LIMIT
        elif flow.degenerate_run > STALL_PIVOTS_PER_NODE * (STALL_PIVOTS_PER_NODE + flow.tree.root):
            outcome = outcomes.STALLED
        elif pivot(flow, arc) == outcomes.RUNNING:
            count_pivot(flow, is_artificial)
        elif is_artificial and not flow.ignores_costs:
            flow.ignores_costs, flow.graph.cost[:] = True, 0.0
            compute_potentials(flow)
        else:
            outcome = outcomes.UNBOUNDED
    return outcome
