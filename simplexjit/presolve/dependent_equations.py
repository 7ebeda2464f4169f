"""Equations that follow from others, as one does in every network and transport problem.

They are dependent if Σ y_i a_i = 0 for some multipliers y. A column with one entry among the
equations rules its row out. A column with two ties their multipliers, y_i a_ij + y_k a_kj = 0, and
each group that such ties join is tested. That takes linear time. A dependency that spans several
groups is left to the simplex method, which keeps one auxiliary variable basic for it.
"""

from ..jit import Flags, Floats, Ints, Struct, flags, floats, inline, ints, kernel, new
from ..jit.arena import unset_ints
from ..linalg.sparse import list_if
from .redundant_rows import drop_row
from .workspace import CANCELLED, DEPENDENT_EQUATIONS, Presolver, add_exactly, is_equation

LARGEST_MULTIPLIER = 1e3  # by which the others' misses would reach the row that is dropped


class Suspects(Struct):
    is_suspect: Flags  # by row
    count: Ints  # by column: its entries in those rows
    multiplier: Floats  # by row; 0 until it is in a group
    rows: Ints  # those that wait to be ruled out; later the group


@kernel
def find_suspects(pre: Presolver) -> Suspects:
    rows, columns, arena, m = pre.rows, pre.columns, pre.scratch, pre.num_rows
    own = new(arena, Suspects)
    own.is_suspect, own.count = flags(arena, m), ints(arena, pre.num_cols)
    own.multiplier, own.rows, num_waiting = floats(arena, m), unset_ints(arena, m + 1), 0
    for row in range(m):
        if is_equation(pre, row) and not pre.is_removed[pre.num_cols + row]:
            own.is_suspect[row] = 1
            for column in rows.index[rows.start[row] : rows.end[row]]:
                own.count[column] += 1
    for first in range(m):
        for column in rows.index[rows.start[first] : rows.end[first] * own.is_suspect[first]]:
            if own.count[column] == 1:
                own.rows[0], own.is_suspect[first], num_waiting = first, 0, 1
                break
        while num_waiting > 0:
            num_waiting -= 1
            row = own.rows[num_waiting]
            for column in rows.index[rows.start[row] : rows.end[row]]:
                own.count[column] -= 1
                if own.count[column] == 1:
                    for other in columns.index[columns.start[column] : columns.end[column]]:
                        num_waiting = list_if(own.rows, num_waiting, other, own.is_suspect[other])
                        own.is_suspect[other] = 0
    return own


@inline
def gather_group(pre: Presolver, own: Suspects, first: int) -> Ints:
    rows, columns, multiplier = pre.rows, pre.columns, own.multiplier
    own.rows[0], multiplier[first], done, size = first, 1.0, 0, 1
    while done < size:
        row, done = own.rows[done], done + 1
        for place in range(rows.start[row], rows.end[row]):
            column, term = rows.index[place], multiplier[row] * rows.value[place]
            if own.count[column] == 2:
                own.count[column] = 0
                for entry in range(columns.start[column], columns.end[column]):
                    other = columns.index[entry]
                    if own.is_suspect[other] and multiplier[other] == 0.0:
                        multiplier[other], own.rows[size] = -term / columns.value[entry], other
                        size += multiplier[other] != 0.0
    return own.rows[:size]


@inline
def cancels(pre: Presolver, group: Ints, multiplier: Floats) -> bool:
    """Tell whether Σ y_i a_i = 0 and Σ y_i b_i = 0."""
    rows, total, side, size, holds = pre.rows, pre.dense, 0.0, 0.0, True
    for row in group:
        term = multiplier[row] * pre.lower[pre.num_cols + row]
        side, size = side + term, size + abs(term)
        holds &= 1.0 / LARGEST_MULTIPLIER <= abs(multiplier[row]) <= LARGEST_MULTIPLIER
        for place in range(rows.start[row], rows.end[row]):
            column = rows.index[place]
            total[column] = add_exactly(total[column], multiplier[row] * rows.value[place])
    for row in group:
        for column in rows.index[rows.start[row] : rows.end[row]]:
            holds, total[column] = holds & (total[column] == 0.0), 0.0
    return holds and abs(side) <= min(CANCELLED * size, pre.primal_tol / LARGEST_MULTIPLIER)


@kernel
def remove_dependent_equations(pre: Presolver) -> None:
    """The longest row of a dependent group goes."""
    own = find_suspects(pre)
    for first in range(pre.num_rows):
        if own.is_suspect[first] and own.multiplier[first] == 0.0:
            group, longest = gather_group(pre, own, first), first
            if len(group) > 1 and cancels(pre, group, own.multiplier):
                for row in group:
                    longest = row if pre.rows.length(row) > pre.rows.length(longest) else longest
                pre.counts[DEPENDENT_EQUATIONS] += 1
                drop_row(pre, longest)
