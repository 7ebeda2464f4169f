"""Solving an integer system by taking its digits from a floating-point LU (Wan, 2006).

Each step solves for the exact residual and gains up to 50 bits. Once there are twice as many bits
as the denominator has, a continued fraction finds it. The answer is checked by multiplying back.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from .budget import Budget
from .numbers import Integer, Vector, bit_length, objects, sums_by_line

DIGIT_BITS = 50
LEAST_GAIN = 4  # bits; a step that gains fewer shows that floats cannot solve this system
SURE_BITS = 20  # a fraction that fits this much better than chance is worth checking
PROBE_GROWTH = 1.25  # in the number of steps, between two attempts to find the denominator

Digits = tuple[np.ndarray, int]  # integers, and the power of two that they stand for


class IllConditioned(Exception):
    """Floats give no digits of this system."""


def find_denominator(numerator: Any, precision: int, error_bits: int, budget: Budget) -> Any:
    """Return the small denominator of a number near numerator / 2**precision, or 0."""
    larger, smaller = Integer(1) << precision, numerator % (Integer(1) << precision)
    before, denominator, most_bits = 0, 1, (precision - error_bits - SURE_BITS) // 2
    for step in itertools.count():
        if denominator.bit_length() > most_bits:
            return 0
        if smaller.bit_length() <= error_bits + denominator.bit_length():
            return denominator
        quotient, rest = divmod(larger, smaller)
        larger, smaller = smaller, rest
        before, denominator = denominator, before + quotient * denominator
        if step % 1024 == 0:
            budget.spend(min(step, 1024), precision)


def joined(digits: list[Digits]) -> Digits:
    """Add up by halves, which keeps the time near linear."""
    if len(digits) == 1:
        return digits[0][0].astype(object) * Integer(1), digits[0][1]
    half = len(digits) // 2
    (high, high_power), (low, low_power) = joined(digits[:half]), joined(digits[half:])
    return (high << (high_power - low_power)) + low, low_power


class Lifter:
    def __init__(
        self, rows: np.ndarray, cols: np.ndarray, values: np.ndarray, size: int, budget: Budget
    ) -> None:
        """Shift the rows, and then the columns, until their largest entries are alike."""
        self.size, self.budget = size, budget
        lengths = np.array([value.bit_length() for value in values])
        self.bits, self.shifts = int(lengths.max()), []
        for index in rows, cols:
            longest = np.zeros(size, int)
            np.maximum.at(longest, index, lengths)
            self.shifts.append((self.bits - longest).astype(object))
            lengths = lengths + (self.bits - longest)[index]
        values = objects(map(int, values)) << (self.shifts[0][rows] + self.shifts[1][cols])
        floats = (values / (1 << self.bits)).astype(float)
        try:
            self.factors = splu(csc_array((floats, (rows, cols)), (size, size)))
        except RuntimeError:
            raise IllConditioned from None
        self.sides = []
        for own, other in (rows, cols), (cols, rows):
            order = np.argsort(own, kind="stable")
            start = np.searchsorted(own[order], np.arange(size + 1))
            self.sides.append((start, other[order], values[order]))
        self.weights = np.random.default_rng(0).integers(1, 256, size).astype(object)

    def times(self, x: np.ndarray, is_transposed: bool) -> np.ndarray:
        start, index, values = self.sides[is_transposed]
        return sums_by_line(values * x[index], start)

    def digits(self, residual: np.ndarray, is_transposed: bool) -> Iterator[Digits]:
        """Yield ever smaller parts of the solution. They end if they add up to it exactly."""
        magnified = 0  # the residual is 2**magnified times the true one
        while length := bit_length(residual):
            dropped = max(length - 900, 0)
            floats = (residual >> dropped if dropped else residual).astype(float)
            estimate = self.factors.solve(np.ldexp(floats, dropped - length), "NT"[is_transposed])
            largest = abs(estimate).max()
            if not 0.0 < largest < math.inf:
                raise IllConditioned
            spare = DIGIT_BITS - math.frexp(largest)[1]
            digits = np.rint(np.ldexp(estimate, spare)).astype(np.int64)
            power = length - self.bits - spare
            product = self.times(digits.astype(object), is_transposed)
            if power < 0:
                residual, magnified, power = (residual << -power) - product, magnified - power, 0
            else:
                residual = residual - (product << power)
            self.budget.spend(len(self.sides[0][1]) + self.factors.nnz // 50)
            yield digits, power - magnified

    def reconstruct(self, digits: list[Digits], denominator: Any) -> Vector | None:
        """The last digits bound the error. The probe's denominator may lack a few factors."""
        scaled, power = joined(digits)
        if power > 0:
            scaled, power = scaled << power, 0
        half = Integer(1) << -power >> 1
        for entry in scaled:
            self.budget.spend(20, -power)
            error_bits = DIGIT_BITS + denominator.bit_length()
            missed = ((entry * denominator + half) & (2 * half - 1)) - half
            if missed.bit_length() > error_bits:
                multiple = entry * denominator
                denominator *= find_denominator(multiple, -power, error_bits, self.budget)
                if not denominator:
                    return None
        return Vector((scaled * denominator + half) >> -power, denominator)

    def solve_shifted(self, rhs: np.ndarray, is_transposed: bool) -> Vector:
        digits: list[Digits] = []
        probe, due = Integer(0), 3.0  # a random combination of the entries stands for them all
        for part, power in self.digits(rhs, is_transposed):
            gain = digits[-1][1] - power if digits else LEAST_GAIN
            if gain < LEAST_GAIN:
                raise IllConditioned
            digits.append((part, power))
            probe = (probe << gain) + self.weights.dot(part.astype(object))
            if len(digits) >= due and power < 0:
                due = PROBE_GROWTH * len(digits)
                error_bits = DIGIT_BITS + (256 * self.size).bit_length()
                denominator = find_denominator(probe, -power, error_bits, self.budget)
                x = self.reconstruct(digits, denominator) if denominator else None
                if x and (self.times(x.numerators, is_transposed) == rhs * x.denominator).all():
                    return x
        scaled, power = joined(digits) if digits else (rhs, 0)
        return Vector(scaled << max(power, 0), Integer(1) << max(-power, 0))

    def solve(self, rhs: np.ndarray, is_transposed: bool) -> Vector:
        shifted = objects(map(int, rhs)) << self.shifts[is_transposed]
        x = self.solve_shifted(shifted, is_transposed)
        return Vector(x.numerators << self.shifts[not is_transposed], x.denominator)
