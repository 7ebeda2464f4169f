"""Writing the CPLEX LP format.

Its readers disagree on ranges, free rows and objective constants. All of them understand a helper
column, so that is what is written, with a comment that lets `lp_reader` fold it back.
"""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..problem import Problem
from .files import Notes
from .lp_tokens import KEYWORDS
from .names import Naming, writable_names, writable_objective, writable_title
from .pieces import joined, spelt, texts

# Some readers take "inf" or "nan" at the start of a name for a number, and "e1" for an exponent.
NAMING = Naming(
    re.compile(r"(?!(?i:inf|nan)|[0-9.]|[eE](?:[0-9]|\n|$))[A-Za-z0-9!\"#$%&(),.?@_`'{}|~]+"),
    255,
    {*KEYWORDS} - {"to", "that", "constraints", "cuts"},
)
LINE_LENGTH = 100


def _number(value: float) -> str:
    return f"{value:+}" if math.isinf(value) else repr(value).removesuffix(".0")


def _term(value: float) -> str:
    return f" {'-' if value < 0 else '+'} {_number(abs(value))} "


def _statements(
    labels: list[str],
    tails: Any,
    rows: np.ndarray,
    cols: np.ndarray,
    values: np.ndarray,
    names: np.ndarray,
) -> Iterator[str]:
    """Yield text for the terms, which come by rows. Each row has one at least."""
    numbers, spelling = spelt(values, _term)
    sizes = [np.fromiter(map(len, table), int, len(table)) for table in (numbers, names)]
    ends = np.cumsum(widths := sizes[0][spelling] + sizes[1][cols])
    firsts = np.searchsorted(rows, np.arange(len(labels)))
    line = (ends - widths - (ends - widths)[firsts][rows]) // LINE_LENGTH
    lead = np.diff(line, prepend=0).clip(0, 1)
    lead[firsts] = 2 + np.arange(len(labels))
    leads = texts(["", "\n ", *map("{}\n {}:".format, ["", *tails[:-1]], labels)])
    yield from joined((leads, lead), (numbers, spelling), (names, cols))
    yield tails[-1]


def _bounds(names: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> Iterator[str]:
    cols = np.flatnonzero((lower != 0.0) | (upper != math.inf))
    lower, upper = lower[cols], upper[cols]
    is_free = (lower == -math.inf) & (upper == math.inf)
    is_fixed = (lower == upper) & np.isfinite(lower)
    (lows, low), (highs, high) = spelt(lower, _number), spelt(upper, _number)
    fronts = np.append("\n " + lows + " <= ", "\n ")
    backs = np.hstack((" <= " + highs, " = " + highs, " free"))
    back = np.where(is_free, -1, high + is_fixed * len(highs))
    return joined((fronts, np.where(is_free | is_fixed, -1, low)), (names, cols), (backs, back))


def _whole_lines(blocks: Iterable[str]) -> Iterator[str]:
    """The text starts with a newline, and `write_lines` adds the last."""
    rest = ""
    for block in blocks:
        done, _, rest = (rest + block).rpartition("\n")
        if done:
            yield done.removeprefix("\n")
    if rest:
        yield rest


def _constraints(
    problem: Problem, labels: list[str], names: np.ndarray, is_helped: np.ndarray
) -> Iterator[str]:
    """The last of the names are the helpers of these rows. An empty row gets a term of 0."""
    start, index, value = problem._columns.arrays
    lower, upper = problem.row_lower, problem.row_upper
    helped = np.flatnonzero(is_helped)
    empty = np.flatnonzero((np.bincount(index, minlength=len(labels)) == 0) & ~is_helped)
    rows = np.concatenate((index, helped, empty))
    own = np.repeat(np.arange(problem.num_cols), np.diff(start))
    cols = np.concatenate((own, np.arange(len(names) - len(helped), len(names)), 0 * empty))
    values = np.concatenate((value, -np.ones(len(helped)), 0.0 * empty))
    order = np.argsort(rows, kind="stable")
    limits = np.where(lower > -math.inf, lower, upper)
    sides, side = spelt(np.where(is_helped, 0.0, limits), _number)
    relation = np.select([is_helped | (lower == upper), lower > -math.inf], [0, 1], 2)
    tails = texts([" = ", " >= ", " <= "])[relation] + sides[side]
    return _statements(labels, tails, rows[order], cols[order], values[order], names)


def lp_lines(problem: Problem, notes: Notes) -> Iterator[str]:
    row_names, col_names = writable_names(problem, NAMING, notes)
    objective = writable_objective(problem, NAMING, set(row_names), notes)
    marks = re.findall(r"\n~+", "\n".join(["", *row_names, *col_names]))
    prefix = "~" * max(map(len, marks), default=1)
    low, high = problem.row_lower, problem.row_upper
    has_one_side = np.isfinite(low) & (high == math.inf) | np.isfinite(high) & (low == -math.inf)
    is_helped = ~(has_one_side | np.isfinite(low) & (high == low))
    ones = [1.0] * bool(problem.offset or not col_names)
    helpers = [f"{prefix}one"] * len(ones)
    helpers += [f"{prefix}r{row}" for row in np.flatnonzero(is_helped)]
    names = texts(col_names + helpers)
    costs = np.append(problem.c, [problem.offset] * len(ones))  # all, which fixes their order

    if title := writable_title(problem, notes):
        yield f"\\ Problem name: {title}"
    if helpers or not row_names:
        yield f"\\ Names that start with {prefix} stand for ranges and the constant."
    yield "Maximize" if problem.maximize else "Minimize"
    cols = np.arange(len(costs))
    yield from _whole_lines(_statements([objective], [""], 0 * cols, cols, costs, names))
    yield "Subject To"
    if row_names:
        yield from _whole_lines(_constraints(problem, row_names, names, is_helped))
    else:
        yield f" {prefix}none: + 0 {names[0]} >= 0"
    yield "Bounds"
    lower = np.hstack((problem.lower, ones, low[is_helped]))
    upper = np.hstack((problem.upper, ones, high[is_helped]))
    yield from _whole_lines(_bounds(names, lower, upper))
    if problem.integrality.any():
        yield "General"
        yield " " + "\n ".join(names[np.flatnonzero(problem.integrality)])
    yield "End"
