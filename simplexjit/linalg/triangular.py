"""Solves with dense unit triangles, which are stored a column after another, each `height` long.

Four columns go at a time, so that the loops load and store the vector once for four products, and
LLVM turns each of them into vector instructions.
"""

from ..jit import Floats, inline, kernel
from ..jit.primitives import accumulate
from .sparse import TINY

WIDTH = 4


@inline
def piece(matrix: Floats, height: int, column: int, first: int, end: int) -> Floats:
    return matrix[column * height + first : column * height + end]


@inline
def add_multiple(target: Floats, multiplier: float, source: Floats) -> None:
    for k in range(len(target)):
        target[k] = accumulate(target[k], multiplier, source[k])


@inline
def add_four(
    target: Floats, weights: tuple[float, ...], a: Floats, b: Floats, c: Floats, d: Floats
) -> None:
    for k in range(len(target)):
        total = accumulate(accumulate(target[k], weights[0], a[k]), weights[1], b[k])
        target[k] = accumulate(accumulate(total, weights[2], c[k]), weights[3], d[k])


@kernel
def subtract_columns(matrix: Floats, x: Floats, column: int, first: int, end: int) -> None:
    """x[first:end] -= those rows of four columns, times their x."""
    weights, height = (-x[column], -x[column + 1], -x[column + 2], -x[column + 3]), len(x)
    if abs(weights[0]) + abs(weights[1]) + abs(weights[2]) + abs(weights[3]) <= TINY:
        return
    add_four(
        x[first:end],
        weights,
        piece(matrix, height, column, first, end),
        piece(matrix, height, column + 1, first, end),
        piece(matrix, height, column + 2, first, end),
        piece(matrix, height, column + 3, first, end),
    )


@kernel
def subtract_products(matrix: Floats, x: Floats, column: int, first: int, end: int) -> None:
    """The transpose: the x of four columns -= those rows of each, times x[first:end]."""
    height, known = len(x), x[first:end]
    a, b = piece(matrix, height, column, first, end), piece(matrix, height, column + 1, first, end)
    c = piece(matrix, height, column + 2, first, end)
    d = piece(matrix, height, column + 3, first, end)
    sum_a = sum_b = sum_c = sum_d = 0.0
    for k in range(len(known)):
        sum_a, sum_b = accumulate(sum_a, a[k], known[k]), accumulate(sum_b, b[k], known[k])
        sum_c, sum_d = accumulate(sum_c, c[k], known[k]), accumulate(sum_d, d[k], known[k])
    x[column], x[column + 1] = x[column] - sum_a, x[column + 1] - sum_b
    x[column + 2], x[column + 3] = x[column + 2] - sum_c, x[column + 3] - sum_d


@kernel
def solve_lower(matrix: Floats, x: Floats, num_cols: int) -> None:
    """Eliminate with the first `num_cols` columns of L."""
    height, whole = len(x), num_cols - num_cols % WIDTH
    for j in range(0, whole, WIDTH):
        for k in range(WIDTH - 1):
            for i in range(k + 1, WIDTH):
                x[j + i] -= x[j + k] * matrix[(j + k) * height + j + i]
        subtract_columns(matrix, x, j, j + WIDTH, height)
    for j in range(whole, num_cols):
        add_multiple(x[j + 1 :], -x[j], piece(matrix, height, j, j + 1, height))


@kernel
def solve_upper(matrix: Floats, x: Floats) -> None:
    height, rest = len(x), len(x) % WIDTH
    for j in range(height - WIDTH, rest - 1, -WIDTH):
        for k in range(WIDTH - 1, 0, -1):
            for i in range(k):
                x[j + i] -= x[j + k] * matrix[(j + k) * height + j + i]
        subtract_columns(matrix, x, j, 0, j)
    for j in range(rest - 1, 0, -1):
        for i in range(j):
            x[i] -= x[j] * matrix[j * height + i]


@kernel
def solve_upper_transposed(matrix: Floats, x: Floats) -> None:
    height, first = len(x), 0
    while first < height and x[first] == 0.0:
        first += 1
    for j in range(first, height, WIDTH):
        is_whole = j + WIDTH <= height
        if is_whole:
            subtract_products(matrix, x, j, first, j)
        for k in range(j, min(j + WIDTH, height)):
            for i in range(j if is_whole else first, k):
                x[k] -= x[i] * matrix[k * height + i]


@kernel
def solve_lower_transposed(matrix: Floats, x: Floats) -> None:
    height = len(x)
    for end in range(height, 0, -WIDTH):
        if end >= WIDTH:
            subtract_products(matrix, x, end - WIDTH, end, height)
        for k in range(end - 1, max(end - WIDTH, 0) - 1, -1):
            for i in range(k + 1, end if end >= WIDTH else height):
                x[k] -= x[i] * matrix[k * height + i]
