"""The *leeway* of a bound or a cost: by how much it may give way if the LP has no optimum as given.

    leeway = tolerance in the line's unit + relative error × the magnitude of the line's terms

The two sides are alike. The primal one has the bounds of all variables, and the dual one the costs.
"""

from ..core.accuracy import (
    DEFAULT_TOLERANCE,
    DUST,
    ENTRY_ERROR,
    KEPT,
    LAST_PLACES,
    SMALL_UNIT,
    is_whole,
)
from ..core.lp import INFINITY, Model
from ..core.settings import Settings
from ..jit import Arena, Flags, Floats, Ints, Struct, flags, floats, inline, kernel
from ..jit.resizing import BY_VARIABLE, new_sized
from ..linalg.parts import connected_parts
from .units import find_units


class Side(Struct):
    unit: Floats = BY_VARIABLE
    tolerance: Floats = BY_VARIABLE  # in the line's unit; 0 in a connected part that is exact
    error: float  # relative
    are_integers_exact: bool
    is_tolerant: Flags = BY_VARIABLE  # a weak proof has named the line, so it may use its leeway
    num_weak_proofs: int  # after the second, all lines are tolerant

    @inline
    def leeway(self, k: int, size: float) -> float:
        return self.tolerance[k] + self.error * size if self.tolerance[k] > 0.0 else 0.0

    @inline
    def tolerates(self, k: int) -> bool:
        return self.num_weak_proofs > 1 or self.is_tolerant[k] != 0


class Leeway(Struct):
    primal: Side
    dual: Side
    part: Ints  # by variable: the first one of its connected part
    is_computed: Flags = BY_VARIABLE  # the line has an entry that is no integer
    is_current: bool  # the sides fit the bounds, the costs and the settings


@inline
def stated_error(model: Model, settings: Settings) -> float:
    """Return the entries' relative error, as `data_error` or their dtype states it."""
    return 0.0 if settings.data_error == 0.0 else max(settings.data_error, model.entry_error)


@kernel
def new_leeway(arena: Arena, scratch: Arena, model: Model) -> Leeway:
    """Read all that depends on the matrix alone."""
    matrix, m, n = model.columns, model.num_rows, model.num_cols
    leeway = new_sized(arena, Leeway, m, n)
    leeway.primal, leeway.dual = new_sized(arena, Side, m, n), new_sized(arena, Side, 0, n)
    leeway.part = connected_parts(arena, matrix, m)
    for column in range(n):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            if not is_whole(matrix.value[place]):
                leeway.is_computed[column] = leeway.is_computed[n + matrix.index[place]] = True
    find_units(scratch, model, leeway.primal.unit, leeway.dual.unit)
    return leeway


@inline
def finite_size(number: float) -> float:
    return abs(number) if abs(number) < INFINITY else 0.0


@kernel
def find_scales(
    scratch: Arena, leeway: Leeway, side: Side, first: Floats, second: Floats
) -> Floats:
    """Return for each connected part, and last for the whole LP, its largest number up to 1.

    `first` and `second` are the two bounds, or both the costs. One tiny value is noise, even if
    it is repeated, so a part gets a scale below 1 only from two different values.
    """
    whole = len(leeway.part)
    largest, sample = floats(scratch, whole + 1), floats(scratch, whole + 1)
    scale = floats(scratch, whole + 1)
    for k in range(len(first)):
        number = max(finite_size(first[k]), finite_size(second[k]))
        for part in (int(leeway.part[k]), whole):
            if number >= DUST:
                largest[part] = max(largest[part], number / side.unit[k])
                sample[part] = sample[part] or number
                scale[part] = largest[part] if scale[part] or number != sample[part] else 0.0
    for part in range(whole + 1):
        scale[part] = min(scale[part], 1.0) or 1.0
    return scale


@kernel
def find_tolerances(
    scratch: Arena, leeway: Leeway, side: Side, first: Floats, second: Floats, tolerance: float
) -> None:
    """A part has a scale of its own only if its columns are all boxed.

    Tiny bounds in any other part are taken as noise, such as a rough answer leaves when it is moved
    to the right-hand side.
    """
    scale, n = find_scales(scratch, leeway, side, first, second), len(leeway.dual.unit)
    is_inexact, is_open = flags(scratch, len(scale)), flags(scratch, len(scale))
    for k in range(len(first)):
        part, are_whole = leeway.part[k], is_whole(first[k]) and is_whole(second[k])
        is_inexact[part] |= leeway.is_computed[k] or not (are_whole and side.are_integers_exact)
        is_open[part] |= k < n and not 0.0 < second[k] - first[k] < INFINITY
    for k in range(len(first)):
        part = leeway.part[k]
        unit = side.unit[k] * scale[len(scale) - 1 if is_open[part] else part]
        side.tolerance[k] = KEPT * tolerance * min(unit / SMALL_UNIT, 1.0) * is_inexact[part]


@kernel
def open_side(side: Side, model: Model, settings: Settings, is_primal: bool) -> float:
    """Set the side's error, and return its tolerance.

    A tolerance above the default applies to every line at once. The error of a float32 array is
    added to the tolerance, since its zeros have that error too.
    """
    tolerance = settings.primal_tol if is_primal else settings.dual_tol
    single_error = max(model.entry_error, model.bound_error if is_primal else model.cost_error)
    is_loose, is_literal = tolerance > DEFAULT_TOLERANCE, settings.data_error == 0.0
    error = 0.0 if is_literal else max(settings.data_error, single_error)
    side.error, side.are_integers_exact = LAST_PLACES + error, not is_loose and error == 0.0
    side.is_tolerant[:], side.num_weak_proofs = 0, 2 * is_loose
    return tolerance * is_loose if is_literal else tolerance + single_error


@kernel
def update_leeway(scratch: Arena, leeway: Leeway, model: Model, settings: Settings) -> None:
    primal_tol = open_side(leeway.primal, model, settings, True)
    dual_tol = open_side(leeway.dual, model, settings, False)
    find_tolerances(scratch, leeway, leeway.primal, model.lower, model.upper, primal_tol)
    find_tolerances(scratch, leeway, leeway.dual, model.cost, model.cost, dual_tol)
    leeway.is_current = True


@kernel
def sum_entry_errors(
    model: Model, settings: Settings, vector: Floats, total: Floats, is_dual: bool, of_all: bool
) -> None:
    """With E the entries' own errors, put E |x| in the rows' part, or Eᵀ |y| in the columns'.

    An entry that is no integer was computed, and `of_all` says that of the integers too. Its error
    is relative, and within the tolerance.
    """
    matrix, n, stated = model.columns, model.num_cols, stated_error(model, settings)
    total[0 if is_dual else n : n if is_dual else len(total)] = 0.0
    for column in range(n if settings.data_error != 0.0 else 0):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            row, size = matrix.index[place], abs(matrix.value[place])
            k, factor = (column, vector[row]) if is_dual else (n + row, vector[column])
            computed = min(ENTRY_ERROR * size, DEFAULT_TOLERANCE) + LAST_PLACES * size
            total[k] += abs(factor) * (stated * size + computed * (of_all or not is_whole(size)))
