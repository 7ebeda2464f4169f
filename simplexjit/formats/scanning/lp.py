"""The LP format's statements. Each kernel reads up to a keyword, and tells whether it could."""

import math

from ...jit import Flags, Floats, Words, inline, kernel
from ...linalg.sparse import NONE
from ..draft import OBJECTIVE
from ..lp_tokens import INFINITIES, LONGEST_BRACKETS, SECTIONS, TWO_WORD_SECTIONS
from .numbers import MINUS, PLUS, SMALL_E, TO_LOWER, starts_number
from .scan import (
    IS_INTEGER,
    SPACE,
    TAB,
    Scan,
    add_column,
    add_entry,
    add_row,
    is_visible,
    read_decimal,
)
from .table import NEWLINE, find

KEYWORDS = list(dict.fromkeys([*INFINITIES, "free", *SECTIONS, *(w for w, _ in TWO_WORD_SECTIONS)]))
FREE_WORD = len(INFINITIES)
LONGEST_KEYWORD = max(map(len, KEYWORDS))
NOT_IN_NAMES = "+-<>=:*^\\"
LESS, MORE, EQUAL, COLON, BACKSLASH, OPEN, CLOSE, OPEN_ROUND, CLOSE_ROUND = b"<>=:\\[]()"
CAPITAL_A, CAPITAL_Z = b"AZ"

# The kinds of token.
OTHER, SIGN, NUMBER, INFINITE, RELATION, LABEL, NAME, FREE, KEYWORD = range(9)


class LpScan(Scan):
    is_in_names: Flags  # by byte
    lowered: Flags
    comments: Words  # where the first few start
    num_comments: int

    # The token at hand.
    kind: int
    start: int
    end: int
    starts_line: bool
    value: float  # of a number or a sign
    column: int  # of a name, or NONE if it is new
    relation: int  # LESS, MORE or EQUAL

    # What the last sum had beside its entries.
    num_terms: int
    constant: float


@inline
def skip_blanks(scan: LpScan) -> int:
    text, place, scan.starts_line = scan.text, scan.place, False
    while place < scan.size and text[place] in (SPACE, TAB, NEWLINE, BACKSLASH):
        if text[place] == BACKSLASH:
            if scan.num_comments < len(scan.comments):
                scan.comments[scan.num_comments] = place
                scan.num_comments += 1
            while text[place] != NEWLINE:
                place += 1
        scan.starts_line |= text[place] == NEWLINE
        place += 1
    return place


@inline
def depth_change(byte: int) -> int:
    return (byte in (OPEN, OPEN_ROUND)) - (byte in (CLOSE, CLOSE_ROUND))


@kernel
def end_of_brackets(scan: LpScan, start: int, end: int) -> int:
    """`lp_tokens.name_end`."""
    text, depth = scan.text, 0
    for place in range(start, start + LONGEST_BRACKETS):
        byte = text[place]
        if (
            not is_visible(byte)
            or byte == BACKSLASH
            or (depth <= 0 and not scan.is_in_names[byte & 0xFF])
        ):
            break
        depth += depth_change(byte)
        if depth <= 0:
            end = max(end, place + 1)
    return end


@kernel
def kind_of_new_name(scan: LpScan, name: Flags) -> int:
    depth = 0
    for byte in name:
        depth += (byte == OPEN) - (byte == CLOSE)
    if depth != 0 or len(name) > LONGEST_KEYWORD:
        return NAME if depth == 0 else OTHER
    for k in range(len(name)):
        scan.lowered[k] = name[k] + TO_LOWER * (CAPITAL_A <= name[k] <= CAPITAL_Z)
    word = find(scan.words, scan.lowered[: len(name)])
    return (
        NAME
        if word == NONE
        else INFINITE
        if word < FREE_WORD
        else FREE
        if word == FREE_WORD
        else KEYWORD
    )


@inline
def read_name(scan: LpScan, start: int) -> None:
    text, end = scan.text, start
    while scan.is_in_names[text[end] & 0xFF]:
        end += 1
    if is_visible(text[end]):
        end = end_of_brackets(scan, start, end)
    scan.end = scan.place = after = end
    while text[after] in (SPACE, TAB):
        after += 1
    if text[after] == COLON:
        scan.kind, scan.place = LABEL, after + 1
        return
    scan.column = find(scan.cols, text[start:end])
    scan.kind = NAME if scan.column != NONE else kind_of_new_name(scan, text[start:end])


@kernel
def advance(scan: LpScan) -> None:
    text = scan.text
    start = scan.start = skip_blanks(scan)
    byte, scan.place = text[start], min(start + 1, scan.size)
    if byte in (PLUS, MINUS):
        scan.kind, scan.value = SIGN, -1.0 if byte == MINUS else 1.0
    elif starts_number(text, start):
        scan.kind, scan.value = NUMBER, read_decimal(scan, start, SMALL_E)
    elif byte in (LESS, MORE, EQUAL):
        scan.kind, scan.relation, second = RELATION, byte, text[start + 1]
        if second == EQUAL or (byte == EQUAL and second in (LESS, MORE)):
            scan.relation, scan.place = second if byte == EQUAL else byte, start + 2
    elif scan.is_in_names[byte & 0xFF] and byte not in (OPEN, CLOSE):
        read_name(scan, start)
    else:
        scan.kind = OTHER


@inline
def take_sign(scan: LpScan) -> float:
    sign = 1.0
    while scan.kind == SIGN:
        sign *= scan.value
        advance(scan)
    return sign


@kernel
def take_column(scan: LpScan) -> int:
    column = scan.column if scan.kind == NAME else NONE
    if scan.kind == NAME and column == NONE:
        column = add_column(scan, scan.text[scan.start : scan.end])
    advance(scan)
    return column


@kernel
def take_value(scan: LpScan) -> float:
    """Return NaN if there is none."""
    sign = take_sign(scan)
    value = scan.value if scan.kind == NUMBER else math.inf if scan.kind == INFINITE else math.nan
    advance(scan)
    return sign * value


@kernel
def take_relation(scan: LpScan) -> int:
    relation = scan.relation if scan.kind == RELATION else NONE
    advance(scan)
    return relation


@kernel
def take_terms(scan: LpScan, row: int) -> bool:
    scan.num_terms, scan.constant, is_first = 0, 0.0, True
    while is_first or scan.kind == SIGN:
        is_first, is_signed, value = False, scan.kind == SIGN, take_sign(scan)
        has_number = scan.kind == NUMBER
        if has_number:
            value *= scan.value
            advance(scan)
        if scan.kind == NAME:
            column = take_column(scan)
            if column == NONE or not add_entry(scan, row, column, value):
                return False
            scan.num_terms += 1
        elif has_number:
            scan.constant += value
        elif is_signed:
            return False
    return abs(scan.constant) < math.inf


@inline
def set_limits(lower: Floats, upper: Floats, k: int, relation: int, value: float) -> bool:
    if relation != LESS:
        lower[k] = value
    if relation != MORE:
        upper[k] = value
    return relation != NONE and not math.isnan(value)


@inline
def mirrored(relation: int) -> int:
    return LESS if relation == MORE else MORE if relation == LESS else relation


@kernel
def scan_objective(scan: LpScan) -> bool:
    return take_terms(scan, OBJECTIVE)


@kernel
def scan_constraints(scan: LpScan) -> bool:
    """`sum <= b` and `a <= sum <= b`, each on a new line or with a label of its own."""
    lower, upper = scan.row_lower, scan.row_upper
    while scan.kind != KEYWORD:
        label = scan.text[scan.start : scan.end if scan.kind == LABEL else scan.start]
        row = add_row(scan, label) if find(scan.rows, label) == NONE else NONE
        if row == NONE:
            return False
        if scan.kind == LABEL:
            advance(scan)
        elif not scan.starts_line:
            return False
        lower[row], upper[row], is_blank = -math.inf, math.inf, scan.kind == RELATION
        if not take_terms(scan, row):
            return False
        relation = take_relation(scan)
        if scan.num_terms == 0 and not is_blank:
            limit = scan.constant
            if relation == EQUAL or not take_terms(scan, row) or take_relation(scan) != relation:
                return False
            set_limits(lower, upper, row, mirrored(relation), limit - scan.constant)
        if not set_limits(lower, upper, row, relation, take_value(scan) - scan.constant):
            return False
    return True


@kernel
def scan_bounds(scan: LpScan) -> bool:
    lower, upper = scan.lower, scan.upper
    while scan.kind != KEYWORD:
        has_value, first, value = scan.kind != NAME, NONE, 0.0
        if has_value:
            value, first = take_value(scan), take_relation(scan)
        column = take_column(scan)
        if column == NONE:
            return False
        if has_value and not set_limits(lower, upper, column, mirrored(first), value):
            return False
        if scan.kind == FREE and not has_value:
            lower[column], upper[column] = -math.inf, math.inf
            advance(scan)
        elif scan.kind == RELATION or not has_value:
            second = take_relation(scan)
            is_range = not has_value or EQUAL != second == first
            if not (is_range and set_limits(lower, upper, column, second, take_value(scan))):
                return False
    return True


@kernel
def scan_integers(scan: LpScan, are_binary: bool) -> bool:
    while scan.kind != KEYWORD:
        column = take_column(scan)
        if column == NONE:
            return False
        scan.col_traits[column] |= IS_INTEGER
        if are_binary:  # an UNSET bound fails both tests
            scan.lower[column] = scan.lower[column] if scan.lower[column] > 0.0 else 0.0
            scan.upper[column] = scan.upper[column] if scan.upper[column] < 1.0 else 1.0
    return True
