"""Making an easy integer LP look hard, without changing its verdict or its optimal objective.

Every number stays exact in floating point, so the answer of the plain LP is the exact answer.
"""

import dataclasses
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ..problem import Problem
from ..result import Result, Status
from .generators import Integers

SHIFT = 1.7e9  # a time stamp
HUGE_NUMBERS = (1e9, 1e12, 1e15, 1e18, 2.0**63)
LARGE_NUMBERS = (2.0**20, 1e7, 1e9, 2.0**30, 1.7e9)
SMALL = 1e3  # a column with larger numbers is not shifted, since the products would be rounded


@dataclasses.dataclass
class Dense:
    """A minimisation. Bounds, and the point that the plain solve ended in, are by variable."""

    c: np.ndarray
    A: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    offset: float
    point: np.ndarray
    status: Status
    largest_dual: float
    is_literal: bool  # it is to be solved with `data_error=0`

    def add_row(self, entries: np.ndarray, lower: float, upper: float) -> None:
        self.A = np.vstack((self.A, entries))
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.point = np.append(self.point, entries @ self.point[: len(self.c)])

    def add_column(self, cost: float, row: int, entry: float, upper: float, value: float) -> None:
        m, n = self.A.shape
        self.A = np.column_stack((self.A, entry * (np.arange(m) == row)))
        self.c, self.point = np.append(self.c, cost), np.insert(self.point, n, value)
        self.lower, self.upper = np.insert(self.lower, n, 0.0), np.insert(self.upper, n, upper)
        self.point[n + 1 + row] += entry * value


def _pick(draw: Integers, choices: Sequence[Any] | np.ndarray) -> Any:
    return choices[int(draw(0, len(choices) - 1, (1,))[0])]


def big_m(draw: Integers, lp: Dense) -> None:
    """A switch that another row holds in place turns a row on. Or a row is elastic, at a price."""
    m, n = lp.A.shape
    if m == 0:
        return
    row, large, side = _pick(draw, range(m)), _pick(draw, LARGE_NUMBERS), _pick(draw, (1, -1))
    if lp.status is not Status.INFEASIBLE and large > 2 * lp.largest_dual and _pick(draw, (0, 1)):
        lp.add_column(large, row, side, np.inf, 0.0)
        return
    position = _pick(draw, (0.0, 1.0))
    lp.add_column(0.0, row, side * large, 1.0, position)
    lp.lower[n + 1 + row] += side * large * position
    lp.upper[n + 1 + row] += side * large * position
    lp.add_row(1.0 * (np.arange(n + 1) == n), *((1.0, np.inf) if position else (-np.inf, 0.0)))


def parallel(draw: Integers, lp: Dense) -> None:
    """Substitute x_j + K x_k for x_j, so that column k gains K times column j."""
    plain = np.flatnonzero(abs(np.vstack((lp.A, lp.c))).max(axis=0, initial=0) < SMALL)
    if len(plain) < 2:
        return
    j = _pick(draw, plain)
    k, large = _pick(draw, plain[plain != j]), _pick(draw, LARGE_NUMBERS)
    if np.isfinite([lp.lower[j], lp.upper[j]]).any():
        lp.add_row(1.0 * (np.arange(len(lp.c)) == j), lp.lower[j], lp.upper[j])
    lp.lower[j], lp.upper[j] = -np.inf, np.inf
    lp.A[:, k] += large * lp.A[:, j]
    lp.c[k] += large * lp.c[j]
    lp.point[j] -= large * lp.point[k]


def shifted(draw: Integers, lp: Dense) -> None:
    is_plain = abs(np.vstack((lp.A, lp.c))).max(axis=0, initial=0) < SMALL
    shift = SHIFT * (draw(0, 2, lp.c.shape) > 0) * is_plain
    moved = np.append(shift, lp.A @ shift)
    lp.lower, lp.upper, lp.point = lp.lower + moved, lp.upper + moved, lp.point + moved
    lp.offset -= lp.c @ shift


def units(draw: Integers, lp: Dense) -> None:
    """Measure each row and column in a unit from 2**-20 to 2**20, or if literal to 2**30.

    No number may pass 1e20, where bounds become infinite. And a variable with large values gets no
    tiny unit: a difference of one in them would fall below the tolerance, in any scaling.
    Large entries are exact only among integers, so with those only rows change, and only grow.
    """
    n, sizes = len(lp.c), abs(np.nan_to_num([lp.lower, lp.upper], posinf=0.0, neginf=0.0)).max(0)
    reach, entries = 30 if lp.is_literal else 20, abs(lp.A).max(axis=1, initial=0)
    exponents = draw(-reach, reach, lp.point.shape)
    is_large = np.maximum(sizes, np.append(np.zeros(n), entries)) > SMALL
    exponents = np.where(is_large, exponents.clip(-10, 20), exponents)
    if (entries > SMALL).any() and not lp.is_literal:
        exponents = np.append(np.zeros(n), abs(exponents[n:]))
    factor = 2.0**exponents
    lp.c, lp.A = lp.c / factor[:n], factor[n:, None] * lp.A / factor[:n]
    lp.lower, lp.upper, lp.point = lp.lower * factor, lp.upper * factor, lp.point * factor


def huge_bounds(draw: Integers, lp: Dense) -> None:
    """Write a huge number for infinity, where that keeps the answer."""
    huge = _pick(draw, HUGE_NUMBERS)
    if lp.status is not Status.UNBOUNDED:
        is_far = (huge > 2 * abs(lp.point)) & (lp.lower < huge) & (lp.upper > -huge)
        is_far &= draw(0, 3, lp.point.shape) < 3
        lp.lower = np.where(is_far & np.isinf(lp.lower), -huge, lp.lower)
        lp.upper = np.where(is_far & np.isinf(lp.upper), huge, lp.upper)


# A mixture applies them in this order.
DISGUISES = {
    "big-M": big_m, "parallel": parallel, "shifted": shifted, "units": units, "huge": huge_bounds
}  # fmt: skip


def disguised(
    draw: Integers,
    problem: Problem,
    solved: Result,
    names: Collection[str],
    is_literal: bool = False,
) -> Problem:
    """Apply the named disguises to an integer LP, of which `solved` is the exact result."""
    sign = -1.0 if problem.maximize else 1.0
    lp = Dense(
        sign * problem.c,
        problem.A.toarray(),
        np.append(problem.lower, problem.row_lower),
        np.append(problem.upper, problem.row_upper),
        sign * problem.offset,
        np.append(solved.x, solved.row_activity).astype(float),
        solved.status,
        float(abs(solved.row_duals).max(initial=0)) if solved.status is Status.OPTIMAL else 0.0,
        is_literal,
    )
    for name, disguise in DISGUISES.items():
        if name in names:
            disguise(draw, lp)
    n = len(lp.c)
    bounds = lp.lower[n:], lp.upper[n:], lp.lower[:n], lp.upper[:n]
    return Problem(sign * lp.c, lp.A, *bounds, sign * lp.offset, problem.maximize)
