"""The tokens of the CPLEX LP format, read in one pass however the lines are broken."""

import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from .draft import Malformed, checked_token
from .files import shown

_TOKEN = re.compile(
    r"""\s*+(?:
      (?P<comment>\\\*[^\n]*?\*\\|\\[^\n]*)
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
    ("lazy", "constraints"): "lazy constraints",
    ("user", "cuts"): "user cuts",
    ("general", "constraints"): "general constraints",
}
INFINITIES = ("inf", "infinity")


class Token(NamedTuple):
    kind: str
    text: str
    line: int


class Tokens:
    """A stream with two tokens of look-ahead."""

    def __init__(self, text: str) -> None:
        self.comments: list[str] = []  # the first few, which may carry the name and the constant
        self.line = 1
        self._stream = self._scan(text)
        self.last = Token("start", "", 0)
        self.ahead: deque[Token] = deque()

    def _scan(self, text: str) -> Iterator[Token]:
        line, position = 1, 0
        for match in _TOKEN.finditer(text):
            kind = match.lastgroup
            assert kind is not None
            start = match.start(kind)
            if kind == "eof":
                break
            line, position = line + text.count("\n", position, start), start
            if kind != "comment":
                yield Token(kind, match[kind], line)
            elif len(self.comments) < 100:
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

    def section(self) -> tuple[str, int] | None:
        """Return the section that the next words would open, and how many words they are."""
        first = self.peek()
        if first.kind != "name":
            return None
        word, second = first.text.lower(), self.peek(1)
        if second.line == first.line and (word, second.text.lower()) in TWO_WORD_SECTIONS:
            return TWO_WORD_SECTIONS[word, second.text.lower()], 2
        if word not in SECTIONS or second.text == ":" or second.kind == "relation":
            return None
        return SECTIONS[word], 3 if word == "semi" and second.text == "-" else 1
