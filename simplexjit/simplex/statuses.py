"""Which variables are basic, and where the others sit."""

from ..core.state import FACTORS, State
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FREE, nonbasic_status, nonbasic_value
from ..jit import inline, kernel
from ..linalg.sparse import list_if
from ..linalg.update import is_worn, replace_column
from .invariants import note_factored


@inline
def set_nonbasic(state: State, variable: int, prefers_upper: bool) -> None:
    """Put a variable at one of its working bounds."""
    lower, upper = state.lower[variable], state.upper[variable]
    status = nonbasic_status(lower, upper, prefers_upper)
    state.num_free += (status == FREE) - (state.status[variable] == FREE)
    state.status[variable] = status
    state.direction[variable] = (status == AT_LOWER) - (status == AT_UPPER)
    state.value[variable] = nonbasic_value(status, lower, upper)


@inline
def set_basic(state: State, variable: int, position: int) -> None:
    state.num_free -= state.status[variable] == FREE
    state.status[variable] = BASIC
    state.direction[variable] = state.value[variable] = state.reduced_cost[variable] = 0.0
    state.basic[position], state.position_of[variable] = variable, position
    state.basic_lower[position] = state.lower[variable]
    state.basic_upper[position] = state.upper[variable]


@kernel
def move_in_rows(state: State, variable: int, to_basic: bool) -> None:
    """Move a column's entries across the border between each row's non-basic and basic parts."""
    if variable >= state.num_cols:
        return
    columns, rows, end = state.columns, state.rows, state.nonbasic_end
    for place in range(columns.start[variable], columns.start[variable + 1]):
        row, here = columns.index[place], state.place_in_row[place]
        border = end[row] - 1 if to_basic else end[row]
        end[row] = border if to_basic else border + 1
        displaced = state.place_in_column[border]
        rows.index[here], rows.value[here] = rows.index[border], rows.value[border]
        rows.index[border], rows.value[border] = variable, columns.value[place]
        state.place_in_column[here], state.place_in_row[displaced] = displaced, here
        state.place_in_column[border], state.place_in_row[place] = place, border


@kernel
def load_basic_bounds(state: State) -> None:
    for position in range(state.num_rows):
        state.basic_lower[position] = state.lower[state.basic[position]]
        state.basic_upper[position] = state.upper[state.basic[position]]


@kernel
def return_to_bounds(state: State) -> None:
    """After the working bounds changed, put each non-basic variable at one, on the same side."""
    for k in range(state.num_variables):
        if state.status[k] != BASIC:
            set_nonbasic(state, k, state.status[k] == AT_UPPER)
    load_basic_bounds(state)


@kernel
def seat_basis(state: State) -> None:
    """Bring all that depends on `status` and `basic` in line with them, but the factors."""
    state.nonbasic_end[:] = state.rows.start[1:]
    state.num_free = 0
    for status in state.status:
        state.num_free += status == FREE
    for position in range(state.num_rows):
        set_basic(state, state.basic[position], position)
        move_in_rows(state, state.basic[position], True)
    state.bounds_altered = True


@kernel
def adopt_statuses(state: State) -> None:
    """Derive the basis from `status`, which has as many basic variables as there are rows."""
    count = 0
    for k in range(state.num_variables):
        count = list_if(state.listed, count, k, state.status[k] == BASIC)
    state.basic[:] = state.listed[:count]
    seat_basis(state)
    state.basic_value[:] = 0.0
    state.outdated, state.has_weights = FACTORS, False


@kernel
def exchange(state: State, leaves_at_upper: bool) -> None:
    """Swap the entering and the leaving variable, in the statuses, the rows and the factors."""
    set_basic(state, state.entering, state.position)
    set_nonbasic(state, state.leaving, leaves_at_upper)
    move_in_rows(state, state.entering, True)
    move_in_rows(state, state.leaving, False)
    state.counters.work += state.factor.solve_work
    replace_column(state.factor, state.position, state.pivot)
    note_factored(state, state.position, state.position + 1)
    if is_worn(state.factor):
        state.outdated = FACTORS
        state.candidates.num_barred = 0
