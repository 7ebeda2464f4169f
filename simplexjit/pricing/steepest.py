"""Exact steepest edge (Goldfarb and Reid, 1977; Forrest and Goldfarb, 1992).

A weight is the squared length of the candidate's edge. A pivot turns edge k into
edge k - ratio * (pivot edge), so its weight becomes w_k - 2 ratio <k, pivot edge> + ratio² w.
"""

import numpy as np

from ..core.statuses import BASIC
from ..jit import inline
from ..rules.fields import per_row
from .interface import ResetView, UpdateView, dual_rule, primal_rule
from .weighted import SMALLEST_WEIGHT, Weighted


@inline
def sum_of_squares(values: np.ndarray) -> float:
    total = 0.0
    for entry in range(len(values)):
        total += values[entry] * values[entry]
    return total


@inline
def solution_norm(pattern: np.ndarray, dense: np.ndarray) -> float:
    total = 0.0
    for index in pattern:
        total += dense[index] * dense[index]
    return total


@inline
def is_standard_basis(view: ResetView) -> bool:
    num_structural = 0
    for variable in view.basic:
        num_structural += variable < view.num_cols
    return num_structural == 0


@primal_rule(shortlist=True)
class PrimalSteepest(Weighted):
    """weight[j] = 1 + ‖B⁻¹ a_j‖²."""

    def reset(self, view: ResetView) -> None:
        is_standard = is_standard_basis(view)
        for variable in range(view.num_variables):
            if view.status[variable] != BASIC:
                rows, values = view.column(variable)
                if is_standard:
                    view.weight[variable] = 1.0 + sum_of_squares(values)
                else:
                    pattern, edge = view.ftran(rows, values)
                    view.weight[variable] = 1.0 + solution_norm(pattern, edge)

    def update(self, view: UpdateView) -> None:
        weight, variables, row = view.weight, view.pivot_row_index, view.pivot_row_value
        entering_weight = 1.0 + sum_of_squares(view.pivot_column_value)
        _, products = view.btran(view.pivot_column_index, view.pivot_column_value)
        inverse_pivot = 1.0 / view.pivot
        for entry in range(len(variables)):
            k, ratio = variables[entry], row[entry] * inverse_pivot
            change = ratio * (ratio * entering_weight - 2.0 * view.column_dot(k, products))
            weight[k] = max(weight[k] + change, 1.0 + ratio * ratio)
        weight[view.leaving] = max(entering_weight * inverse_pivot * inverse_pivot, 1.0)


@inline
def set_row_norms(view: ResetView, norm: np.ndarray, index: np.ndarray, value: np.ndarray) -> None:
    """norm[i] = ‖row i of B⁻¹‖². The last two arrays are scratch space."""
    is_standard = is_standard_basis(view)
    for position in range(view.num_rows):
        norm[position] = 1.0
        if not is_standard:
            index[0], value[0] = position, 1.0
            pattern, edge = view.btran(index[:1], value[:1])
            norm[position] = max(solution_norm(pattern, edge), SMALLEST_WEIGHT)


@inline
def update_row_norms(view: UpdateView, norm: np.ndarray) -> None:
    positions, column = view.pivot_column_index, view.pivot_column_value
    leaving_norm = sum_of_squares(view.inverse_row_value)
    _, products = view.ftran(view.inverse_row_index, view.inverse_row_value)
    inverse_pivot = 1.0 / view.pivot
    for entry in range(len(positions)):
        k, ratio = positions[entry], column[entry] * inverse_pivot
        change = ratio * (ratio * leaving_norm - 2.0 * products[k])
        norm[k] = max(norm[k] + change, SMALLEST_WEIGHT)
    norm[view.position] = max(leaving_norm * inverse_pivot * inverse_pivot, SMALLEST_WEIGHT)


@dual_rule(shortlist=True, skips_pivot_row=True)
class DualSteepest(Weighted):
    """weight[i] = ‖row i of B⁻¹‖²."""

    unit_index: np.ndarray = per_row(np.uint32)
    unit_value: np.ndarray = per_row(float)

    def reset(self, view: ResetView) -> None:
        set_row_norms(view, view.weight, self.unit_index, self.unit_value)

    def update(self, view: UpdateView) -> None:
        update_row_norms(view, view.weight)
