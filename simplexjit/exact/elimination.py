"""Gaussian elimination in fractions. It is slow on large systems, but never fails."""

from typing import Any

import numpy as np

from .budget import Budget
from .numbers import Rational, Vector, as_vector

Lines = dict[int, dict[int, Any]]  # a sparse matrix by rows, or by columns


class Singular(Exception):
    """These rows, and as many columns, are left without a pivot."""

    def __init__(self, rows: list[int], cols: list[int]) -> None:
        self.rows, self.cols = rows, cols


class RationalFactors:
    """L U of a square matrix, pivoting on the shortest row of the shortest column."""

    def __init__(self, matrix: Lines, size: int, budget: Budget) -> None:
        self.size, self.budget = size, budget
        rows = {i: {j: Rational(v) for j, v in matrix.get(i, {}).items()} for i in range(size)}
        cols: dict[int, set[int]] = {j: set() for j in range(size)}
        for i, row in rows.items():
            for j in row:
                cols[j].add(i)
        # Each step: the pivot's row and column, its value, the rest of its row, the multipliers.
        self.steps: list[tuple[int, int, Any, dict[int, Any], dict[int, Any]]] = []
        dependent = []
        while cols:
            _, j = min(zip(map(len, cols.values()), cols, strict=True))
            if cols[j]:
                self._eliminate(rows, cols, min(cols[j], key=lambda i: (len(rows[i]), i)), j)
            else:
                dependent.append(j)
            del cols[j]
        if dependent:
            raise Singular(list(rows), dependent)

    def _eliminate(self, rows: Lines, cols: dict[int, set[int]], i: int, j: int) -> None:
        row, multipliers = rows.pop(i), {}
        for column in row:
            cols[column].remove(i)
        pivot = row.pop(j)
        for target in cols[j]:
            other = rows[target]
            multiplier = multipliers[target] = other.pop(j) / pivot
            self.budget.spend(10 * len(row), multiplier.denominator.bit_length())
            for column, value in row.items():
                if changed := other.get(column, 0) - multiplier * value:
                    other[column] = changed
                    cols[column].add(target)
                else:
                    del other[column]
                    cols[column].remove(target)
        self.budget.spend(len(cols))
        self.steps.append((i, j, pivot, row, multipliers))

    def solve(self, rhs: np.ndarray, is_transposed: bool) -> Vector:
        work, result = list(rhs), [Rational(0)] * self.size
        for i, j, pivot, row, multipliers in self.steps:
            source, line = (j, row) if is_transposed else (i, multipliers)
            if is_transposed:
                work[j] /= pivot
            if work[source]:
                self.budget.spend(10 * len(line), work[source].numerator.bit_length())
                for target, value in line.items():
                    work[target] -= value * work[source]
        for i, j, pivot, row, multipliers in reversed(self.steps):
            if is_transposed:
                result[i] = work[j] - sum(v * result[k] for k, v in multipliers.items())
            else:
                result[j] = (work[i] - sum(v * result[k] for k, v in row.items())) / pivot
            self.budget.spend(10 * len(row), pivot.denominator.bit_length())
        return as_vector(result)
