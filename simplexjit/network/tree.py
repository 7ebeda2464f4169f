"""A basis of a network: a spanning tree, which hangs from the root.

All is stored by node, for the arc to the node's parent. `thread` lists the nodes in preorder, so a
subtree is its top and the `size - 1` nodes that follow (Glover, Karney and Klingman, 1972).
"""

from ..jit import Arena, Flags, Floats, Ints, Struct, inline, kernel
from ..jit.arena import unset_ints
from ..jit.resizing import BY_ROW, ONE_ITEM
from ..linalg.sparse import NONE
from .graph import Graph

BY_NODE = BY_ROW + ONE_ITEM  # the root is the last


class Tree(Struct):
    root: int
    parent: Ints = BY_NODE
    size: Ints = BY_NODE
    thread: Ints = BY_NODE
    before: Ints = BY_NODE  # the inverse of `thread`
    arc: Ints = BY_NODE
    is_artificial: Flags = BY_NODE  # an arc beside `arc` carries what that cannot
    room_up: Floats = BY_NODE  # how much more can flow to the parent
    room_down: Floats = BY_NODE
    potential: Floats = BY_NODE  # a reduced cost is cost - potential[tail] + potential[head]


@inline
def join(tree: Tree, first: int, second: int) -> None:
    tree.thread[first], tree.before[second] = second, first


@kernel
def span(arena: Arena, tree: Tree, graph: Graph, arcs: Ints) -> None:
    """Grow the tree along these arcs. A node that they miss hangs by its auxiliary variable."""
    root = last = tree.root
    first_end, next_end = unset_ints(arena, root + 1), unset_ints(arena, 2 * len(arcs))
    first_end[:], tree.parent[:], tree.size[:] = NONE, NONE, 1
    for end in range(2 * len(arcs) - 1, -1, -1):
        node = graph.head[arcs[end >> 1]] if end & 1 else graph.tail[arcs[end >> 1]]
        next_end[end], first_end[node] = first_end[node], end
    tree.parent[root] = root
    for top in range(root, -1, -1):
        if top < root and tree.parent[top] != NONE:
            continue
        tree.parent[top], tree.arc[top] = root, graph.model.num_cols + top
        join(tree, last, top)
        node = last = top
        while node != top or first_end[top] != NONE:
            end = first_end[node]
            if end == NONE:
                node = tree.parent[node]
                continue
            first_end[node], arc = next_end[end], arcs[end >> 1]
            child = graph.tail[arc] if end & 1 else graph.head[arc]
            if tree.parent[child] == NONE:
                tree.parent[child], tree.arc[child] = node, arc
                join(tree, last, child)
                node = last = child
    join(tree, last, root)
    while last != root:
        tree.size[tree.parent[last]] += tree.size[last]
        last = tree.before[last]


@inline
def shift_run(tree: Tree, first: int, count: int, shift: float) -> int:
    """Add to the potentials of `count` nodes along the thread, and return the last of them."""
    node = first
    tree.potential[node] += shift
    for _ in range(count - 1):
        node = tree.thread[node]
        tree.potential[node] += shift
    return node


@inline
def rethread(tree: Tree, bottom: int, top: int, hook: int, shift: float) -> None:
    """Thread the subtree of `top` from `bottom`, and move it behind `hook`.

    Each node on the stem between them comes after the one below, with all its other descendants:
    those that came before that one, and those that came after.
    """
    outside, last = tree.before[top], shift_run(tree, bottom, tree.size[bottom], shift)
    node, gap, after = bottom, tree.before[bottom], tree.thread[last]
    while node != top:
        above = walker = tree.parent[node]
        remaining, next_gap = tree.size[above] - tree.size[node] - 1, tree.before[above]
        join(tree, last, above)
        tree.potential[above] += shift
        while walker != gap:
            walker, remaining = tree.thread[walker], remaining - 1
            tree.potential[walker] += shift
        last = gap
        if remaining > 0:
            join(tree, gap, after)
            last = shift_run(tree, after, remaining, shift)
            after = tree.thread[last]
        node, gap = above, next_gap
    join(tree, outside, after)
    join(tree, last, tree.thread[hook])
    join(tree, hook, bottom)


@kernel
def rehang(tree: Tree, bottom: int, top: int, hook: int, apex: int, shift: float) -> None:
    """Cut off `top`, and hang its subtree from `hook` by `bottom`, whose arc the caller sets."""
    moved = tree.size[top]
    rethread(tree, bottom, top, hook, shift)
    for start, change in (tree.parent[top], -moved), (hook, moved):
        node = start
        while node != apex:
            tree.size[node] += change
            node = tree.parent[node]
    node, parent, size = bottom, hook, moved
    arc, is_artificial, up, down = NONE, 0, 0.0, 0.0
    while parent != top:  # each node of the stem takes over the arc from below, reversed
        above, below_size = tree.parent[node], tree.size[node]
        tree.parent[node], tree.size[node] = parent, size
        tree.arc[node], arc = arc, tree.arc[node]
        tree.is_artificial[node], is_artificial = is_artificial, tree.is_artificial[node]
        rooms = tree.room_up[node], tree.room_down[node]
        tree.room_up[node], tree.room_down[node] = up, down
        down, up = rooms
        node, parent, size = above, node, moved - below_size
