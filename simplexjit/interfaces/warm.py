"""Carrying a basis over to a model whose rows and columns have come and gone."""

from collections.abc import Hashable, Sequence

import numpy as np

from ..result import Basis

Keys = Sequence[Hashable]


def _carried(statuses: np.ndarray, old: Keys, new: Keys, default: int) -> np.ndarray:
    if old == new:
        return statuses
    known = dict(zip(old, statuses.tolist(), strict=True))
    return np.array([known.get(key, default) for key in new], np.int8)


def carried_basis(basis: Basis, old_rows: Keys, old_cols: Keys, rows: Keys, cols: Keys) -> Basis:
    """A new row is basic, and a new column is not. The solve repairs what that leaves wrong."""
    of_rows = _carried(basis.rows, old_rows, rows, Basis.BASIC)
    return Basis(of_rows, _carried(basis.cols, old_cols, cols, Basis.AT_LOWER))
