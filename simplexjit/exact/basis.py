"""Exact solves with a basis.

Only the basic columns in the non-basic rows form a system. Singleton rows and columns are peeled
off it and solved by substitution. What is left, the nucleus, is eliminated in fractions if that is
soon done or floats cannot solve it, and else lifted.
"""

import contextlib
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from .budget import Budget, OutOfBudget
from .elimination import Lines, RationalFactors, Singular
from .lifting import IllConditioned, Lifter
from .lp import IntegerLP
from .numbers import Integer, Rational, Vector, as_vector, objects

SMALLEST_LIFTED = 12  # rows
LARGEST_TRIED = 12 if Rational is Fraction else 150  # a sparse one this small may need few steps
TRIAL_WORK = 30_000  # about what lifting takes to set up

Pivots = list[tuple[int, int]]


def peel(lines: Lines, across: Lines, open_lines: set[int], open_across: set[int]) -> Pivots:
    """Pivot on lines with one open entry, for as long as there are any."""
    count = {k: len(lines[k].keys() & open_across) for k in open_lines}
    queue, pivots = [k for k in sorted(open_lines) if count[k] == 1], []
    for k in queue:
        if count[k] == 1:
            (other,) = lines[k].keys() & open_across
            pivots.append((k, other))
            open_lines.remove(k)
            open_across.remove(other)
            for crossed in across[other].keys() & open_lines:
                count[crossed] -= 1
                if count[crossed] == 1:
                    queue.append(crossed)
    return pivots


class ExactBasis:
    """It raises `Singular`, now or in a solve, with the model's own rows and columns."""

    def __init__(self, lp: IntegerLP, is_basic: np.ndarray, budget: Budget) -> None:
        self.lp, self.budget, n = lp, budget, lp.num_cols
        self.is_basic = is_basic
        used = is_basic[lp.cols] & ~is_basic[n + lp.rows]
        rows: Lines = {i: {} for i in np.flatnonzero(~is_basic[n:]).tolist()}
        cols: Lines = {j: {} for j in np.flatnonzero(is_basic[:n]).tolist()}
        entries = lp.rows[used].tolist(), lp.cols[used].tolist(), lp.values[used]
        for i, j, value in zip(*entries, strict=True):
            rows[i][j] = cols[j][i] = value
        budget.spend(200 + 5 * len(entries[0]) + len(used))
        open_rows, open_cols = set(rows), set(cols)
        self.lines = rows, cols
        self.peeled = peel(rows, cols, open_rows, open_cols), peel(cols, rows, open_cols, open_rows)
        self.nucleus = sorted(open_rows), sorted(open_cols)
        self.solver: Lifter | RationalFactors | None = None
        if len(open_rows) >= SMALLEST_LIFTED:
            matrix = self._nucleus_matrix()
            with contextlib.suppress(IllConditioned):
                self.solver = self._quick_factors(matrix) or self._lifter(matrix)

    def _nucleus_matrix(self) -> Lines:
        place = {j: k for k, j in enumerate(self.nucleus[1])}
        return {
            k: {place[j]: value for j, value in self.lines[0][i].items() if j in place}
            for k, i in enumerate(self.nucleus[0])
        }

    def _quick_factors(self, matrix: Lines) -> RationalFactors | None:
        if len(matrix) >= LARGEST_TRIED:
            return None
        try:
            factors = RationalFactors(matrix, len(matrix), trial := Budget(work=TRIAL_WORK))
        except (OutOfBudget, Singular):
            return None
        self.budget.spend(int(TRIAL_WORK - trial.work))
        factors.budget = self.budget
        return factors

    def _lifter(self, matrix: Lines) -> Lifter:
        if not all(matrix.values()):
            raise IllConditioned
        rows = np.repeat(list(matrix), [len(row) for row in matrix.values()])
        cols = np.array([j for row in matrix.values() for j in row])
        values = objects(value for row in matrix.values() for value in row.values())
        return Lifter(rows, cols, values, len(matrix), self.budget)

    def _solve_nucleus(self, rhs: np.ndarray, is_transposed: bool) -> Vector:
        if self.solver is not None:
            with contextlib.suppress(IllConditioned):
                return self.solver.solve(rhs, is_transposed)
        try:
            self.solver = RationalFactors(self._nucleus_matrix(), len(rhs), self.budget)
        except Singular as error:
            rows, cols = self.nucleus
            raise Singular([rows[i] for i in error.rows], [cols[j] for j in error.cols]) from None
        return self.solver.solve(rhs, is_transposed)

    def _solve(self, rhs: np.ndarray, is_transposed: bool) -> Vector:
        """Return x by column, for a right-hand side by row; or the reverse, if transposed."""
        lines, equations = self.lines[is_transposed], self.nucleus[is_transposed]
        x: dict[int, Any] = {}  # the nonzeros, times `scale`
        scale = Integer(1)

        def rest(k: int) -> Any:
            total, line = rhs[k] * scale, lines[k]
            for other in line.keys() & x.keys():
                total -= line[other] * x[other]
            if total:
                self.budget.spend(5 * len(line), total.numerator.bit_length())
            return total

        def substitute(pivots: Iterable[tuple[int, int]]) -> None:
            for k, unknown in pivots:
                if total := rest(k):
                    x[unknown] = Rational(total) / lines[k][unknown]

        substitute(self.peeled[is_transposed])
        if equations:
            remaining = as_vector([rest(k) for k in equations])
            solved = self._solve_nucleus(remaining.numerators, is_transposed)
            scale = solved.denominator * remaining.denominator  # so later fractions stay short
            x = {k: value * scale for k, value in x.items()}
            unknowns = zip(self.nucleus[not is_transposed], solved.numerators, strict=True)
            x.update((k, value) for k, value in unknowns if value)
        substitute((k, unknown) for unknown, k in reversed(self.peeled[not is_transposed]))
        nonzeros = as_vector(list(x.values()))
        result = np.zeros(self.lp.num_rows if is_transposed else self.lp.num_cols, object)
        result[list(x)] = nonzeros.numerators
        self.budget.spend(len(self.lp.values), scale.bit_length())
        return Vector(result, nonzeros.denominator * scale)

    def values(self, nonbasic: np.ndarray) -> Vector:
        """Complete the non-basic values, which come with zeros for the rest, to [A -I] x = 0."""
        lp, n = self.lp, self.lp.num_cols
        x, denominator = self._solve(nonbasic[n:] - lp.times(nonbasic[:n]), False)
        x += nonbasic[:n] * denominator
        activity = lp.times(x)
        if (activity != nonbasic[n:] * denominator)[~self.is_basic[n:]].any():
            raise ArithmeticError("an exact solve does not satisfy its equations")
        return Vector(np.append(x, activity), denominator)

    def reduced_costs(self, cost: np.ndarray) -> Vector:
        """Return cost - [A -I]ᵀ y for the y that makes it zero on the basic variables."""
        lp, n = self.lp, self.lp.num_cols
        known = np.where(self.is_basic[n:], -cost[n:], 0)
        y, denominator = self._solve(cost[:n] - lp.transposed_times(known), True)
        y += known * denominator
        reduced = cost * denominator + np.append(-lp.transposed_times(y), y)
        if reduced[self.is_basic].any():
            raise ArithmeticError("an exact solve does not satisfy its equations")
        return Vector(reduced, denominator)
