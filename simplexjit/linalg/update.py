"""Replacing one column of the basis (Forrest and Tomlin, 1972)."""

from ..jit import inline, kernel
from .bits import clear_bit, set_bit
from .factor import Factor, Triangle
from .sparse import Vector, make_room, reserve

WASTE_ALLOWED = 1.2  # in factorisations; with waste that grows linearly, about 1 is the optimum
ROOM = 8  # for the entries of later updates, which often meet this one
SPARE_ENTRIES = 1 << 18  # by which the updates may outgrow the factors; it bounds the memory


@kernel
def border(along: Triangle, across: Triangle, slot: int, entries: Vector, scale: float) -> None:
    """Add `scale * entries` as the line `slot` of `along`, and to the lines of `across`."""
    line, crossing, first, count = along.lines, across.lines, along.lines.used, entries.count
    reserve(line, count)
    reserve(crossing, ROOM)
    line.begin(slot, count)
    crossing.begin(slot, ROOM)
    line.end[slot] = first + count
    index, value = line.index[first : first + count], line.value[first : first + count]
    for entry in range(count):
        index[entry], value[entry] = entries.index[entry], scale * entries.value[entry]
    for entry in range(count):
        other = index[entry]
        make_room(crossing, other, 1)
        crossing.put(other, slot, value[entry])
        set_bit(across.nonempty, other)
    if count > 0:
        set_bit(along.nonempty, slot)


@inline
def retire_in_tail(factor: Factor, local: int) -> None:
    """Zero a column and a row of U."""
    height = factor.num_factored - factor.tail_start
    factor.tail[local * height : local * height + local] = 0.0
    for column in range(local + 1, height):
        factor.tail[column * height + local] = 0.0


@kernel
def replace_column(factor: Factor, position: int, pivot: float) -> None:
    """Put the column of the last FTRAN at the position of the last BTRAN, both `for_update`.

    With v = U⁻ᵀ e, the combination vᵀ U of U's rows is zero but for the replaced column. It takes
    the place of the retired row, so L gains the row -v, U gains the spike as a column, and the
    new pivot is the old one times `pivot`, the entry of B⁻¹ a at the position.
    """
    old, slot, spike = factor.slot_of_position[position], factor.num_slots, factor.spike
    old_pivot = 1.0 / factor.inverse_pivot[old]
    inverse_pivot = 1.0 / (old_pivot * pivot)

    border(factor.lower_rows, factor.lower_columns, slot, factor.eta, -old_pivot)
    border(factor.upper_columns, factor.upper_rows, slot, spike, inverse_pivot)

    clear_bit(factor.upper_columns.nonempty, old)
    clear_bit(factor.upper_rows.nonempty, old)
    if factor.tail_start <= old < factor.num_factored:
        retire_in_tail(factor, old - factor.tail_start)
    set_bit(factor.retired, old)
    factor.inverse_pivot[old] = 0.0
    factor.inverse_pivot[slot] = inverse_pivot
    factor.slot_of_position[position] = slot
    factor.position_of_slot[slot] = position
    factor.num_slots += 1

    factor.num_update_entries += spike.count + factor.eta.count + 2
    outgrown = factor.num_update_entries / (factor.num_update_entries + factor.num_entries)
    factor.wasted_work += outgrown * factor.solve_work
    factor.solve_work = 0


@inline
def num_updates(factor: Factor) -> int:
    return factor.num_slots - factor.num_factored


@inline
def is_worn(factor: Factor) -> bool:
    """Tell whether factorising afresh is now cheaper than updating further."""
    is_full = factor.num_slots == factor.max_slots
    is_full |= factor.num_update_entries > factor.num_entries + SPARE_ENTRIES
    return is_full or factor.wasted_work > WASTE_ALLOWED * factor.factorise_work
