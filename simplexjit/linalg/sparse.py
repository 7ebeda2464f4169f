"""Sparse vectors and matrices."""

from ..jit import Arena, Floats, Ints, Struct, inline, ints, kernel, new
from ..jit.arena import unset_floats, unset_ints
from ..jit.primitives import accumulate, list_byte, nonzero_byte
from ..jit.resizing import BY_ROW, resized, resized_unset

NONE = -1  # where an index is expected and there is none
TINY = 1e-14  # computed entries this small are round-off, and are dropped
SHORTEST_RUN = 16


class Vector(Struct):
    """The nonzeros `value[:count]`, at `index[:count]`, in any order."""

    count: int
    index: Ints
    value: Floats

    @inline
    def append(self, index: int, value: float) -> None:
        self.index[self.count] = index
        self.value[self.count] = value
        self.count += 1


class Matrix(Struct):
    """Compressed lines (columns or rows): line k is at `start[k]:start[k + 1]`."""

    start: Ints
    index: Ints
    value: Floats

    @inline
    def length(self, line: int) -> int:
        return self.start[line + 1] - self.start[line]

    @inline
    def indices(self, line: int) -> Ints:
        return self.index[self.start[line] : self.start[line + 1]]


class Lines(Struct):
    """Lines that can grow: line k is at `start[k]:end[k]`, and has room up to `limit[k]`.

    Growth can replace `index` and `value`, so do not hold them across it. To `size_arrays` its
    lines are rows.
    """

    arena: Arena
    start: Ints = BY_ROW
    end: Ints = BY_ROW
    limit: Ints = BY_ROW
    index: Ints
    value: Floats
    used: int

    @inline
    def length(self, line: int) -> int:
        return self.end[line] - self.start[line]

    @inline
    def begin(self, line: int, room: int) -> None:
        """Start a line afresh, after all others. `reserve` must have made the room."""
        self.start[line] = self.end[line] = self.used
        self.used += room
        self.limit[line] = self.used

    @inline
    def put(self, line: int, index: int, value: float) -> None:
        """Append to a line that is known to have room."""
        end = self.end[line]
        self.index[end] = index
        self.value[end] = value
        self.end[line] = end + 1


@inline
def list_if(items: Ints, count: int, item: int, is_wanted: bool) -> int:
    """Append the item if it is wanted, and return the new count.

    It writes first and decides afterwards, so it has no branch to mispredict, and needs room for
    one more than the list will hold.
    """
    items[count] = item
    return count + is_wanted


@inline
def pack_if(vector: Vector, count: int, index: int, value: float, is_wanted: bool) -> int:
    """`list_if` for an entry of a vector, whose `count` the caller sets at the end."""
    vector.index[count], vector.value[count] = index, value
    return count + is_wanted


@kernel
def list_nonzeros(numbers: Floats, items: Ints) -> int:
    """List where they are, eight at a time and without a branch. Return how many there are."""
    count, whole = 0, len(numbers) & -8
    for byte in range(whole >> 3):
        count = list_byte(items, count, nonzero_byte(numbers, 8 * byte), 8 * byte)
    for k in range(whole, len(numbers)):
        count = list_if(items, count, k, numbers[k] != 0.0)
    return count


@inline
def nonzeros(numbers: Floats, scratch: Ints) -> Ints:
    return scratch[: list_nonzeros(numbers, scratch)]


@kernel
def resize_vector(arena: Arena, vector: Vector, size: int) -> None:
    """It is then empty, and has a spare entry for `pack_if`."""
    vector.count = 0
    vector.index = resized_unset(arena, vector.index, size + 1)
    vector.value = resized_unset(arena, vector.value, size + 1)


@kernel
def new_matrix(arena: Arena, num_lines: int, num_entries: int) -> Matrix:
    matrix = new(arena, Matrix)
    matrix.start = ints(arena, num_lines + 1)
    matrix.index = unset_ints(arena, num_entries)
    matrix.value = unset_floats(arena, num_entries)
    return matrix


@kernel
def resize_matrix(arena: Arena, matrix: Matrix, num_lines: int, num_entries: int) -> None:
    """Its lines are then empty."""
    matrix.start = resized(arena, matrix.start[:0], num_lines + 1)
    matrix.index = resized_unset(arena, matrix.index[:0], num_entries)
    matrix.value = resized_unset(arena, matrix.value[:0], num_entries)


@kernel
def new_lines(arena: Arena, capacity: int) -> Lines:
    """Return room for so many entries, and no lines."""
    lines = new(arena, Lines)
    lines.arena = arena
    lines.index = unset_ints(arena, capacity)
    lines.value = unset_floats(arena, capacity)
    return lines


@kernel
def reserve(lines: Lines, room: int) -> None:
    """Make sure that `room` entries fit after all lines."""
    used = lines.used
    if used + room <= len(lines.index):
        return
    capacity = min(2 * (used + room), 2**31 - 1)
    if used + room > capacity:
        raise MemoryError("a sparse matrix outgrew its 32-bit indices")
    index, value = unset_ints(lines.arena, capacity), unset_floats(lines.arena, capacity)
    index[:used] = lines.index[:used]
    value[:used] = lines.value[:used]
    lines.index, lines.value = index, value


@kernel
def relocate(lines: Lines, line: int, extra: int) -> None:
    """Move a line behind all others, with room for `extra` more entries and then some."""
    start, length = lines.start[line], lines.length(line)
    room = 2 * length + extra + 6
    if lines.used + room > len(lines.index):
        reserve(lines, room)
    index, value, first = lines.index, lines.value, lines.used
    lines.begin(line, room)
    lines.end[line] = first + length
    for k in range(length):
        index[first + k], value[first + k] = index[start + k], value[start + k]


@inline
def make_room(lines: Lines, line: int, extra: int) -> None:
    if lines.end[line] + extra > lines.limit[line]:
        relocate(lines, line, extra)


@inline
def is_run(matrix: Matrix, start: int, end: int) -> bool:
    """Tell whether a sorted line is long and has no gap, so that its indices need not be read."""
    return end - start >= SHORTEST_RUN and matrix.index[end - 1] - matrix.index[start] < end - start


@inline
def dot(matrix: Matrix, line: int, dense: Floats) -> float:
    """For a matrix whose lines are sorted."""
    start, end, total = matrix.start[line], matrix.start[line + 1], 0.0
    if is_run(matrix, start, end):
        values, others = matrix.value[start:end], dense[matrix.index[start] :]
        for k in range(len(values)):
            total = accumulate(total, values[k], others[k])
        return total
    for place in range(start, end):
        total += matrix.value[place] * dense[matrix.index[place]]
    return total


@inline
def add_line(matrix: Matrix, line: int, multiplier: float, dense: Floats) -> None:
    for place in range(matrix.start[line], matrix.start[line + 1]):
        dense[matrix.index[place]] += multiplier * matrix.value[place]


@inline
def copy_line(source: Matrix, line: int, target: Matrix, number: int) -> None:
    """Make a line of `source` the next one of `target`."""
    start, end, first = source.start[line], source.start[line + 1], target.start[number]
    for offset in range(end - start):
        target.index[first + offset] = source.index[start + offset]
        target.value[first + offset] = source.value[start + offset]
    target.start[number + 1] = first + end - start


@kernel
def transposed(arena: Arena, matrix: Matrix, num_lines: int) -> Matrix:
    """Its lines are sorted."""
    count = matrix.start[len(matrix.start) - 1]
    result = new_matrix(arena, num_lines, count)
    start = result.start
    for other in matrix.index[:count]:
        start[other] += 1
    for other in range(num_lines):
        start[other + 1] += start[other]
    for line in range(len(matrix.start) - 2, -1, -1):
        for place in range(matrix.start[line], matrix.start[line + 1]):
            other = matrix.index[place]
            start[other] -= 1
            result.index[start[other]], result.value[start[other]] = line, matrix.value[place]
    return result


@kernel
def grouped(arena: Arena, group_of: Ints, num_groups: int) -> Matrix:
    """Sort by counting. Line g lists the items of group g in their order, and has no values."""
    groups = new(arena, Matrix)
    start = groups.start = ints(arena, num_groups + 1)
    groups.index = unset_ints(arena, len(group_of))
    for group in group_of:
        start[group] += 1
    for group in range(num_groups):
        start[group + 1] += start[group]
    for item in range(len(group_of) - 1, -1, -1):
        start[group_of[item]] -= 1
        groups.index[start[group_of[item]]] = item
    return groups
