"""Writing MPS, free or fixed."""

import decimal
import math
import operator
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..problem import Problem
from .files import Notes
from .mps_reader import EXACT, range_end
from .names import Naming, unused, writable_names, writable_objective, writable_title
from .pieces import as_lines, joined, spelt, texts

_MARKERS = ("'marker'", '"marker"', "marker")
FREE_NAMING = Naming(re.compile(r"[^\s$*]\S*"), 255, _MARKERS)
FIXED_NAMING = Naming(re.compile(r"(?![$*])[!-~]+(?: +(?!\$)[!-~]+)?"), 8, _MARKERS)
FIELD_WIDTH = 12
INFINITY = "1e+30"
ROUNDED = "numbers are rounded to fit fixed MPS, as in {}"


def _short_number(value: float) -> str:
    """Return as many digits as fit a field of fixed MPS."""
    for digits in range(FIELD_WIDTH, 0, -1):
        text = re.sub(r"^(-?)0\.", r"\1.", re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}"))
        if len(text) <= FIELD_WIDTH:
            break
    return text


def _range_width(anchor: float, end: float) -> str:
    """Return the shortest width that `range_end` turns back into exactly this end."""
    exact = EXACT.subtract(decimal.Decimal(repr(end)), decimal.Decimal(repr(anchor))).copy_abs()
    for digits in range(15, 60):
        width = f"{decimal.Context(prec=digits).normalize(exact):g}"
        if range_end(anchor, width, 1 if end > anchor else -1) == end:
            return width
    return f"{exact:g}"


class MpsWriter:
    def __init__(self, problem: Problem, is_fixed: bool, notes: Notes) -> None:
        self.problem, self.is_fixed, self.notes = problem, is_fixed, notes
        naming = FIXED_NAMING if is_fixed else FREE_NAMING
        self.rows, self.cols = writable_names(problem, naming, notes)
        taken = set(self.rows)
        self.objective = writable_objective(problem, naming, taken, notes)
        taken.update(self.cols, [self.objective])  # some readers guess by a name what it is of
        self.rhs_set, self.range_set = unused("RHS", taken), unused("RNG", taken)
        self.bound_set = unused("BND", taken)
        self.row_fields = texts([name.ljust(8) + "  " for name in (*self.rows, self.objective)])
        self.col_fields = texts([name.ljust(8) + "  " for name in self.cols])

    def number(self, value: float | str) -> str:
        is_text = isinstance(value, str)
        text: Any = value if is_text else repr(value).removesuffix(".0").replace("inf", INFINITY)
        return _short_number(float(text)) if self.is_fixed and len(text) > FIELD_WIDTH else text

    def entries(
        self, heads: tuple[np.ndarray, Any], fields: np.ndarray, which: Any, values: np.ndarray
    ) -> Iterator[str]:
        """Each line is a head, a name and a number. NaN stands for no number."""
        numbers, spelling = spelt(values, lambda v: "\n" if v != v else self.number(v) + "\n")
        if self.is_fixed:
            read = np.array([float(text.strip() or "nan") for text in numbers])[spelling]
            for k in np.flatnonzero((read != values) & np.isfinite(values)):
                self.notes.add(ROUNDED, fields[which[k]].rstrip())
        return as_lines(joined(heads, (fields, which), (numbers, spelling)))

    def of_one_set(self, name: str, rows: np.ndarray, values: np.ndarray) -> Iterator[str]:
        heads = texts([f"    {name:8}  "]), np.zeros(len(rows), int)
        return self.entries(heads, self.row_fields, rows, values)

    def row_kinds(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each type's place in NELG, and the RHS: the smaller bound, to keep digits."""
        lower, upper = self.problem.row_lower, self.problem.row_upper
        for row in np.flatnonzero(lower > upper):
            raise ValueError(
                f"MPS cannot hold the crossed bounds of row {self.rows[row]!r}; write an LP file"
            )
        is_free = (lower == -math.inf) & (upper == math.inf)
        kinds = np.select([lower == upper, is_free, abs(lower) > abs(upper)], [1, 0, 2], 3)
        return kinds, np.select([is_free, kinds == 2], [0.0, upper], lower)

    def columns(self) -> Iterator[str]:
        (start, index, value), costs = self.problem._columns.arrays, self.problem.c
        lengths = np.diff(start)
        has_cost = (costs != 0) | (lengths == 0)
        places, cols = start[:-1][has_cost], np.repeat(np.arange(len(costs)), lengths + has_cost)
        rows = np.insert(index, places, len(self.rows))
        values = np.insert(value, places, costs[has_cost])
        changes = np.flatnonzero(np.diff(self.problem.integrality, prepend=0, append=0))
        ends, heads = [0, *np.searchsorted(cols, changes), len(cols)], "    " + self.col_fields
        for count, part in enumerate(map(slice, ends, ends[1:])):
            if count > 0:
                yield f"    MARKER    'MARKER'                 'INT{'ORG' if count % 2 else 'END'}'"
            yield from self.entries((heads, cols[part]), self.row_fields, rows[part], values[part])

    def ranges(self, kinds: np.ndarray) -> Iterator[str]:
        lower, upper = self.problem.row_lower, self.problem.row_upper
        for row in np.flatnonzero((-math.inf < lower) & (lower < upper) & (upper < math.inf)):
            ends = float(lower[row]), float(upper[row])
            text = self.number(width := _range_width(*ends[:: -1 if kinds[row] == 2 else 1]))
            if float(text) != float(width):
                self.notes.add(ROUNDED, self.rows[row])
            yield f"    {self.range_set:8}  {self.row_fields[row]}{text}"

    def bounds(self) -> Iterator[str]:
        """A column has up to two lines: one for the lower bound, or both, and one for the upper.

        An integer column always gets the second, since readers differ in its default.
        """
        lower, upper = self.problem.lower, self.problem.upper
        is_fixed, has_lower, has_upper = lower == upper, lower > -math.inf, upper < math.inf
        first = np.select([is_fixed, has_lower, has_upper], [0, 1, 2], 3)
        needs_upper = has_upper | (has_lower & (self.problem.integrality > 0))
        needs_lower = is_fixed | (lower != 0) | (upper < 0)
        is_needed = np.column_stack((needs_lower, needs_upper & ~is_fixed))
        cols, is_second = np.nonzero(is_needed)
        values = np.where(is_second, upper[cols], np.where(first < 2, lower, math.nan)[cols])
        types = "FX", "LO", "MI", "FR", "UP", "PL"
        heads = texts(f" {kind} {self.bound_set:8}  " for kind in types)
        kinds = np.where(is_second, 5 - has_upper[cols], first[cols])
        values[kinds == 5] = math.nan
        return self.entries((heads, kinds), self.col_fields, cols, values)

    def lines(self) -> Iterator[str]:
        problem, (kinds, rhs) = self.problem, self.row_kinds()
        yield f"NAME          {writable_title(problem, self.notes)}".rstrip()
        if problem.maximize:
            yield from ("OBJSENSE", "    MAX")
        yield from ("ROWS", f" N  {self.objective}")
        if self.rows:
            heads = texts(f" {kind}  " for kind in "NELG")[kinds]
            yield "\n".join(map(operator.add, heads.tolist(), self.rows))
        yield "COLUMNS"
        yield from self.columns()
        yield "RHS"
        rows, rhs = np.roll(np.arange(len(rhs) + 1), 1), np.append(-problem.offset, rhs)
        yield from self.of_one_set(self.rhs_set, rows[rhs != 0], rhs[rhs != 0])
        for section, entries in ("RANGES", self.ranges(kinds)), ("BOUNDS", self.bounds()):
            if (first := next(entries, None)) is not None:
                yield from (section, first, *entries)
        yield "ENDATA"
