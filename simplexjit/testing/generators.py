"""Small LPs of each kind, built from a source of integers, so that the verdict is known exactly.

The source is Hypothesis for property tests, and a NumPy generator for long seeded runs.
"""

from collections.abc import Callable

import numpy as np

from ..problem import Problem

Integers = Callable[[int, int, tuple[int, ...]], np.ndarray]  # lowest, highest, shape


def from_generator(rng: np.random.Generator) -> Integers:
    return lambda lowest, highest, shape: rng.integers(lowest, highest + 1, shape)


def _one(draw: Integers, lowest: int, highest: int) -> int:
    return int(draw(lowest, highest, (1,))[0])


def _matrix(draw: Integers, max_rows: int, max_cols: int, is_deficient: bool) -> np.ndarray:
    m, n = _one(draw, 0, max_rows), _one(draw, 0, max_cols)
    A = (draw(-5, 5, (m, n)) * (draw(0, 9, (m, n)) <= _one(draw, 0, 9))).astype(float)
    if is_deficient and m > 1 and n > 1:
        rank = _one(draw, 1, m - 1)
        weights = draw(-2, 2, (m - rank, rank)) * (draw(0, rank, (m - rank, rank)) < 2)
        A[rank:] = weights @ A[:rank]
        A[:, n - 1] = _one(draw, -2, 2) * A[:, 0]
    return A


def _bounds_around(draw: Integers, point: np.ndarray, spread: int) -> tuple[np.ndarray, np.ndarray]:
    """Each variable is free, bounded on one side, boxed or fixed, and holds the point."""
    kind, gaps = draw(0, 5, point.shape), draw(0, spread, (2, *point.shape))
    gaps = gaps * (kind != 4)
    lower = np.where(np.isin(kind, (1, 5)), -np.inf, point - gaps[0])
    return lower, np.where(np.isin(kind, (0, 5)), np.inf, point + gaps[1])


def _problem(
    draw: Integers, c: np.ndarray, A: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> Problem:
    """Pose the minimisation of c @ x in either sense."""
    n, sign = len(c), 1 - 2 * _one(draw, 0, 1)
    bounds = lower[n:], upper[n:], lower[:n], upper[:n]
    return Problem(sign * c, A, *bounds, offset=_one(draw, -3, 3), maximize=sign < 0)


def _feasible(
    draw: Integers, max_rows: int, max_cols: int, spread: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    A = _matrix(draw, max_rows, max_cols, is_deficient=_one(draw, 0, spread) == 0)
    x = draw(-spread, spread, (A.shape[1],))
    point = np.append(x, A @ x)
    return A, point, *_bounds_around(draw, point, spread)


def optimal(draw: Integers, max_rows: int, max_cols: int, spread: int = 3) -> Problem:
    """Feasible at a point, and bounded because the costs come from duals of the right signs."""
    A, point, lower, upper = _feasible(draw, max_rows, max_cols, spread)
    marginal, n = draw(-spread, spread, point.shape), A.shape[1]
    marginal = marginal * np.isfinite(np.where(marginal > 0, lower, upper))
    return _problem(draw, marginal[:n] + A.T @ marginal[n:], A, lower, upper)


def degenerate(draw: Integers, max_rows: int, max_cols: int) -> Problem:
    """Optimal, with many ties: half the bounds meet in a point, and the rank is often low."""
    return optimal(draw, max_rows, max_cols, spread=1)


def infeasible(draw: Integers, max_rows: int, max_cols: int) -> Problem:
    """Feasible but for a last row, which contradicts a combination of the other bounds."""
    A, point, lower, upper = _feasible(draw, max(max_rows - 1, 0), max_cols, 3)
    weight, n = draw(-2, 2, point.shape), A.shape[1]
    bound = np.where(weight > 0, lower, upper)
    weight = weight * np.isfinite(bound)
    least = weight @ np.where(weight != 0, bound, 0.0)
    A = np.vstack((A, weight[:n] + A.T @ weight[n:]))
    lower, upper = np.append(lower, -np.inf), np.append(upper, least - _one(draw, 1, 3))
    return _problem(draw, draw(-3, 3, (n,)), A, lower, upper)


def unbounded(draw: Integers, max_rows: int, max_cols: int) -> Problem:
    """Feasible, without the bounds that stand in the way of an improving ray."""
    A, _, lower, upper = _feasible(draw, max_rows, max(max_cols - 1, 0), 3)
    m, n = A.shape
    A = np.hstack((A, draw(-1, 1, (m, 1))))
    lower, upper = np.insert(lower, n, 0.0), np.insert(upper, n, np.inf)
    ray, c = np.append(draw(-1, 1, (n,)) * draw(0, 1, (n,)), 1), draw(-3, 3, (n + 1,))
    c[n] -= c @ ray + _one(draw, 1, 3)
    change = np.append(ray, A @ ray)
    lower, upper = np.where(change < 0, -np.inf, lower), np.where(change > 0, np.inf, upper)
    return _problem(draw, c, A, lower, upper)


def arbitrary(draw: Integers, max_rows: int, max_cols: int) -> Problem:
    """Bounds and costs without a plan: any verdict is possible."""
    A = _matrix(draw, max_rows, max_cols, is_deficient=_one(draw, 0, 3) == 0)
    lower, upper = _bounds_around(draw, draw(-4, 4, (sum(A.shape),)).astype(float), 6)
    return _problem(draw, draw(-3, 3, (A.shape[1],)), A, lower, upper)


def rescaled(problem: Problem, rows: np.ndarray, cols: np.ndarray) -> Problem:
    """Multiply the rows and the columns by positive factors. The optimal objective stays."""
    return problem.replace(
        c=problem.c * cols,
        A=problem.A.multiply(rows[:, None]).multiply(cols[None, :]),
        row_lower=problem.row_lower * rows,
        row_upper=problem.row_upper * rows,
        lower=problem.lower / cols,
        upper=problem.upper / cols,
    )


def badly_scaled(draw: Integers, problem: Problem, decades: int, base: float = 2.0) -> Problem:
    """Spread the rows, and the columns, over this many orders of magnitude. Base 2 is exact."""
    most = round(decades / 2 / np.log10(base))
    rows = base ** draw(-most, most, (problem.num_rows,))
    cols = base ** draw(-most, most, (problem.num_cols,))
    return rescaled(problem, rows, cols)


KINDS = (optimal, degenerate, infeasible, unbounded, arbitrary)


def nearly_singular(draw: Integers, largest: int = 10**8) -> Problem:
    """Integer rows with a determinant of ±1, or one that they span; often inside large bounds."""
    n, size = _one(draw, 2, 4), largest // 10 ** _one(draw, 0, 5) + 2
    A = np.eye(n, dtype=np.int64)
    for _ in range(_one(draw, 2, 4 * n)):
        row, other = _one(draw, 0, n - 1), _one(draw, 1, n - 1)
        room = (size - abs(A[row]).max()) // abs(A[(row + other) % n]).max()
        factor = int(room ** (_one(draw, 0, 8) / 8)) if room > 0 else 0
        A[row] += _one(draw, -1, 1) * factor * A[(row + other) % n]
        A = A.T if _one(draw, 0, 1) else A
    for row in range(1, n):  # so that all rows are long
        A[row] += A[0] * (abs(A[row] + A[0]).max() <= size) * _one(draw, 0, 1)
    if _one(draw, 0, 2) == 0 and abs(extra := draw(-1, 1, (n,)) @ A).max() <= largest:
        A = np.vstack((A, extra))
    activity = A @ (draw(-3, 3, (n,)) * _one(draw, 0, 1)) + draw(-1, 1, (len(A),))
    row_lower, row_upper = _bounds_around(draw, activity, 2)
    far = (np.inf, np.inf, 5.0 * size, 1e9, 1e12, 1e15, 1e18)[_one(draw, 0, 6)]
    lower, upper = -far * np.ones(n), far * np.ones(n)
    lower[draw(0, 1, (n,)) == 0] = 0
    c = draw(-3, 3, (n,)) + _one(draw, 0, 1) * draw(-1, 1, (len(A),)) @ A
    return _problem(draw, c, A, np.append(lower, row_lower), np.append(upper, row_upper))
