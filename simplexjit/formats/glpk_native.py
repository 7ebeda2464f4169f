"""GLPK's own format for a model: one record a line, with rows and columns numbered from 1.

p lp min ROWS COLUMNS NONZEROS      i ROW TYPE BOUNDS       a ROW COLUMN VALUE (row 0: the costs)
n p|z NAME,  n i|j NUMBER NAME      j COLUMN TYPE BOUNDS    e
"""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..inputs.arrays import MAX_DIMENSION, from_triplets
from ..problem import Problem
from .draft import finite_number
from .files import FilePath, Malformed, format_error, read_text, shown

NUM_BOUNDS = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}


def _bounds_text(lower: float, upper: float) -> str:
    if lower == upper:
        return f"s {lower!r}"
    finite = [repr(bound) for bound in (lower, upper) if abs(bound) < math.inf]
    return " ".join(["fuld"[2 * (lower > -math.inf) + (upper < math.inf)], *finite])


def glpk_lines(problem: Problem) -> Iterator[str]:
    """An empty name is left out, and a blank in a name becomes an underscore."""

    def naming(record: str, name: str) -> list[str]:
        word = "".join(c if c > " " and c.isprintable() else "_" for c in name)
        return [f"n {record} {word}"] if name else []

    entries, sense = problem.A.tocsr().tocoo(), "max" if problem.maximize else "min"
    is_mip = problem.integrality.any()
    kind = "mip" if is_mip else "lp"
    yield f"p {kind} {sense} {problem.num_rows} {problem.num_cols} {entries.nnz}"
    yield from naming("p", problem.name) + naming("z", problem.objective_name)
    for letter, usual, names, lowers, uppers in (
        ("i", (0, 0), problem.row_names, problem.row_lower, problem.row_upper),
        ("j", (0, math.inf), problem.col_names, problem.lower, problem.upper),
    ):
        for k, bounds in enumerate(zip(lowers.tolist(), uppers.tolist(), strict=True), 1):
            kind = ("c ", "i ")[problem.integrality[k - 1]] if is_mip and letter == "j" else ""
            if kind or bounds != usual:
                yield f"{letter} {k} {kind}{_bounds_text(*bounds)}"
            yield from naming(f"{letter} {k}", names[k - 1] if names else "")
    yield from (f"a 0 {j} {c!r}" for j, c in enumerate([problem.offset, *problem.c.tolist()]) if c)
    places = entries.row.tolist(), entries.col.tolist()
    for i, j, value in zip(*places, entries.data.tolist(), strict=True):
        yield f"a {i + 1} {j + 1} {value!r}"
    yield "e o f"


def _count(text: str, least: int, most: int) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 12 and least <= int(text) <= most):
        raise Malformed(f"expected a whole number from {least} to {most}, not {shown(text)}")
    return int(text)


class _Reader:
    def __init__(self, fields: list[str]) -> None:
        is_head = len(fields) == 6 and fields[0] == "p"
        if not (is_head and fields[1] in ("lp", "mip") and fields[2] in ("min", "max")):
            raise Malformed("expected the problem line: p lp|mip min|max ROWS COLUMNS NONZEROS")
        self.is_mip, self.maximize = fields[1] == "mip", fields[2] == "max"
        self.m, self.n = (_count(text, 0, MAX_DIMENSION) for text in fields[3:5])
        self.num_entries = _count(fields[5], 0, self.m * self.n)
        self.bounds: dict[str, dict[int, tuple[float, float]]] = {"i": {}, "j": {}}
        self.names: dict[str, dict[int, str]] = {"i": {}, "j": {}, "p": {}, "z": {}}
        self.entries: dict[tuple[int, int], float] = {}
        self.continuous: set[int] = set()

    def _place(self, letter: str, text: str) -> int:
        return _count(text, 1, self.m if letter == "i" else self.n) - 1

    def _read_bounds(self, letter: str, number: str, rest: list[str]) -> None:
        k = self._place(letter, number)
        if letter == "j" and self.is_mip:
            self.continuous |= {k} if rest[0] == "c" else set()
            rest = ["d", "0", "1"] if rest == ["b"] else rest[rest[0] in "ci" :]
        if not rest or NUM_BOUNDS.get(rest[0]) != len(rest) - 1:
            raise Malformed("expected f, or l, u or s with a bound, or d with two")
        kind, values = rest[0], [finite_number(text) for text in rest[1:]]
        lower = values[0] if kind in "lsd" else -math.inf
        self.bounds[letter][k] = lower, values[-1] if kind in "usd" else math.inf

    def read(self, fields: list[str]) -> None:
        match fields:
            case ["i" | "j" as letter, number, *rest] if rest:
                self._read_bounds(letter, number, rest)
            case ["n", "p" | "z" as letter, name]:
                self.names[letter][0] = name
            case ["n", "i" | "j" as letter, number, name]:
                self.names[letter][self._place(letter, number)] = name
            case ["a", row, column, value]:
                place = _count(row, 0, self.m), _count(column, int(row != "0"), self.n)
                if place in self.entries:
                    raise Malformed("a coefficient is given twice")
                self.entries[place] = finite_number(value)
            case _:
                raise Malformed(f"{shown(' '.join(fields))} is no record of GLPK's format")

    def finish(self) -> Problem:
        rows, cols = np.reshape(np.array(list(self.entries), int), (-1, 2)).T
        values, costs = np.array(list(self.entries.values())), np.zeros(self.n + 1)
        if (count := np.count_nonzero(rows)) != self.num_entries:
            raise Malformed(f"there are {count} coefficients, not {self.num_entries}")
        costs[cols[rows == 0]], kept = values[rows == 0], rows > 0
        A = from_triplets("A", (self.m, self.n), rows[kept] - 1, cols[kept] - 1, values[kept])
        bounds = {"i": np.zeros((2, self.m)), "j": np.outer([0, 1], np.ones(self.n))}
        bounds["j"][1] = 1.0 if self.is_mip else math.inf
        for letter, own in bounds.items():
            given = self.bounds[letter]
            own[:, list(given)] = np.reshape(list(given.values()), (-1, 2)).T
        row_names, col_names = (
            [self.names[k].get(p, "") for p in range(own.shape[1])] for k, own in bounds.items()
        )
        titles = self.names["p"].get(0, ""), self.names["z"].get(0, "")
        integrality = self.is_mip & ~np.isin(range(self.n), list(self.continuous))
        rest: Any = costs[0], self.maximize, row_names, col_names, *titles, integrality
        return Problem(costs[1:], A, *bounds["i"], *bounds["j"], *rest)


def read_glpk(path: FilePath) -> Problem:
    """A row or a column without a name gets an empty one."""
    reader, number = None, 1
    try:
        for number, line in enumerate(read_text(path).split("\n"), 1):  # noqa: B007
            if not (fields := re.findall(r"\S+", line, re.ASCII)) or fields[0] == "c":
                continue
            if reader is None:
                reader = _Reader(fields)
            elif fields[0] == "e":
                return reader.finish()
            else:
                reader.read(fields)
        raise Malformed("the file ends without the line e: it may be cut short")
    except Malformed as reason:
        raise format_error(path, number, reason) from None
