"""An LP in integers alone.

Row i is multiplied by `row_scale[i]`, all variables by `bound_scale`, and the costs by
`cost_scale`. The variables are those of `core/lp.py`: the columns, and then the rows' activities.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core.lp import Model
from . import numbers
from .numbers import Vector

Overrides = Mapping[int, Fraction]


class Exact(NamedTuple):
    """The numbers that are known better than their floats, by their places in a `Model`."""

    entries: Mapping[tuple[int, int], Fraction]
    cost: Overrides
    lower: Overrides
    upper: Overrides
    offset: Overrides


ONLY_FLOATS = Exact({}, {}, {}, {}, {})


def _ratios(
    is_binary: bool, *parts: tuple[Any, Overrides]
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the numerators and the denominators of each. An infinite bound becomes 0."""
    floats = np.concatenate([own for own, _ in parts])
    is_finite, first = np.isfinite(floats), 0
    numerators, denominators = numbers.ratios_of(np.where(is_finite, floats, 0.0), is_binary)
    for own, exact in parts:
        for place, value in exact.items():
            if is_finite[k := first + place]:
                numerators[k], denominators[k] = value.numerator, value.denominator
        yield numerators[first : first + len(own)], denominators[first : first + len(own)]
        first += len(own)


def _entries(model: Model, exact: Exact) -> tuple[np.ndarray, np.ndarray, np.ndarray, Overrides]:
    """Return the rows, columns and floats of the entries, by columns, and the exact ones."""
    start = np.asarray(model.columns.start)
    rows, values = model.columns.index[: start[-1]], model.columns.value[: start[-1]]
    cols = np.repeat(np.arange(model.num_cols), np.diff(start))
    if not exact.entries:
        return rows, cols, values, {}
    floats = dict(zip(zip(cols.tolist(), rows.tolist(), strict=True), values, strict=True))
    places = sorted(floats.keys() | {(col, row) for row, col in exact.entries})  # some underflow
    known = {k: exact.entries[i, j] for k, (j, i) in enumerate(places) if (i, j) in exact.entries}
    cols, rows = np.transpose(places)
    return rows, cols, np.array([floats.get(place, 0.0) for place in places]), known


class IntegerLP:
    def __init__(self, model: Model, exact: Exact, is_binary: bool) -> None:
        m, n = self.num_rows, self.num_cols = model.num_rows, model.num_cols
        self.rows, self.cols, floats, known = _entries(model, exact)
        (numerators, denominators), lower, upper, cost, offset = _ratios(
            is_binary, (floats, known), (model.lower, exact.lower), (model.upper, exact.upper),
            (model.cost, exact.cost), ([model.offset], exact.offset),
        )  # fmt: skip
        scales = [1] * m
        for row, denominator in zip(self.rows.tolist(), denominators.tolist(), strict=True):
            if scales[row] % denominator:
                scales[row] = math.lcm(scales[row], denominator)
        self.row_scale = numbers.objects(scales)
        self.values = numerators * (self.row_scale[self.rows] // denominators)
        self.by_rows = np.argsort(self.rows, kind="stable")
        self.scale = np.append(np.ones(n, object), self.row_scale)

        bounds = np.array([model.lower, model.upper])
        self.has_lower, self.has_upper = np.isfinite(bounds)
        self.bound_scale = numbers.common_denominator([*lower[1], *upper[1]])
        self.lower = lower[0] * (self.bound_scale // lower[1]) * self.scale
        self.upper = upper[0] * (self.bound_scale // upper[1]) * self.scale
        self.is_fixed = self.has_lower & self.has_upper & (self.lower == self.upper)
        is_void = np.isposinf(bounds[0]) | np.isneginf(bounds[1])
        self.is_crossed = is_void | (self.has_lower & self.has_upper & (self.lower > self.upper))

        self.cost_scale = numbers.common_denominator(cost[1])
        self.cost = np.append(cost[0] * (self.cost_scale // cost[1]), np.zeros(m, object))
        self.offset = Fraction(offset[0][0], offset[1][0])

    def times(self, x: np.ndarray) -> np.ndarray:
        """Return A x."""
        used = self.by_rows[(x != 0)[self.cols[self.by_rows]]]
        start = np.searchsorted(self.rows[used], np.arange(self.num_rows + 1))
        return numbers.sums_by_line(self.values[used] * x[self.cols[used]], start)

    def transposed_times(self, y: np.ndarray) -> np.ndarray:
        used = np.flatnonzero((y != 0)[self.rows])
        start = np.searchsorted(self.cols[used], np.arange(self.num_cols + 1))
        return numbers.sums_by_line(self.values[used] * y[self.rows[used]], start)

    def objective(self, values: Vector) -> Fraction:
        used = np.flatnonzero(self.cost)
        total = (self.cost[used] * values.numerators[used]).sum()
        denominator = values.denominator * self.bound_scale * self.cost_scale
        return numbers.fraction(total, denominator) + self.offset

    def values_of(self, values: Vector) -> np.ndarray:
        """Return the fractions in the user's units."""
        denominator = values.denominator * self.bound_scale
        return numbers.fractions(values.numerators, self.scale, denominator)

    def marginals_of(self, reduced_costs: Vector) -> np.ndarray:
        (numerators, denominator), ones = reduced_costs, np.ones(len(self.scale), object)
        return numbers.fractions(numerators * self.scale, ones, denominator * self.cost_scale)
