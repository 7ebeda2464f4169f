"""Seeing an LP as a graph.

Each row is a node, and there is one more, the *root*. Each variable is an arc: a column with two
entries joins their nodes, and any other variable joins its node to the root. That takes a factor
r_i for each row with r_i a_ij = -r_k a_kj in each column. An arc's flow is then |r_i a_ij| x_j, it
leaves the node where r_i a_ij > 0, and [A -I] x = 0 says that flow is conserved.
"""

from ..core.lp import Model
from ..jit import Arena, Floats, Ints, Struct, inline, kernel, new
from ..jit.arena import unset_floats, unset_ints
from ..jit.resizing import BY_VARIABLE, size_arrays

# Why an LP is no network.
LONG_COLUMN, GAINFUL_CYCLE, WIDE_FACTORS = 1, 2, 3
SAME = 1e-12  # factors that differ by this share differ by round-off
WIDEST = 1e30


class Graph(Struct):
    model: Model
    obstacle: int  # 0 if there is none
    culprit: int  # the variable that shows it
    factor: Floats  # r
    tail: Ints = BY_VARIABLE
    head: Ints = BY_VARIABLE
    weight: Floats = BY_VARIABLE  # an arc's flow for a unit of its variable
    cost: Floats = BY_VARIABLE  # for a unit of flow


@inline
def leader_of(leader: Ints, factor: Floats, row: int) -> tuple[int, float]:
    """`factor` is relative to a row's leader. Return the last leader, and the factor to that."""
    total = 1.0
    while leader[row] != row:
        above = leader[row]
        leader[row], factor[row] = leader[above], factor[row] * factor[above]
        total, row = total * factor[row], leader[row]
    return row, total


@kernel
def find_row_factors(arena: Arena, graph: Graph) -> None:
    """Union and find, with each column fixing the ratio of two factors."""
    model, matrix = graph.model, graph.model.columns
    leader, factor = unset_ints(arena, model.num_rows), unset_floats(arena, model.num_rows)
    for row in range(model.num_rows):
        leader[row], factor[row] = row, 1.0
    for column in range(model.num_cols):
        place, length = matrix.start[column], matrix.start[column + 1] - matrix.start[column]
        if length > 2:
            graph.obstacle, graph.culprit = LONG_COLUMN, column
            return
        if length == 2:
            first, first_factor = leader_of(leader, factor, matrix.index[place])
            second, second_factor = leader_of(leader, factor, matrix.index[place + 1])
            out, back = first_factor * matrix.value[place], -second_factor * matrix.value[place + 1]
            if first < second:
                leader[second], factor[second] = first, out / back
            elif second < first:
                leader[first], factor[first] = second, back / out
            elif abs(out - back) > SAME * abs(out):
                graph.obstacle, graph.culprit = GAINFUL_CYCLE, column
                return
    graph.factor = unset_floats(arena, model.num_rows)
    for row in range(model.num_rows):
        graph.factor[row] = leader_of(leader, factor, row)[1]
        if not 1.0 / WIDEST < abs(graph.factor[row]) < WIDEST:
            graph.obstacle, graph.culprit = WIDE_FACTORS, model.num_cols + row


@kernel
def find_graph(arena: Arena, model: Model) -> Graph:
    graph, matrix, n, root = new(arena, Graph), model.columns, model.num_cols, model.num_rows
    graph.model = model
    find_row_factors(arena, graph)
    if graph.obstacle != 0:
        return graph
    size_arrays(arena, graph, root, n)
    for k in range(n + root):
        node, other, entry = root, root, 1.0
        if k >= n:
            node, entry = k - n, -graph.factor[k - n]
        elif matrix.start[k + 1] > matrix.start[k]:
            place = matrix.start[k]
            node = matrix.index[place]
            entry = graph.factor[node] * matrix.value[place]
            if matrix.start[k + 1] == place + 2:
                other = matrix.index[place + 1]
        graph.tail[k], graph.head[k] = (node, other) if entry > 0.0 else (other, node)
        graph.weight[k], graph.cost[k] = abs(entry), model.cost[k] / abs(entry) if k < n else 0.0
    return graph
