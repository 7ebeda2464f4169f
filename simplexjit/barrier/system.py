"""The barrier method's linear system, with the long columns set apart:

    K = [ A_s Θ_s A_sᵀ + δ    A_l     ]      s: the short columns, and the auxiliary ones
        [ A_lᵀ               -1 / Θ_l ]      l: the long ones, each of which would fill a square

Its *nodes* are the rows and then the long columns. A node's *place* is its turn in the elimination.
"""

from ..core.state import State
from ..jit import Arena, Floats, Ints, Struct, Words, floats, inline, ints, kernel, new, words
from ..jit.arena import unset_floats, unset_ints
from ..jit.primitives import address_of, struct_at
from ..linalg.crew import Crew, new_crew, run_tasks
from ..linalg.sparse import Matrix, copy_line, grouped, list_if, new_matrix, transposed
from .cholesky import Cholesky, Workspace, finish_block, new_cholesky, new_workspace, open_block
from .ordering import Graph, find_order
from .sections import Sections, new_sections
from .supernodes import (
    Supernodes,
    count_columns,
    invert,
    list_rows,
    list_sources,
    put_in_postorder,
    split_columns,
)

LONG = 40  # entries
SHORT_LINE = 8  # entries
CHUNK = 2048  # rows or variables of one task; so few stay in the cache from one loop to the next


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
    sections: Sections
    crew: Crew
    variable: Ints  # the state's number of each
    place: Ints  # of each node
    columns: Matrix  # Ā, with places for rows
    rows: Matrix  # its transpose
    column_of: Ints  # of each entry of `columns`, so that a product is one loop
    place_of: Ints  # likewise for `rows`
    own_entry: Ints  # for each entry of that, where its products begin in `columns`
    border: Matrix  # A_l as a lower triangle, by places
    long: Ints
    long_place: Ints
    theta: Floats  # by variable; 0 for the long ones
    diagonal: Floats  # by place: what K has there beside the short columns' part
    spaces: Words  # the address of each worker's
    x: Floats  # these two are of the product in hand
    total: Floats


@kernel
def count_pairs(state: State) -> int:
    """Return the work of finding K's pattern, which bounds its entries."""
    total = 0
    for column in range(state.num_cols):
        count = state.columns.length(column)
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
            if columns.length(column) > LONG:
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
        count = list_if(long, count, column, state.columns.length(column) > LONG)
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
def permute_matrix(arena: Arena, scratch: Arena, system: System, source: Matrix) -> None:
    count, size = len(system.theta), len(system.place)
    first, copy = ints(scratch, count), new_matrix(scratch, count, source.start[count])
    for k in range(count):
        first[k] = size
        for row in source.indices(k):
            first[k] = min(first[k], system.place[row])
    system.variable = grouped(arena, first, size + 1).index
    for k in range(count):
        copy_line(source, system.variable[k], copy, k)
    for entry in range(len(copy.index)):
        copy.index[entry] = system.place[copy.index[entry]]
    system.columns = transposed(arena, transposed(scratch, copy, size), count)
    invert(system.variable, first)
    for k in range(len(system.long)):
        system.long[k] = first[system.long[k]]


@kernel
def list_by_places(arena: Arena, scratch: Arena, system: System) -> None:
    """A row's entries go by the entries below them, so that `assemble`'s loops are predicted."""
    columns, count = system.columns, len(system.columns.index)
    system.column_of, system.own_entry = unset_ints(arena, count), unset_ints(arena, count)
    key = system.place_of = unset_ints(arena, count)
    for k in range(len(system.theta)):
        for entry in range(columns.start[k], columns.start[k + 1]):
            system.column_of[entry] = k
            key[entry] = columns.start[k + 1] - entry if columns.length(k) <= LONG else 0
    order = grouped(scratch, key, LONG + 1).index
    for own in range(count):
        key[own] = columns.index[order[own]]
    rows = system.rows = grouped(arena, key, len(system.place))
    rows.value = unset_floats(arena, count)
    for own in range(count):
        entry = order[rows.index[own]]
        k = rows.index[own] = system.column_of[entry]
        rows.value[own], system.place_of[own] = columns.value[entry], columns.index[entry]
        system.own_entry[own] = entry if columns.length(k) <= LONG else columns.start[k + 1]


@kernel
def place_border(arena: Arena, scratch: Arena, system: System) -> None:
    columns, count = system.columns, 0
    entries = new_matrix(scratch, 0, len(columns.index))
    first = unset_ints(scratch, len(columns.index))
    for k in range(len(system.long)):
        for entry in range(columns.start[system.long[k]], columns.start[system.long[k] + 1]):
            places = columns.index[entry], system.long_place[k]
            first[count], entries.index[count] = min(places), max(places)
            entries.value[count], count = columns.value[entry], count + 1
    border = system.border = grouped(arena, first[:count], len(system.place))
    border.value = unset_floats(arena, count)
    for own in range(count):
        entry = border.index[own]
        border.index[own], border.value[own] = entries.index[entry], entries.value[entry]


@kernel
def new_system(
    arena: Arena, scratch: Arena, state: State, analysis: Analysis, workers: int
) -> System:
    system, nodes, order, m = new(arena, System), analysis.nodes, analysis.order, state.num_rows
    owner = unset_ints(scratch, len(order))
    list_rows(arena, nodes, analysis.pattern, order, analysis.place, analysis.parent, owner)
    list_sources(arena, nodes, owner)
    system.factor, system.crew = new_cholesky(arena, nodes), new_crew(arena, workers)
    for s in range(nodes.count):
        system.factor.sign[s] = 1.0 if order[nodes.first[s]] < m else -1.0
    system.sections, system.spaces = new_sections(arena, system.factor), words(arena, workers)
    for worker in range(workers):
        system.spaces[worker] = address_of(new_workspace(arena, len(order)))
    system.place, system.long, system.long_place = analysis.place, analysis.long, analysis.place[m:]
    system.theta, system.diagonal = floats(arena, state.num_variables), floats(arena, len(order))
    permute_matrix(arena, scratch, system, state.columns)
    list_by_places(arena, scratch, system)
    place_border(arena, scratch, system)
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


@inline
def count_chunks(items: Floats) -> int:
    return len(items) // CHUNK + 1


@inline
def chunk_of(items: Floats, chunk: int) -> tuple[int, int]:
    return chunk * CHUNK, min((chunk + 1) * CHUNK, len(items))


@kernel
def subtract_chunk(matrix: Matrix, line_of: Ints, x: Floats, total: Floats, chunk: int) -> None:
    """total -= the lines times x. Short lines share one loop, whose end is predicted."""
    start, index, value = matrix.start, matrix.index, matrix.value
    first, end = chunk_of(total, chunk)
    if start[end] - start[first] <= SHORT_LINE * (end - first):
        for entry in range(start[first], start[end]):
            total[line_of[entry]] -= value[entry] * x[index[entry]]
        return
    for line in range(first, end):
        product = 0.0
        for entry in range(start[line], start[line + 1]):
            product += value[entry] * x[index[entry]]
        total[line] -= product


@kernel
def subtract_rows(system: System, chunk: int, worker: int) -> None:
    subtract_chunk(system.rows, system.place_of, system.x, system.total, chunk)


@kernel
def subtract_product(system: System, x: Floats, total: Floats) -> None:
    """total -= Ā x."""
    system.x, system.total = x, total
    run_tasks(system.crew, subtract_rows, system, 0, count_chunks(total))


@kernel
def factorise_part(system: System, task: int, worker: int) -> None:
    factor, space = system.factor, struct_at(Workspace, system.spaces[worker])
    for s in range(factor.task_start[task], factor.task_end[task]):
        open_block(factor, s, space)
        assemble(system, s, space)
        finish_block(factor, s, space)
