"""Dual steepest edge with a taste for short edges: the merit is violation² / ‖row of B⁻¹‖³.

In an LP whose entries are ±1, the squared norm counts the nonzeros of the row. So this rule prefers
the pivots that cost little and spoil little, and on networks with side constraints it takes fewer
of them as well. It lies halfway to HiGHS's "less infeasible" steepest edge, of the fourth power.
"""

import math

import numpy as np

from ..rules.fields import per_row
from .interface import ResetView, UpdateView, dual_rule
from .steepest import set_row_norms, update_row_norms
from .weighted import Weighted


@dual_rule(shortlist=True, skips_pivot_row=True)
class DualShortEdge(Weighted):
    """weight[i] = ‖row i of B⁻¹‖³."""

    norm: np.ndarray = per_row(float)  # squared
    unit_index: np.ndarray = per_row(np.uint32)
    unit_value: np.ndarray = per_row(float)

    def reset(self, view: ResetView) -> None:
        set_row_norms(view, self.norm, self.unit_index, self.unit_value)
        for position in range(view.num_rows):
            view.weight[position] = self.norm[position] * math.sqrt(self.norm[position])

    def update(self, view: UpdateView) -> None:
        weight, norm = view.weight, self.norm
        update_row_norms(view, norm)
        for position in view.pivot_column_index:
            weight[position] = norm[position] * math.sqrt(norm[position])
