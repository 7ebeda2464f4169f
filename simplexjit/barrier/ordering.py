"""An order of elimination with little fill: approximate minimum fill on the quotient graph.

An eliminated node becomes an *element*, which stands for the clique of its neighbours, and absorbs
the elements around it. Nodes with the same neighbours merge into one of greater *weight*. Degrees
are bounded as by Amestoy, Davis and Duff (1996), and scored as by Rothberg and Eisenstat (1998).
"""

import math

from ..jit import Arena, Flags, Ints, Struct, Words, inline, kernel
from ..jit.arena import unset_ints
from ..jit.resizing import BY_ROW, new_sized
from ..linalg.alarm import Alarm, heed
from ..linalg.elimination import Buckets
from ..linalg.sparse import NONE

NODE, ELEMENT, GONE, DENSE = range(4)
DENSE_ROOTS = 2.0  # a node with so many times the root of all as neighbours goes last


class Graph(Struct):
    """Node i has the neighbours `index[start[i]:start[i + 1]]`."""

    start: Ints
    index: Ints


class Quotient(Struct):
    arena: Arena
    pool: Ints  # of all lists. A node's has its elements, and then the nodes beside it.
    used: int
    start: Ints = BY_ROW
    length: Ints = BY_ROW
    num_elements: Ints = BY_ROW
    kind: Flags = BY_ROW
    weight: Ints = BY_ROW  # of a node
    degree: Ints = BY_ROW  # of a node; of an element, the weight of its nodes
    outside: Words = BY_ROW  # of an element: `stamp` plus its weight outside the newest one
    stamp: int
    seen: Ints = BY_ROW  # by the pivot that was last to see a node, plus 1
    marked: Words = BY_ROW
    follower: Ints = BY_ROW  # the nodes that go with one, in a ring
    twins: Ints = BY_ROW  # by hash: the first of a chain of nodes
    next_twin: Ints = BY_ROW
    hash: Ints = BY_ROW
    buckets: Buckets
    score: Ints = BY_ROW
    least: int  # no score is lower
    left: int  # the weight that is not eliminated
    work: int


@inline
def list_of(graph: Quotient, k: int) -> Ints:
    return graph.pool[graph.start[k] : graph.start[k] + graph.length[k]]


@inline
def enter(graph: Quotient, node: int, clique: int) -> None:
    """Its fill is that of its neighbours' clique, less that of the newest element."""
    degree = float(graph.degree[node])
    fill = max(degree * degree - float(clique) * clique, 0.0) / math.sqrt(graph.weight[node])
    graph.score[node] = score = min(int(math.sqrt(fill)), len(graph.score))
    graph.buckets.insert(node, score)
    graph.least = min(graph.least, score)


@inline
def join_rings(graph: Quotient, node: int, other: int) -> None:
    graph.follower[node], graph.follower[other] = graph.follower[other], graph.follower[node]
    graph.kind[other] = GONE


@kernel
def new_quotient(arena: Arena, pattern: Graph) -> Quotient:
    size = len(pattern.start) - 1
    graph = new_sized(arena, Quotient, size, 0)
    graph.arena, graph.used, graph.stamp = arena, pattern.start[size], 1
    graph.pool = unset_ints(arena, 2 * graph.used + 4 * size)
    graph.pool[: graph.used] = pattern.index[: graph.used]
    graph.buckets = new_sized(arena, Buckets, size, 0)
    graph.twins[:], graph.buckets.first[:] = NONE, NONE
    for node in range(size):
        graph.start[node] = pattern.start[node]
        graph.length[node] = pattern.start[node + 1] - pattern.start[node]
        graph.weight[node], graph.follower[node] = 1, node
        graph.kind[node] = DENSE if graph.length[node] > DENSE_ROOTS * math.sqrt(size) else NODE
    for node in range(size):
        if graph.kind[node] == NODE:
            for other in list_of(graph, node):
                graph.degree[node] += graph.kind[other] == NODE
            graph.left += 1
            enter(graph, node, 0)
    return graph


@inline
def take_neighbours(graph: Quotient, pivot: int, nodes: Ints) -> None:
    for node in nodes:
        if graph.kind[node] == NODE and graph.seen[node] != pivot + 1:
            graph.seen[node], graph.pool[graph.used] = pivot + 1, node
            graph.used += 1
            graph.degree[pivot] += graph.weight[node]
            graph.buckets.remove(node)
    graph.work += len(nodes)


@kernel
def form_element(graph: Quotient, pivot: int) -> None:
    if graph.used + len(graph.kind) > len(graph.pool):
        larger = unset_ints(graph.arena, 2 * len(graph.pool))
        larger[: graph.used] = graph.pool[: graph.used]
        graph.pool = larger
    own, first, count = list_of(graph, pivot), graph.used, graph.num_elements[pivot]
    graph.kind[pivot], graph.degree[pivot] = ELEMENT, 0
    graph.left -= graph.weight[pivot]
    for element in own[:count]:
        if graph.kind[element] == ELEMENT:
            take_neighbours(graph, pivot, list_of(graph, element))
            graph.kind[element] = GONE
    take_neighbours(graph, pivot, own[count:])
    graph.start[pivot], graph.length[pivot] = first, graph.used - first


@kernel
def measure_elements(graph: Quotient, pivot: int) -> None:
    graph.stamp += len(graph.kind) + 1
    for node in list_of(graph, pivot):
        for element in list_of(graph, node)[: graph.num_elements[node]]:
            before = graph.outside[element]
            whole = before if before >= graph.stamp else graph.stamp + graph.degree[element]
            graph.outside[element] = whole - graph.weight[node]
        graph.work += graph.num_elements[node]


@kernel
def prune_list(graph: Quotient, node: int, pivot: int) -> int:
    """Put the new element in the place of all that it covers. Return the weight outside it."""
    own, count, outside, total = list_of(graph, node), 0, 0, pivot
    for element in own[: graph.num_elements[node]]:
        if graph.kind[element] == ELEMENT:
            if graph.outside[element] == graph.stamp:
                graph.kind[element] = GONE
            else:
                own[count], count, total = element, count + 1, total + element
                outside += graph.outside[element] - graph.stamp
    num_elements = count
    for other in own[graph.num_elements[node] :]:
        if graph.kind[other] == NODE and graph.seen[other] != pivot + 1:
            own[count], count, total = other, count + 1, total + other
            outside += graph.weight[other]
    own[count] = own[num_elements]  # the pivot, or an element that it absorbed, has left room
    own[num_elements] = pivot
    graph.num_elements[node], graph.length[node] = num_elements + 1, count + 1
    graph.hash[node] = total % len(graph.hash)
    graph.work += len(own)
    return outside


@kernel
def merge_twins(graph: Quotient, first: int) -> None:
    """Among a chain of nodes with one hash."""
    node = first
    while node != NONE:
        other = graph.next_twin[node]
        if graph.kind[node] == NODE and other != NONE:
            graph.work += 1  # and so is a fresh mark
            mark = graph.work
            for k in list_of(graph, node):
                graph.marked[k] = mark
            while other != NONE:
                if graph.kind[other] == NODE and graph.length[other] == graph.length[node]:
                    count = 0
                    for k in list_of(graph, other):
                        count += graph.marked[k] == mark
                    if count == graph.length[node]:
                        graph.weight[node] += graph.weight[other]
                        join_rings(graph, node, other)
                other = graph.next_twin[other]
        node = graph.next_twin[node]


@kernel
def update_neighbours(graph: Quotient, pivot: int) -> None:
    members, count = list_of(graph, pivot), 0
    for node in members:
        outside = prune_list(graph, node, pivot)
        if outside == 0:  # it has no neighbour but the element's, and so goes with the pivot
            graph.weight[pivot] += graph.weight[node]
            graph.degree[pivot] -= graph.weight[node]
            graph.left -= graph.weight[node]
            join_rings(graph, pivot, node)
        else:
            graph.degree[node] = min(graph.degree[node], outside)
            graph.next_twin[node] = graph.twins[graph.hash[node]]
            graph.twins[graph.hash[node]] = node
    for node in members:
        if graph.kind[node] == NODE and graph.twins[graph.hash[node]] != NONE:
            merge_twins(graph, graph.twins[graph.hash[node]])
            graph.twins[graph.hash[node]] = NONE
    for node in members:
        if graph.kind[node] == NODE:
            clique = graph.degree[pivot] - graph.weight[node]
            graph.degree[node] = min(graph.degree[node] + clique, graph.left - graph.weight[node])
            enter(graph, node, clique)
            members[count], count = node, count + 1
    graph.length[pivot] = count
    graph.work += 10 * len(members)


@kernel
def find_order(scratch: Arena, pattern: Graph, order: Ints, most: float, alarm: Alarm) -> int:
    """Return the work done, negated if the factorisation would take over `most` multiplications."""
    graph, count, products = new_quotient(scratch, pattern), 0, 0.0
    while graph.left > 0:
        while graph.buckets.first[graph.least] == NONE:
            graph.least += 1
        pivot, work = graph.buckets.first[graph.least], graph.work
        graph.buckets.remove(pivot)
        form_element(graph, pivot)
        measure_elements(graph, pivot)
        update_neighbours(graph, pivot)
        node, height = pivot, float(graph.degree[pivot])
        for _ in range(graph.weight[pivot]):
            order[count], count, node = node, count + 1, graph.follower[node]
            products, height = products + 0.5 * height * height, height + 1.0
        if products + float(graph.degree[pivot]) ** 3 / 6.0 > most:  # the clique is yet to come
            return -graph.work - 1
        heed(alarm, work, graph.work)
    for node in range(len(order)):
        if graph.kind[node] == DENSE:
            order[count], count = node, count + 1
    return graph.work + 1
