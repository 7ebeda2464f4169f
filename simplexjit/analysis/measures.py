"""The sums and the units of `check`, in NumPy. They share no code with the solver's on purpose."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..core.accuracy import DUST, SMALL_UNIT
from ..problem import Problem

NUM_SWEEPS = 16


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


def unit_shares(problem: Problem, is_kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return, for the columns and then the rows, the share of a tolerance that small units leave
    to a value, and to a marginal. Only the kept entries count."""
    entries, m, n = problem.A.tocoo(), problem.num_rows, problem.num_cols
    rows, cols, sizes = entries.row[is_kept], entries.col[is_kept], abs(entries.data[is_kept])

    def means(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
        return np.bincount(groups, values, count) / np.bincount(groups, None, count).clip(1)

    def largest(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
        found = np.zeros(count)
        np.maximum.at(found, groups, values)
        return np.where(found > 0, found, 1.0)

    of_cols, logs = np.zeros(n), np.log(sizes)
    for _ in range(NUM_SWEEPS):
        of_rows = means(rows, of_cols[cols] + logs, m)
        of_cols = means(cols, of_rows[rows] - logs, n)
    of_rows, of_cols = np.exp(of_rows), np.exp(of_cols)
    count, part = connected_components(coo_array((sizes, (cols, n + rows)), (n + m,) * 2))

    def scales(groups: np.ndarray, numbers: np.ndarray, unit: np.ndarray) -> np.ndarray:
        """Return the largest number of each one's group, if it is tiny and not the only one."""
        own, unit, numbers = (each[numbers >= DUST] for each in (groups, unit, numbers))
        has_two = np.bincount(own, numbers < largest(own, numbers, count)[own], count) > 0
        return np.where(has_two, largest(own, numbers / unit, count).clip(max=1.0), 1.0)[groups]

    def share(unit: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        numbers = np.nan_to_num(np.abs([first, second]), posinf=0.0).max(axis=0)
        is_boxed = ((first < second) & np.isfinite(second - first))[:n]
        is_open = np.bincount(part[:n], ~is_boxed, count)[part] > 0
        scale = np.where(is_open, scales(0 * part, numbers, unit), scales(part, numbers, unit))
        return (unit * scale / SMALL_UNIT).clip(max=1.0)

    of_values = np.append(of_cols, largest(rows, sizes * of_cols[cols], m))
    of_marginals = np.append(largest(cols, sizes / of_rows[rows], n), 1 / of_rows)
    lower = np.append(problem.lower, problem.row_lower)
    upper = np.append(problem.upper, problem.row_upper)
    cost = np.append(problem.c, np.zeros(m))
    return share(of_values, lower, upper), share(of_marginals, cost, cost)
