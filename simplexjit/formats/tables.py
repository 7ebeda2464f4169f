"""Tables for people: in a terminal, and in a notebook."""

import html
import shutil
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from ..result import number_text

Cells = Sequence[Sequence[str]]


def printable(text: str) -> str:
    """Escape what would break a line or steer a terminal."""
    return text if text.isprintable() else repr(text)[1:-1]


def _cell(value: object) -> str:
    if isinstance(value, Fraction):
        return number_text(value)
    return f"{value:.10g}" if isinstance(value, float) else printable(str(value))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Align columns: the first to the left and the others to the right."""
    cells = [list(header)]
    for row in rows:
        cells.append([_cell(value) for value in row])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for first, *rest in cells:
        yield "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()


def terminal_width() -> int:
    return shutil.get_terminal_size().columns


def wrapped_table(cells: Cells) -> Iterator[str]:
    """Print as many columns as fit, and the others below, again with the first."""
    widths = [max(map(len, map(printable, column))) + 2 for column in zip(*cells, strict=True)]
    first = 1
    while True:
        end = first + 1
        while (
            end < len(widths) and widths[0] + sum(widths[first : end + 1]) <= terminal_width() + 2
        ):
            end += 1
        header, *rows = [[row[0], *row[first:end]] for row in cells]
        yield from table(list(map(printable, header)), rows)
        if end >= len(widths):
            return
        first = end
        yield ""


def html_table(cells: Cells, marked: tuple[int, int] | None = None) -> str:
    """The first row is the header, and the marked cell is bold."""

    def cell(row: int, column: int, text: str) -> str:
        tag, text = "td" if row else "th", html.escape(text)
        return (
            f"<{tag}><b>{text}</b></{tag}>" if (row, column) == marked else f"<{tag}>{text}</{tag}>"
        )

    rows = ("".join(cell(i, j, text) for j, text in enumerate(row)) for i, row in enumerate(cells))
    return f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"


def short_number(value: Any, unit: float = 1.0) -> str:
    """A fraction as it is, and a float in six digits and without its round-off."""
    if isinstance(value, Fraction):
        return number_text(value)
    return (
        "0"
        if abs(value) < 1e-12 * min(unit, 1.0)
        else f"{value:.0f}"
        if 1e6 <= abs(value) < 1e12
        else f"{value:.6g}"
    )


def wrapped_items(start: str, items: Sequence[str]) -> list[str]:
    """List the items after the start, and break lines only between them."""
    lines = [printable(start)]
    for number, item in enumerate(map(printable, items), 1):
        if len(lines[-1]) + len(item) + 2 > terminal_width():
            lines.append("   ")
        lines[-1] += f" {item}{',' * (number < len(items))}"
    return lines
