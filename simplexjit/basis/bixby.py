"""The basis of Bixby, "Implementing the Simplex Method: The Initial Basis" (1992)."""

import numpy as np

from ..core.lp import INFINITY
from ..linalg.selection import largest_magnitude, sort_by_key
from ..linalg.sparse import NONE
from ..rules.fields import per_column, per_row
from .interface import CrashView, rule
from .preference import FIXED_RANK, bound_rank

NEAR_LARGEST = 0.99
NEGLIGIBLE = 0.01
COST_DAMPING = 1000.0


@rule
class Bixby:
    """Offer the equations to the columns in order of preference: free, one bound, boxed.

    A column gets a row that no basic column touches, if its entry there is about its largest. Or
    else, if its entries in the rows of earlier pivots are negligible, it gets the best row that has
    no pivot yet. So the basis is nearly triangular.
    """

    order: np.ndarray = per_column(np.uint32)
    penalty: np.ndarray = per_column(float)
    is_touched: np.ndarray = per_row(bool)
    is_open: np.ndarray = per_row(bool)  # an equation without a pivot
    pivot: np.ndarray = per_row(float)

    def rank_columns(self, view: CrashView) -> int:
        """Within each class, prefer wide bounds and then a low cost."""
        cost_scale = COST_DAMPING * largest_magnitude(view.cost) or 1.0
        count = 0
        for rank in range(FIXED_RANK):
            first = count
            for column in range(view.num_cols):
                if bound_rank(view, column) == rank:
                    lower, upper = view.lower[column], view.upper[column]
                    narrowness = lower if lower > -INFINITY else 0.0
                    narrowness -= upper if upper < INFINITY else 0.0
                    self.penalty[column] = narrowness + view.cost[column] / cost_scale
                    self.order[count] = column
                    count += 1
            sort_by_key(self.order[first:count], self.penalty)
        return count

    def offer(self, view: CrashView, column: int) -> None:
        rows, values = view.column(column)
        largest, is_negligible = largest_magnitude(values), True
        untouched, untouched_share, choice, best = NONE, 0.0, NONE, 0.0
        for entry in range(len(rows)):
            row, share = rows[entry], abs(values[entry]) / largest
            if not self.is_touched[row] and share > untouched_share:
                untouched, untouched_share = row, share
            if self.is_open[row] and share > best:
                choice, best = row, share
            is_negligible &= share <= NEGLIGIBLE * self.pivot[row]
        if untouched_share >= NEAR_LARGEST:
            choice, best = untouched, untouched_share
        elif choice == NONE or not is_negligible:
            return
        view.make_basic(column, choice)
        self.is_open[choice], self.pivot[choice] = False, best
        for row in rows:
            self.is_touched[row] = True

    def build(self, view: CrashView) -> None:
        for row in range(view.num_rows):
            self.is_touched[row] = bound_rank(view, view.num_cols + row) != FIXED_RANK
            self.is_open[row], self.pivot[row] = not self.is_touched[row], INFINITY
        for column in self.order[: self.rank_columns(view)]:
            self.offer(view, column)
