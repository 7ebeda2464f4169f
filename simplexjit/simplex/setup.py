"""Building the state of a solve from a model."""

from ..core.counters import Counters
from ..core.lp import INFINITY, Model
from ..core.state import Breakpoints, Candidates, PartialPricing, State
from ..jit import Arena, flags, floats, inline, ints, kernel, new, words
from ..jit.arena import unset_floats, unset_ints
from ..jit.primitives import bits_float
from ..linalg.elimination import new_elimination
from ..linalg.factor import new_factor
from ..linalg.selection import larger_bits
from ..linalg.solve import History
from ..linalg.sparse import new_matrix, new_vector
from .row_sums import copy_dense_rows
from .scaling import find_factors, power_of_two

LARGEST_COST = 2.0**20  # beyond this, round-off in the reduced costs nears the tolerance
LARGEST_BOUND = 2.0**24


@kernel
def load_matrix(state: State, model: Model) -> None:
    """Store R A C and -I by columns, and R A C by rows. `scale` holds the factors C and R."""
    arena, source, num_cols = state.arena, model.columns, state.num_cols
    num_entries = source.start[num_cols]
    columns = state.columns = new_matrix(arena, state.num_variables, num_entries + state.num_rows)
    rows = state.rows = new_matrix(arena, state.num_rows, num_entries)
    state.place_in_row = unset_ints(arena, num_entries)
    state.place_in_column = unset_ints(arena, num_entries)
    end = state.nonbasic_end = ints(arena, state.num_rows)
    for row in source.index[:num_entries]:
        rows.start[row + 1] += 1
    for row in range(state.num_rows):
        end[row] = rows.start[row]
        rows.start[row + 1] += rows.start[row]

    row_factor = state.scale[num_cols:]
    columns.start[: num_cols + 1] = source.start[: num_cols + 1]
    for column in range(num_cols):
        for place in range(source.start[column], source.start[column + 1]):
            row = source.index[place]
            value = source.value[place] * row_factor[row] * state.scale[column]
            in_row = end[row]
            end[row] += 1
            columns.index[place], columns.value[place] = row, value
            rows.index[in_row], rows.value[in_row] = column, value
            state.place_in_row[place], state.place_in_column[in_row] = in_row, place
    for row in range(state.num_rows):
        columns.index[num_entries + row], columns.value[num_entries + row] = row, -1.0
        columns.start[num_cols + row + 1] = num_entries + row + 1


@inline
def into_range(size: float, largest: float) -> float:
    """Return the power of two that brings a positive size into about [1, largest]."""
    return power_of_two(min(max(size, 1.0), largest) / size) if size > 0.0 else 1.0


@kernel
def load_scaled_costs(state: State, model: Model) -> None:
    """The model may have costs for the auxiliary variables too."""
    state.true_cost[len(model.cost) :] = 0.0
    for k in range(len(model.cost)):
        state.true_cost[k] = model.cost[k] * state.scale[k] * state.cost_scale
    state.reduced_cost[:] = 0.0  # corrected, the old duals would leave round-off everywhere
    state.offset, state.objective_scale = model.offset, 1.0
    state.costs_altered = True


@kernel
def load_costs(state: State, model: Model) -> None:
    largest = 0
    for column in range(state.num_cols):
        largest = larger_bits(largest, model.cost[column] * state.scale[column], True)
    state.cost_scale = into_range(bits_float(largest), LARGEST_COST) if state.is_scaled else 1.0
    load_scaled_costs(state, model)


@kernel
def load_bounds(state: State, model: Model) -> None:
    for k in range(state.num_variables):
        state.true_lower[k] = model.lower[k] / state.scale[k]
        state.true_upper[k] = model.upper[k] / state.scale[k]
    state.bounds_altered = True


@kernel
def scale_bounds(state: State, model: Model) -> bool:
    """Rescale all variables alike if the bounds are all tiny, or all huge, beside the tolerance.

    Tell whether that has changed the scale.
    """
    smallest, largest = INFINITY, 0.0
    for k in range(state.num_variables):
        for bound in (model.lower[k], model.upper[k]):
            if 0.0 < abs(bound) < INFINITY:
                size = abs(bound) / state.scale[k]
                smallest, largest = min(smallest, size), max(largest, size)
    smallest, largest = smallest / state.bound_scale, largest / state.bound_scale
    common = into_range(min(largest, max(smallest, 1.0)), LARGEST_BOUND)
    change, state.bound_scale = common / state.bound_scale, common
    if change == 1.0:
        return False
    for k in range(state.num_variables):
        state.scale[k] /= change
    state.basic_value[:] = 0.0
    return True


@kernel
def allocate_solution(state: State) -> None:
    arena, size, num_rows = state.arena, state.num_variables, state.num_rows
    state.true_cost, state.cost = floats(arena, size), floats(arena, size)
    state.true_lower, state.lower = unset_floats(arena, size), unset_floats(arena, size)
    state.true_upper, state.upper = unset_floats(arena, size), unset_floats(arena, size)
    state.status, state.direction = flags(arena, size), floats(arena, size)
    state.value, state.reduced_cost = floats(arena, size), floats(arena, size)
    state.basic, state.basic_value = ints(arena, num_rows), floats(arena, num_rows)
    state.factored, state.position_of = unset_ints(arena, num_rows), unset_ints(arena, size)
    state.basic_lower, state.basic_upper = floats(arena, num_rows), floats(arena, num_rows)


@kernel
def allocate_scratch(state: State) -> None:
    arena, size, num_rows = state.arena, state.num_variables, state.num_rows
    state.inverse_row, state.pivot_row = new_vector(arena, num_rows), new_vector(arena, size)
    state.pivot_column, state.vector = new_vector(arena, num_rows), new_vector(arena, num_rows)
    state.listed = unset_ints(arena, size)
    state.by_row, state.by_variable = floats(arena, num_rows), floats(arena, size)
    state.by_row_low, state.by_variable_low = floats(arena, num_rows), floats(arena, size)
    state.solved, state.solved_dense = new_vector(arena, num_rows), floats(arena, num_rows)
    state.row_history, state.column_history = new(arena, History), new(arena, History)
    state.flip_history, state.rule_history = new(arena, History), new(arena, History)
    state.dense_history = new(arena, History)


@inline
def max_breakpoints(state: State) -> int:
    return max(state.num_variables, 2 * state.num_rows) + 1


@kernel
def allocate_choices(state: State) -> None:
    arena, size, room = state.arena, state.num_variables, max_breakpoints(state)
    candidates = state.candidates = new(arena, Candidates)
    candidates.violation, candidates.weight = floats(arena, size), floats(arena, size)
    candidates.index, candidates.is_listed = unset_ints(arena, size + 1), flags(arena, size)
    candidates.merit, candidates.barred = unset_floats(arena, size), unset_ints(arena, size)
    candidates.reserve, candidates.is_reserved = unset_ints(arena, size + 1), flags(arena, size)
    state.partial = new(arena, PartialPricing)
    state.partial.is_excluded, state.partial.last_iteration = flags(arena, state.num_cols), -1
    points = state.breakpoints = new(arena, Breakpoints)
    points.step, points.reach = unset_floats(arena, room), unset_floats(arena, room)
    points.rate, points.slope_loss = unset_floats(arena, room), unset_floats(arena, room)
    points.entry, points.variable = unset_ints(arena, room), unset_ints(arena, room)


@kernel
def new_empty_state(arena: Arena, model: Model, counters: Counters, is_scaled: bool) -> State:
    state = new(arena, State)
    state.arena, state.counters, state.is_scaled = arena, counters, is_scaled
    state.installed = words(arena, 4)
    state.num_rows, state.num_cols = model.num_rows, model.num_cols
    state.num_variables, state.original_variable = len(model.lower), model.original_variable
    state.original_cols = max(model.original_cols, model.num_cols)
    allocate_solution(state)
    allocate_scratch(state)
    allocate_choices(state)

    state.scale = unset_floats(arena, state.num_variables)
    state.scale[:] = 1.0
    return state


@kernel
def load_model(state: State, model: Model) -> None:
    """`scale` holds the factors of the columns and the rows."""
    arena, counters, is_scaled = state.arena, state.counters, state.is_scaled
    load_matrix(state, model)
    copy_dense_rows(state)
    for k in range(state.num_cols, state.num_variables):
        state.scale[k] = 1.0 / state.scale[k]
    state.bound_scale = 1.0
    if is_scaled:
        scale_bounds(state, model)
    load_costs(state, model)
    load_bounds(state, model)

    per_column = model.columns.start[model.num_cols] / max(model.num_cols, 1)
    expected_entries = int(per_column * min(model.num_rows, model.num_cols)) + model.num_rows
    state.factor = new_factor(arena, model.num_rows, expected_entries)
    state.elimination = new_elimination(arena, state.factor, expected_entries, counters.alarm)
    state.random_state = 1


@kernel
def new_state(arena: Arena, model: Model, counters: Counters, is_scaled: bool) -> State:
    """Return the scaled model, without a basis or strategies."""
    state = new_empty_state(arena, model, counters, is_scaled)
    if is_scaled:
        find_factors(arena, model, state.scale)
    load_model(state, model)
    return state
