"""What round-off may excuse. `docs/analysis.md` has the definition of a right answer."""

from ..jit import inline
from ..jit.primitives import float_bits

EPSILON = 2.0**-52
ROUND_OFF = 8 * EPSILON  # a residual's share of the magnitudes that it comes from
DATA_ROUND_OFF = 4 * EPSILON  # a proof must survive a change of this share in each bound and cost
CERTIFICATE_NOISE = 64 * EPSILON  # a sum in a certificate that cancels to this share is zero
DEFAULT_TOLERANCE = 1e-7
LAST_BITS = 0xFF
LARGEST_EXACT = 2.0**51  # beyond it, rounding too leaves little but integers


@inline
def allowance(tolerance: float, magnitude: float) -> float:
    return tolerance + ROUND_OFF * magnitude


@inline
def looks_rounded(datum: float) -> bool:
    """An integer is taken to be exact, and so is a number that leaves its last bits zero."""
    is_integer = abs(datum) < LARGEST_EXACT and datum == float(int(datum))
    return float_bits(datum) & LAST_BITS != 0 and not is_integer
