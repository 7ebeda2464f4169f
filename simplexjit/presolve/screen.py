"""Ruling out a column's reductions in one pass, without a branch. Most columns have none.

Each row's summary leaves two bytes of *signs*: what the row means to a column whose entry is
positive, and to one whose entry is negative.
"""

from ..core.lp import INFINITY
from ..jit import inline
from .workspace import Presolver

BLOCKS_FALL, BLOCKS_RISE = 1, 2  # its dual may make that move as dear as it likes
MAY_IMPLY_LOWER, MAY_IMPLY_UPPER = 4, 8
EQUATION = 16
ANYTHING = MAY_IMPLY_LOWER | MAY_IMPLY_UPPER | EQUATION


@inline
def note_signs(pre: Presolver, row: int, widest: float) -> None:
    """`widest` is the largest range of one term. A term's bound can be implied only if the others
    cannot fill the row without it."""
    k, slack = pre.num_cols + row, 1e-6 * (pre.largest_entry[row] + widest)
    lower, upper, most, least = pre.lower[k], pre.upper[k], pre.most[row], pre.least[row]
    above, below = pre.num_most_infinite[row], pre.num_least_infinite[row]
    low = (lower > -INFINITY) & (above <= 1) & ((above == 1) | (most - lower <= widest + slack))
    high = (upper < INFINITY) & (below <= 1) & ((below == 1) | (upper - least <= widest + slack))
    falls, rises = pre.dual_upper[row] == INFINITY, pre.dual_lower[row] == -INFINITY
    both = EQUATION * pre.is_equation(row)
    pre.signs[2 * row] = (
        both + BLOCKS_FALL * falls + BLOCKS_RISE * rises
        + MAY_IMPLY_LOWER * low + MAY_IMPLY_UPPER * high
    )  # fmt: skip
    pre.signs[2 * row + 1] = (
        both + BLOCKS_FALL * rises + BLOCKS_RISE * falls
        + MAY_IMPLY_LOWER * high + MAY_IMPLY_UPPER * low
    )  # fmt: skip


@inline
def screen_column(pre: Presolver, column: int) -> tuple[int, int]:
    """Return the signs that some row gives, and those that two rows give."""
    columns, once, twice = pre.columns, 0, 0
    for place in range(columns.start[column], columns.end[column]):
        row = columns.index[place]
        signs = pre.signs[2 * row + (columns.value[place] < 0.0)]
        signs ^= (signs ^ ANYTHING) & -pre.is_stale[row]
        once, twice = once | signs, twice | (once & signs)
    return once, twice
