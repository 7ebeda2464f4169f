"""Projected steepest edge (Forrest and Goldfarb, 1992).

A weight is the exact squared length of an edge, counting only the variables of a *reference
space*. Choosing that space to fit the current basis makes every weight 1, at no cost. The update
is that of steepest edge, with all products taken in the reference space.
"""

import numpy as np

from ..core.statuses import BASIC
from ..rules.fields import per_row, per_variable
from .interface import ResetView, UpdateView, dual_rule, primal_rule
from .weighted import SMALLEST_WEIGHT, Weighted

DRIFT = 0.25  # an updated weight this far from its definition calls for a new reference space


@primal_rule(shortlist=True)
class PrimalProjected(Weighted):
    """weight[j] = [j in R] + Σ (B⁻¹ a_j)_i² over the positions i whose variable is in R."""

    in_reference: np.ndarray = per_variable(np.uint8)
    is_known: np.ndarray = per_variable(np.uint8)  # not the weight of one that was added since
    projected_index: np.ndarray = per_row(np.uint32)
    projected_value: np.ndarray = per_row(float)

    def reset(self, view: ResetView) -> None:
        for variable in range(view.num_variables):
            self.in_reference[variable] = view.status[variable] != BASIC
            view.weight[variable], self.is_known[variable] = 1.0, 1

    def update(self, view: UpdateView) -> None:
        weight, in_reference = view.weight, self.in_reference
        positions, column = view.pivot_column_index, view.pivot_column_value
        own = entering_weight = float(in_reference[view.entering])
        count = 0
        for entry in range(len(positions)):
            counts = in_reference[view.basic[positions[entry]]]
            self.projected_index[count] = positions[entry]
            self.projected_value[count] = column[entry]
            entering_weight += counts * column[entry] * column[entry]
            count += counts
        drift = abs(weight[view.entering] - entering_weight) * self.is_known[view.entering]
        self.is_known[view.leaving] = 1
        if drift > DRIFT * (1.0 + entering_weight):
            self.reset(view)
            in_reference[view.entering], in_reference[view.leaving] = 0, 1
            return

        _, products = view.btran(self.projected_index[:count], self.projected_value[:count])
        variables, row, inverse_pivot = view.pivot_row_index, view.pivot_row_value, 1.0 / view.pivot
        for entry in range(len(variables)):
            k, ratio = variables[entry], row[entry] * inverse_pivot
            change = ratio * (ratio * entering_weight - 2.0 * view.column_dot(k, products))
            least = max(in_reference[k] + own * ratio * ratio, SMALLEST_WEIGHT)
            weight[k] = max(weight[k] + change, least)
        weight[view.leaving] = max(entering_weight * inverse_pivot * inverse_pivot, SMALLEST_WEIGHT)


@dual_rule(shortlist=True)
class DualProjected(Weighted):
    """weight[i] = Σ (B⁻¹ a_j)_i² over all variables j in R, basic or not."""

    in_reference: np.ndarray = per_variable(np.uint8)
    is_known: np.ndarray = per_variable(np.uint8)
    projected_index: np.ndarray = per_variable(np.uint32)
    projected_value: np.ndarray = per_variable(float)

    def reset(self, view: ResetView) -> None:
        for variable in range(view.num_variables):
            self.in_reference[variable] = view.status[variable] == BASIC
            self.is_known[variable] = 1
        for position in range(view.num_rows):
            view.weight[position] = 1.0

    def update(self, view: UpdateView) -> None:
        weight, in_reference = view.weight, self.in_reference
        variables, row = view.pivot_row_index, view.pivot_row_value
        own = leaving_weight = float(in_reference[view.leaving])
        count = 0
        for entry in range(len(variables)):
            counts = in_reference[variables[entry]]
            self.projected_index[count] = variables[entry]
            self.projected_value[count] = row[entry]
            leaving_weight += counts * row[entry] * row[entry]
            count += counts
        drift = abs(weight[view.position] - leaving_weight) * self.is_known[view.leaving]
        self.is_known[view.entering] = 1
        if drift > DRIFT * (1.0 + leaving_weight):
            self.reset(view)
            in_reference[view.entering], in_reference[view.leaving] = 1, 0
            return

        _, products = view.ftran_columns(self.projected_index[:count], self.projected_value[:count])
        positions, column = view.pivot_column_index, view.pivot_column_value
        inverse_pivot = 1.0 / view.pivot
        for entry in range(len(positions)):
            k, ratio = positions[entry], column[entry] * inverse_pivot
            change = ratio * (ratio * leaving_weight - 2.0 * products[k])
            floor = in_reference[view.basic[k]] + own * ratio * ratio
            weight[k] = max(weight[k] + change, floor, SMALLEST_WEIGHT)
        weight[view.position] = max(leaving_weight * inverse_pivot * inverse_pivot, SMALLEST_WEIGHT)
