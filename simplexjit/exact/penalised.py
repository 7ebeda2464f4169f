"""The LP that minimises  c · x + Σ δ_j |x_j|,  for columns that have at most one bound.

It is bounded just if some costs within δ of c make the LP itself so. A column with a bound leaves
it in one direction only, and so its cost simply moves. A free column is split: x = x⁺ - x⁻.
"""

from fractions import Fraction

import numpy as np

from ..core.lp import Model, new_model
from ..core.statuses import AT_LOWER, BASIC, FREE
from ..jit import OwnedArena
from .lp import ONLY_FLOATS, IntegerLP
from .numbers import objects


def _with_mirrors(arena: OwnedArena, model: Model, free: np.ndarray) -> Model:
    """Append the negatives of these columns, and keep both halves of each above zero."""
    matrix, start, n = model.columns, np.asarray(model.columns.start), model.num_cols
    lengths = np.diff(start)
    is_copied = np.repeat(np.isin(np.arange(n), free), lengths)
    rows, values = np.asarray(matrix.index)[: start[-1]], np.asarray(matrix.value)[: start[-1]]
    end = int(start[-1] + is_copied.sum())
    own = new_model(arena, model.num_rows, n + len(free), end)
    own.columns.start[:] = np.append(start, start[-1] + np.cumsum(lengths[free]))
    own.columns.index[:end] = np.append(rows, rows[is_copied])
    own.columns.value[:end] = np.append(values, -values[is_copied])
    cost, lower, upper = np.array(model.cost), np.array(model.lower), np.array(model.upper)
    lower[free] = 0.0
    own.lower[:] = np.insert(lower, n, np.zeros(len(free)))
    own.upper[:] = np.insert(upper, n, np.full(len(free), np.inf))
    own.cost[:], own.offset = np.append(cost, -cost[free]), model.offset
    return own


class PenalisedLP(IntegerLP):
    """The columns x⁻ follow the model's own."""

    def __init__(self, model: Model, penalty: np.ndarray) -> None:
        n, used = model.num_cols, np.flatnonzero(penalty)
        has_lower, has_upper = np.isfinite(np.array([model.lower, model.upper]))
        self.free = used[~(has_lower | has_upper)[used]]
        self.mirrors = n + np.arange(len(self.free))
        self.shifts = objects(map(Fraction, np.where(has_upper[:n], -penalty, penalty).tolist()))
        mirror = dict(zip(self.free.tolist(), self.mirrors.tolist(), strict=True))
        costs = {k: Fraction(model.cost[k]) + self.shifts[k] for k in used.tolist()}
        costs |= {other: 2 * self.shifts[k] - costs[k] for k, other in mirror.items()}
        self._arena = OwnedArena()  # the arrays of an `IntegerLP` are views of its model's
        mirrored = _with_mirrors(self._arena, model, self.free)
        super().__init__(mirrored, ONLY_FLOATS._replace(cost=costs), True)

    def split(self, status: np.ndarray) -> np.ndarray:
        return np.insert(status, len(self.shifts), np.full(len(self.free), AT_LOWER))

    def statuses(self, status: np.ndarray) -> np.ndarray:
        own = np.delete(status, self.mirrors)
        is_basic = (status[self.free] == BASIC) | (status[self.mirrors] == BASIC)
        own[self.free] = np.where(is_basic, BASIC, FREE)
        return own

    def joined(self, values: np.ndarray) -> np.ndarray:
        own = np.delete(values, self.mirrors)
        own[self.free] -= values[self.mirrors]
        return own

    def unpenalised(self, marginals: np.ndarray) -> np.ndarray:
        own = np.delete(marginals, self.mirrors)
        own[: len(self.shifts)] -= self.shifts
        return own

    def penalty_at(self, values: np.ndarray) -> Fraction:
        terms = self.shifts * values[: len(self.shifts)]
        terms[self.free] = abs(terms[self.free])
        return sum(terms, Fraction())
