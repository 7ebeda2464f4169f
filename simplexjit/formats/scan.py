"""A model while kernels read it: the text, the word at hand, and all that has been found so far."""

import math
from collections.abc import Callable

from ..jit import Arena, Flags, Floats, Ints, Struct, inline, ints, kernel
from ..jit.arena import unset_ints
from ..jit.primitives import bits_float
from ..jit.resizing import resized, resized_unset
from ..linalg.sparse import NONE, Matrix
from .decimals import TO_LOWER, nearest_float, split_decimal
from .files import MAX_TOKEN, Malformed
from .table import Names, add, find, new_names

OBJECTIVE = -1  # as a row index
UNSET = math.nan
LONGEST_KEYWORD = 16
SPACE, CAPITAL_A, CAPITAL_Z = b" AZ"
# The traits of a column.
IS_INTEGER, IS_BINARY, IS_MARKED, IS_ONLY_DECLARED, HAS_REPEATS, IS_KEYWORD = 1, 2, 4, 8, 16, 32


class Scan(Struct):
    arena: Arena
    text: Flags  # UTF-8 with "\n" between its lines, and after `size` with padding
    size: int
    start: int  # of the word at hand, which a message shows
    end: int
    powers: Floats  # see `nearest_float`
    convert: Callable[[int, int], int]  # the bits of a rare number, by its start and end, or of NaN
    warn: Callable[[int, int], None]  # of the word at hand, by the number of the warning
    keywords: Names  # in lower case
    lowered: Flags
    rows: Names
    row_lower: Floats
    row_upper: Floats
    cols: Names
    traits: Flags
    lower: Floats  # UNSET unless the file gives it
    upper: Floats
    num_entries: int
    entry_row: Ints
    entry_col: Ints
    entry_value: Floats


@kernel
def open_scan(scan: Scan) -> None:
    room = min(scan.size + 8, 2**31 - 1)
    scan.rows, scan.cols = new_names(scan.arena, room), new_names(scan.arena, room)
    scan.lowered = resized(scan.arena, scan.lowered, LONGEST_KEYWORD)


@inline
def is_visible(byte: int) -> bool:
    return byte > SPACE or byte < 0


@kernel
def keyword_of(scan: Scan, word: Flags) -> int:
    """Return its number, whatever its case, or NONE."""
    if len(word) > LONGEST_KEYWORD:
        return NONE
    for k in range(len(word)):
        scan.lowered[k] = word[k] + TO_LOWER * (CAPITAL_A <= word[k] <= CAPITAL_Z)
    return find(scan.keywords, scan.lowered[: len(word)])


@kernel
def read_decimal(scan: Scan, start: int, other_letter: int) -> float:
    """Return the number that starts here, and set `end` to where it ends."""
    scan.end, mantissa, exponent, is_whole = split_decimal(scan.text, start, other_letter)
    value, is_sure = nearest_float(mantissa, exponent, scan.powers)
    return value if is_whole and is_sure else bits_float(scan.convert(start, scan.end))


@inline
def add_name(names: Names, name: Flags) -> int:
    if len(name) > MAX_TOKEN:
        raise Malformed("{} is past the limit of 4096 characters")
    return add(names, name)


@kernel
def add_column(scan: Scan, name: Flags, traits: int) -> int:
    column = add_name(scan.cols, name)
    if column == len(scan.lower):
        room = 2 * column + (scan.size >> 7) + 64
        scan.lower = resized_unset(scan.arena, scan.lower, room)
        scan.upper = resized_unset(scan.arena, scan.upper, room)
        scan.traits = resized(scan.arena, scan.traits, room)
    scan.lower[column], scan.upper[column], scan.traits[column] = UNSET, UNSET, traits
    return column


@kernel
def add_row(scan: Scan, name: Flags) -> int:
    row = add_name(scan.rows, name)
    if row == len(scan.row_lower):
        room = 2 * row + (scan.size >> 7) + 64
        scan.row_lower = resized_unset(scan.arena, scan.row_lower, room)
        scan.row_upper = resized_unset(scan.arena, scan.row_upper, room)
    scan.row_lower[row], scan.row_upper[row] = -math.inf, math.inf
    return row


@kernel
def make_room_for_entries(scan: Scan) -> None:
    room = 2 * scan.num_entries + (scan.size >> 3) + 64
    scan.entry_row = resized_unset(scan.arena, scan.entry_row, room)
    scan.entry_col = resized_unset(scan.arena, scan.entry_col, room)
    scan.entry_value = resized_unset(scan.arena, scan.entry_value, room)


@inline
def add_entry(scan: Scan, row: int, column: int, value: float) -> None:
    count = scan.num_entries
    if not abs(value) < math.inf:
        raise Malformed("the coefficient at {} is infinite")
    if count == len(scan.entry_row):
        make_room_for_entries(scan)
    scan.entry_row[count], scan.entry_col[count], scan.entry_value[count] = row, column, value
    scan.num_entries = count + 1


@inline
def set_bound(bounds: Floats, column: int, value: float) -> None:
    """Readers disagree on which of two values counts."""
    if abs(bounds[column]) < math.inf and bounds[column] != value:
        raise Malformed("a bound of {} is given twice, with two values")
    bounds[column] = value


@kernel
def sort_entries(scan: Scan, matrix: Matrix) -> None:
    """Sort them by row and then by column, both by counting. The costs come first in a column."""
    count, rows, cols = scan.num_entries, scan.entry_row, scan.entry_col
    first, order = ints(scan.arena, scan.rows.count + 2), unset_ints(scan.arena, count)
    for entry in range(count):
        first[rows[entry] - OBJECTIVE + 1] += 1
        matrix.start[cols[entry]] += 1
    for row in range(len(first) - 1):
        first[row + 1] += first[row]
    for column in range(scan.cols.count):
        matrix.start[column + 1] += matrix.start[column]
    for entry in range(count):
        order[first[rows[entry] - OBJECTIVE]] = entry
        first[rows[entry] - OBJECTIVE] += 1
    for place in range(count - 1, -1, -1):
        entry = order[place]
        start = matrix.start[cols[entry]] = matrix.start[cols[entry]] - 1
        matrix.index[start], matrix.value[start] = rows[entry], scan.entry_value[entry]


@kernel
def compress(scan: Scan, matrix: Matrix, costs: Floats) -> int:
    """Fill in both, with repeated entries added up and without zeros. Return how many are left."""
    sort_entries(scan, matrix)
    count = 0
    for column in range(len(costs)):
        place, end, matrix.start[column] = matrix.start[column], matrix.start[column + 1], count
        while place < end:
            row, total, place = matrix.index[place], matrix.value[place], place + 1
            while place < end and matrix.index[place] == row:
                total, place = total + matrix.value[place], place + 1
                scan.traits[column] |= HAS_REPEATS
            if not abs(total) < math.inf:
                raise Malformed("repeated entries add up to infinity")
            if row == OBJECTIVE:
                costs[column] = total
            elif total != 0.0:
                matrix.index[count], matrix.value[count], count = row, total, count + 1
    matrix.start[len(costs)] = count
    return count
