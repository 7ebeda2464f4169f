"""Moving a state to its model with further lines, or without some slack rows and idle columns.

The state is copied into fresh memory, since the variables' numbers change. It keeps its scaling,
its basis, which needs no new test, and its pricing weights. It is factorised again.

`origin` has, for each new variable, its old number or NONE.
"""

from ..core.kit import PER_ROW, PER_VARIABLE
from ..core.lp import Model
from ..core.settings import PRIMAL
from ..core.state import State
from ..core.statuses import AT_LOWER, BASIC
from ..jit import Arena, Flags, Ints, Words, inline, kernel
from ..jit.arena import unset_ints
from ..jit.layout import WORD
from ..jit.primitives import address_of, span_at
from ..linalg.sparse import NONE
from .rules_in_use import select_rules
from .scaling import power_of_two
from .setup import load_model, new_empty_state
from .statuses import adopt_statuses


@kernel
def carry_factors(old: State, state: State, model: Model, origin: Ints) -> None:
    """A new line gets the factor that makes its largest entry about 1."""
    matrix, n, factor, has_new_rows = model.columns, model.num_cols, state.scale, False
    for k in range(len(origin)):
        own = 1.0 if origin[k] == NONE else old.scale[origin[k]] * old.bound_scale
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


@inline
def carry_items(target: Words, source: Words, size: int, origin: Ints) -> None:
    """Both are fields of a rule's data: an address and a length."""
    if size == 1:
        new, old = span_at(Flags, target[0], target[1]), span_at(Flags, source[0], source[1])
        for k in range(len(origin)):
            new[k] = 0 if origin[k] == NONE else old[origin[k]]
    elif size >= WORD:
        width = size // WORD
        own = span_at(Words, target[0], width * target[1])
        given = span_at(Words, source[0], width * source[1])
        for k in range(len(origin)):
            for word in range(width):
                own[width * k + word] = 0 if origin[k] == NONE else given[width * origin[k] + word]


@kernel
def carry_weights(old: State, state: State, origin: Ints) -> None:
    """The edges of the old basis are those of the new one, but for the new variables' parts.

    A built-in rule keeps all else that it needs in flags and floats. Those of new lines are zero.
    """
    position_of, old_position = old.candidates.index, unset_ints(state.arena, state.num_rows)
    for position in range(old.num_rows):
        position_of[old.basic[position]] = position
    for position in range(state.num_rows):
        k = origin[state.basic[position]]
        old_position[position] = NONE if k == NONE else position_of[k]
    state.is_cleanup, state.has_dear_weights = old.is_cleanup, old.has_dear_weights
    select_rules(state)
    rule, candidates = state.rules.pricing, state.candidates
    data = span_at(Words, state.rules.pricing_data, len(rule.template))
    old_data = span_at(Words, old.rules.pricing_data, len(rule.template))
    for first in range(0, len(rule.arrays), 3):
        word, size, extent = rule.arrays[first], rule.arrays[first + 1], rule.arrays[first + 2]
        if extent in (PER_ROW, PER_VARIABLE):
            carry_items(
                data[word:], old_data[word:], size, old_position if extent == PER_ROW else origin
            )
    source = origin if state.method == PRIMAL else old_position
    for k in range(len(source)):
        candidates.weight[k] = 1.0 if source[k] == NONE else old.candidates.weight[source[k]]
    candidates.shortlist_length = old.candidates.shortlist_length
    candidates.is_ordered = old.candidates.is_ordered
    state.has_weights = address_of(rule) == address_of(old.rules.pricing)


@kernel
def extend_state(arena: Arena, old: State, model: Model, origin: Ints) -> State:
    """The old state is spoilt. The new one's rules have their data in its own arena."""
    state = new_empty_state(arena, model, old.counters, old.is_scaled)
    if old.is_scaled:
        carry_factors(old, state, model, origin)
    load_model(state, model)
    for k in range(len(origin)):
        new = AT_LOWER if k < model.num_cols else BASIC
        state.status[k] = new if origin[k] == NONE else old.status[origin[k]]
    state.lower[:], state.upper[:], state.method = state.true_lower, state.true_upper, old.method
    adopt_statuses(state)
    if old.has_weights and not (old.rules.pricing.is_users or old.rules.ratio_test.is_users):
        state.kit, state.rule_arena = old.kit, arena
        carry_weights(old, state, origin)
    return state
