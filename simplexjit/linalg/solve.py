"""FTRAN (x = B⁻¹ b) and BTRAN (y = B⁻ᵀ c).

Load a right-hand side with the `load_*` helpers, then solve. A sparse solve keeps a bit for each
nonzero slot and visits only those, in slot order. That is the order that a depth-first search
would find (Gilbert and Peierls, 1988; Hall and McKinnon, 2005), at a fraction of its cost.
"""

from ..jit import Flags, Floats, Ints, Struct, Words, inline, kernel
from ..jit.primitives import highest_bit, lowest_bit
from .bits import (
    BLOCK,
    bits_above,
    bits_below,
    bits_between,
    block_of,
    mark,
    mark_all,
    member_at,
    next_busy,
    nonzero_word,
    num_words,
    previous_busy,
    set_bit,
    without_lowest,
)
from .dense import DENSE_ENTRIES
from .factor import Factor, Triangle, is_small
from .sparse import TINY, Lines, Matrix, Vector, pack_if
from .triangular import solve_lower, solve_lower_transposed, solve_upper, solve_upper_transposed

DENSE = 0.2  # above this expected density, keeping the bits costs more than it saves
LINE_WORK = 8  # starting on a line costs as much as this many entries


class History(Struct):
    """The recent densities of one kind of solve, which predict those of the next."""

    halfway: float
    result: float


@inline
def load_row(factor: Factor, row: int, value: float) -> None:
    """Add to one entry of FTRAN's right-hand side."""
    slot = factor.slot_of_row[row]
    factor.work[slot] += value
    mark(factor.marks, factor.busy, slot)


@inline
def load_column(factor: Factor, matrix: Matrix, column: int, multiplier: float) -> None:
    for place in range(matrix.start[column], matrix.start[column + 1]):
        load_row(factor, matrix.index[place], multiplier * matrix.value[place])


@inline
def load_position(factor: Factor, position: int, value: float) -> None:
    """Add to one entry of BTRAN's right-hand side."""
    slot = factor.slot_of_position[position]
    factor.work[slot] += value * factor.inverse_pivot[slot]
    mark(factor.marks, factor.busy, slot)


@kernel
def mark_nonzeros(factor: Factor) -> None:
    """After a sweep that has kept no bits."""
    for word in range(num_words(factor.num_slots)):
        factor.marks[word] = nonzero_word(factor.work, word)
    factor.busy[: block_of(factor.num_slots) + 1] = 1


@inline
def eliminate(lines: Lines, slot: int, work: Floats, marks: Words, busy: Flags) -> int:
    """work -= work[slot] * line. Empty `marks` or `busy` are not kept. Return the work done."""
    multiplier = work[slot]
    if abs(multiplier) <= TINY:
        return 1
    start, end = lines.start[slot], lines.end[slot]
    for place in range(start, end):
        target = lines.index[place]
        work[target] -= multiplier * lines.value[place]
        if len(marks) > 0:
            set_bit(marks, target)
        if len(busy) > 0:
            busy[block_of(target)] = 1
    return end - start + LINE_WORK


@kernel
def sweep_forward(factor: Factor, triangle: Triangle, is_dense: bool, first: int, end: int) -> None:
    """Eliminate with the lines from `first` up to `end`, which point to later slots."""
    lines, nonempty, work, marks = triangle.lines, triangle.nonempty, factor.work, factor.marks
    busy, done = factor.busy, 0
    kept = busy[: 0 if is_small(factor) else len(busy)]
    if is_dense:
        for word in range(first >> 6, num_words(end)):
            pending = nonempty[word] & bits_between(word, first, end)
            while pending:
                slot = member_at(word, lowest_bit(pending))
                done += eliminate(lines, slot, work, marks[:0], busy[:0])
                pending = without_lowest(pending)
        mark_nonzeros(factor)
    else:
        block = next_busy(busy, block_of(first), block_of(end))
        while block <= block_of(end):
            last = min(BLOCK * (block + 1), num_words(end))
            for word in range(max(BLOCK * block, first >> 6), last):
                if marks[word] & nonempty[word]:
                    wanted = nonempty[word] & bits_between(word, first, end)
                    pending = marks[word] & wanted
                    while pending:
                        bit = lowest_bit(pending)
                        done += eliminate(lines, member_at(word, bit), work, marks, kept)
                        pending = marks[word] & wanted & bits_above(bit)
            block = next_busy(busy, block + 1, block_of(end))
    factor.solve_work += done


@kernel
def sweep_backward(
    factor: Factor, triangle: Triangle, is_dense: bool, first: int, end: int
) -> None:
    """Eliminate with the lines from below `end` down to `first`, which point to earlier slots."""
    lines, nonempty, work, marks = triangle.lines, triangle.nonempty, factor.work, factor.marks
    busy, done = factor.busy, 0
    kept = busy[: 0 if is_small(factor) else len(busy)]
    if is_dense:
        for word in range(num_words(end) - 1, (first >> 6) - 1, -1):
            pending = nonempty[word] & bits_between(word, first, end)
            while pending:
                bit = highest_bit(pending)
                done += eliminate(lines, member_at(word, bit), work, marks[:0], busy[:0])
                pending &= bits_below(bit)
        mark_nonzeros(factor)
    else:
        block = previous_busy(busy, block_of(end), block_of(first))
        while block >= block_of(first):
            highest = min(BLOCK * (block + 1), num_words(end)) - 1
            for word in range(highest, max(BLOCK * block, first >> 6) - 1, -1):
                if marks[word] & nonempty[word]:
                    wanted = nonempty[word] & bits_between(word, first, end)
                    pending = marks[word] & wanted
                    while pending:
                        bit = highest_bit(pending)
                        done += eliminate(lines, member_at(word, bit), work, marks, kept)
                        pending = marks[word] & wanted & bits_below(bit)
            block = previous_busy(busy, block - 1, block_of(first))
    factor.solve_work += done


@kernel
def solve_tail(factor: Factor, is_lower: bool, is_transposed: bool) -> None:
    first, end, reached = factor.tail_start, factor.num_factored, 0
    for word in range(first >> 6, num_words(end)):
        reached |= factor.marks[word] & bits_between(word, first, end)
    if not reached:
        return
    x = factor.work[first:end]
    if is_lower and is_transposed:
        solve_lower_transposed(factor.tail, x)
    elif is_lower:
        solve_lower(factor.tail, x, len(x))
    elif is_transposed:
        solve_upper_transposed(factor.tail, x)
    else:
        solve_upper(factor.tail, x)
    mark_all(factor.marks, factor.busy, first, end)
    factor.solve_work += len(x) * (2 + len(x) // (2 * DENSE_ENTRIES))


@inline
def solve_forward(factor: Factor, triangle: Triangle, is_dense: bool, is_lower: bool) -> None:
    """With L, or else with Uᵀ."""
    first = 0
    if factor.tail_start < factor.num_factored:
        first = factor.tail_start
        sweep_forward(factor, triangle, is_dense, 0, first)
        solve_tail(factor, is_lower, not is_lower)
    sweep_forward(factor, triangle, is_dense, first, factor.num_slots)


@inline
def solve_backward(factor: Factor, triangle: Triangle, is_dense: bool, is_lower: bool) -> None:
    """With Lᵀ, or else with U."""
    end = factor.num_slots
    if factor.tail_start < factor.num_factored:
        end = factor.num_factored
        sweep_backward(factor, triangle, is_dense, end, factor.num_slots)
        solve_tail(factor, is_lower, is_lower)
    sweep_backward(factor, triangle, is_dense, 0, end)


@kernel
def drop_retired(factor: Factor) -> None:
    """Zero the retired slots, into which U's outdated entries still write."""
    last = block_of(factor.num_slots)
    block = next_busy(factor.busy, 0, last)
    while block <= last and factor.num_slots > factor.num_factored:
        for word in range(BLOCK * block, BLOCK * (block + 1)):
            pending = factor.marks[word] & factor.retired[word]
            factor.marks[word] ^= pending
            while pending:
                factor.work[member_at(word, lowest_bit(pending))] = 0.0
                pending = without_lowest(pending)
        block = next_busy(factor.busy, block + 1, last)


@kernel
def copy_work(factor: Factor, copy: Vector) -> None:
    """Pack the nonzeros of the live slots."""
    work, marks, count, last = factor.work, factor.marks, 0, block_of(factor.num_slots)
    block = next_busy(factor.busy, 0, last)
    while block <= last:
        for word in range(BLOCK * block, BLOCK * (block + 1)):
            pending = marks[word] & ~factor.retired[word]
            while pending:
                slot = member_at(word, lowest_bit(pending))
                pending = without_lowest(pending)
                count = pack_if(copy, count, slot, work[slot], abs(work[slot]) > TINY)
        block = next_busy(factor.busy, block + 1, last)
    copy.count = count


@kernel
def unload(factor: Factor, index_of_slot: Ints, scale: Floats, result: Vector) -> None:
    """Pack the scaled nonzeros into `result`, and leave the work vector zero."""
    work, marks, count, last = factor.work, factor.marks, 0, block_of(factor.num_slots)
    block = next_busy(factor.busy, 0, last)
    while block <= last:
        factor.busy[block] = is_small(factor)
        for word in range(BLOCK * block, BLOCK * (block + 1)):
            pending = marks[word]
            marks[word] = 0
            while pending:
                slot = member_at(word, lowest_bit(pending))
                pending = without_lowest(pending)
                value = work[slot] * scale[slot]
                work[slot] = 0.0
                is_kept = not abs(value) <= TINY  # a NaN is kept, so that it is noticed
                count = pack_if(result, count, index_of_slot[slot], value, is_kept)
        block = next_busy(factor.busy, block + 1, last)
    result.count = count


@inline
def blend(average: float, count: int, size: int) -> float:
    return 0.9 * average + 0.1 * count / (size + 1)


@inline
def ftran_through_lower(factor: Factor, history: History, for_update: bool) -> None:
    """The first half of `ftran`: L⁻¹ b."""
    solve_forward(factor, factor.lower_columns, history.halfway > DENSE, True)
    if for_update:
        copy_work(factor, factor.spike)
        history.halfway = blend(history.halfway, factor.spike.count, factor.size)


@kernel
def ftran(factor: Factor, history: History, for_update: bool, result: Vector) -> None:
    """Solve for the loaded rows: result = D⁻¹ U⁻¹ L⁻¹ b, by position."""
    ftran_through_lower(factor, history, for_update)
    solve_backward(factor, factor.upper_columns, history.result > DENSE, False)
    unload(factor, factor.position_of_slot, factor.inverse_pivot, result)
    history.result = blend(history.result, result.count, factor.size)
    if not for_update:
        history.halfway = blend(history.halfway, result.count, factor.size)


@inline
def btran_through_upper(factor: Factor, history: History, for_update: bool) -> None:
    """The first half of `btran`: U⁻ᵀ D⁻¹ c, which may be sparse where the whole is dense."""
    solve_forward(factor, factor.upper_rows, history.halfway > DENSE, False)
    drop_retired(factor)
    if for_update:
        copy_work(factor, factor.eta)
        history.halfway = blend(history.halfway, factor.eta.count, factor.size)


@inline
def discard(factor: Factor, scratch: Vector) -> None:
    """Give up a half-finished solve."""
    unload(factor, factor.row_of_slot, factor.is_row, scratch)


@kernel
def btran(factor: Factor, history: History, for_update: bool, result: Vector) -> None:
    """Solve for the loaded positions: result = L⁻ᵀ U⁻ᵀ D⁻¹ c, by row."""
    btran_through_upper(factor, history, for_update)
    solve_backward(factor, factor.lower_rows, history.result > DENSE, True)
    unload(factor, factor.row_of_slot, factor.is_row, result)
    history.result = blend(history.result, result.count, factor.size)
    if not for_update:
        history.halfway = blend(history.halfway, result.count, factor.size)
