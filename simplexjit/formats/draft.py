"""A model while it is being read."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..inputs.arrays import INFINITE_BOUND, MAX_DIMENSION, Columns, from_triplets
from ..problem import Problem
from .files import MAX_TOKEN, Notes, shown

NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?|inf|infinity)", re.I | re.A)
OBJECTIVE = -1  # as a row index


class Malformed(Exception):
    """What is wrong with the current line. The reader adds the file and the line."""


class Numbers(dict[str, float]):
    """Parses each spelling once: models repeat few numbers many times."""

    def __init__(self, may_be_infinite: bool) -> None:
        self.may_be_infinite = may_be_infinite

    def __missing__(self, token: str) -> float:
        if not NUMBER.fullmatch(checked_token(token)):
            raise Malformed(f"{shown(token)} is not a number")
        value = float(token.lower().replace("d", "e"))
        if math.isinf(value) and not self.may_be_infinite:
            raise Malformed(f"the coefficient {shown(token)} is infinite")
        if len(self) < 100_000:
            self[token] = value
        return value


def checked_token(token: str) -> str:
    if len(token) > MAX_TOKEN:
        raise Malformed(f"{shown(token)} is past the limit of {MAX_TOKEN} characters")
    return token


def spread(given: dict[int, float], size: int) -> np.ndarray:
    values = np.full(size, math.nan)
    values[np.fromiter(given, np.int64, len(given))] = list(given.values())
    return values


class Draft:
    def __init__(self) -> None:
        self.name, self.maximize, self.offset = "", False, 0.0
        self.objective_name = ""
        self.is_negated = False  # the file holds minus the objective
        self.row_names: list[str] = []
        self.row_lower: Any = []  # lists while Python reads, or else arrays
        self.row_upper: Any = []
        self.col_index: dict[str, int] = {}
        self.lower: dict[int, float] = {}  # only those that the file gives
        self.upper: dict[int, float] = {}
        self.integers: set[int] = set()
        self.entry_rows: Any = []
        self.entry_cols: Any = []
        self.entry_values: Any = []
        self.coefficients, self.bounds = Numbers(False), Numbers(True)
        self.notes = Notes()

    def column(self, name: str) -> int:
        """Return a column's index, adding it if it is new."""
        index = self.col_index.setdefault(name, len(self.col_index))
        if len(name) > MAX_TOKEN or index >= MAX_DIMENSION:
            checked_token(name)
            raise Malformed(f"the model is past the limit of {MAX_DIMENSION:,} columns")
        return index

    def add_row(self, name: str, lower: float, upper: float) -> int:
        self.row_names.append(checked_token(name))
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def column_names(self) -> list[str]:
        return list(self.col_index)

    def given_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """Return NaN where the file gives none."""
        return spread(self.lower, len(self.col_index)), spread(self.upper, len(self.col_index))

    def costs_and_matrix(
        self, names: list[str], warns_of_repeats: bool
    ) -> tuple[np.ndarray, Columns]:
        rows, cols = np.asarray(self.entry_rows, np.int32), np.asarray(self.entry_cols, np.int32)
        values, is_cost = np.asarray(self.entry_values, float), rows == OBJECTIVE
        if warns_of_repeats:
            keys = np.sort(cols.astype(np.int64) << 32 | (rows + 1), kind="stable")
            for col in keys[1:][keys[1:] == keys[:-1]] >> 32:
                self.notes.add("repeated entries are added up in the columns {}", names[col])
        costs = np.bincount(cols[is_cost], values[is_cost], len(names))
        shape, rest = (len(self.row_names), len(names)), ~is_cost
        return costs, from_triplets("A", shape, rows[rest], cols[rest], values[rest])

    def finish(
        self,
        warns_of_repeats: bool = False,
        marked: Sequence[int] = (),
        only_bounded: Sequence[int] = (),
    ) -> Problem:
        """A column between integer markers is binary unless it has a bound."""
        names, (lower, upper) = self.column_names(), self.given_bounds()
        marks = np.array(marked, int)
        for col in marks[~np.isnan(lower[marks]) & np.isnan(upper[marks])]:
            kind = "glpsol would keep the upper bound of 1 on the marked columns {}"
            self.notes.unlike_glpk.append((kind, names[col]))
        sides = np.abs([np.append(lower, self.row_lower), np.append(upper, self.row_upper)])
        for k in np.flatnonzero(((sides >= INFINITE_BOUND) & (sides < math.inf)).any(axis=0)):
            kind = "a bound from 1e20 on is infinite here, and finite to glpsol: {}"
            self.notes.unlike_glpk.append(
                (kind, names[k] if k < len(names) else self.row_names[k - len(names)])
            )
        upper[marks[np.isnan(lower[marks]) & np.isnan(upper[marks])]] = 1.0
        crossed = np.flatnonzero((upper < 0.0) & np.isnan(lower)).tolist()
        for kind, cols in (
            ("a negative upper bound leaves the lower bound of 0, and so crosses it: {}", crossed),
            (
                "integer columns are relaxed to continuous ones: {}",
                sorted({*self.integers, *marked}),
            ),
            ("columns that appear only in BOUNDS have no entries: {}", only_bounded),
        ):
            for col in cols:
                self.notes.add(kind, names[col])
        lower[np.isnan(lower)], upper[np.isnan(upper)] = 0.0, math.inf
        try:
            (costs, matrix), offset = self.costs_and_matrix(names, warns_of_repeats), self.offset
            if self.is_negated:
                costs, offset = 0.0 - costs, 0.0 - offset
            return Problem(
                costs, matrix, self.row_lower, self.row_upper, lower, upper, offset, self.maximize,
                self.row_names, names, self.name, self.objective_name,
            )  # fmt: skip
        except ValueError as error:  # such as finite terms whose sum is not
            raise Malformed(str(error)) from None
