"""Long integers can cancel so far that a real miss is as small as round-off.

The least real miss is 1 / det B, and by Hadamard's bound the bits of det B are at most the sum of
its columns'. If that sum is large, no answer counts until it has been refined.
"""

from ..core.accuracy import is_whole
from ..core.lp import Model
from ..jit import Floats, inline, kernel
from ..jit.primitives import float_bits, lowest_bit

SHORT_BITS = 6  # integers of so few bits are everywhere, and do not cancel far
CANCELLING_BITS = 14


@kernel
def has_long_integers(entries: Floats) -> bool:
    """A quick test in vector code, which spares most matrices the pass by columns."""
    count = 0
    for entry in entries:
        count += (float_bits(entry) & (1 << 53 - SHORT_BITS) - 1 != 0) & is_whole(entry)
    return count > 1


@inline
def cancelling_bits(column: Floats) -> int:
    """Return the bits that a column adds.

    It takes two long entries to cancel, or a very long one and its cost.
    """
    longest = second = 0
    for entry in column:
        if not is_whole(entry):
            return 0
        bits = 53 - lowest_bit(float_bits(entry) | 1 << 52)
        longest, second = max(longest, bits), max(second, min(longest, bits))
    return max(second - SHORT_BITS, longest - CANCELLING_BITS, 0)


@kernel
def may_cancel(model: Model) -> bool:
    start, entries, bits = model.columns.start, model.columns.value, 0
    for column in range(model.num_cols * has_long_integers(entries[: start[model.num_cols]])):
        bits += cancelling_bits(entries[start[column] : start[column + 1]])
    return bits >= CANCELLING_BITS
