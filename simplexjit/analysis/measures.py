"""The sums and the units of `check`, in NumPy. They share no code with the solver's on purpose."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..problem import Problem

SWEEPS = 20
ORDINARY = 1e7  # a larger bound or cost may stand for infinity, and says nothing about units
SMALLEST_UNIT = 2.0**-27  # times the model's largest datum


def _halves(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    mantissa, exponent = np.frexp(values)
    high = np.ldexp(np.round(mantissa * 2.0**26), exponent - 26)
    return high, values - high


def sums_of_products(
    lines: np.ndarray, first: np.ndarray, second: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return for each line the sum of its products, to the last place, and of their magnitudes.

    Each product is split into a part on a grid so coarse that those parts add up exactly, and a
    small rest (Rump, Ogita and Oishi, 2008).
    """
    product, (a, b), (c, d) = first * second, _halves(first), _halves(second)
    size = np.bincount(lines, abs(product), count)
    grid = np.ldexp(4.0, np.frexp(size)[1])[lines]
    coarse = (grid + product) - grid
    rest = (product - coarse) + (((a * c - product) + a * d + b * c) + b * d)
    return np.bincount(lines, coarse, count) + np.bincount(lines, rest, count), size


def units_of(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Return, for the columns and then the rows, the unit of a value and that of a marginal."""
    entries, m, n = problem.A.tocoo(), problem.num_rows, problem.num_cols
    rows, cols, logs = entries.row, entries.col, np.log(abs(entries.data))

    def means(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
        return np.bincount(groups, values, count) / np.bincount(groups, None, count).clip(1)

    of_rows = np.zeros(m)
    for _ in range(SWEEPS):
        of_cols = means(cols, of_rows[rows] - logs, n)
        of_rows = means(rows, of_cols[cols] + logs, m)
    count, part = connected_components(coo_array((entries.data, (cols, n + rows)), (n + m,) * 2))
    unit = np.append(of_cols, of_rows)
    unit = np.exp(unit - means(part, unit, count)[part])

    def within_part(unit: np.ndarray, *data: np.ndarray) -> np.ndarray:
        sizes = np.where(np.abs(data) <= ORDINARY, np.abs(data), 0.0).max(axis=0)
        if not sizes.any():  # then large numbers are all that there is to go by
            sizes = np.nan_to_num(np.abs(data), posinf=0.0).max(axis=0).clip(0, ORDINARY)
        largest = np.zeros(count)
        np.maximum.at(largest, part, sizes / unit)
        floor = SMALLEST_UNIT * min(sizes.max(initial=0.0), 1.0)
        return np.clip(unit * np.minimum(largest, 1.0)[part], floor, 1.0)

    lower = np.append(problem.lower, problem.row_lower)
    upper = np.append(problem.upper, problem.row_upper)
    return within_part(unit, lower, upper), within_part(1 / unit, np.append(problem.c, np.zeros(m)))
