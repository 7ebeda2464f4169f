"""FTRAN (x = B⁻¹ b) and BTRAN (y = B⁻ᵀ c).

Load a right-hand side with the `load_*` helpers, then solve. A sparse solve keeps a bit for each
nonzero slot and visits only those, in slot order. That is the order that a depth-first search
would find (Gilbert and Peierls, 1988; Hall and McKinnon, 2005), at a fraction of its cost.
"""

from ..jit import Floats, Ints, Struct, Words, inline, kernel
from ..jit.primitives import highest_bit, lowest_bit
from .bits import (
    BLOCK,
    any_in_block,
    bits_above,
    bits_below,
    member_at,
    num_words,
    set_bit,
    set_first_bits,
    without_bit,
    without_lowest,
)
from .factor import Factor, Triangle
from .sparse import TINY, Lines, Matrix, Vector, pack_if

DENSE = 0.3  # above this expected density, keeping the bits costs more than it saves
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
    set_bit(factor.marks, slot)


@inline
def load_column(factor: Factor, matrix: Matrix, column: int, multiplier: float) -> None:
    for place in range(matrix.start[column], matrix.start[column + 1]):
        load_row(factor, matrix.index[place], multiplier * matrix.value[place])


@inline
def load_position(factor: Factor, position: int, value: float) -> None:
    """Add to one entry of BTRAN's right-hand side."""
    slot = factor.slot_of_position[position]
    factor.work[slot] += value * factor.inverse_pivot[slot]
    set_bit(factor.marks, slot)


@inline
def eliminate(lines: Lines, slot: int, work: Floats) -> int:
    """work -= work[slot] * line. Return the work done."""
    multiplier = work[slot]
    if abs(multiplier) <= TINY:
        return 1
    start, end = lines.start[slot], lines.end[slot]
    for place in range(start, end):
        work[lines.index[place]] -= multiplier * lines.value[place]
    return end - start + LINE_WORK


@inline
def eliminate_and_mark(lines: Lines, slot: int, work: Floats, marks: Words) -> int:
    multiplier = work[slot]
    if abs(multiplier) <= TINY:
        return 1
    start, end = lines.start[slot], lines.end[slot]
    for place in range(start, end):
        target = lines.index[place]
        work[target] -= multiplier * lines.value[place]
        set_bit(marks, target)
    return end - start + LINE_WORK


@kernel
def sweep_forward(factor: Factor, triangle: Triangle, is_dense: bool) -> None:
    """Solve in place with a triangle whose lines point to later slots."""
    lines, nonempty, work, marks = triangle.lines, triangle.nonempty, factor.work, factor.marks
    count, done = num_words(factor.num_slots), 0
    if is_dense:
        for word in range(count):
            pending = nonempty[word]
            while pending:
                done += eliminate(lines, member_at(word, lowest_bit(pending)), work)
                pending = without_lowest(pending)
        set_first_bits(marks, factor.num_slots)
    else:
        for block in range(0, count, BLOCK):
            if not any_in_block(marks, block):
                continue
            for word in range(block, min(block + BLOCK, count)):
                pending = marks[word] & nonempty[word]
                while pending:
                    bit = lowest_bit(pending)
                    done += eliminate_and_mark(lines, member_at(word, bit), work, marks)
                    pending = marks[word] & nonempty[word] & bits_above(bit)
    factor.solve_work += done


@kernel
def sweep_backward(factor: Factor, triangle: Triangle, is_dense: bool) -> None:
    """Solve in place with a triangle whose lines point to earlier slots."""
    lines, nonempty, work, marks = triangle.lines, triangle.nonempty, factor.work, factor.marks
    count, done = num_words(factor.num_slots), 0
    if is_dense:
        for word in range(count - 1, -1, -1):
            pending = nonempty[word]
            while pending:
                bit = highest_bit(pending)
                done += eliminate(lines, member_at(word, bit), work)
                pending = without_bit(pending, bit)
        set_first_bits(marks, factor.num_slots)
    else:
        for block in range((count - 1) & -BLOCK, -1, -BLOCK):
            if not any_in_block(marks, block):
                continue
            for word in range(min(block + BLOCK, count) - 1, block - 1, -1):
                pending = marks[word] & nonempty[word]
                while pending:
                    bit = highest_bit(pending)
                    done += eliminate_and_mark(lines, member_at(word, bit), work, marks)
                    pending = marks[word] & nonempty[word] & bits_below(bit)
    factor.solve_work += done


@kernel
def drop_retired(factor: Factor) -> None:
    """Zero the retired slots, into which U's outdated entries still write."""
    if factor.num_slots == factor.size:
        return
    for word in range(num_words(factor.num_slots)):
        pending = factor.marks[word] & factor.retired[word]
        factor.marks[word] ^= pending
        while pending:
            factor.work[member_at(word, lowest_bit(pending))] = 0.0
            pending = without_lowest(pending)


@kernel
def copy_work(factor: Factor, copy: Vector) -> None:
    """Pack the nonzeros of the live slots."""
    work, marks, count = factor.work, factor.marks, 0
    for block in range(0, num_words(factor.num_slots), BLOCK):
        if not any_in_block(marks, block):
            continue
        for word in range(block, min(block + BLOCK, len(factor.retired))):
            pending = marks[word] & ~factor.retired[word]
            while pending:
                slot = member_at(word, lowest_bit(pending))
                pending = without_lowest(pending)
                count = pack_if(copy, count, slot, work[slot], abs(work[slot]) > TINY)
    copy.count = count


@kernel
def unload(factor: Factor, index_of_slot: Ints, scale: Floats, result: Vector) -> None:
    """Pack the scaled nonzeros into `result`, and leave the work vector zero."""
    work, marks, count = factor.work, factor.marks, 0
    num_marks = num_words(factor.num_slots)
    for block in range(0, num_marks, BLOCK):
        if not any_in_block(marks, block):
            continue
        for word in range(block, min(block + BLOCK, num_marks)):
            pending = marks[word]
            marks[word] = 0
            while pending:
                slot = member_at(word, lowest_bit(pending))
                pending = without_lowest(pending)
                value = work[slot] * scale[slot]
                work[slot] = 0.0
                is_kept = not abs(value) <= TINY  # a NaN is kept, so that it is noticed
                count = pack_if(result, count, index_of_slot[slot], value, is_kept)
    result.count = count


@inline
def blend(average: float, count: int, size: int) -> float:
    return 0.9 * average + 0.1 * count / (size + 1)


@kernel
def ftran(factor: Factor, history: History, for_update: bool, result: Vector) -> None:
    """Solve for the loaded rows: result = D⁻¹ U⁻¹ L⁻¹ b, by position."""
    sweep_forward(factor, factor.lower_columns, history.halfway > DENSE)
    if for_update:
        copy_work(factor, factor.spike)
    sweep_backward(factor, factor.upper_columns, history.result > DENSE)
    unload(factor, factor.position_of_slot, factor.inverse_pivot, result)
    history.result = blend(history.result, result.count, factor.size)
    halfway = factor.spike.count if for_update else result.count
    history.halfway = blend(history.halfway, halfway, factor.size)


@kernel
def btran(factor: Factor, history: History, for_update: bool, result: Vector) -> None:
    """Solve for the loaded positions: result = L⁻ᵀ U⁻ᵀ D⁻¹ c, by row."""
    sweep_forward(factor, factor.upper_rows, history.halfway > DENSE)
    drop_retired(factor)
    if for_update:
        copy_work(factor, factor.eta)
    sweep_backward(factor, factor.lower_rows, history.result > DENSE)
    unload(factor, factor.row_of_slot, factor.is_row, result)
    history.result = blend(history.result, result.count, factor.size)
    halfway = factor.eta.count if for_update else result.count
    history.halfway = blend(history.halfway, halfway, factor.size)
