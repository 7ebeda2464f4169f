"""The error of the data, line by line: by how much a row's sum, or a column's, may be off.

A line is as precise as its coarsest number. A row's numbers are its entries, its bounds and the
bounds of its columns. A column's are its entries and its cost.
"""

from ..core.accuracy import LAST_PLACES
from ..core.digits import (
    COMPUTED,
    DOUBLE_DUST,
    DOUBLE_ERROR,
    DOUBLES,
    MANY_BITS,
    NO_DOUBLES,
    ROUNDED,
    SCALED,
    SINGLE_ERROR,
    dust_level,
    is_whole,
    origin_of,
    read_digits,
    significant_bits,
)
from ..core.lp import INFINITY, Model
from ..jit import Arena, Flags, Floats, Struct, flags, floats, inline, kernel, new
from ..jit.primitives import bits_float, float_bits
from ..linalg.sparse import Matrix
from ..transforms.dust import find_largest

CAP = 0.9  # of the tolerance: no error that was read from digits excuses more
DUST_ROOM = 2.0  # times the dust, so that a margin which is all dust does not survive
SINGLE_LIKE = SINGLE_ERROR / 4
SINGLE_PLACE = 0.75 * 2.0**-24  # what one rounding leaves, which may exceed the tolerance
CAP_ENTRY = 16.0  # a line whose entries are a little below 1 is in ordinary units
DUST_CAP = 10.0  # in tolerances: dust of single precision is about one
HIDDEN_ERROR = 1e-9  # that a computed bound or cost may have, although no digit shows it
NOISY = 1e-2  # an error that is amplified to this share of the data may be all that there is
SHORT_BITS, CANCELLING_BITS = 6, 14  # see `may_cancel`


class Errors(Struct):
    """All arrays are by variable."""

    entry_share: Floats  # of the entries alone, so these are kept while bounds and costs change
    entry_kind: Flags
    largest_entry: Floats
    origin: int
    coarsest: float  # share of any entry, but for those that are too coarse to be forgiven

    share: Floats  # the relative error
    kind: Flags
    own_dust: Floats  # the absolute error from bounds, or from the cost, that are dust
    dust: Floats  # and from dropped entries too, at the present point
    excused: Floats  # see `forgive_costs`
    cancelled: Floats  # see `add_cancelled_terms`
    proof_share: float  # these three are of the certificate under examination
    proof_kind: int
    proof_lines: int
    is_current: bool
    stated: float  # the share that the user gave, or a negative number
    primal_tol: float
    dual_tol: float
    num_cols: int


@inline
def error_with(errors: Errors, k: int, size: float, share: float, kind: int, cap: float) -> float:
    if errors.stated >= 0.0:
        return errors.stated * size + DUST_ROOM * errors.dust[k]
    is_single = share >= SINGLE_LIKE and kind & COMPUTED != 0
    scaled = cap * errors.largest_entry[k] * (share > HIDDEN_ERROR)  # the tolerance in its units
    most = max(cap, min(max(SINGLE_PLACE * size * is_single, scaled), DUST_CAP * cap))
    most = cap if errors.origin == NO_DOUBLES else most  # its few long numbers may be exact
    error = min(share * size + errors.cancelled[k], most) + LAST_PLACES * size * (kind & ROUNDED)
    return error + min(DUST_ROOM * errors.dust[k], DUST_CAP * cap)


@inline
def cap_of(errors: Errors, k: int) -> float:
    """The tolerance holds in the user's units, and in those of the line's largest entry."""
    tolerance = errors.dual_tol if k < errors.num_cols else errors.primal_tol
    return CAP * tolerance * min(CAP_ENTRY * errors.largest_entry[k] or 1.0, 1.0)


@inline
def last_places(errors: Errors, k: int, size: float) -> float:
    share = LAST_PLACES * (errors.kind[k] & ROUNDED)
    return size * (share if errors.stated < 0.0 else min(errors.stated, LAST_PLACES))


@inline
def leeway_of(errors: Errors, k: int, size: float) -> float:
    """By this much the row's bound, or the column's cost, may give way."""
    hidden = HIDDEN_ERROR if errors.kind[k] & COMPUTED else 0.0
    return error_with(
        errors, k, size, max(errors.share[k], hidden), errors.kind[k], cap_of(errors, k)
    )


@kernel
def note_precision(errors: Errors, certificate: Floats, first: int) -> None:
    """A certificate is as precise as the entries of the lines that it combines."""
    errors.proof_share, errors.proof_kind, errors.proof_lines = 0.0, 0, 0
    for k in range(len(certificate)):
        if certificate[k] != 0.0:
            errors.proof_share = max(errors.proof_share, errors.entry_share[first + k])
            errors.proof_kind |= errors.entry_kind[first + k]
            errors.proof_lines += 1


@inline
def coarsen(shares: Floats, kinds: Flags, k: int, share: float, kind: int) -> None:
    shares[k] = max(shares[k], share)
    kinds[k] |= kind


@kernel
def read_matrix(arena: Arena, model: Model) -> Errors:
    errors, size, matrix, n = new(arena, Errors), len(model.lower), model.columns, model.num_cols
    errors.entry_share, errors.entry_kind = floats(arena, size), flags(arena, size)
    errors.share, errors.kind, errors.num_cols = floats(arena, size), flags(arena, size), n
    errors.cancelled, errors.excused = floats(arena, size), floats(arena, n)
    errors.own_dust, errors.dust = floats(arena, size), floats(arena, size)
    errors.largest_entry, errors.origin = floats(arena, size), origin_of(model)
    find_largest(model, errors.largest_entry)
    for column in range(n):
        for place in range(matrix.start[column], matrix.start[column + 1]):
            share, kind = read_digits(matrix.value[place], errors.origin)
            coarsen(errors.entry_share, errors.entry_kind, column, share, kind)
            coarsen(errors.entry_share, errors.entry_kind, n + matrix.index[place], share, kind)
            errors.coarsest = max(errors.coarsest, share if share <= SINGLE_ERROR else 0.0)
    return errors


@inline
def largest_finite(numbers: Floats) -> float:
    largest = 0.0
    for number in numbers:
        largest = max(largest, abs(number) if abs(number) < INFINITY else 0.0)
    return largest


@inline
def dust_in(errors: Errors, number: float, entry: float, largest: float) -> float:
    """A bound or a cost is dust beside its line's largest entry and the largest of its sort.

    If all of its sort are tiny, they must be far below what any unit of measure makes.
    """
    level, size = dust_level(number, errors.origin), abs(number)
    is_dwarfed = size < level * largest or largest < DOUBLE_ERROR / 8
    beside = min(entry or 1.0, 1e4 if level == DOUBLE_DUST and errors.origin == DOUBLES else 1.0)
    return size if size < level * beside and is_dwarfed else 0.0


@kernel
def read_vectors(errors: Errors, model: Model) -> None:
    matrix, n = model.columns, model.num_cols
    shares, kinds, dust = errors.share, errors.kind, errors.own_dust
    shares[:], kinds[:], dust[:] = errors.entry_share, errors.entry_kind, 0.0
    largest_cost = largest_finite(model.cost)
    largest_bound = max(largest_finite(model.lower), largest_finite(model.upper))
    for k in range(len(shares)):
        for bound in (model.lower[k], model.upper[k]):
            share, kind = read_digits(bound, errors.origin)
            own = dust_in(errors, bound, 1.0 if k < n else errors.largest_entry[k], largest_bound)
            if k >= n:
                coarsen(shares, kinds, k, share, kind)
                dust[k] += own
            elif kind != 0 or own > 0.0:
                for place in range(matrix.start[k], matrix.start[k + 1]):
                    coarsen(shares, kinds, n + matrix.index[place], share, kind)
                    dust[n + matrix.index[place]] += own * abs(matrix.value[place])
    for column in range(n):
        share, kind = read_digits(model.cost[column], errors.origin)
        coarsen(shares, kinds, column, share, kind)
        dust[column] = dust_in(
            errors, model.cost[column], errors.largest_entry[column], largest_cost
        )
    if errors.stated == 0.0:
        dust[:] = 0.0
    errors.excused[:], errors.is_current = 0.0, True


@kernel
def add_dropped_terms(dropped: Matrix, vector: Floats, is_dual: bool, total: Floats) -> None:
    """Add |D| |x| to the rows' part of the total, or |D|ᵀ |y| to the columns'."""
    n = len(dropped.start) - 1
    for column in range(n):
        for place in range(dropped.start[column], dropped.start[column + 1]):
            row, size = dropped.index[place], abs(dropped.value[place])
            if is_dual:
                total[column] += size * abs(vector[row])
            else:
                total[n + row] += size * abs(vector[column])


@kernel
def add_cancelled_terms(errors: Errors, matrix: Matrix, vector: Floats, is_dual: bool) -> None:
    """A small entry among single-precision ones, such as p - 1, has their absolute error."""
    n, largest = errors.num_cols, errors.largest_entry
    for column in range(n):
        for row in matrix.index[matrix.start[column] : matrix.start[column + 1]]:
            if errors.entry_kind[n + row] & COMPUTED and errors.entry_share[n + row] >= SINGLE_LIKE:
                error = SINGLE_ERROR / 2 * min(largest[column], largest[n + row])
                k, factor = (column, vector[row]) if is_dual else (n + row, vector[column])
                errors.cancelled[k] += error * abs(factor)


@inline
def cancelling_bits(entries: Floats) -> tuple[int, int]:
    """Return by how many bits the second longest entry is not short, twice: the first is 0 unless
    all are integers, and the second unless all may be integers in binary units."""
    union, longest, second = 0, SHORT_BITS, SHORT_BITS
    for entry in entries:
        union |= float_bits(entry)
    if significant_bits(bits_float(union)) <= SHORT_BITS:
        return 0, 0
    for entry in entries:
        bits = significant_bits(entry)
        longest, second = max(longest, bits), max(second, min(longest, bits))
    if second == SHORT_BITS:
        return 0, 0
    excess = whole = second - SHORT_BITS
    for entry in entries:
        if not is_whole(entry):
            whole = 0
            break
    return whole, excess * (longest <= MANY_BITS)


@kernel
def may_cancel(model: Model) -> bool:
    """Tell whether long integers can make a determinant so large that a real miss looks like
    round-off. By Hadamard's bound its bits are at most the sum of the columns'."""
    matrix, whole, scaled, num_long = model.columns, 0, 0, 0
    for entry in matrix.value[: matrix.start[model.num_cols]]:  # vector code, which spares most
        is_rounded = (float_bits(entry) & (1 << 53 - MANY_BITS) - 1 != 0) & (abs(entry) < 2.0**44)
        num_long += (float_bits(entry) & (1 << 53 - SHORT_BITS) - 1 != 0) & (not is_rounded)
    for column in range(model.num_cols if num_long > 1 else 0):
        bits = cancelling_bits(matrix.value[matrix.start[column] : matrix.start[column + 1]])
        whole, scaled = whole + bits[0], scaled + bits[1]
    return whole >= CANCELLING_BITS or (scaled >= CANCELLING_BITS and origin_of(model) == SCALED)
