"""K = L S Lᵀ by supernodes, left-looking, for a quasi-definite K (Ng and Peyton, 1993).

S is diagonal, with one sign for each supernode. Each block is finished by one thread, from its
sources in their order, so the factors do not depend on the number of threads.
"""

import math

from ..jit import Arena, Floats, Ints, Struct, Words, floats, inline, ints, kernel, new, words
from ..jit.arena import unset_floats
from ..jit.primitives import address_of, atomic_add, multiply_tile
from ..linalg.crew import wait_for
from ..linalg.sparse import NONE
from .supernodes import WIDEST, Supernodes

TALL = 12  # rows of a tile
NARROW = 3  # columns; a narrower source is applied without tiles
ROUND_OFF = 1e-15  # of its first value: each pivot gets this much, so that none is lost
TASK_PRODUCTS = 2e6  # a subtree with fewer is one task


class Workspace(Struct):
    offset: Ints  # by row: its place in the block at hand
    tile: Floats
    diagonal: Floats


class Cholesky(Struct):
    nodes: Supernodes
    sign: Floats  # by supernode
    entries: Floats  # the diagonal is stored inverted
    finished: Words  # by supernode: how often it has been factorised
    round: int
    task_start: Ints  # a task is a run of supernodes
    task_end: Ints
    num_tasks: int

    @inline
    def block(self, s: int) -> Floats:
        return self.entries[self.nodes.block_start[s] : self.nodes.block_start[s + 1]]


@inline
def at(row: int, column: int, width: int) -> int:
    return (row & -4) * width + 4 * column + (row & 3)


@kernel
def plan_tasks(arena: Arena, factor: Cholesky) -> None:
    """The small subtrees come first, since they wait for nothing; then the rest, one by one."""
    nodes, count, pending = factor.nodes, 0, 0.0
    below = floats(arena, nodes.count)
    factor.task_start, factor.task_end = ints(arena, nodes.count + 1), ints(arena, nodes.count + 1)
    for s in range(nodes.count):
        below[s] += nodes.products[s]
        if nodes.parent[s] != NONE:
            below[nodes.parent[s]] += below[s]
    for is_top in (False, True):
        may_cut = True
        for s in range(nodes.count):
            if (below[s] > TASK_PRODUCTS) == is_top:
                if count == 0 or factor.task_end[count - 1] != s or may_cut:
                    factor.task_start[count], count, pending = s, count + 1, 0.0
                factor.task_end[count - 1], pending = s + 1, pending + nodes.products[s]
                is_root = nodes.parent[s] == NONE or below[nodes.parent[s]] > TASK_PRODUCTS
                may_cut = is_root and pending > TASK_PRODUCTS / 16
    factor.num_tasks = count


@kernel
def new_cholesky(arena: Arena, nodes: Supernodes) -> Cholesky:
    factor = new(arena, Cholesky)
    factor.nodes, factor.sign = nodes, floats(arena, nodes.count)
    factor.finished = words(arena, nodes.count)
    factor.entries = floats(arena, nodes.block_start[nodes.count] + TALL * WIDEST)  # tiles overrun
    plan_tasks(arena, factor)
    return factor


@kernel
def new_workspace(arena: Arena, size: int) -> Workspace:
    space = new(arena, Workspace)
    space.offset, space.tile = ints(arena, size), floats(arena, 4 * TALL)
    space.diagonal = unset_floats(arena, WIDEST)
    return space


@kernel
def open_block(factor: Cholesky, s: int, space: Workspace) -> None:
    """Zero it. K's entry (i, j) then belongs at `offset[i] + 4 (j - first)`."""
    rows, width = factor.nodes.rows_of(s), factor.nodes.width(s)
    factor.block(s)[:] = 0.0
    for k in range(len(rows)):
        space.offset[rows[k]] = at(k, 0, width)


@inline
def subtract_narrow(
    target: Floats,
    first: int,
    source: Floats,
    rows: Ints,
    top: int,
    end: int,
    sign: float,
    offset: Ints,
) -> None:
    """The source has two columns."""
    for j in range(top, end):
        column, place = target[4 * (rows[j] - first) :], at(j, 0, 2)
        a, b = sign * source[place], sign * source[place + 4]
        for i in range(j, len(rows)):
            place = at(i, 0, 2)
            column[offset[rows[i]]] -= a * source[place] + b * source[place + 4]


@kernel
def subtract_source(factor: Cholesky, s: int, source: int, top: int, space: Workspace) -> None:
    """Block s -= ± (the source's rows from `top` on) (those among them that are its columns)ᵀ."""
    nodes, offset, tile, sign = factor.nodes, space.offset, space.tile, factor.sign[source]
    target, block, rows = factor.block(s), factor.block(source), nodes.rows_of(source)
    width, first, end = nodes.width(source), nodes.first[s], top + 1
    while end < len(rows) and rows[end] < nodes.first[s + 1]:
        end += 1
    if width == 1:
        for j in range(top, end):
            column, multiplier = target[4 * (rows[j] - first) :], sign * block[j]
            for i in range(j, len(rows)):
                column[offset[rows[i]]] -= multiplier * block[i]
        return
    if width < NARROW:
        subtract_narrow(target, first, block, rows, top, end, sign, offset)
        return
    for i in range(top & -4, len(rows), TALL):
        tall, low, high = address_of(block) + 8 * i * width, max(i, top), min(i + TALL, len(rows))
        for j in range(top & -4, min(end, high), 4):
            flat = address_of(block) + 8 * j * width
            multiply_tile(tall, 32 * width, flat, width, address_of(tile))
            is_whole = j >= top and j + 4 <= end and high - low == TALL
            if is_whole:
                c0, c1 = 4 * (rows[j] - first), 4 * (rows[j + 1] - first)
                c2, c3 = 4 * (rows[j + 2] - first), 4 * (rows[j + 3] - first)
                for r in range(TALL):
                    place = offset[rows[i + r]]
                    target[place + c0] -= sign * tile[r]
                    target[place + c1] -= sign * tile[TALL + r]
                    target[place + c2] -= sign * tile[2 * TALL + r]
                    target[place + c3] -= sign * tile[3 * TALL + r]
            else:
                for c in range(max(j, top), min(j + 4, end)):
                    column, part = target[4 * (rows[c] - first) :], tile[TALL * (c - j) :]
                    for r in range(low, high):
                        column[offset[rows[r]]] -= sign * part[r - i]


@inline
def inverse_root(pivot: float, before: float) -> float:
    return 1.0 / math.sqrt(max(pivot, 0.0) + ROUND_OFF * before)


@inline
def finish_single(column: Floats, before: float) -> None:
    inverse = inverse_root(column[0], before)
    for k in range(len(column)):
        column[k] *= inverse
    column[0] = inverse


@inline
def finish_columns(block: Floats, width: int, first: int, end: int, space: Workspace) -> None:
    """Up to four, to which all earlier columns have been applied."""
    corner = block[first * width + 4 * first :]
    for c in range(end - first):
        for k in range(c):
            for r in range(c, 4):
                corner[4 * c + r] -= corner[4 * k + r] * corner[4 * k + c]
        inverse = inverse_root(corner[5 * c], space.diagonal[first + c])
        for r in range(c + 1, 4):
            corner[4 * c + r] *= inverse
        corner[5 * c] = inverse
    for start in range((first + 4) * width + 4 * first, len(block), 4 * width):
        for c in range(end - first):
            place = start + 4 * c
            a, b, d, e = block[place], block[place + 1], block[place + 2], block[place + 3]
            for k in range(c):
                other, entry = start + 4 * k, corner[4 * k + c]
                a, b = a - block[other] * entry, b - block[other + 1] * entry
                d, e = d - block[other + 2] * entry, e - block[other + 3] * entry
            inverse = corner[5 * c]
            block[place], block[place + 1] = a * inverse, b * inverse
            block[place + 2], block[place + 3] = d * inverse, e * inverse


@kernel
def finish_block(factor: Cholesky, s: int, space: Workspace) -> None:
    """The block holds its part of K. Apply its sources, and factorise it."""
    nodes, block, width, tile = factor.nodes, factor.block(s), factor.nodes.width(s), space.tile
    for c in range(width):
        space.diagonal[c] = abs(block[at(c, c, width)])
    for k in range(nodes.source_start[s], nodes.source_start[s + 1]):
        wait_for(factor.finished, nodes.source[k], factor.round)
        subtract_source(factor, s, nodes.source[k], nodes.source_row[k], space)
    if factor.sign[s] < 0.0:
        for k in range(len(block)):
            block[k] = -block[k]
    if width == 1:
        finish_single(block, space.diagonal[0])
    height = len(block) // width
    for j in range(0, width if width > 1 else 0, 4):
        end = min(j + 4, width)
        for i in range(j, height if j > 0 else 0, TALL):
            own = address_of(block) + 8 * j * width
            multiply_tile(own + 8 * (i - j) * width, 32 * width, own, j, address_of(tile))
            for panel in range(i, min(i + TALL, height), 4):
                for c in range(j, end):
                    place, part = panel * width + 4 * c, TALL * (c - j) + panel - i
                    for r in range(4):
                        block[place + r] -= tile[part + r]
        finish_columns(block, width, j, end, space)
    atomic_add(factor.finished, s, 1)
