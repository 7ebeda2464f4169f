"""Operations that map to a machine instruction or a C library call."""

# mypy: disable-error-code="empty-body"
from typing import Any, TypeVar

import numpy as np

from .functions import Lender, primitive

T = TypeVar("T")
NUM_LANES = 16
LANES = np.dtype([("lanes", np.float32, NUM_LANES)])  # a short vector, which fills a cache line


@primitive
def lowest_bit(word: int) -> int:
    """Return the position of the lowest set bit of a nonzero word."""


@primitive
def highest_bit(word: int) -> int:
    """Return the position of the highest set bit of a nonzero word."""


@primitive
def float_bits(value: float) -> int:
    """Return the IEEE 754 representation of a float."""


@primitive
def bits_float(word: int) -> float:
    """Return the float with this IEEE 754 representation."""


@primitive
def choose(condition: bool, if_true: T, if_false: T) -> T:
    """Pick one of two numbers without a branch, for conditions that cannot be predicted."""


@primitive
def multiply_add(first: float, second: float, term: float) -> float:
    """Return first * second + term, rounded only once."""


@Lender
def accumulate(total: float, first: float, second: float) -> float:
    """A loop of these may sum in any order, and so use vector instructions."""
    return total + first * second


@primitive
def nonzero_byte(numbers: Any, first: int) -> int:
    """Return a bit for each of the eight floats from `first` on that is not zero."""


@primitive
def set_flags(flags: Any, first: int) -> int:
    """Return a bit for each of the 64 flags from `first` on that is set."""


@primitive
def list_byte(items: Any, count: int, byte: int, first: int) -> int:
    """Append `first + bit` for each set bit, and return the new count. It writes eight items."""


@Lender
def combine_lanes(vectors: np.ndarray, target: int, own: float, source: int, other: float) -> float:
    """In an array of `LANES`: target = own * target + other * source. Return its squared norm."""
    lanes = vectors["lanes"]
    lanes[target] = np.float32(own) * lanes[target] + np.float32(other) * lanes[source]
    return float(lanes[target] @ lanes[target])


@primitive
def multiply_tile(tall: int, stride: int, flat: int, depth: int, product: int) -> None:
    """product[12 c + r] = Σ_k T[r, k] F[c, k], for 12 rows r and 4 rows c, in registers.

    All are addresses. A *panel* holds four rows, with entry (r, k) at 4 k + r. F is one panel, and
    T is three, which lie `stride` bytes apart.
    """


@primitive
def atomic_read(words: Any, index: int) -> int:
    """This and the next two order all memory accesses around them."""


@primitive
def atomic_add(words: Any, index: int, amount: int) -> None:
    """Add to a word that other threads read or add to."""


@primitive
def atomic_replace(words: Any, index: int, old: int, new: int) -> bool:
    """Store the new word if the old one is still there, and tell whether it was."""


@primitive
def give_way() -> None:
    """Let another thread have the processor, if one is waiting."""


@primitive
def nothing(*arguments: Any) -> None:
    """Emit no instruction."""


@primitive
def is_interrupted() -> bool:
    """Take the GIL and run Python's signal handlers. If one raises, the kernel must raise too."""


@primitive
def nanoseconds() -> int:
    """Read the clock of `time.perf_counter_ns`."""


@primitive
def calloc(size: int) -> int:
    """Return the address of `size` zero bytes, or 0."""


@primitive
def free(address: int) -> None:
    """Give back what `calloc` returned."""


@primitive
def ask_for_huge_pages(address: int, size: int) -> None:
    """On Linux, for memory that begins at a page. The system is free to say no."""


@primitive
def size_of(struct: type) -> int:
    """Return the bytes that a struct of this class takes."""


@primitive
def extents_of(struct: Any) -> tuple[tuple[int, ...], ...]:
    """Return the word, the item size and the extent of each array that a struct declares so."""


@primitive
def struct_at(struct: type[T], address: int) -> T:
    """Treat the memory at an address as a struct."""


@primitive
def span_at(span: type[T], address: int, length: int) -> T:
    """Treat the memory at an address as a span."""


@primitive
def item_size(span: Any) -> int:
    """Return the bytes that one item takes."""


@primitive
def span_like(span: T, address: int, length: int) -> T:
    """Treat the memory at an address as a span of this one's kind."""


@primitive
def address_of(value: Any) -> int:
    """Return the address of a struct, or of a span's first element."""


@Lender
def read_only(span: Any) -> np.ndarray:
    """Lend a span to a strategy as a read-only array.

    Indices become unsigned, which compiled code widens to 64 bits before it computes with them.
    """
    lent = span.astype(np.int64) if span.dtype == np.int32 else span.view()
    lent.flags.writeable = False
    return lent
