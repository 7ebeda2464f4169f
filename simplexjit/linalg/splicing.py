"""Copying a matrix of compressed columns with further rows, or without some of its lines."""

from ..jit import Flags, Ints, kernel
from .sparse import NONE, Matrix


@kernel
def append_rows(matrix: Matrix, rows: Matrix, first_row: int, result: Matrix) -> None:
    """`rows` is compressed by rows. The result's `start` must be zero."""
    start, num_cols = result.start, len(result.start) - 1
    for column in rows.index:
        start[column + 1] += 1
    copied = shift = 0
    for column in range(num_cols):
        gain, end = start[column + 1], matrix.start[column + 1]
        start[column + 1] = end + shift  # for now, where its new entries go
        if gain > 0 or column == num_cols - 1:
            result.index[copied + shift : end + shift] = matrix.index[copied:end]
            result.value[copied + shift : end + shift] = matrix.value[copied:end]
            copied, shift = end, shift + gain
    for row in range(len(rows.start) - 1):
        for place in range(rows.start[row], rows.start[row + 1]):
            end = start[rows.index[place] + 1]
            result.index[end], result.value[end] = first_row + row, rows.value[place]
            start[rows.index[place] + 1] = end + 1


@kernel
def select_lines(matrix: Matrix, row_number: Ints, keeps_column: Flags, result: Matrix) -> int:
    """A row whose number is NONE goes. The result needs room for all. Return the entries kept."""
    count = num_cols = 0
    for column in range(len(keeps_column)):
        if keeps_column[column]:
            for place in range(matrix.start[column], matrix.start[column + 1]):
                row = result.index[count] = row_number[matrix.index[place]]
                result.value[count], count = matrix.value[place], count + (row != NONE)
            num_cols += 1
            result.start[num_cols] = count
    return count
