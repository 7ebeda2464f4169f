"""A model while it is being read."""

import math
import re

import numpy as np

from ..inputs.arrays import MAX_DIMENSION, from_triplets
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


class Draft:
    def __init__(self) -> None:
        self.name, self.maximize, self.offset = "", False, 0.0
        self.row_names: list[str] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.col_index: dict[str, int] = {}
        self.lower: dict[int, float] = {}  # only those that the file gives
        self.upper: dict[int, float] = {}
        self.integers: set[int] = set()
        self.entry_rows: list[int] = []
        self.entry_cols: list[int] = []
        self.entry_values: list[float] = []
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

    def _bound_vector(self, given: dict[int, float], default: float) -> np.ndarray:
        bounds = np.full(len(self.col_index), default)
        bounds[np.fromiter(given, np.int64, len(given))] = list(given.values())
        return bounds

    def finish(self, warns_of_repeats: bool = False) -> Problem:
        names = list(self.col_index)
        lower, upper = self._bound_vector(self.lower, 0.0), self._bound_vector(self.upper, math.inf)
        for col in np.flatnonzero(upper < 0.0).tolist():
            if col not in self.lower:
                kind = "a negative upper bound leaves the lower bound of 0, and so crosses it: {}"
                self.notes.add(kind, names[col])
        for col in sorted(self.integers):
            self.notes.add("integer columns are relaxed to continuous ones: {}", names[col])
        rows, cols = np.array(self.entry_rows, np.int32), np.array(self.entry_cols, np.int32)
        values, is_cost = np.array(self.entry_values, float), rows == OBJECTIVE
        if warns_of_repeats:
            keys = np.sort(cols.astype(np.int64) << 32 | (rows + 1), kind="stable")
            for col in keys[1:][keys[1:] == keys[:-1]] >> 32:
                self.notes.add("repeated entries are added up in the columns {}", names[col])
        costs = np.bincount(cols[is_cost], values[is_cost], len(names))
        shape, rest = (len(self.row_names), len(names)), ~is_cost
        try:
            matrix = from_triplets("A", shape, rows[rest], cols[rest], values[rest])
            return Problem(
                costs, matrix, self.row_lower, self.row_upper, lower, upper, self.offset,
                self.maximize, self.row_names, names, self.name,
            )  # fmt: skip
        except ValueError as error:  # such as finite terms whose sum is not
            raise Malformed(str(error)) from None
