"""The error of the data as `check` reads it, in NumPy. It shares no code with the solver's.

Where the solver must decide whether a tiny number is dust, this only asks whether it may be.
"""

import numpy as np

from ..problem import Problem

EPSILON = 2.0**-52
LAST_PLACES = 64 * EPSILON  # twice the solver's, as are the others: its answers lie well inside
COMPUTED, SINGLE, HIDDEN = 2.0**-39, 2.0**-20, 2e-9
DOUBLE_DUST, SINGLE_DUST = 2.0**-37, 2.0**-22


def _mantissas(numbers: np.ndarray) -> np.ndarray:
    return np.ldexp(np.frexp(abs(numbers))[0], 53).astype(np.int64)


def _bits(numbers: np.ndarray) -> np.ndarray:
    """Return the significant bits of numbers that are finite and not zero."""
    mantissa = _mantissas(numbers)
    return 54 - np.frexp((mantissa & -mantissa).astype(float))[1]


def _decimals(numbers: np.ndarray) -> np.ndarray:
    """Return 125 for 0.0125, and 0 for a number that is near no decimal of 13 digits."""
    scaled = abs(numbers) * 10.0 ** (12 - np.floor(np.log10(abs(numbers))))
    is_near = abs(scaled - np.rint(scaled)) <= 3 * EPSILON * scaled
    digits = np.where(is_near, np.rint(scaled), 0).astype(np.int64)
    for power in 10**8, 10**4, 100, 10:
        digits = np.where(digits % power == 0, digits // power, digits)
    return digits


def read_digits(
    numbers: np.ndarray, is_scaled: bool = False, has_doubles: bool = True, is_single: bool = False
) -> np.ndarray:
    """Return as rows: the relative error, the hidden one, the last places, and the dust level."""
    numbers = np.where(np.isfinite(numbers) & (numbers != 0), numbers, 1.0)
    bits, digits = _bits(numbers), _decimals(numbers)
    is_whole = (numbers == np.rint(numbers)) & ((abs(numbers) < 2.0**51) | (bits <= 45))
    is_exact = (
        is_whole
        | (bits <= (45 if is_scaled else 12))
        | ((bits <= 45) & (256 * numbers == np.rint(256 * numbers)))
    )
    is_exact |= (bits > 24) & (bits <= 45) & (not has_doubles)
    is_exact |= (bits <= 45) & (_mantissas(numbers) % 5**6 == 0)  # such as 1e9 / 2²³
    digits *= bits > 24
    is_typed = (digits > 0) & (digits < 10**5)
    binary = np.clip(16.0 / 2.0**bits, COMPUTED, SINGLE)
    share = np.where(digits > 0, 2.0 / digits, binary) * ~(is_exact | is_typed)
    is_rounded = ~is_exact & ((digits > 0) | (bits > 45))
    level = np.where(((bits > 12) & (bits <= 24)) | is_single, SINGLE_DUST, DOUBLE_DUST) * ~is_typed
    level *= (abs(numbers) < SINGLE_DUST) & ((bits > 45) | (not is_scaled))
    return np.array([share, HIDDEN * (~is_exact & (digits == 0)), LAST_PLACES * is_rounded, level])


def has_long_integers(problem: Problem) -> bool:
    """Their cancellation can make a real miss as small as round-off.

    Exact arithmetic is dear on a large LP, so there they must be longer.
    """
    start, _, entries = problem._columns.arrays
    fractions = np.diff(np.append(0, np.cumsum(entries != np.rint(entries)))[start])  # by column
    short = 6 if len(entries) < 200 else 16
    whole = entries[np.repeat(fractions == 0, np.diff(start)) & (abs(entries) > 2**short)]
    return bool((_bits(whole) - short).clip(0).sum() >= 28)


def is_single_precision(numbers: np.ndarray, columns: np.ndarray) -> bool:
    """All fit it, and many fill it, in two columns or more."""
    numbers, columns = numbers[numbers != 0], columns[numbers != 0]
    bits, is_round = _bits(numbers), _mantissas(numbers) % 5**6 == 0
    is_full = (bits > 20) & (numbers != np.rint(numbers)) & ~is_round
    are_many = 4 * is_full.sum() >= np.count_nonzero(abs(numbers) >= SINGLE_DUST)
    return bool((bits <= 24).all() and are_many and len(np.unique(columns[is_full])) > 1)


def has_binary_units(numbers: np.ndarray, dust: float) -> bool:
    """Round integers times several far powers of two show that binary fractions are exact, unless
    they are few among those."""
    size = abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    bits = _bits(size)
    is_far = ((size > dust) & (size <= 2.0**-8)) | ((size >= 2.0**16) & (size < 2.0**49))
    is_long = (bits > 12) & (bits <= 45) & (size != np.rint(size))
    is_round = np.where(is_long, _mantissas(size) % 5**6 == 0, is_far & (bits <= 6))
    is_rare = 8 * is_round.sum() < (is_long & ~is_round).sum()
    return len(np.unique(np.frexp(size[is_round])[1])) > 1 and not is_rare


class NoError:
    """Most results hold without any, which spares the reading of the digits."""

    def of_sums(
        self, size: np.ndarray, vector: np.ndarray, is_dual: bool, has_constants: bool
    ) -> np.ndarray:
        return np.zeros(len(size))

    def of_bounds(self, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        return np.zeros(len(lower))


class DataError(NoError):
    """By variable: how far a row's sum, or a column's, may be off for the error of its numbers."""

    def __init__(self, problem: Problem, stated: float | None, tolerance: float) -> None:
        (start, rows, entries), n = problem._columns.arrays, problem.num_cols
        self.stated, self.tolerance, self.size = stated, tolerance, n + problem.num_rows
        self.cols, self.rows = np.repeat(np.arange(n), np.diff(start)), n + rows
        bounds = np.hstack(([problem.lower, problem.upper], [problem.row_lower, problem.row_upper]))
        numbers = np.concatenate((entries, problem.c, *bounds))
        is_single = is_single_precision(
            np.append(entries, problem.c), np.append(self.cols, np.arange(n))
        )
        is_scaled = has_binary_units(numbers, 16 * SINGLE_DUST if is_single else DOUBLE_DUST)
        origin = is_scaled, is_single or bool(read_digits(numbers)[2].any()), is_single
        of_entries, of_costs, of_sides = (
            read_digits(v, *origin) for v in (entries, problem.c, bounds)
        )
        self.of_entries = np.zeros((3, self.size))
        for own, entry in zip(self.of_entries, of_entries, strict=False):
            np.maximum.at(own, np.append(self.rows, self.cols), np.tile(entry, 2))
        of_bounds = of_sides.max(axis=1)
        self.digits = np.hstack((of_costs[:3], of_bounds[:3, n:]))
        for own, entry, bound in zip(self.digits, of_entries, of_bounds, strict=False):
            np.maximum.at(own, self.cols, entry)
            np.maximum.at(own, self.rows, np.maximum(entry, bound[self.cols]))

        def dust(numbers: np.ndarray, level: np.ndarray, beside: np.ndarray | float) -> np.ndarray:
            return np.where(abs(numbers) < level * beside, abs(numbers), 0.0) * (stated != 0)

        def reach(numbers: np.ndarray) -> float:
            """A bound or a cost is dust beside the largest of its sort, unless all are dust."""
            most = abs(numbers[np.isfinite(numbers)]).max(initial=0.0)
            return most if most >= COMPUTED / 16 else 1.0

        largest = np.ones(self.size)
        for lines in self.rows, self.cols:
            np.maximum.at(largest, lines, abs(entries))
        self.entry_dust = dust(
            entries, of_entries[3], np.minimum(largest[self.rows], largest[self.cols])
        )
        is_coarse = (self.of_entries[0] >= SINGLE / 4) & (self.of_entries[1] > 0) & (stated is None)
        beside = np.minimum(largest[self.rows], largest[self.cols])
        self.cancelled = SINGLE / 4 * beside * is_coarse[self.rows]
        in_bounds = dust(
            bounds, of_sides[3], np.minimum(np.append(np.ones(n), largest[n:]), reach(bounds))
        ).sum(axis=0)
        in_costs = dust(problem.c, of_costs[3], np.minimum(largest[:n], reach(problem.c)))
        self.constant_dust = np.append(in_costs, in_bounds[n:])
        self.constant_dust += np.bincount(self.rows, abs(entries) * in_bounds[self.cols], self.size)

    def of_sums(
        self, size: np.ndarray, vector: np.ndarray, is_dual: bool, has_constants: bool
    ) -> np.ndarray:
        """`vector` is by variable. A dual one gives the columns' sums, and another the rows'.

        Without the costs and the bounds it is a certificate, as precise as its coarsest line.
        """
        own, other = (self.cols, self.rows) if is_dual else (self.rows, self.cols)
        dust = 4 * np.bincount(own, self.entry_dust * abs(vector[other]), self.size)
        if self.stated is not None:
            return 2 * self.stated * size + dust + 4 * self.constant_dust * has_constants
        error = 2.0 * np.bincount(own, self.cancelled * abs(vector[other]), self.size)
        if has_constants:
            share, hidden, last_places = self.digits
            error = np.minimum(error + np.maximum(share, hidden) * size, self.tolerance)
            return (
                error
                + np.minimum(dust + 4 * self.constant_dust, self.tolerance)
                + last_places * size
            )
        share, _, last_places = self.of_entries[:, other[vector[other] != 0]].max(axis=1, initial=0)
        cap = self.tolerance * np.count_nonzero(vector)
        return np.minimum(error + share * size, cap) + last_places * size + dust

    def of_bounds(self, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        """Return by how much each pair may cross."""
        sizes = np.nan_to_num(abs(np.array([lower, upper])), posinf=0.0)
        share, hidden, last_places, level = read_digits(sizes).max(axis=1)
        size = sizes.sum(axis=0)
        if self.stated is not None:
            return 2 * self.stated * size
        error = np.maximum(share, hidden) * size + size * (size < level)
        return np.minimum(error, self.tolerance) + last_places * size
