"""Guessing most of the basis from an iterate, which spares a push for each column that it finds.

The columns inside their bounds take the places of the rows that are at theirs, as far as that gives
a triangle. Singletons are peeled off. When there is none, the least promising column is left out.
"""

from ..core.iterate import Iterate
from ..core.state import State
from ..core.statuses import AT_LOWER, BASIC
from ..jit import Arena, Flags, Floats, Ints, Struct, floats, inline, ints, kernel
from ..jit.resizing import BY_VARIABLE, ONE_ITEM, new_sized
from ..linalg.selection import sort_by_key
from ..linalg.sparse import NONE, Matrix, list_if


class Peeling(Struct):
    state: State
    is_open: Flags = BY_VARIABLE  # a column without a row yet, or a row without a column
    count: Ints = BY_VARIABLE  # of the open lines that cross it
    singletons: Ints = BY_VARIABLE + ONE_ITEM
    num_singletons: int
    share: float  # a pivot is at least this share of the largest entry that it eliminates


@inline
def crossing(state: State, k: int) -> tuple[Ints, Floats, int]:
    """Return a variable's row or column of A, and the offset from its indices to variables."""
    is_column = k < state.num_cols
    matrix: Matrix = state.columns if is_column else state.rows
    line = k if is_column else k - state.num_cols
    start, end = matrix.start[line], matrix.start[line + 1]
    return matrix.index[start:end], matrix.value[start:end], state.num_cols if is_column else 0


@inline
def note_singleton(peeling: Peeling, k: int) -> None:
    count, is_single = peeling.num_singletons, peeling.count[k] == 1
    peeling.num_singletons = list_if(peeling.singletons, count, k, is_single)


@kernel
def close_line(peeling: Peeling, k: int) -> None:
    index, _, first = crossing(peeling.state, k)
    peeling.is_open[k] = False
    for other in index:
        if peeling.is_open[first + other]:
            peeling.count[first + other] -= 1
            note_singleton(peeling, first + other)


@kernel
def peel(peeling: Peeling, k: int) -> None:
    state, partner, pivot, largest = peeling.state, NONE, 0.0, 0.0
    index, value, first = crossing(state, k)
    for entry in range(len(index)):
        if peeling.is_open[first + index[entry]]:
            partner, pivot = first + index[entry], abs(value[entry])
    index, value, first = crossing(state, partner)
    for entry in range(len(index)):
        largest = max(largest, abs(value[entry]) * peeling.is_open[first + index[entry]])
    close_line(peeling, k)
    if pivot >= peeling.share * largest:
        state.status[min(k, partner)], state.status[max(k, partner)] = BASIC, AT_LOWER
        close_line(peeling, partner)


@inline
def confidence(state: State, iterate: Iterate, k: int) -> float:
    """Return how far the variable is inside its bounds."""
    return min(iterate.value[k] - state.true_lower[k], state.true_upper[k] - iterate.value[k])


@kernel
def guess_basis(arena: Arena, state: State, iterate: Iterate, share: float) -> None:
    """Set the statuses. Long columns are left out first, and then those that are least inside."""
    size, n, count = state.num_variables, state.num_cols, 0
    peeling = new_sized(arena, Peeling, state.num_rows, n)
    peeling.state, peeling.share, columns, key = state, share, ints(arena, n + 1), floats(arena, n)
    for k in range(size):
        peeling.is_open[k] = (iterate.is_inside[k] != 0) == (k < n)
    for k in range(size):
        if peeling.is_open[k]:
            index, _, first = crossing(state, k)
            for other in index:
                peeling.count[k] += peeling.is_open[first + other]
            note_singleton(peeling, k)
            if k < n:
                doubt = 1.0 / (2.0 + confidence(state, iterate, k) + (state.status[k] == BASIC))
                columns[count], key[k], count = k, -peeling.count[k] - doubt, count + 1
    sort_by_key(columns[:count], key)
    state.status[:n], state.status[n:], done = AT_LOWER, BASIC, 0
    for column in columns[:count]:
        while done < peeling.num_singletons:
            k, done = peeling.singletons[done], done + 1
            if peeling.is_open[k] and peeling.count[k] == 1:
                peel(peeling, k)
        if peeling.is_open[column]:
            close_line(peeling, column)
