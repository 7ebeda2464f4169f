"""What holds before each pivot. It is asserted under NUMBA_BOUNDSCHECK=1, and else is free."""

from ..core.settings import PRIMAL
from ..core.state import CURRENT, State
from ..core.statuses import AT_LOWER, AT_UPPER, BASIC, FREE
from ..jit import invariant
from .candidates import is_leading


@invariant
def assert_basis_is_partition(state: State) -> None:
    num_basic = num_free = 0
    for k in range(state.num_variables):
        status = state.status[k]
        num_basic, num_free = num_basic + (status == BASIC), num_free + (status == FREE)
        direction = (status == AT_LOWER) - (status == AT_UPPER)
        assert state.direction[k] == direction, "a direction does not fit its status"
    assert num_basic == state.num_rows, "there is not one basic variable for each row"
    assert num_free == state.num_free, "the free variables are miscounted"
    seen, is_partition = state.by_variable, True
    for k in state.basic:
        is_partition &= state.status[k] == BASIC and seen[k] == 0.0
        seen[k] = 1.0
    for k in state.basic:
        seen[k] = 0.0
    assert is_partition, "the positions do not hold each basic variable once"


@invariant
def note_factored(state: State, first: int, end: int) -> None:
    state.factored[first:end] = state.basic[first:end]


@invariant
def assert_factors_are_current(state: State) -> None:
    assert state.outdated == CURRENT, "a pivot begins before the rebuild that is due"
    factor = state.factor
    assert factor.num_slots < factor.max_slots, "the factors have no room for an update"
    for position in range(state.num_rows):
        slot = factor.slot_of_position[position]
        assert factor.position_of_slot[slot] == position, "a position has lost its slot"
        assert factor.inverse_pivot[slot] != 0.0, "a position has a retired slot"
        is_same = state.factored[position] == state.basic[position]
        assert is_same, "the factors are those of another basis"


@invariant
def assert_candidates_are_current(state: State) -> None:
    candidates, num_listed = state.candidates, 0
    size = state.num_variables if state.method == PRIMAL else state.num_rows
    assert candidates.size == size, "the candidates are the other method's"
    for k in candidates.index[: candidates.count]:
        assert candidates.is_listed[k] and candidates.violation[k] > 0.0, "a candidate is stale"
        assert state.method != PRIMAL or state.status[k] != BASIC, "a basic variable may enter"
    is_complete = candidates.cutoff == 0.0 and candidates.short_cutoff == 0.0
    for k in range(size):
        num_listed += candidates.is_listed[k] != 0
        is_missing = is_leading(candidates, k) and not candidates.is_listed[k]
        assert not (is_complete and is_missing), "a candidate is not listed"
    assert num_listed == candidates.count, "the list and its flags differ"


@invariant
def assert_ready_to_pivot(state: State) -> None:
    assert_basis_is_partition(state)
    assert_factors_are_current(state)
    assert_candidates_are_current(state)
