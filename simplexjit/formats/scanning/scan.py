"""A model while kernels read it. Its arrays have room to spare, which costs nothing until used."""

import math
from collections.abc import Callable

from ...jit import Arena, Flags, Floats, Ints, Struct, flags, inline, ints, kernel
from ...jit.arena import unset_floats, unset_ints
from ...jit.primitives import bits_float
from ...linalg.sparse import NONE, Matrix
from ..draft import OBJECTIVE
from ..files import MAX_TOKEN
from .numbers import nearest_float, split_decimal
from .table import Names, add, new_names

UNSET = math.nan
IS_INTEGER, IS_MARKED, IS_ONLY_BOUNDED = 1, 2, 4
BYTES_PER_ITEM = 4  # a file with more entries or names than this allows is left to Python
SPACE, TAB = b" \t"


class Scan(Struct):
    text: Flags  # with "\n" between its lines, and after `size` with padding
    size: int
    place: int
    powers: Floats  # see `nearest_float`
    convert: Callable[[int, int], int]  # the bits of a number that Python reads, by start and end
    words: Names  # the format's keywords

    rows: Names
    cols: Names
    row_kind: Flags
    row_lower: Floats
    row_upper: Floats
    col_traits: Flags
    lower: Floats  # UNSET unless the file gives it
    upper: Floats
    num_entries: int
    entry_row: Ints
    entry_col: Ints
    entry_value: Floats


@kernel
def make_room(arena: Arena, scan: Scan, most_names: int) -> None:
    room = scan.size // BYTES_PER_ITEM + 8
    count, size = min(room, most_names), min(scan.size + 8, 2**31 - 1)
    scan.rows, scan.cols = new_names(arena, count, size), new_names(arena, count, size)
    scan.row_kind, scan.col_traits = flags(arena, count), flags(arena, count)
    scan.row_lower, scan.row_upper = unset_floats(arena, count), unset_floats(arena, count)
    scan.lower, scan.upper = unset_floats(arena, count), unset_floats(arena, count)
    scan.entry_row, scan.entry_col = unset_ints(arena, room), unset_ints(arena, room)
    scan.entry_value = unset_floats(arena, room)


@inline
def is_visible(byte: int) -> bool:
    return byte > SPACE or byte < 0


@kernel
def read_decimal(scan: Scan, start: int, other_letter: int) -> float:
    """Return the number that starts here, and move `place` to its end."""
    scan.place, mantissa, exponent, is_whole = split_decimal(scan.text, start, other_letter)
    value, is_sure = nearest_float(mantissa, exponent, scan.powers)
    if is_whole and is_sure and scan.place - start <= MAX_TOKEN:
        return value
    return bits_float(scan.convert(start, scan.place))


@kernel
def add_column(scan: Scan, name: Flags) -> int:
    column = add(scan.cols, name) if len(name) <= MAX_TOKEN else NONE
    if column != NONE:
        scan.lower[column] = scan.upper[column] = UNSET
    return column


@kernel
def add_row(scan: Scan, name: Flags) -> int:
    row = add(scan.rows, name) if len(name) <= MAX_TOKEN else NONE
    if row != NONE:
        scan.row_lower[row] = scan.row_upper[row] = UNSET
    return row


@inline
def add_entry(scan: Scan, row: int, column: int, value: float) -> bool:
    count = scan.num_entries
    if count == len(scan.entry_row) or not abs(value) < math.inf:
        return False
    scan.entry_row[count], scan.entry_col[count], scan.entry_value[count] = row, column, value
    scan.num_entries = count + 1
    return True


@kernel
def compress(arena: Arena, scan: Scan, matrix: Matrix, costs: Floats) -> bool:
    """Sort the entries by row and then by column, both by counting. Tell whether none repeats."""
    count, rows, cols = scan.num_entries, scan.entry_row, scan.entry_col
    first, order = ints(arena, scan.rows.count + 2), unset_ints(arena, count)
    end, last_row = unset_ints(arena, len(costs)), unset_ints(arena, len(costs))
    for entry in range(count):
        first[rows[entry] - OBJECTIVE + 1] += 1
        matrix.start[cols[entry] + 1] += rows[entry] != OBJECTIVE and scan.entry_value[entry] != 0.0
    for row in range(len(first) - 1):
        first[row + 1] += first[row]
    for column in range(len(costs)):
        end[column], last_row[column] = matrix.start[column], OBJECTIVE - 1
        matrix.start[column + 1] += matrix.start[column]
    for entry in range(count):
        order[first[rows[entry] - OBJECTIVE]] = entry
        first[rows[entry] - OBJECTIVE] += 1
    for entry in order:
        row, column, value = rows[entry], cols[entry], scan.entry_value[entry]
        if last_row[column] == row:
            return False
        last_row[column] = row
        if row == OBJECTIVE:
            costs[column] = value
        elif value != 0.0:
            matrix.index[end[column]], matrix.value[end[column]] = row, value
            end[column] += 1
    return True
