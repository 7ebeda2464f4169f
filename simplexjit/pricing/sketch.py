"""Sketched steepest edge: the lengths of the edges, estimated without an extra solve.

Each variable of the reference space gets 16 random signs, ±1/4. An edge's *sketch* is the sum of
those, each times the edge's entry. Its squared length is on average that of the edge, and mostly
within a third of it (Johnson and Lindenstrauss, 1984; Achlioptas, 2003). A pivot turns edge k into
edge k - ratio * (pivot edge). That is linear, so the sketches follow the same formula, and unlike
Devex's weights they fall when edges cancel.
"""

import math

import numpy as np

from ..core.kit import PER_ROW, PER_VARIABLE
from ..jit import inline
from ..jit.primitives import LANES, NUM_LANES, combine_lanes
from ..rules.fields import ArrayField, per_row, per_variable
from .interface import PricingView, ResetView, UpdateView, dual_rule, primal_rule
from .weighted import SMALLEST_WEIGHT, steepest_candidate

SIGN = 1.0 / math.sqrt(NUM_LANES)
LARGEST_WEIGHT = 1e16  # a longer sketch leaves more round-off behind than a short one is long
MIXER = 0x2545F4914F6CDD1D


@inline
def draw(sketch: np.ndarray, is_drawn: np.ndarray, k: int) -> None:
    """An edge that no pivot has changed is a unit vector. It gets its signs when it needs them."""
    if not is_drawn[k]:
        is_drawn[k], bits = 1, (k + 1) * MIXER
        bits = ((bits ^ (bits >> 29)) * MIXER) >> 40
        for lane in range(NUM_LANES):
            sketch[k]["lanes"][lane] = SIGN * (((bits >> lane) & 2) - 1)


@inline
def subtract_pivot_edge(
    view: UpdateView, sketch: np.ndarray, is_drawn: np.ndarray, chosen: int,
    index: np.ndarray, value: np.ndarray,
) -> float:  # fmt: skip
    """From all other edges. Return the largest of their new weights."""
    weight, scale, largest = view.weight, -1.0 / view.pivot, 0.0
    draw(sketch, is_drawn, chosen)
    for entry in range(len(index)):
        k = index[entry]
        if k != chosen:
            draw(sketch, is_drawn, k)
            norm = combine_lanes(sketch, k, 1.0, chosen, scale * value[entry])
            weight[k], largest = max(SMALLEST_WEIGHT, norm), max(largest, norm)
    return largest


@primal_rule(shortlist=True)
class PrimalSketch:
    """weight[j] estimates that of `PrimalProjected`."""

    sketch: np.ndarray = ArrayField(LANES, PER_VARIABLE)  # type: ignore[assignment]
    is_drawn: np.ndarray = per_variable(np.uint8)

    def select(self, view: PricingView) -> int:
        return steepest_candidate(view)

    def reset(self, view: ResetView) -> None:
        for variable in range(view.num_variables):
            view.weight[variable], self.is_drawn[variable] = 1.0, 0

    def update(self, view: UpdateView) -> None:
        sketch, entering, leaving = self.sketch, view.entering, view.leaving
        index, value = view.pivot_row_index, view.pivot_row_value
        largest = subtract_pivot_edge(view, sketch, self.is_drawn, entering, index, value)
        draw(sketch, self.is_drawn, leaving)
        norm = combine_lanes(sketch, leaving, 0.0, entering, -1.0 / view.pivot)
        view.weight[leaving] = max(SMALLEST_WEIGHT, norm)
        if not max(norm, largest) < LARGEST_WEIGHT:
            self.reset(view)


@dual_rule(shortlist=True, skips_pivot_row=True)
class DualSketch:
    """weight[i] estimates that of `DualProjected`: from the standard basis, ‖row i of B⁻¹‖²."""

    sketch: np.ndarray = ArrayField(LANES, PER_ROW)  # type: ignore[assignment]
    is_drawn: np.ndarray = per_row(np.uint8)

    def select(self, view: PricingView) -> int:
        return steepest_candidate(view)

    def reset(self, view: ResetView) -> None:
        for position in range(view.num_rows):
            view.weight[position], self.is_drawn[position] = 1.0, 0

    def update(self, view: UpdateView) -> None:
        sketch, position = self.sketch, view.position
        index, value = view.pivot_column_index, view.pivot_column_value
        largest = subtract_pivot_edge(view, sketch, self.is_drawn, position, index, value)
        norm = combine_lanes(sketch, position, 0.0, position, 1.0 / view.pivot)
        view.weight[position] = max(SMALLEST_WEIGHT, norm)
        if not max(norm, largest) < LARGEST_WEIGHT:
            self.reset(view)
