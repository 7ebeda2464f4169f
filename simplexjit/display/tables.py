"""Tables and lists for people: in a terminal, and in a notebook."""

import decimal
import html
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

Cells = Sequence[Sequence[str]]

LONGEST_SHOWN = 130  # bits of a fraction
MOST_LINES, END_LINES = 20, 5  # a longer table shows only its two ends
STYLE = (
    "<style>.simplexjit table{border-collapse:collapse;margin:.5em 0}"
    ".simplexjit td,.simplexjit th{padding:.2em .6em;text-align:right;white-space:pre}"
    ".simplexjit td:first-child,.simplexjit th:first-child{text-align:left}"
    ".simplexjit th{border-bottom:1px solid #888}"
    ".simplexjit tr.foot td{border-top:1px solid #888}"
    ".simplexjit td b{background:#ffd75e;color:#000;padding:.1em .3em;border-radius:.3em}</style>"
)


def number_text(number: Any) -> str:
    """Show a float, or a fraction: as it is if that is short, and else rounded."""
    if not isinstance(number, Fraction):
        return f"{number:.12g}"
    if number.numerator.bit_length() + number.denominator.bit_length() <= LONGEST_SHOWN:
        return str(number)
    return f"{decimal.Context(12).divide(number.numerator, number.denominator):g}..."


def printable(text: str) -> str:
    """Escape what would break a line or steer a terminal."""
    return text if text.isprintable() else repr(text)[1:-1]


def listed(items: Sequence[str], most: int, count: int | None = None) -> str:
    """Return "a, b and 3 more". `count` is that of all items, if only the first are given."""
    rest = (len(items) if count is None else count) - most
    return ", ".join(items[:most]) + f" and {rest} more" * (rest > 0)


def _cell(value: object, digits: int = 10) -> str:
    if isinstance(value, Fraction):
        return number_text(value)
    return f"{value:.{digits}g}" if isinstance(value, float) else printable(str(value))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Align columns: the first to the left and the others to the right."""
    cells = [list(header), *(list(map(_cell, row)) for row in rows)]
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
        room = terminal_width() + 2 - widths[0]
        while end < len(widths) and sum(widths[first : end + 1]) <= room:
            end += 1
        header, *rows = [[row[0], *row[first:end]] for row in cells]
        yield from table(list(map(printable, header)), rows)
        if end >= len(widths):
            return
        first = end
        yield ""


def html_table(
    cells: Cells, marked: tuple[int, int] | None = None, has_header: bool = True, foot: int = 0
) -> str:
    """The marked cell stands out, and a rule is drawn above the row `foot`."""

    def cell(row: int, column: int, text: str) -> str:
        tag, text = "th" if has_header and not row else "td", html.escape(text)
        text = f"<b>{text}</b>" if (row, column) == marked else text
        return f"<{tag}>{text}</{tag}>"

    def line(row: int) -> str:
        start = '<tr class="foot">' if 0 < row == foot else "<tr>"
        return start + "".join(cell(row, j, text) for j, text in enumerate(cells[row])) + "</tr>"

    body = "".join(map(line, range(len(cells))))
    return f'<div class="simplexjit">{STYLE}<table>{body}</table></div>'


def shortened(columns: Mapping[str, Sequence[Any] | np.ndarray]) -> list[list[str]]:
    """Return the cells of a table with these titles and columns, cut to size."""
    count = len(next(iter(columns.values())))

    def lines(numbers: range) -> list[list[str]]:
        return [[_cell(column[k], 6) for column in columns.values()] for k in numbers]

    if count <= MOST_LINES:
        return [list(columns), *lines(range(count))]
    gap = [f"... {count - 2 * END_LINES:,} more", *[""] * (len(columns) - 1)]
    return [list(columns), *lines(range(END_LINES)), gap, *lines(range(count - END_LINES, count))]


class Tabular:
    """It prints as its heading and its tables, in a terminal and in Jupyter."""

    def _heading(self) -> str:
        return ""

    def _tables(self) -> Sequence[Cells]:
        raise NotImplementedError

    def __repr__(self) -> str:
        tables = ["\n".join(wrapped_table(cells)) for cells in self._tables()]
        return "\n\n".join(filter(None, [printable(self._heading()), *tables]))

    def _repr_html_(self) -> str:
        heading = self._heading() and f"<p>{html.escape(self._heading())}</p>"
        return heading + "".join(map(html_table, self._tables()))


def index_of(names: Sequence[Any], title: str | None = None) -> Any:
    """Return a pandas index. Names that were made from one give it back."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("data frames need pandas: install simplexjit[pandas]") from error
    index = pandas.Index([getattr(name, "key", name) for name in names])
    levels: Any = getattr(names[0], "levels", ()) if names else ()
    is_named = len(levels) == index.nlevels and (len(levels) > 1 or levels[0] is not None)
    return index.set_names(list(levels) if is_named else [title] * index.nlevels)


def data_frame(columns: Mapping[str, Any], has_names: bool) -> Any:
    """The first column is its index. Without names it has the default one, as its data had."""
    (title, names), *others = columns.items()
    index = index_of(names if has_names else range(len(names)), title)
    return sys.modules["pandas"].DataFrame(dict(others), index)


def short_number(value: Any, unit: float = 1.0) -> str:
    """A fraction as it is, and a float in six digits and without its round-off."""
    if isinstance(value, Fraction):
        return number_text(value)
    if abs(value) < 1e-12 * min(unit, 1.0):
        return "0"
    return f"{value:.0f}" if 1e6 <= abs(value) < 1e12 else f"{value:.6g}"


def wrapped_items(start: str, items: Sequence[str]) -> list[str]:
    """List the items after the start, and break lines only between them."""
    lines = [printable(start)]
    for number, item in enumerate(map(printable, items), 1):
        if len(lines[-1]) + len(item) + 2 > terminal_width():
            lines.append("   ")
        lines[-1] += f" {item}{',' * (number < len(items))}"
    return lines
