"""What the solver's own round-off may excuse. `docs/right-answers.md` has the definition."""

from ..jit import inline

EPSILON = 2.0**-52
ROUND_OFF = 8 * EPSILON  # of one sum, as a share of its terms' magnitudes
LAST_PLACES = 32 * EPSILON  # what a few operations make of it; any rounded number may be so far off
DEFAULT_TOLERANCE = 1e-7


@inline
def allowance(tolerance: float, magnitude: float) -> float:
    return tolerance + ROUND_OFF * magnitude
