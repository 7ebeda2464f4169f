"""The lines of MPS, free or fixed. Each `scan_` kernel reads a section up to the next header."""

import math

from ..jit import Flags, Ints, Words, inline, kernel
from ..jit.primitives import bits_float
from ..jit.resizing import resized
from ..linalg.sparse import NONE
from . import scan as scanning
from .decimals import MINUS, PLUS, SMALL_D, starts_number
from .files import Malformed
from .scan import OBJECTIVE, Scan, is_visible, keyword_of, set_bound
from .table import NEWLINE, find, is_same

KINDS = "n l g e up ui lo li fx fr mi pl bv sc si"
MARKERS = """'marker' "marker" marker 'intorg' "intorg" intorg 'intend' "intend" intend"""
HEADERS = """name objsense objsens objname rows lazycons columns rhs ranges bounds endata quadobj
    qmatrix qsection qcmatrix sos sets csection indicators gencons pwlobj usercuts"""
KEYWORDS = tuple(f"{KINDS} {MARKERS} {HEADERS}".split())
FREE_ROW, AT_MOST, AT_LEAST, EQUATION, UP, UI, LO, LI, FX, FR, MI, PL, BV, SC, SI = range(15)
MARKER, INTORG, INTEND, FIRST_HEADER = 15, 18, 21, 24  # each marker has three spellings
ROWS, COLUMNS, RHS, RANGES, BOUNDS = range(1, 6)  # the sections that kernels read
WARNINGS = (
    *(f"only the first {name} set is used, not {{}}" for name in ("RHS", "RANGES", "BOUNDS")),
    *(f"the last of two {name} values is used: {{}}" for name in ("RHS", "RANGES")),
)
OTHER_SET, SECOND_VALUE = -RHS, 3 - RHS  # plus the section, they are the numbers of the warnings
FIXED_STARTS, FIXED_ENDS, FIXED_WIDTH = (1, 4, 14, 24, 39, 49), (3, 12, 22, 36, 47, 61), 72
STAR, DOLLAR, TAB = b"*$\t"
MOST_FIELDS = 7


class MpsScan(Scan):
    is_fixed: bool
    section: int
    place: int  # of the next line
    num_fields: int  # of the line at hand; 0 at the end of the file
    fields: Words  # the start and the end of each
    is_header: bool
    name_start: int  # of the last column or set, which a line without a name continues
    name_end: int
    first_set: Flags
    objective_name: Flags  # from OBJNAME
    objective: int  # its number among the rows' names, or NONE
    row_kind: Flags
    rhs_field: Ints  # by name of a row: where its right-hand side starts, or 0
    range_field: Ints


@inline
def field(scan: MpsScan, k: int) -> Flags:
    """It becomes the word at hand."""
    scan.start, scan.end = scan.fields[2 * k], scan.fields[2 * k + 1]
    return scan.text[scan.start : scan.end]


@inline
def add_field(scan: MpsScan, start: int, end: int) -> None:
    count = min(scan.num_fields, MOST_FIELDS - 1)
    scan.fields[2 * count], scan.fields[2 * count + 1], scan.num_fields = start, end, count + 1


@inline
def split_free(scan: MpsScan, place: int) -> int:
    """From the third field on, a $ starts a comment, unless it starts a name. Return the end."""
    text, is_comment = scan.text, False
    while text[place] != NEWLINE:
        start = place
        while is_visible(text[place]):
            place += 1
        if text[start] == DOLLAR and scan.num_fields >= 2:
            word = text[start:place]
            is_comment |= find(scan.rows, word) == NONE and find(scan.cols, word) == NONE
        if place == start:
            place += 1
        elif not is_comment:
            add_field(scan, start, place)
    return place


@kernel
def split_fixed(scan: MpsScan, place: int) -> None:
    """Fields have their own columns, and may hold blanks. A blank name repeats the one above."""
    text, column, last, scan.num_fields = scan.text, -1, NONE, 0
    while text[place] != NEWLINE and column < FIXED_WIDTH - 1:
        byte, number = text[place], 0
        column = (column + 1) | 7 if byte == TAB else column + (byte & 0xC0 != 0x80)
        if byte == DOLLAR and column in (14, 39) and not is_visible(text[place + 1]):
            break
        while number < len(FIXED_STARTS) and column >= FIXED_ENDS[number]:
            number += 1
        if is_visible(byte):
            if number == len(FIXED_STARTS) or column < FIXED_STARTS[number]:
                raise Malformed("a field is outside its columns of fixed MPS")
            if number == 2 and last < 1 and scan.name_end > scan.name_start:
                add_field(scan, scan.name_start, scan.name_end)
            if number != last:
                add_field(scan, place, place)
            scan.fields[2 * scan.num_fields - 1], last = place + 1, number
        place += 1


@kernel
def next_line(scan: MpsScan) -> bool:
    """Split the next line that has fields. Tell whether there is one, and it is no header.

    A header starts in the first column, but in free MPS so may data.
    """
    text, scan.num_fields, scan.is_header = scan.text, 0, False
    while scan.num_fields == 0 and scan.place < scan.size:
        first = scan.start = scan.place
        scan.place = split_free(scan, first) + 1
        if text[first] == STAR:
            scan.num_fields = 0
        elif is_visible(text[first]):
            is_data = scan.num_fields > 2 and scan.section in (COLUMNS, RHS, RANGES)
            is_known = not is_data and keyword_of(scan, field(scan, 0)) >= FIRST_HEADER
            scan.is_header = is_known or scan.num_fields == 1
        if scan.is_fixed and scan.num_fields > 0 and scan.section > 0 and not scan.is_header:
            split_fixed(scan, first)
    scan.start, scan.end = (scan.fields[0], scan.fields[1]) if scan.num_fields else (scan.size, 0)
    return scan.num_fields > 0 and not scan.is_header


@kernel
def number_in(scan: MpsScan, k: int) -> float:
    """Return NaN if the field is none."""
    word, end = field(scan, k), scan.fields[2 * k + 1]
    digits = scan.start + (word[0] in (PLUS, MINUS))
    if starts_number(scan.text, digits):
        value = scanning.read_decimal(scan, digits, SMALL_D)
        if scan.end == end:
            return -value if word[0] == MINUS else value
    scan.end = end
    return bits_float(scan.convert(scan.start, end))


@inline
def value_in(scan: MpsScan, k: int) -> float:
    value = number_in(scan, k)
    if math.isnan(value):
        raise Malformed("{} is not a number")
    return value


@inline
def row_in(scan: MpsScan, k: int) -> int:
    number = find(scan.rows, field(scan, k))
    if number == NONE:
        raise Malformed("the row {} is not declared")
    return number


@kernel
def scan_rows(scan: MpsScan) -> None:
    while next_line(scan):
        kind, name = keyword_of(scan, field(scan, 0)), field(scan, min(scan.num_fields - 1, 1))
        if kind == FREE_ROW and scan.num_fields == 6:  # with a priority, a weight and tolerances
            raise Malformed("the file has several objectives, and a problem has one")
        if scan.num_fields != 2 or not FREE_ROW <= kind <= EQUATION:
            raise Malformed("a row needs a type (N, L, G or E) and a name")
        if find(scan.rows, name) != NONE:
            raise Malformed("the row {} is declared twice")
        number = scanning.add_row(scan, name)
        scan.row_kind = resized(scan.arena, scan.row_kind, number + 1)
        scan.row_kind[number] = kind
        is_wanted = len(scan.objective_name) == 0 or is_same(name, scan.objective_name)
        if kind == FREE_ROW and scan.objective == NONE and is_wanted:
            scan.objective = number
    scan.rhs_field = resized(scan.arena, scan.rhs_field, scan.rows.count)
    scan.range_field = resized(scan.arena, scan.range_field, scan.rows.count)


@inline
def is_marker(scan: MpsScan) -> bool:
    is_word = MARKER <= keyword_of(scan, field(scan, scan.num_fields - 2)) < INTORG
    return is_word and find(scan.rows, field(scan, 1)) == NONE


@kernel
def scan_columns(scan: MpsScan) -> None:
    column, traits = NONE, 0
    while next_line(scan):
        count = scan.num_fields
        if count in (3, 4) and not starts_number(scan.text, scan.fields[4]) and is_marker(scan):
            kind = keyword_of(scan, field(scan, count - 1))
            if not INTORG <= kind < FIRST_HEADER:
                raise Malformed("the marker {} is not supported, and no SOS marker is")
            traits = scanning.IS_MARKED * (kind < INTEND)
            continue
        if count not in (3, 5):
            raise Malformed("a column needs a name, then one or two pairs of row and value")
        if not is_same(field(scan, 0), scan.text[scan.name_start : scan.name_end]):
            scan.name_start, scan.name_end = scan.start, scan.end
            column = find(scan.cols, field(scan, 0))
            column = scanning.add_column(scan, field(scan, 0), 0) if column == NONE else column
            scan.traits[column] |= traits
        for k in range(1, count, 2):
            number = row_in(scan, k)
            is_after_objective = NONE < scan.objective < number
            row = OBJECTIVE if number == scan.objective else number - is_after_objective
            scanning.add_entry(scan, row, column, value_in(scan, k + 1))


@kernel
def is_first_set(scan: MpsScan, k: int) -> bool:
    """Field k names the line's set. If k is NONE, it is that of the line above."""
    if k != NONE:
        scan.name_start, scan.name_end = scan.fields[2 * k], scan.fields[2 * k + 1]
    scan.start, scan.end = scan.name_start, scan.name_end
    name = scan.text[scan.start : scan.end]
    scan.first_set = name if len(scan.first_set) == 0 else scan.first_set
    is_first = is_same(name, scan.first_set)
    if not is_first:
        scan.warn(OTHER_SET + scan.section, 0)
    return is_first


@kernel
def scan_row_values(scan: MpsScan) -> None:
    """The right-hand sides go into `row_lower`, and the ranges into `row_upper`."""
    is_rhs = scan.section == RHS
    values = scan.row_lower if is_rhs else scan.row_upper
    places = scan.rhs_field if is_rhs else scan.range_field
    while next_line(scan):
        count = scan.num_fields
        if not 2 <= count <= 5:
            raise Malformed("RHS and RANGES need a set name, then pairs of row and value")
        for k in range(count & 1, count * is_first_set(scan, 0 if count & 1 else NONE), 2):
            number = row_in(scan, k)
            if places[number] != 0:
                scan.warn(SECOND_VALUE + scan.section, 0)
            values[number], places[number] = value_in(scan, k + 1), scan.fields[2 * k + 2]


@inline
def place_of_column(scan: MpsScan, kind: int) -> int:
    """A set's name is optional, and so is the value of a bound that needs none."""
    count = scan.num_fields
    if kind in (SC, SI):
        raise Malformed("semi-continuous bounds are not supported")
    if not (UP <= kind <= BV and 2 + (kind <= FX) <= count <= 4):
        return NONE
    if kind <= FX or count != 3:
        return max(count - 2, 1)
    is_second = find(scan.cols, field(scan, 1)) != NONE or not math.isnan(number_in(scan, 2))
    return 1 if is_second and find(scan.cols, field(scan, 2)) == NONE else 2


@kernel
def scan_bounds(scan: MpsScan) -> None:
    while next_line(scan):
        kind = keyword_of(scan, field(scan, 0))
        place = place_of_column(scan, kind)
        column = NONE if place == NONE else find(scan.cols, field(scan, place))
        is_set = place == 1 and column == NONE and is_same(field(scan, 1), scan.first_set)
        if place == NONE or is_set:
            raise Malformed("a bound needs a type such as UP, a set name, a column and a value")
        value = value_in(scan, place + 1) if kind <= FX else math.inf
        if is_first_set(scan, 1 if place == 2 else NONE):
            name = field(scan, place)
            if column == NONE:
                column = scanning.add_column(scan, name, scanning.IS_ONLY_DECLARED)
            if kind in (LO, LI, FX, FR, MI):
                set_bound(scan.lower, column, value if kind <= FX else -value)
            if kind in (UP, UI, FX, FR, PL):
                set_bound(scan.upper, column, value)
            scan.traits[column] |= scanning.IS_INTEGER * (kind in (UI, LI))
            scan.traits[column] |= scanning.IS_BINARY * (kind == BV)
