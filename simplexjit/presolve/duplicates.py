"""Rows, or columns, that are multiples of each other, found by hashing."""

from ..core.lp import INFINITY
from ..jit import Floats, inline, kernel, words
from ..jit.arena import unset_floats, unset_ints
from ..jit.primitives import bits_float, float_bits, highest_bit
from ..linalg.sparse import NONE
from .fixed_columns import fix_column
from .matrix import Side
from .mergers import merge
from .moved_bounds import move_bounds
from .redundant_rows import drop_row
from .workspace import CANCELLED, Presolver, add_exactly, side_of

MIXER = 0x2545F4914F6CDD1D
ONES = (1 << 52) - 1  # a mantissa
MAX_PROBES = 6


@kernel
def random_weights(pre: Presolver) -> Floats:
    """Return a number in [1, 2) for each row, or column."""
    weight = unset_floats(pre.scratch, max(pre.num_rows, pre.num_cols))
    for index in range(len(weight)):
        mixed = (index + 1) * MIXER
        weight[index] = bits_float(float_bits(1.0) | ((mixed ^ (mixed >> 29)) * MIXER >> 12) & ONES)
    return weight


@inline
def line_hash(side: Side, line: int, weight: Floats) -> int:
    """Σ a w² / Σ a w is the same for all multiples of a line. Hash its leading digits."""
    linear = square = 0.0
    for place in range(side.start[line], side.end[line]):
        own = weight[side.index[place]]
        term = side.value[place] * own
        linear, square = linear + term, square + term * own
    return (float_bits(square / linear) >> 20) * MIXER


@kernel
def line_ratio(side: Side, kept: int, line: int, dense: Floats) -> float:
    """Return r such that line = r * kept, or 0 if there is none."""
    if side.length(kept) != side.length(line) or side.length(line) == 0:
        return 0.0
    for place in range(side.start[kept], side.end[kept]):
        dense[side.index[place]] = side.value[place]
    ratio = side.value[side.start[line]] / dense[side.index[side.start[line]]]
    is_parallel = abs(ratio) < INFINITY
    for place in range(side.start[line], side.end[line]):
        error = side.value[place] - ratio * dense[side.index[place]]
        is_parallel &= abs(error) <= CANCELLED * abs(side.value[place])
    for index in side.index[side.start[kept] : side.end[kept]]:
        dense[index] = 0.0
    return ratio if is_parallel else 0.0


@inline
def fix_if_outdone(pre: Presolver, column: int, rival: int, ratio: float, excess: float) -> bool:
    """The column costs `excess` more than `ratio` of its rival, which can always stand in."""
    rises = excess < 0.0
    rival_bound = pre.lower[rival] if rises == (ratio > 0.0) else pre.upper[rival]
    own_bound = pre.upper[column] if rises else pre.lower[column]
    if abs(rival_bound) < INFINITY or abs(own_bound) == INFINITY:
        return False
    fix_column(pre, column, side_of(rises))
    return True


@kernel
def reduce_parallel(pre: Presolver, kept: int, other: int, ratio: float) -> None:
    """The line of the variable `other` is `ratio` times that of `kept`."""
    if kept >= pre.num_cols:
        move_bounds(pre, kept, other, ratio, 0.0, NONE)
        drop_row(pre, other - pre.num_cols)
        return
    excess = add_exactly(pre.cost[other], -ratio * pre.cost[kept])
    if excess == 0.0:
        merge(pre, kept, other, ratio)
    elif not fix_if_outdone(pre, other, kept, ratio, excess):
        fix_if_outdone(pre, kept, other, 1.0 / ratio, -excess / ratio)


@kernel
def remove_duplicates(pre: Presolver, side: Side, first_variable: int, weight: Floats) -> None:
    num_lines, is_removed = len(side.start), pre.is_removed[first_variable:]
    num_live = 0
    for line in range(num_lines):
        num_live += not is_removed[line]
    bits = highest_bit(num_live | 1) + 2
    table, keys = unset_ints(pre.scratch, 1 << bits), words(pre.scratch, num_lines)
    table[:] = NONE
    for line in range(num_lines):
        if is_removed[line] or side.length(line) == 0:
            continue
        key = keys[line] = line_hash(side, line, weight)
        for probe in range(MAX_PROBES):
            slot = ((key >> (64 - bits)) + probe) & (len(table) - 1)
            kept = table[slot]
            if kept != NONE and keys[kept] == key and not is_removed[kept]:
                ratio = line_ratio(side, kept, line, pre.dense)
                if ratio != 0.0:
                    reduce_parallel(pre, first_variable + kept, first_variable + line, ratio)
            if is_removed[line]:
                break
            if kept == NONE or is_removed[kept]:
                table[slot] = line
                break
