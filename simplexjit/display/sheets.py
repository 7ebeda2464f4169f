"""A grid of algebraic terms, as text, HTML and LaTeX. A name is only ever text."""

import dataclasses
import html
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from .tables import html_table, printable, short_number, wrapped_items, wrapped_table

# In math mode these mean the same to LaTeX and to MathJax, which they do not inside \text.
SYMBOLS = {c: "\\" + c for c in "_%&#${}"} | {
    "\\": r"{\backslash}", "^": r"{\wedge}", "~": r"{\sim}", "<": "{<}", ">": "{>}", "|": "{|}",
}  # fmt: skip
SIGNS = {"<=": r"\le", ">=": r"\ge", "-": "{}-", "+": "{}+"}


def latex_text(text: str) -> str:
    parts = re.split(f"([{re.escape(''.join(SYMBOLS))}])", printable(text))
    return "".join(SYMBOLS.get(part) or rf"\text{{{part}}}" for part in parts if part)


def latex_number(number: str) -> str:
    number = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", number.replace("inf", r"\infty"))
    return re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot 10^{\1\2}", number)


class Term(NamedTuple):
    sign: str = ""  # or a relation
    number: str = ""
    name: str = ""

    def text(self, is_marked: bool = False) -> str:
        number = f"[{self.number or 1}]" if is_marked else self.number
        return " ".join(filter(None, (self.sign, number, self.name)))

    def latex(self, is_marked: bool = False) -> str:
        gap = r"\," if self.number and self.name else ""
        body = latex_number(self.number) + gap + latex_text(self.name)
        body = rf"\boxed{{{body}}}" if is_marked else body
        return f"{SIGNS.get(self.sign, self.sign)} {body}".strip()


def product(factor: Any, name: str, unit: float = 1.0) -> Term:
    """Return a term of a sum, such as "- 3 x"; an empty one for zero."""
    size = short_number(abs(factor), unit)
    return Term() if size == "0" else Term("-" if factor < 0 else "+", size * (size != "1"), name)


@dataclasses.dataclass
class Sheet:
    cells: list[list[Term]]
    has_header: bool
    foot: int = 0  # the first row below a rule
    marked: tuple[int, int] | None = None
    notes: Sequence[str] = ()

    def texts(self) -> list[list[str]]:
        return [
            [term.text((i, j) == self.marked) for j, term in enumerate(row)]
            for i, row in enumerate(self.cells)
        ]

    def text(self) -> str:
        notes = wrapped_items("where", self.notes) if self.notes else []
        return "\n".join([*wrapped_table(self.texts()), *notes])

    def html(self) -> str:
        notes = f"<p>where {html.escape(', '.join(self.notes))}</p>" if self.notes else ""
        return html_table(self.texts(), self.marked, self.has_header, self.foot) + notes

    def latex(self) -> str:
        lines = [
            r"\hline " * (0 < i == self.foot or (i == 1 and self.has_header))
            + " & ".join(term.latex((i, j) == self.marked) for j, term in enumerate(row))
            for i, row in enumerate(self.cells)
        ]
        layout = "l" + "|" * self.has_header + "r" * (len(self.cells[0]) - 1)
        body = "\\\\\n".join(lines)
        array = f"\\begin{{array}}{{{layout}}}\n{body}\n\\end{{array}}"
        notes = latex_text(f"where {', '.join(self.notes)}")
        return stacked([array, notes]) if self.notes else array


def stacked(parts: Sequence[str]) -> str:
    return "\\begin{array}{l}\n" + "\\\\\n".join(parts) + "\n\\end{array}"


class Typeset:
    """What has a sheet, and so three forms."""

    def _sheet(self) -> Sheet:
        raise NotImplementedError

    def latex(self) -> str:
        """Return LaTeX for math mode. It needs the package amsmath."""
        return self._sheet().latex()

    def _repr_latex_(self) -> str | None:
        return f"$${self.latex()}$$"

    def _repr_html_(self) -> str:
        return self._sheet().html()
