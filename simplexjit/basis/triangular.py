"""A triangular basis with few fixed variables in it."""

import numpy as np

from ..linalg.selection import sort_by_key
from ..linalg.sparse import NONE
from ..rules.fields import per_column, per_row
from .interface import CrashView, rule
from .preference import FIXED_RANK, bound_rank, is_good_pivot


@rule
class Triangular:
    """Replace the auxiliary variables of equations by non-fixed columns.

    A column with one entry in the equations that are still open extends the triangle, and closes
    that equation. When there is none, the longest open equation keeps its auxiliary variable.
    """

    is_open: np.ndarray = per_row(bool)
    equations: np.ndarray = per_row(np.uint32)
    length: np.ndarray = per_row(float)
    open_entries: np.ndarray = per_column(np.int32)
    singletons: np.ndarray = per_column(np.uint32)
    num_singletons: int = 0

    def best_singleton(self, view: CrashView, row: int) -> int:
        """Return the freest, then sparsest, column whose only open entry is a pivot in the row."""
        columns, values = view.row(row)
        choice, best = NONE, (FIXED_RANK, 0)
        for entry in range(len(columns)):
            column = columns[entry]
            if self.open_entries[column] == 1:
                _, entries = view.column(column)
                merit = bound_rank(view, column), len(entries)
                if merit < best and is_good_pivot(values[entry], entries):
                    choice, best = column, merit
        return choice

    def close(self, view: CrashView, row: int) -> None:
        self.is_open[row] = False
        for column in view.row(row)[0]:
            self.open_entries[column] -= 1
            self.note_singleton(view, column)

    def note_singleton(self, view: CrashView, column: int) -> None:
        if self.open_entries[column] == 1 and bound_rank(view, column) != FIXED_RANK:
            self.singletons[self.num_singletons] = column
            self.num_singletons += 1

    def extend_with(self, view: CrashView, column: int) -> None:
        """If the column still has a good pivot, fill that equation as well as possible."""
        rows, values = view.column(column)
        for entry in range(len(rows)):
            row = rows[entry]
            if self.is_open[row] and is_good_pivot(values[entry], values):
                view.make_basic(self.best_singleton(view, row), row)
                self.close(view, row)

    def build(self, view: CrashView) -> None:
        num_equations = 0
        for row in range(view.num_rows):
            if bound_rank(view, view.num_cols + row) == FIXED_RANK:
                columns, _ = view.row(row)
                self.is_open[row], self.length[row] = True, len(columns)
                self.equations[num_equations] = row
                num_equations += 1
                for column in columns:
                    self.open_entries[column] += 1
        sort_by_key(self.equations[:num_equations], self.length)
        for column in range(view.num_cols):
            self.note_singleton(view, column)

        tried = 0
        for rank in range(num_equations - 1, -1, -1):
            while tried < self.num_singletons:
                self.extend_with(view, self.singletons[tried])
                tried += 1
            if self.is_open[self.equations[rank]]:
                self.close(view, self.equations[rank])
