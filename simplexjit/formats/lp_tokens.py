"""The tokens of the CPLEX LP format, however the lines are broken."""

import math

from ..jit import Struct, inline, kernel
from ..linalg.sparse import NONE
from .decimals import MINUS, PLUS, SMALL_E, TO_LOWER, starts_number
from .files import Malformed
from .scan import IS_KEYWORD, Scan, is_visible, keyword_of, read_decimal
from .table import NEWLINE, find

# What a keyword means. Those from MAXIMIZE on head a section.
INFINITE, FREE, SECOND_WORD, MAXIMIZE, MINIMIZE, CONSTRAINTS, BOUNDS = range(7)
GENERAL, BINARY, SEMI_CONTINUOUS, SOS, USER_CUTS, GENERAL_CONSTRAINTS, END = range(7, 14)
MEANINGS = {
    INFINITE: "inf infinity",
    FREE: "free",
    MAXIMIZE: "maximize maximise maximum max",
    MINIMIZE: "minimize minimise minimum min",
    CONSTRAINTS: "st s.t. st. s.t",
    BOUNDS: "bounds bound",
    GENERAL: "general generals gen integer integers int",
    BINARY: "binary binaries bin",
    SEMI_CONTINUOUS: "semi semis semi-continuous",
    SOS: "sos",
    END: "end",
    SECOND_WORD: "subject such lazy user to that constraints cuts",
}
KEYWORDS = tuple(" ".join(MEANINGS.values()).split())
MEANING_OF = tuple(meaning for meaning, words in MEANINGS.items() for _ in words.split())
SUBJECT, SUCH, LAZY, USER, TO, THAT, CONSTRAINTS_WORD, CUTS = range(
    len(KEYWORDS) - 8, len(KEYWORDS)
)
GENERAL_WORD, SEMI_WORD = KEYWORDS.index("general"), KEYWORDS.index("semi")

OTHER, SIGN, NUMBER, RELATION, LABEL, NAME, END_OF_FILE = range(7)  # the kinds of token
LESS, MORE, EQUAL, COLON, BACKSLASH, STAR, CARET, OPEN, CLOSE, OPEN_ROUND, CLOSE_ROUND = (
    b"<>=:\\*^[]()"
)
SMALL_A, SMALL_Z = b"az"
LONGEST_BRACKETS = 255  # characters of a name, within which its brackets must close


class Token(Struct):
    kind: int
    start: int
    end: int
    after: int  # where the search for the next one starts
    starts_line: bool
    value: float  # of a number or a sign
    relation: int  # LESS, MORE or EQUAL
    column: int  # of a name, or NONE if it is new
    meaning: int  # of a name that is a keyword, or NONE
    has_two_words: bool  # so it can only be a heading


class LpScan(Scan):
    token: Token  # at hand
    ahead: Token  # see `peek`
    has_blanks: bool  # between all tokens, as Gurobi writes them; a name then holds any operator
    is_one_line: bool
    is_inf_a_name: bool  # in a sum, as GLPK has it
    section: int
    num_terms: int  # of the last sum, with a column
    constant: float  # and the sum of the others
    has_line_break: bool  # in the last sum


@inline
def is_operator(byte: int) -> bool:
    return byte in (PLUS, MINUS, LESS, MORE, EQUAL, COLON, STAR, CARET)


@inline
def is_in_name(byte: int) -> bool:
    return is_visible(byte) and not is_operator(byte) and byte != BACKSLASH


@inline
def is_letter(byte: int) -> bool:
    return SMALL_A <= byte | TO_LOWER <= SMALL_Z or byte < 0


@inline
def next_on_line(scan: LpScan, place: int) -> int:
    """Return the place of the next visible character, or of the line's end or its comment."""
    while not is_visible(scan.text[place]) and scan.text[place] != NEWLINE:
        place += 1
    return place


@inline
def ends_line(scan: LpScan, place: int) -> bool:
    return scan.text[next_on_line(scan, place)] in (NEWLINE, BACKSLASH)


@kernel
def end_of_run(scan: LpScan, start: int, is_label: bool) -> int:
    """Return where the next blank is, or the colon of a label. A label ends at a relation too."""
    text, end = scan.text, start
    while is_visible(text[end]) and text[end] != BACKSLASH:
        if is_label and text[end] in (COLON, LESS, MORE, EQUAL):
            break
        end += 1
    return end - (text[end - 1] == COLON and end > start + 1)


@inline
def end_of_name(scan: LpScan, start: int) -> int:
    """Within brackets an operator is part of a name, as in ship[Saint-Malo]."""
    text, end, depth = scan.text, start, 0
    while is_in_name(text[end]):
        end += 1
    for place in range(start, start + LONGEST_BRACKETS * is_visible(text[end])):
        byte = text[place]
        if not is_visible(byte) or byte == BACKSLASH or (depth <= 0 and is_operator(byte)):
            break
        depth += (byte in (OPEN, OPEN_ROUND)) - (byte in (CLOSE, CLOSE_ROUND))
        end = max(end, place + 1) if depth <= 0 else end
    return end


@kernel
def read_keyword(scan: LpScan, token: Token, word: int) -> None:
    """It may have a second word on its line, and then a colon."""
    start = next_on_line(scan, token.end)
    end = end_of_run(scan, start, True)
    second, token.meaning = keyword_of(scan, scan.text[start:end]), MEANING_OF[word]
    if (word, second) in ((SUBJECT, TO), (SUCH, THAT), (LAZY, CONSTRAINTS_WORD)):
        token.meaning, token.has_two_words = CONSTRAINTS, True
    elif (word, second) in ((USER, CUTS), (GENERAL_WORD, CONSTRAINTS_WORD)):
        token.meaning = USER_CUTS if word == USER else GENERAL_CONSTRAINTS
        token.has_two_words = True
    elif word == SEMI_WORD and keyword_of(scan, scan.text[token.start : end]) != NONE:
        token.has_two_words = end > token.end
    if token.has_two_words:
        token.end = token.after = end + (scan.text[end] == COLON)
        level = next_on_line(scan, end)  # Gurobi gives lazy rows one
        if word == LAZY and starts_number(scan.text, level) and ends_line(scan, level + 1):
            token.after = level + 1


@kernel
def read_word(scan: LpScan, token: Token) -> None:
    """A label, a number or a name. At the start of a line a label may hold signs: co2-limit."""
    text, start = scan.text, token.start
    is_number = starts_number(text, start)
    if is_number:
        token.value, end = read_decimal(scan, start, SMALL_E), scan.end
    else:
        end = end_of_name(scan, start)
    if is_visible(text[end]) and (token.starts_line or scan.has_blanks):
        run = end_of_run(scan, start, not scan.has_blanks)
        if run > end and (scan.has_blanks or text[next_on_line(scan, run)] == COLON):
            end, is_number = run, False
    token.kind, token.end, token.after = NUMBER if is_number else NAME, end, end
    colon = next_on_line(scan, end)
    if text[colon] == COLON:
        token.kind, token.after = LABEL, colon + 1
    elif not is_number:
        token.column = find(scan.cols, text[start:end])
    elif is_in_name(text[end]) and not is_letter(text[end]):
        scan.start, scan.end = start, end_of_run(scan, start, False)
        raise Malformed("{} is no number, and no term: write a decimal, a blank and a name")
    if token.kind != NUMBER and (token.column == NONE or scan.traits[token.column] & IS_KEYWORD):
        word = keyword_of(scan, text[start:end])
        if word != NONE:
            read_keyword(scan, token, word)


@kernel
def read_token(scan: LpScan, place: int, token: Token) -> None:
    text, token.starts_line = scan.text, place == 0
    while place < scan.size and (not is_visible(text[place]) or text[place] == BACKSLASH):
        is_comment = text[place] == BACKSLASH
        while is_comment and text[place] != NEWLINE:
            place += 1
        token.starts_line |= text[place] == NEWLINE
        place += 1
    byte, second, length = text[place], text[place + 1], 1
    token.kind, token.start, token.column, token.meaning = OTHER, place, NONE, NONE
    token.has_two_words = False
    if place >= scan.size:
        token.kind, token.starts_line, length = END_OF_FILE, True, 0
    elif byte == MINUS and second == MORE:
        scan.start = place
        raise Malformed("indicator constraints are not supported")
    elif byte in (PLUS, MINUS):
        token.kind, token.value = SIGN, -1.0 if byte == MINUS else 1.0
    elif byte in (LESS, MORE, EQUAL):
        length += second == EQUAL or (byte == EQUAL and second in (LESS, MORE))
        token.kind, token.relation = RELATION, second if byte == EQUAL and length == 2 else byte
    elif byte in (OPEN, CLOSE, CARET):
        scan.start = place
        raise Malformed("quadratic terms are not supported")
    elif not is_operator(byte):
        read_word(scan, token)
        return
    token.end = token.after = place + length


@inline
def advance(scan: LpScan) -> None:
    read_token(scan, scan.token.after, scan.token)
    scan.start, scan.end = scan.token.start, scan.token.end


@inline
def peek(scan: LpScan) -> Token:
    """Return the token after the one at hand."""
    read_token(scan, scan.token.after, scan.ahead)
    scan.start, scan.end = scan.token.start, scan.token.end
    return scan.ahead


@inline
def take_sign(scan: LpScan) -> float:
    sign = 1.0
    while scan.token.kind == SIGN:
        sign *= scan.token.value
        advance(scan)
    return sign


@kernel
def take_value(scan: LpScan) -> float:
    sign, token = take_sign(scan), scan.token
    value = token.value if token.kind == NUMBER else math.inf
    if math.isnan(value) or not (token.kind == NUMBER or token.meaning == INFINITE):
        raise Malformed("expected a number, but found {}")
    advance(scan)
    return sign * value


@kernel
def take_relation(scan: LpScan) -> int:
    relation = scan.token.relation
    if scan.token.kind != RELATION:
        raise Malformed("expected +, -, <=, >= or =, but found {}")
    advance(scan)
    return relation
