"""Adding a row to the factors, or deleting one, together with its own unit column -e.

    B' = [ B   0 ] = [ L   0 ] [ U  0 ] [ D   0 ]    with  v = U⁻ᵀ D⁻¹ a
         [ aᵀ -1 ]   [ vᵀ  1 ] [ 0  1 ] [ 0  -1 ]

So a new row borders L, as an update does. The other positions of B'⁻¹ b do not depend on such a
row. So a deleted one stays in the factors, and is only never loaded or read again.
"""

from ..jit import Arena, kernel
from .factor import Factor, resize_factor
from .renumbering import Renumbering, renumbered
from .solve import History, btran_through_upper, discard
from .sparse import NONE, Vector
from .update import border


@kernel
def renumber_factor(
    arena: Arena, factor: Factor, rows: Renumbering, positions: Renumbering
) -> None:
    """Its slots must fit the new size. Each new row then needs `append_row`."""
    factor.slot_of_row = renumbered(arena, factor.slot_of_row, rows)
    factor.slot_of_position = renumbered(arena, factor.slot_of_position, positions)
    resize_factor(arena, factor, len(rows.origin))
    factor.is_row[:], factor.row_of_slot[:], factor.position_of_slot[:] = 0.0, 0, NONE
    for k in range(factor.size):
        if rows.origin[k] != NONE:
            factor.row_of_slot[factor.slot_of_row[k]], factor.is_row[factor.slot_of_row[k]] = k, 1.0
        if positions.origin[k] != NONE:
            factor.position_of_slot[factor.slot_of_position[k]] = k
    for slot in range(factor.max_slots):
        if factor.position_of_slot[slot] == NONE:
            factor.position_of_slot[slot], factor.inverse_pivot[slot] = 0, 0.0


@kernel
def append_row(factor: Factor, row: int, position: int, history: History, scratch: Vector) -> None:
    """Its entries a must have been loaded, by position."""
    btran_through_upper(factor, history, True)
    discard(factor, scratch)
    slot, factor.spike.count = factor.num_slots, 0
    border(factor.lower_rows, factor.lower_columns, slot, factor.eta, 1.0)
    border(factor.upper_columns, factor.upper_rows, slot, factor.spike, 1.0)
    factor.slot_of_row[row] = factor.slot_of_position[position] = slot
    factor.row_of_slot[slot], factor.position_of_slot[slot] = row, position
    factor.is_row[slot], factor.inverse_pivot[slot] = 1.0, -1.0
    factor.num_slots += 1
    factor.num_update_entries += factor.eta.count + 1
