"""The barrier method's linear system, with the long columns set apart:

    K = [ A_s Θ_s A_sᵀ + δ    A_l     ]      s: the short columns, and the auxiliary ones
        [ A_lᵀ               -1 / Θ_l ]      l: the long ones, each of which would fill a square

Its *nodes* are the rows and then the long columns. A node's *place* is its turn in the elimination.
"""

from ..core.state import State
from ..jit import Arena, Floats, Ints, Struct, Words, floats, inline, ints, kernel, new, words
from ..jit.arena import unset_ints
from ..jit.primitives import address_of, struct_at
from ..linalg.sparse import NONE, Matrix, list_if, new_matrix, transposed
from .cholesky import Cholesky, Workspace, finish_block, new_cholesky, new_workspace, open_block
from .ordering import Graph, find_order
from .supernodes import (
    Supernodes,
    count_columns,
    list_rows,
    list_sources,
    put_in_postorder,
    split_columns,
)

LONG = 40  # entries


class Analysis(Struct):
    """What it takes to know the price of a factorisation."""

    long: Ints  # columns
    pattern: Graph
    order: Ints  # of the nodes
    place: Ints
    parent: Ints
    nodes: Supernodes  # null if the factorisation is too dear
    work: int


class System(Struct):
    """It numbers the variables by their first places, so that its loops run along the memory."""

    factor: Cholesky
    variable: Ints  # the state's number of each
    columns: Matrix  # A, with places for rows
    rows: Matrix  # its transpose, without the long columns
    column_of: Ints  # of each entry of `columns`, so that a product is one loop
    place_of: Ints  # likewise for `rows`
    own_entry: Ints  # for each entry of that, where it is in `columns`
    border: Matrix  # A_l as a lower triangle, by places
    long: Ints
    row_place: Ints
    long_place: Ints
    theta: Floats  # by column
    diagonal: Floats  # by place: what K has there beside the short columns' part
    spaces: Words  # the address of each worker's


@inline
def length(matrix: Matrix, line: int) -> int:
    return matrix.start[line + 1] - matrix.start[line]


@kernel
def count_pairs(state: State) -> int:
    """Return the work of finding K's pattern, which bounds its entries."""
    total = 0
    for column in range(state.num_cols):
        count = length(state.columns, column)
        total += count * count if count <= LONG else 2 * count
    return total


@kernel
def find_pattern(arena: Arena, state: State, long: Ints) -> Graph:
    pattern, columns, rows, m = new(arena, Graph), state.columns, state.rows, state.num_rows
    node_of, seen, count = ints(arena, state.num_cols), ints(arena, m), 0
    pattern.start = ints(arena, m + len(long) + 1)
    pattern.index = unset_ints(arena, min(count_pairs(state), (m + len(long)) ** 2) + 1)
    for k in range(len(long)):
        node_of[long[k]] = m + k
    for row in range(m):
        seen[row] = row + 1
        for column in rows.index[rows.start[row] : rows.start[row + 1]]:
            if length(columns, column) > LONG:
                pattern.index[count], count = node_of[column], count + 1
                continue
            for other in columns.index[columns.start[column] : columns.start[column + 1]]:
                count = list_if(pattern.index, count, other, seen[other] != row + 1)
                seen[other] = row + 1
        pattern.start[row + 1] = count
    for k in range(len(long)):
        for row in columns.index[columns.start[long[k]] : columns.start[long[k] + 1]]:
            pattern.index[count], count = row, count + 1
        pattern.start[m + k + 1] = count
    return pattern


@kernel
def analyse(arena: Arena, scratch: Arena, state: State, most_products: float) -> Analysis:
    analysis, long, count = new(arena, Analysis), unset_ints(arena, state.num_cols + 1), 0
    for column in range(state.num_cols):
        count = list_if(long, count, column, length(state.columns, column) > LONG)
    analysis.long, size = long[:count], state.num_rows + count
    pattern = analysis.pattern = find_pattern(scratch, state, analysis.long)
    order, place = analysis.order, analysis.place = unset_ints(arena, size), unset_ints(arena, size)
    work = find_order(scratch, pattern, order, most_products, state.counters.alarm)
    analysis.work = abs(work) + count_pairs(state) + 4 * pattern.start[size]
    if work > 0:
        analysis.parent = put_in_postorder(scratch, pattern, order, place)
        counts = count_columns(scratch, pattern, order, place, analysis.parent)
        analysis.nodes = split_columns(arena, analysis.parent, counts, order, state.num_rows)
    return analysis


@kernel
def permute_matrix(
    arena: Arena, scratch: Arena, system: System, state: State, analysis: Analysis
) -> None:
    source, m, n, size = state.rows, state.num_rows, state.num_cols, len(analysis.order)
    by_place, number = new_matrix(scratch, size, source.start[m]), unset_ints(scratch, n)
    system.variable, system.row_place = unset_ints(arena, n + m), unset_ints(arena, m)
    number[:], count, num_cols, num_rows = NONE, 0, 0, 0
    for place in range(size):
        row = analysis.order[place]
        if row < m:
            system.variable[n + num_rows], system.row_place[num_rows] = n + row, place
            num_rows += 1
            for entry in range(source.start[row], source.start[row + 1]):
                column = source.index[entry]
                if number[column] == NONE:
                    number[column], num_cols = num_cols, num_cols + 1
                by_place.index[count], by_place.value[count] = number[column], source.value[entry]
                count += 1
        by_place.start[place + 1] = count
    for column in range(n):
        if number[column] == NONE:  # it is empty
            number[column], num_cols = num_cols, num_cols + 1
        system.variable[number[column]] = column
    for k in range(len(system.long)):
        system.long[k] = number[system.long[k]]
    system.columns = transposed(arena, by_place, n)
    list_short_entries(arena, scratch, system)


@kernel
def list_short_entries(arena: Arena, scratch: Arena, system: System) -> None:
    """In each row they go by the entries below them, so that `assemble`'s loops are predicted."""
    columns, n, size = system.columns, len(system.theta), len(system.diagonal)
    rows = system.rows = new_matrix(arena, size + 1, columns.start[n])
    system.own_entry = unset_ints(arena, len(rows.index))
    system.place_of = unset_ints(arena, len(rows.index))
    system.column_of = unset_ints(arena, len(rows.index))
    short, count = unset_ints(scratch, n + 1), 0
    for column in range(n):
        system.column_of[columns.start[column] : columns.start[column + 1]] = column
        if 0 < length(columns, column) <= LONG:
            short[count], count = column, count + 1
            for place in columns.index[columns.start[column] : columns.start[column + 1]]:
                rows.start[place + 2] += 1
    for place in range(size):
        rows.start[place + 2] += rows.start[place + 1]
    for below in range(LONG):
        columns_left, count = short[:count], 0
        for column in columns_left:
            entry = columns.start[column + 1] - 1 - below
            place = columns.index[entry]
            own, rows.start[place + 1] = rows.start[place + 1], rows.start[place + 1] + 1
            rows.index[own], rows.value[own] = column, columns.value[entry]
            system.own_entry[own], system.place_of[own] = entry, place
            count = list_if(short, count, column, entry > columns.start[column])


@kernel
def place_border(arena: Arena, system: System) -> None:
    columns, size = system.columns, len(system.diagonal)
    border = system.border = new_matrix(
        arena, size + 1, columns.start[len(system.theta)] - system.rows.start[size]
    )
    for is_filling in (False, True):
        for k in range(len(system.long)):
            for entry in range(columns.start[system.long[k]], columns.start[system.long[k] + 1]):
                first = min(columns.index[entry], system.long_place[k])
                if is_filling:
                    own = border.start[first + 1]
                    border.index[own] = max(columns.index[entry], system.long_place[k])
                    border.value[own] = columns.value[entry]
                border.start[first + 2 - is_filling] += 1
        for place in range(0 if is_filling else size):
            border.start[place + 2] += border.start[place + 1]


@kernel
def new_system(
    arena: Arena, scratch: Arena, state: State, analysis: Analysis, workers: int
) -> System:
    system, nodes, size, m = new(arena, System), analysis.nodes, len(analysis.order), state.num_rows
    owner = unset_ints(scratch, size)
    list_rows(
        arena, nodes, analysis.pattern, analysis.order, analysis.place, analysis.parent, owner
    )
    list_sources(arena, nodes, owner)
    system.factor, system.long = new_cholesky(arena, nodes), analysis.long
    for s in range(nodes.count):
        system.factor.sign[s] = 1.0 if analysis.order[nodes.first[s]] < m else -1.0
    system.long_place = analysis.place[m:]
    system.theta, system.diagonal = floats(arena, state.num_cols), floats(arena, size)
    permute_matrix(arena, scratch, system, state, analysis)
    place_border(arena, system)
    system.spaces = words(arena, workers)
    for worker in range(workers):
        system.spaces[worker] = address_of(new_workspace(arena, size))
    return system


@kernel
def assemble(system: System, s: int, space: Workspace) -> None:
    columns, rows, border, offset = system.columns, system.rows, system.border, space.offset
    nodes, block = system.factor.nodes, system.factor.block(s)
    for place in range(nodes.first[s], nodes.first[s + 1]):
        own = block[4 * (place - nodes.first[s]) :]
        own[offset[place]] = system.diagonal[place]
        for entry in range(rows.start[place], rows.start[place + 1]):
            column = rows.index[entry]
            weight = system.theta[column] * rows.value[entry]
            for other in range(system.own_entry[entry], columns.start[column + 1]):
                own[offset[columns.index[other]]] += weight * columns.value[other]
        for entry in range(border.start[place], border.start[place + 1]):
            own[offset[border.index[entry]]] += border.value[entry]


@kernel
def subtract_product(system: System, x: Floats, total: Floats) -> None:
    """total -= Ā x."""
    columns, n = system.columns, len(system.theta)
    for entry in range(columns.start[n]):
        total[columns.index[entry]] -= columns.value[entry] * x[system.column_of[entry]]
    for row in range(len(system.row_place)):
        total[system.row_place[row]] += x[n + row]


@kernel
def multiply_transposed(system: System, y: Floats, product: Floats) -> None:
    """product = Āᵀ y, but for the long columns, which get 0."""
    rows, n = system.rows, len(system.theta)
    product[:n] = 0.0
    for entry in range(rows.start[len(y)]):
        product[rows.index[entry]] += rows.value[entry] * y[system.place_of[entry]]
    for row in range(len(system.row_place)):
        product[n + row] = -y[system.row_place[row]]


@kernel
def factorise_part(system: System, task: int, worker: int) -> None:
    factor, space = system.factor, struct_at(Workspace, system.spaces[worker])
    for s in range(factor.task_start[task], factor.task_end[task]):
        open_block(factor, s, space)
        assemble(system, s, space)
        finish_block(factor, s, space)
