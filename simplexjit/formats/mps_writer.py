"""Writing MPS, free or fixed."""

import decimal
import math
import re
from collections.abc import Iterator

from ..problem import Problem
from .files import Notes
from .mps_reader import EXACT, range_end
from .names import Naming, unused, writable_names, writable_title

_MARKERS = ("'marker'", '"marker"', "marker")
FREE_NAMING = Naming(re.compile(r"[^\s$*]\S*"), 255, _MARKERS)
FIXED_NAMING = Naming(re.compile(r"(?![$*])[!-~]+(?: +(?!\$)[!-~]+)?"), 8, _MARKERS)
FIELD_WIDTH = 12
INFINITY = "1e+30"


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
        taken = {*self.rows, *self.cols}  # some readers guess from a name what it is the name of
        stems = "obj", "RHS", "RNG", "BND"
        self.objective, self.rhs_set, self.range_set, self.bound_set = (
            unused(s, taken) for s in stems
        )

    def entry(self, kind: str, first: str, second: str, value: float | str | None = None) -> str:
        if isinstance(value, float):
            value = repr(value).removesuffix(".0").replace("inf", INFINITY)
        if self.is_fixed and value is not None and len(value) > FIELD_WIDTH:
            exact, value = float(value), _short_number(float(value))
            if float(value) != exact:
                self.notes.add("numbers are rounded to fit fixed MPS, as in {}", second)
        return f" {kind:2} {first:8}  {second:8}  {value or ''}".rstrip()

    def row_kind(self, row: int, lower: float, upper: float) -> tuple[str, float, str | None]:
        """Return the type, the RHS and the range. The smaller bound is the RHS, to keep digits."""
        if lower > upper:
            raise ValueError(
                f"MPS cannot hold the crossed bounds of row {self.rows[row]!r}; write an LP file"
            )
        if lower == upper:
            return "E", lower, None
        if upper == math.inf:
            return ("N", 0.0, None) if lower == -math.inf else ("G", lower, None)
        if lower == -math.inf:
            return "L", upper, None
        if abs(lower) <= abs(upper):
            return "G", lower, _range_width(lower, upper)
        return "L", upper, _range_width(upper, lower)

    def columns(self) -> Iterator[str]:
        start, index, value = (array.tolist() for array in self.problem._columns.arrays)
        for col, (name, cost) in enumerate(zip(self.cols, self.problem.c.tolist(), strict=True)):
            if cost or start[col] == start[col + 1]:
                yield self.entry("", name, self.objective, cost)
            for place in range(start[col], start[col + 1]):
                yield self.entry("", name, self.rows[index[place]], value[place])

    def bounds(self) -> Iterator[str]:
        problem, bound_set = self.problem, self.bound_set
        for name, lower, upper in zip(
            self.cols, problem.lower.tolist(), problem.upper.tolist(), strict=True
        ):
            if lower == upper:
                yield self.entry("FX", bound_set, name, lower)
                continue
            if lower == -math.inf:
                yield self.entry("FR" if upper == math.inf else "MI", bound_set, name)
            elif lower != 0.0 or upper < 0.0:
                yield self.entry("LO", bound_set, name, lower)
            if upper != math.inf:
                yield self.entry("UP", bound_set, name, upper)

    def lines(self) -> Iterator[str]:
        problem = self.problem
        limits = zip(problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True)
        rows = [(self.rows[row], *self.row_kind(row, *pair)) for row, pair in enumerate(limits)]
        yield f"NAME          {writable_title(problem, self.notes)}".rstrip()
        if problem.maximize:
            yield from ("OBJSENSE", "    MAX")
        yield from ("ROWS", f" N  {self.objective}")
        yield from (f" {kind}  {name}" for name, kind, _, _ in rows)
        yield "COLUMNS"
        yield from self.columns()
        yield "RHS"
        if problem.offset:
            yield self.entry("", self.rhs_set, self.objective, -problem.offset)
        yield from (self.entry("", self.rhs_set, name, rhs) for name, _, rhs, _ in rows if rhs)
        ranges = [self.entry("", self.range_set, name, width) for name, *_, width in rows if width]
        for section, entries in ("RANGES", ranges), ("BOUNDS", list(self.bounds())):
            if entries:
                yield section
                yield from entries
        yield "ENDATA"
