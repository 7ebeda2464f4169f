"""What every rule can see of the solver. All of it is scaled, minimised and read-only."""

from typing import Any

import numpy as np

from ..core.state import State
from ..jit import Struct, inline
from ..jit.layout import exposed
from ..jit.primitives import read_only


@inline
def check_index(index: Any, size: int) -> None:
    if index < 0 or index >= size:
        raise IndexError("a rule passed an index that is out of range to its view")


class View(Struct):
    """The model. Variable j < num_cols is column j; num_cols + i is the activity of row i."""

    _state: State = exposed("")
    num_rows: int = exposed("num_rows")
    """Of the LP that the rule sees, and so the number of basis positions."""
    num_cols: int = exposed("num_cols")
    """Without the auxiliary variables."""
    num_variables: int = exposed("num_variables")
    """`num_cols + num_rows`."""
    cost: np.ndarray = exposed("cost")
    """Floats by variable, as the current phase has them."""
    lower: np.ndarray = exposed("lower")
    """Floats by variable, as the current phase has them; -inf where there is none."""
    upper: np.ndarray = exposed("upper")
    """Floats by variable, as the current phase has them; inf where there is none."""
    scale: np.ndarray = exposed("scale")
    """Floats by variable: the factor from its value to the user's."""
    original_cols: int = exposed("original_cols")
    """The number of columns before presolve."""

    @inline
    def original(self, variable: int) -> int:
        """Return the user's number of a variable: column j, or `original_cols + i` for row i."""
        check_index(variable, self.num_variables)
        numbers = self._state.original_variable
        return numbers[variable] if len(numbers) > 0 else variable

    @inline
    def column(self, variable: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows and the values of a column of [A -I]."""
        check_index(variable, self.num_variables)
        matrix = self._state.columns
        start, end = matrix.start[variable], matrix.start[variable + 1]
        return read_only(matrix.index[start:end]), read_only(matrix.value[start:end])

    @inline
    def row(self, row: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the columns and the values of a row of A, in no fixed order."""
        check_index(row, self.num_rows)
        matrix = self._state.rows
        start, end = matrix.start[row], matrix.start[row + 1]
        return read_only(matrix.index[start:end]), read_only(matrix.value[start:end])
