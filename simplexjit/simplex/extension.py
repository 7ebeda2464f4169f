"""Editing a state in place, when its model gains lines, or loses slack rows and idle columns.

It keeps its scaling, its basis and values, its factors and its pricing weights. The scaled matrix
is written again into the same memory, since its lines have no gaps.

`origin` has, for each new variable, its old number or NONE. New lines come after the old ones.
"""

from ..core.lp import Model
from ..core.rule_set import PER_ROW, PER_VARIABLE, Installed, RuleSet, Strategy
from ..core.settings import PRIMAL
from ..core.state import FACTORS, VALUES, State
from ..core.statuses import AT_LOWER, BASIC
from ..jit import Arena, Ints, Words, inline, kernel
from ..jit.arena import unset_ints
from ..jit.primitives import address_of, span_at, struct_at
from ..jit.resizing import resize
from ..linalg.edits import append_row, renumber_factor
from ..linalg.elimination import resize_elimination
from ..linalg.factor import resize_factor, slots_for
from ..linalg.renumbering import Renumbering, new_renumbering, renumber, renumbered
from ..linalg.solve import load_position
from ..linalg.sparse import NONE, list_if
from ..rules.basis_view import clear_solved
from .candidates import clear_list
from .invariants import note_factored
from .scaling import power_of_two
from .setup import load_model, resize_state
from .start import length_of
from .statuses import seat_basis


@kernel
def renumbering_of_rows(scratch: Arena, old: State, origin: Ints) -> Renumbering:
    """`origin` is that of the auxiliary variables."""
    rows = unset_ints(scratch, len(origin))
    for row in range(len(rows)):
        rows[row] = max(origin[row] - old.num_cols, NONE)
    return new_renumbering(scratch, rows, old.num_rows)


@kernel
def move_basis(scratch: Arena, state: State, variables: Renumbering, size: int) -> Renumbering:
    """Give `basic` the new numbers, and the new rows' variables. Return how the positions move."""
    origin, positions, count = variables.origin, unset_ints(scratch, size + 1), 0
    number = state.listed
    number[:] = NONE
    for k in range(len(origin)):
        if origin[k] != NONE:
            number[origin[k]] = k
    for position in range(state.num_rows):
        state.basic[position] = number[state.basic[position]]
        count = list_if(positions, count, position, state.basic[position] != NONE)
    positions[count:] = NONE
    moves = new_renumbering(scratch, positions[:size], state.num_rows)
    state.basic = renumbered(state.arena, state.basic, moves)
    for position in range(count, size):
        state.basic[position] = len(origin) - size + position
    return moves


@kernel
def find_new_factors(state: State, model: Model, origin: Ints) -> None:
    """Turn `scale` back into the lines' factors. That of a new one makes its largest entry 1."""
    matrix, n, factor, has_new_rows = model.columns, model.num_cols, state.scale, False
    for k in range(len(origin)):
        own = 1.0 if origin[k] == NONE else state.scale[k] * state.bound_scale
        factor[k] = own if k < n else (origin[k] != NONE) / own
        has_new_rows |= k >= n and origin[k] == NONE
    for column in range(n):
        if origin[column] == NONE:
            largest = 0.0
            for place in range(matrix.start[column], matrix.start[column + 1]):
                largest = max(largest, abs(matrix.value[place]) * factor[n + matrix.index[place]])
            factor[column] = power_of_two(1.0 / (largest or 1.0))
    for column in range(n if has_new_rows else 0):  # they come last in each column
        place = matrix.start[column + 1] - 1
        while place >= matrix.start[column] and origin[n + matrix.index[place]] == NONE:
            k, size = n + matrix.index[place], abs(matrix.value[place]) * factor[column]
            factor[k], place = max(factor[k], size), place - 1
    for k in range(n, len(origin)):
        if origin[k] == NONE:
            factor[k] = power_of_two(1.0 / (factor[k] or 1.0))


@kernel
def move_rule_data(
    state: State, rule: Strategy, address: int, variables: Renumbering, positions: Renumbering
) -> None:
    """A built-in rule knows a new line by its zeros, and an edit by its scalars' first values."""
    data, arena, done = span_at(Words, address, len(rule.template)), state.rule_arena, 0
    for first in range(0, len(rule.arrays), 3):
        word, size, extent = rule.arrays[first], rule.arrays[first + 1], rule.arrays[first + 2]
        length = length_of(state, extent)
        if extent in (PER_ROW, PER_VARIABLE):
            moves = positions if extent == PER_ROW else variables
            data[word] = renumber(arena, data[word], size, moves)
        else:
            data[word] = resize(arena, data[word], size * data[word + 1], size * (length + 1), True)
        data[word + 1], data[done:word], done = length, rule.template[done:word], word + 2
    data[done:] = rule.template[done:]


@inline
def has_users_rule(state: State) -> bool:
    for address in state.installed:
        rules = struct_at(Installed, address)
        if address != 0 and (rules.pricing.is_users or rules.ratio_test.is_users):
            return True
    return False


@kernel
def move_rules(state: State, variables: Renumbering, positions: Renumbering) -> None:
    """A user's data may hold the old numbers. So then all rules start afresh."""
    if address_of(state.rule_set) == 0 or has_users_rule(state):
        state.rule_set, state.has_weights, state.installed[:] = struct_at(RuleSet, 0), False, 0
    for address in state.installed:
        if address != 0:
            rules = struct_at(Installed, address)
            move_rule_data(state, rules.pricing, rules.pricing_data, variables, positions)
            move_rule_data(state, rules.ratio_test, rules.ratio_data, variables, positions)


@inline
def move_weights(state: State, moves: Renumbering) -> None:
    """The edges of the old basis are those of the new one, but for the new variables' parts."""
    candidates = state.candidates
    clear_list(candidates)
    candidates.weight = renumbered(state.arena, candidates.weight, moves)
    candidates.size, candidates.num_barred = len(moves.origin), 0
    for k in range(candidates.size):
        candidates.weight[k] = 1.0 if moves.origin[k] == NONE else candidates.weight[k]


@kernel
def edit_factors(state: State, rows: Renumbering, positions: Renumbering) -> bool:
    """Tell whether they are then those of the basis. Many new rows are cheaper to factorise."""
    factor, matrix, first_new = state.factor, state.rows, state.num_rows
    while first_new > 0 and rows.origin[first_new - 1] == NONE:
        first_new -= 1
    has_room = factor.num_slots + state.num_rows - first_new < slots_for(state.num_rows)
    if state.outdated == FACTORS or not has_room:
        resize_factor(state.arena, factor, state.num_rows)
        return False
    renumber_factor(state.arena, factor, rows, positions)
    most_work = factor.solve_work + factor.factorise_work
    for row in range(first_new, state.num_rows):
        if factor.solve_work > most_work:
            return False
        for place in range(state.nonbasic_end[row], matrix.start[row + 1]):
            load_position(factor, state.position_of[matrix.index[place]], matrix.value[place])
        append_row(factor, row, row, state.flip_history, state.vector)
    note_factored(state, 0, state.num_rows)
    return True


@kernel
def extend_state(scratch: Arena, state: State, model: Model, origin: Ints) -> None:
    """No basic column, and no non-basic row, may be missing from `origin`."""
    arena, n = state.arena, model.num_cols
    variables = new_renumbering(scratch, origin, state.num_variables)
    rows = renumbering_of_rows(scratch, state, origin[n:])
    positions = move_basis(scratch, state, variables, model.num_rows)
    state.scale = renumbered(arena, state.scale, variables)
    state.status = renumbered(arena, state.status, variables)
    state.basic_value = renumbered(arena, state.basic_value, positions)
    move_weights(state, variables if state.method == PRIMAL else positions)
    clear_solved(state)
    resize_state(state, model)
    move_rules(state, variables, positions)

    for k in range(len(origin)):
        if origin[k] == NONE:
            state.status[k], state.scale[k] = AT_LOWER if k < n else BASIC, 1.0
    if state.is_scaled:
        find_new_factors(state, model, origin)
    if state.bound_scale != 1.0:  # which is found again
        state.basic_value[:] = 0.0
    load_model(state, model)
    seat_basis(state)
    state.entering = state.leaving = state.position = 0
    state.outdated = VALUES if edit_factors(state, rows, positions) else FACTORS
    resize_elimination(arena, state.elimination)
