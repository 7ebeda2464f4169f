"""Reading a number for each row, or for each column, from what users hold."""

from typing import Any

import numpy as np

from ..inputs.arrays import refuse
from ..inputs.lookup import Axis, named_axis
from ..problem import Problem


def axes_of(problem: Problem) -> tuple[Axis, Axis]:
    rows = named_axis("row", problem.num_rows, problem.row_names)
    return rows, named_axis("column", problem.num_cols, problem.col_names)


def finite(axis: Axis, name: str, values: Any) -> np.ndarray:
    vector = axis.vector(name, values)
    refuse(name, vector, np.isinf(vector))
    return vector


def by_side(axis: Axis, name: str, values: Any, default: float) -> np.ndarray:
    """Return two rows, for the lower and the upper bounds. Only a tuple of two gives them apart."""
    is_pair = isinstance(values, tuple) and len(values) == 2
    if is_pair and axis.size == 2 and all(map(np.isscalar, values)):
        raise ValueError(
            f"{name}={values} is ambiguous for two {axis.noun}s: give a list for a number each, "
            "or a tuple of two lists for their lower and their upper bounds"
        )
    sides = values if is_pair else (values, values)
    return np.array([axis.vector(name, side, default) for side in sides])
