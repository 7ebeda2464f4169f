"""The first basis: from a crash rule, or from the caller."""

from ..core.outcomes import BAD_BASIS, ILL_CONDITIONED_BASIS, SINGULAR_BASIS, SOUND
from ..core.rule_set import PER_BREAKPOINT, PER_COLUMN, PER_ROW, PER_VARIABLE, RuleCopy, Strategy
from ..core.state import VALUES, State
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FREE
from ..jit import Flags, Words, inline, kernel, new
from ..jit.arena import allocate
from ..jit.layout import WORD
from ..jit.primitives import address_of, span_at
from ..jit.resizing import resize
from ..linalg.alarm import heed_now
from ..linalg.condition import estimate_condition
from ..linalg.solve import btran, load_position
from ..linalg.sparse import Vector
from .statuses import adopt_statuses
from .values import refactorise

LARGEST_CONDITION = 1e15  # leaves one digit; optimal bases of unscaled models reach 1e14
MAX_REPAIRS = 30  # of an ill-conditioned basis, before the standard one takes its place


@inline
def length_of(state: State, extent: int) -> int:
    """Return that of a rule's array."""
    if extent == PER_BREAKPOINT:
        return len(state.breakpoints.step)
    if extent == PER_ROW:
        return state.num_rows
    if extent == PER_COLUMN:
        return state.num_cols
    return state.num_variables if extent == PER_VARIABLE else extent


@kernel
def new_rule_data(state: State, strategy: Strategy) -> int:
    """Return the address of a rule's own scalars and arrays. A plain function gets its view."""
    size = len(strategy.template)
    if size == 0:
        return address_of(state)
    data = span_at(Words, allocate(state.rule_arena, WORD * size), size)
    data[:] = strategy.template
    for first in range(0, len(strategy.arrays), 3):
        word, item_size = strategy.arrays[first], strategy.arrays[first + 1]
        length = length_of(state, strategy.arrays[first + 2])
        address = resize(state.rule_arena, 0, 0, item_size * (length + 1), True)
        own = span_at(Flags, address, item_size * length)
        if data[word] != 0:
            own[:] = span_at(Flags, data[word], len(own))
        data[word], data[word + 1] = address_of(own), length
    if strategy.is_users:
        copy = new(state.rule_arena, RuleCopy)
        copy.strategy, copy.data = strategy, address_of(data)
        copy.previous, state.counters.rule_copies = state.counters.rule_copies, address_of(copy)
    return address_of(data)


@inline
def is_nearer_upper(state: State, k: int) -> bool:
    return abs(state.true_upper[k]) < abs(state.true_lower[k])


@kernel
def crash(state: State, rule: Strategy) -> None:
    """Let the rule replace auxiliary variables. What it leaves FREE takes its smaller bound."""
    state.cost[:] = state.true_cost
    state.lower[:], state.upper[:] = state.true_lower, state.true_upper
    state.status[: state.num_cols] = FREE
    state.status[state.num_cols :] = BASIC
    state.counters.running_rule = address_of(rule)
    rule.build(new_rule_data(state, rule), address_of(state))
    for k in range(state.num_variables):
        if state.status[k] == FREE:
            state.status[k] = AT_UPPER if is_nearer_upper(state, k) else AT_LOWER
    adopt_statuses(state)


@kernel
def balance_statuses(state: State, surplus: int) -> None:
    """Give the basis one variable for each row. Factorising then repairs what is dependent."""
    state.counters.repairs += abs(surplus)
    for k in range(state.num_variables - 1, -1, -1):
        if surplus > 0 and state.status[k] == BASIC:
            state.status[k] = AT_LOWER
            surplus -= 1
        elif surplus < 0 and state.status[k] != BASIC:
            state.status[k] = BASIC
            surplus += 1


@kernel
def condition_of_basis(state: State) -> float:
    history = state.dense_history
    return estimate_condition(state.factor, state.columns, state.basic, history, state.vector)


@kernel
def largest_entry(vector: Vector) -> int:
    choice = 0
    for entry in range(vector.count):
        if abs(vector.value[entry]) > abs(vector.value[choice]):
            choice = entry
    return vector.index[choice]


@kernel
def remove_weakest_column(state: State) -> None:
    """Pivot an auxiliary variable in on a huge entry of B⁻¹, which the last estimate points to."""
    position = largest_entry(state.vector)
    load_position(state.factor, position, 1.0)
    btran(state.factor, state.dense_history, False, state.vector)
    if state.vector.count > 0:
        auxiliary = state.num_cols + largest_entry(state.vector)
        if state.status[auxiliary] != BASIC:
            state.status[state.basic[position]], state.status[auxiliary] = AT_LOWER, BASIC


@kernel
def load_basis(state: State, status: Flags, is_strict: bool) -> int:
    """Start from these statuses. Repair a faulty basis, or if strict, return what is wrong."""
    state.lower[:], state.upper[:] = state.true_lower, state.true_upper
    state.status[:] = status
    surplus = -state.num_rows
    for value in status:
        surplus += value == BASIC
    if surplus != 0 and is_strict:
        return BAD_BASIS
    balance_statuses(state, surplus)
    for attempt in range(MAX_REPAIRS + 2):
        adopt_statuses(state)
        refactorise(state)
        if is_strict and state.elimination.replaced.count > 0:
            return SINGULAR_BASIS
        if condition_of_basis(state) <= LARGEST_CONDITION:
            break
        if is_strict:
            return ILL_CONDITIONED_BASIS
        state.counters.repairs += 1
        heed_now(state.counters.alarm)
        if attempt < MAX_REPAIRS and state.vector.count > 0:
            remove_weakest_column(state)
        else:
            state.status[: state.num_cols] = AT_LOWER
            state.status[state.num_cols :] = BASIC
    state.outdated = VALUES
    return SOUND
