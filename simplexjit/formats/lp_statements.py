"""The statements of the CPLEX LP format.

A column may have the name of a keyword. So a keyword is a heading only where no column fits.
"""

import math

from ..jit import inline, kernel
from ..linalg.sparse import NONE
from . import lp_tokens as lp
from . import scan as scanning
from .files import Malformed
from .lp_tokens import EQUAL, LABEL, LESS, MORE, NAME, SIGN, LpScan, advance, peek
from .scan import OBJECTIVE
from .table import find

WARNINGS = ("more than one row is named {}",)


@inline
def may_head(scan: LpScan) -> bool:
    return scan.token.kind == NAME and scan.token.meaning >= lp.MAXIMIZE


@kernel
def is_heading_in_sum(scan: LpScan, follows_word: bool) -> bool:
    """For a keyword that starts a sum, or follows a number. `follows_word`: a number or a label."""
    token, ahead = scan.token, peek(scan)
    if token.has_two_words:
        return True
    if scan.section <= lp.MINIMIZE and token.meaning != lp.CONSTRAINTS:
        is_last = ahead.kind == NAME and ahead.meaning == lp.CONSTRAINTS
        if is_last or (ahead.kind == SIGN and not ahead.starts_line and not scan.is_one_line):
            return False
    if follows_word and not token.starts_line and not scan.is_one_line:
        return False
    ends_objective = scan.section <= lp.MINIMIZE and token.meaning == lp.CONSTRAINTS
    return ahead.kind != lp.RELATION or ends_objective


@kernel
def is_heading(scan: LpScan) -> bool:
    """For the first token of a statement."""
    token = scan.token
    if not may_head(scan) or token.has_two_words:
        return token.has_two_words
    ahead = peek(scan)
    is_alone = token.starts_line and ahead.starts_line
    is_listed = scan.section in (lp.GENERAL, lp.BINARY) and not is_alone
    is_in_list = is_listed and ahead.kind != lp.END_OF_FILE
    if token.column != NONE and (ahead.meaning == lp.FREE or is_in_list):
        return False
    is_in_sum = ahead.kind == SIGN and not ahead.starts_line and token.meaning > lp.BOUNDS
    return ahead.kind != lp.RELATION and not is_in_sum


@kernel
def column_at_hand(scan: LpScan, traits: int) -> int:
    token = scan.token
    if token.kind != NAME:
        raise Malformed("expected a column, but found {}")
    if token.column != NONE:
        return token.column
    name, depth = scan.text[token.start : token.end], 0
    for byte in name:
        depth += (byte == lp.OPEN) - (byte == lp.CLOSE)
    if depth != 0:
        raise Malformed("the brackets of {} do not close; a name cannot hold blanks")
    return scanning.add_column(scan, name, traits | scanning.IS_KEYWORD * (token.meaning != NONE))


@inline
def is_at_star(scan: LpScan) -> bool:
    return scan.token.kind == lp.OTHER and scan.text[scan.token.start] == lp.STAR


@kernel
def take_terms(scan: LpScan, row: int, has_label: bool) -> None:
    """Add a sum's terms to a row."""
    token, first, is_first = scan.token, scan.token.start, True
    scan.num_terms, scan.constant, scan.has_line_break = 0, 0.0, False
    while is_first or token.kind == SIGN:
        scan.has_line_break |= token.starts_line and token.start != first
        is_first, needs_column, value = False, token.kind == SIGN, lp.take_sign(scan)
        has_number = token.kind == lp.NUMBER
        if has_number:
            value *= token.value
            advance(scan)
            needs_column = is_at_star(scan)
            scan.has_line_break |= token.starts_line
            if needs_column:
                advance(scan)
        is_column = token.kind == NAME
        if may_head(scan) and not needs_column:
            is_column = not is_heading_in_sum(scan, has_number or has_label)
        if is_column and token.meaning == lp.INFINITE and not scan.is_inf_a_name:
            if has_number or scan.num_terms > 0:
                raise Malformed("the coefficient {} is infinite")
            scan.constant += value * math.inf
            advance(scan)
        elif is_column or needs_column:
            scanning.add_entry(scan, row, column_at_hand(scan, 0), value)
            scan.num_terms += 1
            advance(scan)
            if is_at_star(scan):
                raise Malformed("quadratic terms are not supported")
        elif has_number:
            scan.constant += value


@inline
def check_range(first: int, second: int) -> None:
    if first == EQUAL or first != second:
        raise Malformed("the two relations of a range must point the same way")


@inline
def limit_row(scan: LpScan, row: int, relation: int, value: float) -> None:
    if not abs(scan.constant) < math.inf or math.isnan(value):
        raise Malformed("a constraint has an infinite term")
    if relation != LESS:
        scan.row_lower[row] = value - scan.constant
    if relation != MORE:
        scan.row_upper[row] = value - scan.constant


@inline
def mirrored(relation: int) -> int:
    return LESS if relation == MORE else MORE if relation == LESS else relation


@kernel
def take_constraint(scan: LpScan, follows_value: bool) -> None:
    """`sum <= b`, `b <= sum` or `a <= sum <= b`."""
    token, start, end = scan.token, scan.token.start, scan.token.end
    has_label, may_be_heading = token.kind == LABEL, token.meaning >= lp.BOUNDS
    label = scan.text[start : end if has_label else start]
    goes_on = follows_value and not token.starts_line
    if has_label and find(scan.rows, label) != NONE:
        scan.warn(0, 0)
    row = scanning.add_row(scan, label)
    if has_label or (token.kind == lp.OTHER and scan.text[start] == lp.COLON):
        advance(scan)
    is_blank, is_label_alone = token.kind == lp.RELATION, token.starts_line
    take_terms(scan, row, has_label)
    if goes_on and not has_label and (scan.has_line_break or token.starts_line):
        scan.start = start
        raise Malformed("the right-hand side of a constraint must be one number")
    relation = lp.take_relation(scan)
    limit, is_usual = scan.constant, scan.num_terms > 0 or is_blank
    is_like_bound = scan.num_terms <= 1
    if not is_usual:
        take_terms(scan, row, False)
        limit_row(scan, row, mirrored(relation), limit)
        if token.kind == lp.RELATION:
            check_range(relation, lp.take_relation(scan))
            is_usual = True
    if is_usual:
        limit_row(scan, row, relation, lp.take_value(scan))
    is_doubtful = has_label and may_be_heading and is_like_bound
    if is_doubtful and (is_label_alone or not (token.kind == LABEL or is_heading(scan))):
        scan.start, scan.end = start, end
        raise Malformed("{} may be a heading or a row's name: drop its colon, or rename the row")


@inline
def limit_column(scan: LpScan, column: int, relation: int, value: float) -> None:
    if relation != LESS:
        scanning.set_bound(scan.lower, column, value)
    if relation != MORE:
        scanning.set_bound(scan.upper, column, value)


@kernel
def take_bound(scan: LpScan) -> None:
    """`x free`, `x <= b`, `a <= x` or `a <= x <= b`."""
    token, first, second, front, back = scan.token, NONE, NONE, 0.0, 0.0
    if token.kind in (SIGN, lp.NUMBER) or (token.meaning == lp.INFINITE and token.column == NONE):
        front, first = lp.take_value(scan), lp.take_relation(scan)
    column, start, end = column_at_hand(scan, scanning.IS_ONLY_DECLARED), token.start, token.end
    advance(scan)
    if first == NONE and token.meaning == lp.FREE:
        first, front, second, back = LESS, -math.inf, LESS, math.inf
        advance(scan)
    elif first == NONE or token.kind == lp.RELATION:
        second, back = lp.take_relation(scan), lp.take_value(scan)
    scan.start, scan.end = start, end
    if first != NONE and second != NONE:
        check_range(first, second)
    if first != NONE:
        limit_column(scan, column, mirrored(first), front)
    if second != NONE:
        limit_column(scan, column, second, back)
    scan.start, scan.end = token.start, token.end


@kernel
def take_objective(scan: LpScan, has_label: bool) -> None:
    take_terms(scan, OBJECTIVE, has_label)
    if scan.token.kind == LABEL and scan.token.meaning == lp.CONSTRAINTS:
        scan.token.kind = NAME


@kernel
def take_section(scan: LpScan) -> None:
    """Read up to the next heading."""
    follows_value = False
    while not (is_heading(scan) or scan.token.kind == lp.END_OF_FILE):
        if scan.section == lp.CONSTRAINTS:
            take_constraint(scan, follows_value)
        elif scan.section == lp.BOUNDS:
            take_bound(scan)
        elif scan.section in (lp.GENERAL, lp.BINARY):
            column = column_at_hand(scan, scanning.IS_ONLY_DECLARED)
            is_binary = scan.section == lp.BINARY
            scan.traits[column] |= scanning.IS_BINARY if is_binary else scanning.IS_INTEGER
            advance(scan)
        else:
            return
        follows_value = True


@kernel
def take_token(scan: LpScan) -> None:
    advance(scan)
