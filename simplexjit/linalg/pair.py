"""FTRAN of two vectors in one pass over the factors.

The two share the search for the lines and their ends. That saves little, since the pass must visit
the lines of either, and the steepest-edge vector is mostly much denser than the column. The bound
flips keep a solve of their own: it is under 1% of a typical solve, so there is little to share.
"""

from ..jit import inline, kernel
from ..jit.primitives import lowest_bit
from .bits import BLOCK, block_of, mark, member_at, next_busy, without_lowest
from .factor import Factor, is_small
from .solve import DENSE, History, blend, copy_work, solve_backward, solve_forward
from .sparse import TINY, Vector, pack_if


@inline
def load_partner(factor: Factor, vector: Vector) -> None:
    for entry in range(vector.count):
        slot = factor.slot_of_row[vector.index[entry]]
        factor.partner[slot] = vector.value[entry]
        mark(factor.marks, factor.busy, slot)


@kernel
def unload_pair(factor: Factor, result: Vector, other: Vector) -> None:
    work, partner = factor.work, factor.partner
    marks, last = factor.marks, block_of(factor.num_slots)
    block, count, other_count = next_busy(factor.busy, 0, last), 0, 0
    while block <= last:
        factor.busy[block] = is_small(factor)
        for word in range(BLOCK * block, BLOCK * (block + 1)):
            pending, marks[word] = marks[word], 0
            while pending:
                slot, pending = member_at(word, lowest_bit(pending)), without_lowest(pending)
                scale, position = factor.inverse_pivot[slot], factor.position_of_slot[slot]
                value, second = work[slot] * scale, partner[slot] * scale
                work[slot] = partner[slot] = 0.0
                count = pack_if(result, count, position, value, not abs(value) <= TINY)
                other_count = pack_if(other, other_count, position, second, abs(second) > TINY)
        block = next_busy(factor.busy, block + 1, last)
    result.count, other.count = count, other_count


@kernel
def ftran_pair(
    factor: Factor, history: History, result: Vector, given: Vector, own: History, other: Vector
) -> None:
    """`ftran` for an update, and beside it other = B⁻¹ given, which has its own history."""
    load_partner(factor, given)
    factor.has_partner = True
    solve_forward(factor, factor.lower_columns, max(history.halfway, own.halfway) > DENSE, True)
    copy_work(factor, factor.spike)
    solve_backward(factor, factor.upper_columns, max(history.result, own.result) > DENSE, False)
    factor.has_partner = False
    unload_pair(factor, result, other)
    history.result = blend(history.result, result.count, factor.size)
    history.halfway = blend(history.halfway, factor.spike.count, factor.size)
    own.result = own.halfway = blend(own.result, other.count, factor.size)
