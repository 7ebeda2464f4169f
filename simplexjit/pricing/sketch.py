"""Sketched steepest edge: the lengths of the edges, estimated without an extra solve.

Each variable of the reference space gets 16 random signs, ±1/4. An edge's *sketch* is the sum of
those, each times the edge's entry. Its squared length is on average that of the edge, and mostly
within a third of it (Johnson and Lindenstrauss, 1984; Achlioptas, 2003). A pivot turns edge k into
edge k - ratio * (pivot edge). That is linear, so the sketches follow the same formula, and unlike
Devex's weights they fall when edges cancel. The edge of a line that is added later is a sum of
known edges, and so is its sketch.
"""

import math

import numpy as np

from ..core.rule_set import PER_ROW, PER_VARIABLE
from ..core.statuses import BASIC
from ..jit import inline
from ..jit.primitives import LANES, NUM_LANES, combine_lanes
from ..rules.fields import ArrayField, per_row, per_variable
from .interface import ResetView, UpdateView, dual_rule, primal_rule
from .weighted import SMALLEST_WEIGHT, Weighted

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


@inline
def add_edge(
    view: UpdateView, sketch: np.ndarray, is_drawn: np.ndarray, k: int, other: int, share: float
) -> None:
    draw(sketch, is_drawn, k)
    draw(sketch, is_drawn, other)
    view.weight[k] = max(SMALLEST_WEIGHT, combine_lanes(sketch, k, 1.0, other, share))


@primal_rule(shortlist=True)
class PrimalSketch(Weighted):
    """weight[j] estimates that of `PrimalProjected`."""

    sketch: np.ndarray = ArrayField(LANES, PER_VARIABLE)  # type: ignore[assignment]
    is_drawn: np.ndarray = per_variable(np.uint8)
    is_known: np.ndarray = per_variable(np.uint8)  # not a column that was added since
    knows_all: bool = False

    def reset(self, view: ResetView) -> None:
        for variable in range(view.num_variables):
            view.weight[variable], self.is_drawn[variable], self.is_known[variable] = 1.0, 0, 1
        self.knows_all = True

    def sketch_new_columns(self, view: UpdateView) -> None:
        """edge j = e_j - Σ a_ij (edge of row i), but for entries of the size of a_j."""
        for column in range(view.num_cols):
            if not self.is_known[column]:
                rows, values = view.column(column)
                for entry in range(len(rows)):
                    auxiliary = view.num_cols + int(rows[entry])
                    if view.status[auxiliary] != BASIC:
                        rate = -values[entry]
                        add_edge(view, self.sketch, self.is_drawn, column, auxiliary, rate)
        self.is_known[:], self.knows_all = 1, True

    def update(self, view: UpdateView) -> None:
        if not self.knows_all:
            self.sketch_new_columns(view)
        sketch, entering, leaving = self.sketch, view.entering, view.leaving
        index, value = view.pivot_row_index, view.pivot_row_value
        largest = subtract_pivot_edge(view, sketch, self.is_drawn, entering, index, value)
        draw(sketch, self.is_drawn, leaving)
        norm = combine_lanes(sketch, leaving, 0.0, entering, -1.0 / view.pivot)
        view.weight[leaving] = max(SMALLEST_WEIGHT, norm)
        if not max(norm, largest) < LARGEST_WEIGHT:
            self.reset(view)


@dual_rule(shortlist=True, skips_pivot_row=True)
class DualSketch(Weighted):
    """weight[i] estimates that of `DualProjected`: from the standard basis, ‖row i of B⁻¹‖²."""

    sketch: np.ndarray = ArrayField(LANES, PER_ROW)  # type: ignore[assignment]
    is_drawn: np.ndarray = per_row(np.uint8)
    is_known: np.ndarray = per_row(np.uint8)  # not a row that was added since
    knows_all: bool = False
    position_of: np.ndarray = per_variable(np.uint32)

    def reset(self, view: ResetView) -> None:
        for position in range(view.num_rows):
            view.weight[position], self.is_drawn[position], self.is_known[position] = 1.0, 0, 1
        self.knows_all = True

    def sketch_new_rows(self, view: UpdateView) -> None:
        """edge i = e_i + Σ a_ij (edge of the basic x_j), but for entries of the size of a_i."""
        for position in range(view.num_rows):
            self.position_of[view.basic[position]] = position
        for position in range(view.num_rows):
            if not self.is_known[position]:
                columns, values = view.row(int(view.basic[position]) - view.num_cols)
                for entry in range(len(columns)):
                    if view.status[columns[entry]] == BASIC:
                        other = int(self.position_of[columns[entry]])
                        add_edge(view, self.sketch, self.is_drawn, position, other, values[entry])
        self.is_known[:], self.knows_all = 1, True

    def update(self, view: UpdateView) -> None:
        if not self.knows_all:
            self.sketch_new_rows(view)
        sketch, position = self.sketch, view.position
        index, value = view.pivot_column_index, view.pivot_column_value
        largest = subtract_pivot_edge(view, sketch, self.is_drawn, position, index, value)
        norm = combine_lanes(sketch, position, 0.0, position, 1.0 / view.pivot)
        view.weight[position] = max(SMALLEST_WEIGHT, norm)
        if not max(norm, largest) < LARGEST_WEIGHT:
            self.reset(view)
