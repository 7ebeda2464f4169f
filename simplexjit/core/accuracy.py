"""The numbers that define a verdict. `docs/right-answers.md` has the definition in words."""

import math

from ..jit import inline

# Round-off, as a share of the magnitudes of a sum's terms.
EPSILON = 2.0**-52
ROUND_OFF = 8 * EPSILON  # what one plain sum leaves
LAST_PLACES = 32 * EPSILON  # what a few operations leave in any number that is no integer
CLEAR = 1024 * EPSILON  # what a solve with the factors leaves
REFINED = 1e-28  # what twice the precision leaves

# What the data may be off by.
DEFAULT_TOLERANCE = 1e-7
KEPT = 0.98  # the share of a tolerance that is granted, so that a rounded answer stays within it
MOST_ADDED = 1000.0  # columns, whose tolerances add up in one proof; a million would buy real gains
SMALL_UNIT = 2.0**-8  # a tolerance shrinks with a unit that is smaller than this
ENTRY_ERROR = 5e-9  # relative, of an entry that is no integer: the ninth digit
SINGLE_ERROR = 2.0**-21  # relative, of a float32 array: a few of its last places
DUST = 1e-13  # a smaller entry is what a cancellation has left of a zero

LOOSEST_ADVICE = 1e-4  # a tolerance, or an error of the data, that a message may suggest
NOISY = 1e-2  # an error that is amplified to this share of an answer may be all there is to it
LARGE = 1e7  # a bound from here on may stand for none
HUGE = 1e15  # and from here on it most likely does


@inline
def allowance(tolerance: float, magnitude: float) -> float:
    return tolerance + ROUND_OFF * magnitude


@inline
def is_whole(number: float) -> bool:
    """Infinity counts as an integer, since it has no error either."""
    return abs(number) >= 1.0 / EPSILON or number == math.floor(number)
