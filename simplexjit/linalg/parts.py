"""The connected parts of a matrix, by union and find."""

from ..jit import Arena, Ints, inline, kernel
from ..jit.arena import unset_ints
from .sparse import Matrix


@inline
def root_of(parent: Ints, k: int) -> int:
    while parent[k] != k:
        parent[k] = parent[parent[k]]
        k = parent[k]
    return k


@kernel
def connected_parts(arena: Arena, columns: Matrix, num_rows: int) -> Ints:
    """Return for each column, and then each row, the first of them that it is connected to."""
    num_cols = len(columns.start) - 1
    parent = unset_ints(arena, num_cols + num_rows)
    for k in range(len(parent)):
        parent[k] = k
    for column in range(num_cols):
        root = column
        for row in columns.index[columns.start[column] : columns.start[column + 1]]:
            if parent[num_cols + row] != root:
                other = root_of(parent, num_cols + row)
                root, child = min(root, other), max(root, other)
                parent[child] = root
    for k in range(len(parent)):
        parent[k] = parent[parent[k]]
    return parent
