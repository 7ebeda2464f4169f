"""The dual simplex's first pivots, taken on the rows of A alone.

While no basic column has an entry in row i, the pivot row is that row itself. So a dual pivot needs
no solve: the ratio test picks a column, and only the reduced costs of that row change. The basis is
triangular, and as dual feasible as the standard one.
"""

import numpy as np

from ..core.lp import INFINITY
from ..jit import inline
from ..linalg.sparse import NONE, list_if
from ..rules.fields import per_column, per_row
from .interface import CrashView, rule
from .preference import is_good_pivot


@inline
def rests_at_upper(cost: float, lower: float, upper: float) -> bool:
    is_preferred = cost < 0.0 or (cost == 0.0 and abs(upper) < abs(lower))
    return upper < INFINITY and (is_preferred or lower == -INFINITY)


@rule
class DualSteps:
    """Short rows come first, since their choice is the least in doubt."""

    distance: np.ndarray = per_column(float)  # of the reduced cost from zero; negative if wrong
    direction: np.ndarray = per_column(float)  # in which the column can leave its bound
    shortfall: np.ndarray = per_row(float)  # 0 once a basic column has an entry in the row
    waiting: np.ndarray = per_row(np.uint32)

    def measure_shortfalls(self, view: CrashView) -> None:
        """With each column at the bound that its cost asks for."""
        activity = self.shortfall
        for column in range(view.num_cols):
            cost, lower, upper = view.cost[column], view.lower[column], view.upper[column]
            side, value = (-1.0, upper) if rests_at_upper(cost, lower, upper) else (1.0, lower)
            self.distance[column], self.direction[column] = side * cost, side * (lower < upper)
            if 0.0 < abs(value) < INFINITY:
                rows, entries = view.column(column)
                for entry in range(len(rows)):
                    activity[rows[entry]] += value * entries[entry]
        lower, upper = view.lower[view.num_cols :], view.upper[view.num_cols :]
        for row in range(view.num_rows):
            self.shortfall[row] = min(max(activity[row], lower[row]), upper[row]) - activity[row]

    def ratio_test(self, view: CrashView, row: int, side: float) -> tuple[int, float]:
        """Return the column whose reduced cost reaches zero first, and its rate."""
        columns, values = view.row(row)
        choice, step, largest = NONE, INFINITY, 0.0
        for entry in range(len(columns)):
            column = int(columns[entry])
            rate, distance = side * self.direction[column] * values[entry], self.distance[column]
            is_due = rate > 0.0 and 0.0 <= distance <= step * rate
            if is_due and (distance < step * rate or rate > largest):
                choice, step, largest = column, distance / rate, rate
        return choice, largest

    def try_pivot(self, view: CrashView, row: int) -> None:
        """Not on a small entry, nor on a column that would pass its other bound."""
        side = 1.0 if self.shortfall[row] > 0.0 else -1.0
        choice, rate = self.ratio_test(view, row, side)
        if choice == NONE:
            return
        rows, entries = view.column(choice)
        reach = rate * (view.upper[choice] - view.lower[choice])
        if reach < abs(self.shortfall[row]) or not is_good_pivot(rate, entries):
            return
        view.make_basic(choice, row)
        if side > 0.0:
            view.put_at_lower(view.num_cols + row)
        else:
            view.put_at_upper(view.num_cols + row)
        step, (columns, values) = side * self.distance[choice] / rate, view.row(row)
        for entry in range(len(columns)):
            self.distance[columns[entry]] -= step * self.direction[columns[entry]] * values[entry]
        for other in rows:
            self.shortfall[other] = 0.0

    def build(self, view: CrashView) -> None:
        self.measure_shortfalls(view)
        count, longest = 0, 2
        for row in range(view.num_rows):
            count = list_if(self.waiting, count, row, self.shortfall[row] != 0.0)
        while count > 0:
            rows, count, longest = self.waiting[:count], 0, 2 * longest
            for row in rows:
                if len(view.row(row)[0]) > longest:
                    count = list_if(self.waiting, count, row, True)
                elif self.shortfall[row] != 0.0:
                    self.try_pivot(view, row)
