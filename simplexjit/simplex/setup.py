"""Building the state of a solve from a model."""

from ..core.counters import Counters
from ..core.lp import INFINITY, Model
from ..core.state import Breakpoints, Candidates, State
from ..jit import Arena, inline, kernel, new, words
from ..jit.primitives import bits_float, choose, float_bits
from ..jit.resizing import resized_unset, size_arrays
from ..linalg.elimination import new_elimination
from ..linalg.factor import new_factor
from ..linalg.selection import larger_bits
from ..linalg.solve import History
from ..linalg.sparse import Matrix, Vector, resize_matrix, resize_vector
from .row_sums import copy_dense_rows
from .scaling import find_factors, power_of_two

LARGEST_COST = 2.0**20  # beyond this, round-off in the reduced costs nears the tolerance
LARGEST_BOUND = 2.0**24


@kernel
def load_matrix(state: State, model: Model) -> None:
    """Store R A C and -I by columns, and R A C by rows. `scale` holds the factors C and R."""
    arena, source, num_cols = state.arena, model.columns, state.num_cols
    num_entries = source.start[num_cols]
    columns, rows, end = state.columns, state.rows, state.nonbasic_end
    resize_matrix(arena, columns, state.num_variables, num_entries + state.num_rows)
    resize_matrix(arena, rows, state.num_rows, num_entries)
    state.place_in_row = resized_unset(arena, state.place_in_row, num_entries)
    state.place_in_column = resized_unset(arena, state.place_in_column, num_entries)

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
    state.has_costs = largest > 0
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
    infinite = float_bits(INFINITY)
    least, most = infinite, 0  # ordered as the magnitudes are, and vector code
    for bounds in (model.lower, model.upper):
        for k in range(state.num_variables):
            bits = float_bits(abs(bounds[k]) / state.scale[k])
            least = min(least, choose(bits == 0, infinite, bits))
            most = max(most, choose(bits == infinite, 0, bits))
    smallest, largest = bits_float(least) / state.bound_scale, bits_float(most) / state.bound_scale
    common = into_range(min(largest, max(smallest, 1.0)), LARGEST_BOUND)
    change, state.bound_scale = common / state.bound_scale, common
    if change == 1.0:
        return False
    for k in range(state.num_variables):
        state.scale[k] /= change
    state.basic_value[:] = 0.0
    return True


@kernel
def resize_state(state: State, model: Model) -> None:
    """Give its arrays the lengths that this model needs. Their first items stay."""
    state.num_rows, state.num_cols = model.num_rows, model.num_cols
    state.num_variables, state.original_variable = len(model.lower), model.original_variable
    state.original_cols = max(model.original_cols, model.num_cols)
    arena, m, n = state.arena, model.num_rows, model.num_cols
    size_arrays(arena, state, m, n)
    size_arrays(arena, state.candidates, m, n)
    size_arrays(arena, state.breakpoints, m, n)
    for vector in (state.inverse_row, state.pivot_column, state.vector, state.solved):
        resize_vector(arena, vector, m)
    resize_vector(arena, state.pivot_row, m + n)


@kernel
def new_empty_state(arena: Arena, counters: Counters, is_scaled: bool) -> State:
    state = new(arena, State)
    state.arena, state.counters, state.is_scaled = arena, counters, is_scaled
    state.installed, state.random_state = words(arena, 4), 1
    state.columns, state.rows = new(arena, Matrix), new(arena, Matrix)
    state.inverse_row, state.pivot_row = new(arena, Vector), new(arena, Vector)
    state.pivot_column, state.vector = new(arena, Vector), new(arena, Vector)
    state.solved = new(arena, Vector)
    state.candidates, state.breakpoints = new(arena, Candidates), new(arena, Breakpoints)
    state.row_history, state.column_history = new(arena, History), new(arena, History)
    state.flip_history, state.rule_history = new(arena, History), new(arena, History)
    state.dense_history = new(arena, History)
    return state


@kernel
def load_model(state: State, model: Model) -> None:
    """`scale` holds the factors of the columns and the rows."""
    load_matrix(state, model)
    copy_dense_rows(state)
    for k in range(state.num_cols, state.num_variables):
        state.scale[k] = 1.0 / state.scale[k]
    state.bound_scale = 1.0
    if state.is_scaled:
        scale_bounds(state, model)
    load_costs(state, model)
    load_bounds(state, model)


@kernel
def new_state(arena: Arena, model: Model, counters: Counters, is_scaled: bool) -> State:
    """Return the scaled model, without a basis or strategies."""
    state = new_empty_state(arena, counters, is_scaled)
    resize_state(state, model)
    state.scale[:] = 1.0
    if is_scaled:
        find_factors(arena, model, state.scale)
    load_model(state, model)

    per_column = model.columns.start[model.num_cols] / max(model.num_cols, 1)
    expected_entries = int(per_column * min(model.num_rows, model.num_cols)) + model.num_rows
    state.factor = new_factor(arena, model.num_rows, expected_entries)
    state.elimination = new_elimination(arena, state.factor, expected_entries, counters.alarm)
    return state
