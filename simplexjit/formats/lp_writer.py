"""Writing the CPLEX LP format.

Its readers disagree on ranges, free rows and objective constants. All of them understand a helper
column, so that is what is written, with a comment that lets `lp_reader` fold it back.
"""

import math
import re
from collections.abc import Iterable, Iterator

from ..problem import Problem
from .files import Notes
from .lp_tokens import SECTIONS, TWO_WORD_SECTIONS
from .names import Naming, unused, writable_names, writable_title

# Some readers take "inf" or "nan" at the start of a name for a number.
NAMING = Naming(
    re.compile(r"(?!(?i:inf|nan)|[0-9.])[A-Za-z0-9!\"#$%&(),.?@_`'{}|~]+"),
    255,
    {*SECTIONS, *(first for first, _ in TWO_WORD_SECTIONS), "free"},
)
LINE_LENGTH = 100


def _number(value: float) -> str:
    return f"{value:+}" if math.isinf(value) else repr(value).removesuffix(".0")


def _statement(label: str, terms: Iterable[tuple[float, str]], tail: str = "") -> Iterator[str]:
    line = f" {label}:"
    for value, name in terms:
        if len(line) > LINE_LENGTH:
            yield line
            line = " "
        line += f" {'-' if value < 0 else '+'} {_number(abs(value))} {name}"
    yield line + tail


def _bound(name: str, lower: float, upper: float) -> str:
    if lower == -math.inf and upper == math.inf:
        return f" {name} free"
    if lower == upper and math.isfinite(lower):
        return f" {name} = {_number(lower)}"
    return f" {_number(lower)} <= {name} <= {_number(upper)}"


def _relation(lower: float, upper: float) -> str | None:
    if math.isfinite(lower) and upper in (lower, math.inf):
        return f" {'=' if lower == upper else '>='} {_number(lower)}"
    return f" <= {_number(upper)}" if math.isfinite(upper) and lower == -math.inf else None


def lp_lines(problem: Problem, notes: Notes) -> Iterator[str]:
    row_names, col_names = writable_names(problem, NAMING, notes)
    prefix = "~" * (
        1 + max((len(n) - len(n.lstrip("~")) for n in row_names + col_names), default=0)
    )
    limits = list(zip(problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True))
    relations = [_relation(*pair) for pair in limits]
    bounds = list(zip(col_names, problem.lower.tolist(), problem.upper.tolist(), strict=True))
    costs = list(zip(problem.c.tolist(), col_names, strict=True))  # all, which fixes their order
    if problem.offset or not costs:
        costs.append((problem.offset, f"{prefix}one"))
        bounds.append((f"{prefix}one", 1.0, 1.0))
    nothing = [(0.0, costs[0][1])]

    if title := writable_title(problem, notes):
        yield f"\\ Problem name: {title}"
    if len(costs) > problem.num_cols or None in relations or not relations:
        yield f"\\ Names that start with {prefix} stand for ranges and the constant."
    yield "Maximize" if problem.maximize else "Minimize"
    yield from _statement(unused("obj", set(row_names)), costs)
    yield "Subject To"
    rows = problem.A.tocsr()
    start, index, value = rows.indptr.tolist(), rows.indices.tolist(), rows.data.tolist()
    for row, name in enumerate(row_names):
        terms = [(value[k], col_names[index[k]]) for k in range(start[row], start[row + 1])]
        if relations[row] is None:
            terms.append((-1.0, f"{prefix}r{row}"))
            bounds.append((f"{prefix}r{row}", *limits[row]))
        yield from _statement(name, terms or nothing, relations[row] or " = 0")
    if not row_names:
        yield from _statement(f"{prefix}none", nothing, " >= 0")
    yield "Bounds"
    yield from (_bound(*bound) for bound in bounds if bound[1:] != (0.0, math.inf))
    yield "End"
