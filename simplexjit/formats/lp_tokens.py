"""The tokens of the CPLEX LP format, read in one pass however the lines are broken."""

import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from .draft import Malformed, checked_token
from .files import shown

_TOKEN = re.compile(
    r"""\s*+(?:
      (?P<comment>\\[^\n]*)
    | (?P<number>(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?+)
    | (?P<relation><=|>=|=<|=>|==|[<>=])
    | (?P<arrow>->)
    | (?P<sign>[+-])
    | (?P<name>[^\s+\-<>=:*^\\\[\]][^\s+\-<>=:*^\\]*+)
    | (?P<mark>\S)
    | (?P<eof>\Z))""",
    re.VERBOSE,
)

OBJECTIVE_WORDS = {
    **dict.fromkeys(("maximize", "maximise", "maximum", "max"), True),
    **dict.fromkeys(("minimize", "minimise", "minimum", "min"), False),
}
SECTIONS = {
    **dict.fromkeys(OBJECTIVE_WORDS, "objective"),
    **dict.fromkeys(("st", "s.t.", "st."), "constraints"),
    **dict.fromkeys(("bounds", "bound"), "bounds"),
    **dict.fromkeys(("general", "generals", "gen", "integer", "integers", "int"), "general"),
    **dict.fromkeys(("binary", "binaries", "bin"), "binary"),
    **dict.fromkeys(("semi", "semis"), "semi-continuous"),
    "sos": "SOS",
    "end": "end",
}
TWO_WORD_SECTIONS = {
    ("subject", "to"): "constraints",
    ("such", "that"): "constraints",
    ("lazy", "constraints"): "constraints",
    ("user", "cuts"): "user cuts",
    ("general", "constraints"): "general constraints",
}
INFINITIES = ("inf", "infinity")
FIRST_COMMENTS = 100
LONGEST_BRACKETS = 255  # characters of a name, within which its brackets must close
_BRACKETS = {"[": 1, "(": 1, "]": -1, ")": -1}


def name_end(text: str, start: int, end: int) -> int:
    """Within brackets an operator is part of a name, as in ship[Saint-Malo]."""
    depth = 0
    for place, letter in enumerate(text[start : start + LONGEST_BRACKETS], start):
        if letter.isspace() or letter == "\\" or (depth <= 0 and letter in "+-<>=:*^"):
            break
        depth += _BRACKETS.get(letter, 0)
        if depth <= 0:
            end = max(end, place + 1)
    return end


class Token(NamedTuple):
    kind: str
    text: str
    line: int


class Tokens:
    """A stream with look-ahead."""

    def __init__(self, text: str) -> None:
        self.comments: list[str] = []  # the first few, which may carry the name and the constant
        self.line, self.is_in_objective = 1, True
        self._stream = self._scan(text)
        self.last = Token("start", "", 0)
        self.ahead: deque[Token] = deque()

    def _scan(self, text: str) -> Iterator[Token]:
        line, position, end = 1, 0, 0
        while (match := _TOKEN.match(text, end)) and (kind := match.lastgroup or "eof") != "eof":
            start, end = match.span(kind)
            if kind == "name" and text[end : end + 1].strip():
                end = name_end(text, start, end)
            line, position = line + text.count("\n", position, start), start
            if kind != "comment":
                yield Token(kind, text[start:end], line)
            elif len(self.comments) < FIRST_COMMENTS:
                self.comments.append(match[kind])
        while True:
            yield Token("eof", "", line)

    def peek(self, offset: int = 0) -> Token:
        while len(self.ahead) <= offset:
            self.ahead.append(next(self._stream))
        return self.ahead[offset]

    def take(self) -> Token:
        self.last = self.ahead.popleft() if self.ahead else next(self._stream)
        self.line = self.last.line
        checked_token(self.last.text)
        return self.last

    def unexpected(self, wanted: str) -> Malformed:
        token = self.take()
        if token.kind == "eof":
            return Malformed(f"expected {wanted}, but the file ends: it may be cut short")
        if token.text in "[]^":
            return Malformed("quadratic terms are not supported")
        if token.kind == "arrow":
            return Malformed("indicator constraints are not supported")
        return Malformed(f"expected {wanted}, but found {shown(token.text)}")

    def at_label(self) -> bool:
        return self.peek(1).text == ":" and self.peek().kind in ("name", "number")

    def section(self, offset: int = 0) -> tuple[str, int] | None:
        """Return the section that the next words would open, and how many words they are."""
        first = self.peek(offset)
        if first.kind != "name":
            return None
        word, second = first.text.lower(), self.peek(offset + 1)
        if second.line == first.line and (word, second.text.lower()) in TWO_WORD_SECTIONS:
            return TWO_WORD_SECTIONS[word, second.text.lower()], 2
        if word not in SECTIONS or second.text == ":":
            return None
        if second.kind == "relation" and not (
            self.is_in_objective and SECTIONS[word] == "constraints"
        ):
            return None  # it is a column, since an objective has no relation
        if word == "semi" and second.text == "-":
            return SECTIONS[word], 3
        is_in_sum = second.kind == "sign" and second.line == first.line
        if is_in_sum and SECTIONS[word] not in ("objective", "constraints", "bounds"):
            return None
        return SECTIONS[word], 1
