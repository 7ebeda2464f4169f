"""The shape of a Cholesky factor: its elimination tree, and its supernodes (Liu, 1990).

A *supernode* is a run of columns with the same rows below them, and is stored as one dense block.
Row i of L has an entry in each column on the tree's paths from its entries of the matrix up to i.
"""

from ..jit import Arena, Floats, Ints, Struct, Words, floats, inline, ints, kernel, new, words
from ..jit.arena import unset_ints
from ..linalg.sparse import NONE
from .ordering import Graph

WIDEST = 96  # columns; so many rows of one block stay in the cache
ZEROS_SHARE, FREE_ZEROS = 0.2, 16  # that a supernode may store, to be wider


class Supernodes(Struct):
    """A block holds its rows, its own columns' first, in panels of four; see `multiply_tile`."""

    count: int
    first: Ints  # column of each, and one more
    parent: Ints
    row_start: Words
    rows: Ints
    block_start: Words
    source_start: Ints  # into the next two: the earlier supernodes with its columns as rows
    source: Ints
    source_row: Ints  # the first such, as a place in the source's rows
    products: Floats  # the multiplications that each takes
    total_products: float

    @inline
    def width(self, s: int) -> int:
        return self.first[s + 1] - self.first[s]

    @inline
    def rows_of(self, s: int) -> Ints:
        return self.rows[self.row_start[s] : self.row_start[s + 1]]


@inline
def neighbours(pattern: Graph, node: int) -> Ints:
    return pattern.index[pattern.start[node] : pattern.start[node + 1]]


@inline
def invert(order: Ints, place: Ints) -> None:
    for k in range(len(order)):
        place[order[k]] = k


@kernel
def find_tree(scratch: Arena, pattern: Graph, order: Ints, place: Ints) -> Ints:
    parent, root = unset_ints(scratch, len(order)), unset_ints(scratch, len(order))
    for i in range(len(order)):
        parent[i] = root[i] = NONE
        for node in neighbours(pattern, order[i]):
            k = place[node]
            while k != NONE and k < i:
                above, root[k] = root[k], i
                if above == NONE:
                    parent[k] = i
                k = above
    return parent


@kernel
def put_in_postorder(scratch: Arena, pattern: Graph, order: Ints, place: Ints) -> Ints:
    """Make each subtree a run of columns, which changes no fill. Return the new tree."""
    invert(order, place)
    size, parent = len(order), find_tree(scratch, pattern, order, place)
    span, end, moved, last = ints(scratch, size), ints(scratch, size), ints(scratch, size), size
    for k in range(size):
        span[k] += 1
        if parent[k] != NONE:
            span[parent[k]] += span[k]
    for k in range(size - 1, -1, -1):
        if parent[k] == NONE:
            moved[k], last = last - 1, last - span[k]
        else:
            moved[k] = end[parent[k]] - 1
            end[parent[k]] -= span[k]
        end[k] = moved[k]
    for k in range(size):
        place[order[k]], span[moved[k]] = moved[k], NONE if parent[k] == NONE else moved[parent[k]]
    invert(place, order)
    return span


@inline
def find_root(root: Ints, k: int) -> int:
    while root[k] != k:
        root[k] = root[root[k]]
        k = root[k]
    return k


@kernel
def count_columns(scratch: Arena, pattern: Graph, order: Ints, place: Ints, parent: Ints) -> Words:
    """Row i adds 1 along each of its paths. So it adds 1 at each start, takes 1 off where a path
    meets the one before and above i, and the counts are sums over subtrees."""
    size = len(order)
    count, previous, root = words(scratch, size), ints(scratch, size), ints(scratch, size)
    for k in range(size):
        previous[k], root[k] = NONE, k
    for k in range(size):
        count[k] += previous[k] == NONE
        for node in neighbours(pattern, order[k]):
            i = place[node]
            if i > k:
                count[k] += 1
                if previous[i] != NONE:
                    count[find_root(root, previous[i])] -= 1
                previous[i] = k
        if parent[k] != NONE:
            root[k] = parent[k]
            count[parent[k]] += count[k] - 1
    return count


@kernel
def split_columns(
    arena: Arena, parent: Ints, count: Words, order: Ints, num_positive: int
) -> Supernodes:
    """A column joins the run before it if it is that run's parent, and has the same sign."""
    nodes, size = new(arena, Supernodes), len(parent)
    nodes.first, zeros, width = ints(arena, size + 1), 0, 0
    for k in range(size):
        joins = k > 0 and parent[k - 1] == k and width < WIDEST
        if joins:
            zeros += width * (count[k] + 1 - count[k - 1])
            joins = zeros <= FREE_ZEROS + ZEROS_SHARE * (width + 1) * count[k]
            joins &= (order[k] < num_positive) == (order[k - 1] < num_positive)
        if not joins:
            nodes.first[nodes.count], nodes.count, zeros, width = k, nodes.count + 1, 0, 0
        width += 1
    nodes.first[nodes.count] = size
    nodes.row_start = words(arena, nodes.count + 1)
    nodes.block_start = words(arena, nodes.count + 1)
    for s in range(nodes.count):
        width, below = nodes.width(s), count[nodes.first[s + 1] - 1] - 1
        nodes.row_start[s + 1] = nodes.row_start[s] + width + below
        nodes.block_start[s + 1] = nodes.block_start[s] + width * ((width + below + 3) & -4)
        nodes.total_products += 0.5 * width * (below * (below + float(width)) + width * width / 3.0)
    return nodes


@kernel
def list_rows(
    arena: Arena,
    nodes: Supernodes,
    pattern: Graph,
    order: Ints,
    place: Ints,
    parent: Ints,
    owner: Ints,
) -> None:
    nodes.rows = unset_ints(arena, nodes.row_start[nodes.count])
    nodes.parent = unset_ints(arena, nodes.count)
    end, last = words(arena, nodes.count), ints(arena, nodes.count)
    for s in range(nodes.count):
        owner[nodes.first[s] : nodes.first[s + 1]] = s
    for s in range(nodes.count):
        above = parent[nodes.first[s + 1] - 1]
        nodes.parent[s] = NONE if above == NONE else owner[above]
        end[s], last[s] = nodes.row_start[s], NONE
    for i in range(len(order)):
        s = owner[i]
        nodes.rows[end[s]], end[s], last[s] = i, end[s] + 1, i
        for node in neighbours(pattern, order[i]):
            s = owner[min(place[node], i)]
            while last[s] != i:
                nodes.rows[end[s]], end[s], last[s] = i, end[s] + 1, i
                s = nodes.parent[s]


@kernel
def list_sources(arena: Arena, nodes: Supernodes, owner: Ints) -> None:
    start = nodes.source_start = ints(arena, nodes.count + 2)
    nodes.products = floats(arena, nodes.count)
    for is_filling in (False, True):
        for s in range(nodes.count):
            rows, width, target = nodes.rows_of(s), nodes.width(s), s
            for k in range(len(rows)):
                nodes.products[owner[rows[k]]] += is_filling * (width + 2.0) * (len(rows) - k)
                if owner[rows[k]] != target:
                    target = owner[rows[k]]
                    if is_filling:
                        nodes.source[start[target + 1]], nodes.source_row[start[target + 1]] = s, k
                    start[target + 2 - is_filling] += 1
        if not is_filling:
            for s in range(nodes.count):
                start[s + 2] += start[s + 1]
            nodes.source = unset_ints(arena, start[nodes.count + 1])
            nodes.source_row = unset_ints(arena, start[nodes.count + 1])
