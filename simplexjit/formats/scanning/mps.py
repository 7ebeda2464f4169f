"""The lines of free MPS. Each kernel reads up to the next header, and tells whether it could."""

import math

from ...jit import Flags, Words, inline, kernel
from ...jit.primitives import bits_float
from ...linalg.sparse import NONE
from ..draft import OBJECTIVE
from .numbers import MINUS, PLUS, SMALL_D, starts_number
from .scan import (
    IS_INTEGER,
    IS_MARKED,
    IS_ONLY_BOUNDED,
    SPACE,
    TAB,
    Scan,
    add_column,
    add_entry,
    add_row,
    is_visible,
    read_decimal,
)
from .table import NEWLINE, find, is_same

KEYWORDS = "N L G E UP UI LO LI FX FR MI PL BV 'MARKER' 'INTORG' 'INTEND'".split()  # noqa: SIM905
FREE_ROW, _, _, EQUATION, UP, UI, LO, LI, FX, FR, MI, PL, BV, MARKER, INTORG, INTEND = range(16)
STAR, DOLLAR = b"*$"
MOST_FIELDS = 5
HEADER, IRREGULAR = 0, MOST_FIELDS + 1  # in place of a number of fields


class MpsScan(Scan):
    num_fields: int
    fields: Words  # the start and the end of each
    objective: int  # its number among the rows' names, or NONE
    objective_rhs: float
    set_name: Flags


@kernel
def next_line(scan: MpsScan) -> int:
    """Split the next line that has fields, and return how many."""
    text, place, count = scan.text, scan.place, 0
    while count == 0 and place < scan.size:
        if text[place] == STAR:
            while text[place] != NEWLINE:
                place += 1
        elif is_visible(text[place]):
            break
        while text[place] != NEWLINE:
            if text[place] in (SPACE, TAB):
                place += 1
                continue
            if count == MOST_FIELDS or text[place] == DOLLAR or not is_visible(text[place]):
                scan.num_fields = IRREGULAR
                return IRREGULAR
            scan.fields[2 * count] = place
            while is_visible(text[place]):
                place += 1
            scan.fields[2 * count + 1], count = place, count + 1
        place += 1
    scan.place, scan.num_fields = place, count
    return count


@inline
def field(scan: MpsScan, k: int) -> Flags:
    return scan.text[scan.fields[2 * k] : scan.fields[2 * k + 1]]


@kernel
def number_in(scan: MpsScan, k: int) -> float:
    """Return NaN if the field is none."""
    start, end, next_place = scan.fields[2 * k], scan.fields[2 * k + 1], scan.place
    digits = start + (scan.text[start] in (PLUS, MINUS))
    if starts_number(scan.text, digits):
        value = read_decimal(scan, digits, SMALL_D)
        is_all, scan.place = scan.place == end, next_place
        if is_all:
            return -value if scan.text[start] == MINUS else value
    return bits_float(scan.convert(start, end))


@inline
def row_of(scan: MpsScan, number: int) -> int:
    return OBJECTIVE if number == scan.objective else number - (NONE < scan.objective < number)


@inline
def is_first_set(scan: MpsScan, name: Flags) -> bool:
    if len(scan.set_name) == 0:
        scan.set_name = name
    return is_same(name, scan.set_name)


@kernel
def scan_rows(scan: MpsScan) -> bool:
    while next_line(scan) == 2:
        kind, name = find(scan.words, field(scan, 0)), field(scan, 1)
        if not FREE_ROW <= kind <= EQUATION or find(scan.rows, name) != NONE:
            return False
        number = add_row(scan, name)
        if number == NONE:
            return False
        if kind == FREE_ROW and scan.objective == NONE:
            scan.objective = number
        else:
            scan.row_kind[row_of(scan, number)] = scan.text[scan.fields[0]]
    return scan.num_fields == HEADER


@kernel
def scan_columns(scan: MpsScan) -> bool:
    name, column, is_integer = scan.text[:0], NONE, False
    while next_line(scan) in (3, 5):
        number = find(scan.rows, field(scan, 1))
        if number == NONE:
            kind = find(scan.words, field(scan, 2))
            if scan.num_fields == 5 or find(scan.words, field(scan, 1)) != MARKER or kind < INTORG:
                return False
            is_integer = kind == INTORG
            continue
        if not is_same(name, field(scan, 0)):
            name = field(scan, 0)
            column = find(scan.cols, name)
            column = add_column(scan, name) if column == NONE else column
            if column == NONE:
                return False
            scan.col_traits[column] |= IS_MARKED * is_integer
        if not add_entry(scan, row_of(scan, number), column, number_in(scan, 2)):
            return False
        if scan.num_fields == 5:
            number = find(scan.rows, field(scan, 3))
            if number == NONE or not add_entry(
                scan, row_of(scan, number), column, number_in(scan, 4)
            ):
                return False
    return scan.num_fields == HEADER


@kernel
def scan_rhs(scan: MpsScan) -> bool:
    """The values go into `row_lower`."""
    scan.set_name = scan.text[:0]
    while 2 <= next_line(scan) <= MOST_FIELDS:
        count = scan.num_fields
        if count & 1 and not is_first_set(scan, field(scan, 0)):
            return False
        for k in range(count & 1, count, 2):
            number, value = find(scan.rows, field(scan, k)), number_in(scan, k + 1)
            if number == NONE or math.isnan(value):
                return False
            if number == scan.objective:
                if math.isinf(value) or not math.isnan(scan.objective_rhs):
                    return False
                scan.objective_rhs = value
            elif math.isnan(scan.row_lower[row_of(scan, number)]):
                scan.row_lower[row_of(scan, number)] = value
            else:
                return False
    return scan.num_fields == HEADER


@kernel
def scan_bounds(scan: MpsScan) -> bool:
    """Only lines with a set's name."""
    scan.set_name = scan.text[:0]
    while next_line(scan) in (3, 4):
        kind, column = find(scan.words, field(scan, 0)), find(scan.cols, field(scan, 2))
        value = number_in(scan, 3) if scan.num_fields == 4 else math.nan
        if not UP <= kind <= BV or (kind <= FX and math.isnan(value)):
            return False
        if column == NONE:
            column = add_column(scan, field(scan, 2)) if scan.num_fields == 4 else NONE
            if column == NONE:
                return False
            scan.col_traits[column] |= IS_ONLY_BOUNDED
        if not is_first_set(scan, field(scan, 1)):
            return False
        if kind in (LO, LI, FX, FR, MI, BV):
            scan.lower[column] = value if kind <= FX else 0.0 if kind == BV else -math.inf
        if kind in (UP, UI, FX, FR, PL, BV):
            scan.upper[column] = value if kind <= FX else 1.0 if kind == BV else math.inf
        scan.col_traits[column] |= IS_INTEGER * (kind in (UI, LI, BV))
    return scan.num_fields == HEADER
