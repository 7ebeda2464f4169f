"""Devex (Harris, 1973): projected steepest edge without the extra solve.

The update keeps only the larger of the two squares, w_k and ratio² w, so weights only grow. The
reference space is renewed when the one weight that can be checked has grown too far.
"""

import numpy as np

from ..core.statuses import BASIC
from ..jit import inline
from ..rules.fields import per_variable
from .interface import ResetView, UpdateView, dual_rule, primal_rule
from .weighted import Weighted

OVERESTIMATE = 9.0


@inline
def raise_weights(weight: np.ndarray, index: np.ndarray, value: np.ndarray, scale: float) -> None:
    for entry in range(len(index)):
        k = index[entry]
        weight[k] = max(weight[k], scale * value[entry] * value[entry])


@primal_rule(shortlist=True)
class PrimalDevex(Weighted):
    in_reference: np.ndarray = per_variable(np.uint8)

    def reset(self, view: ResetView) -> None:
        for variable in range(view.num_variables):
            self.in_reference[variable] = view.status[variable] != BASIC
            view.weight[variable] = 1.0

    def update(self, view: UpdateView) -> None:
        in_reference, positions = self.in_reference, view.pivot_column_index
        exact = float(in_reference[view.entering])
        for entry in range(len(positions)):
            own = in_reference[view.basic[positions[entry]]]
            exact += own * view.pivot_column_value[entry] ** 2
        if view.weight[view.entering] > OVERESTIMATE * max(exact, 1.0):
            self.reset(view)
            in_reference[view.entering], in_reference[view.leaving] = 0, 1
            return
        scale = exact / (view.pivot * view.pivot)
        raise_weights(view.weight, view.pivot_row_index, view.pivot_row_value, scale)
        view.weight[view.leaving] = max(scale, 1.0)


@dual_rule(shortlist=True)
class DualDevex(Weighted):
    in_reference: np.ndarray = per_variable(np.uint8)

    def reset(self, view: ResetView) -> None:
        for variable in range(view.num_variables):
            self.in_reference[variable] = view.status[variable] == BASIC
        for position in range(view.num_rows):
            view.weight[position] = 1.0

    def update(self, view: UpdateView) -> None:
        in_reference, variables = self.in_reference, view.pivot_row_index
        exact = float(in_reference[view.leaving])
        for entry in range(len(variables)):
            exact += in_reference[variables[entry]] * view.pivot_row_value[entry] ** 2
        if view.weight[view.position] > OVERESTIMATE * max(exact, 1.0):
            self.reset(view)
            in_reference[view.entering], in_reference[view.leaving] = 1, 0
            return
        scale = exact / (view.pivot * view.pivot)
        raise_weights(view.weight, view.pivot_column_index, view.pivot_column_value, scale)
        view.weight[view.position] = max(scale, 1.0)
