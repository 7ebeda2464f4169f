"""Trying the other method, once the chosen one has taken far more pivots than a solve usually does.

Work is counted and never timed, so a solve still repeats exactly.
"""

from collections.abc import Callable

from ...core.counters import Counters
from ...core.outcomes import PAUSED

USUAL_PIVOTS = 4  # for each row
FEWEST_PIVOTS = 3000  # a shorter solve is not worth a second start
TRIALS = 16


def doubtful_after(num_rows: int) -> int:
    return max(2 * USUAL_PIVOTS * num_rows, FEWEST_PIVOTS)


def give_trial(counters: Counters, num_rows: int, budget: int, run: Callable[[int], int]) -> int:
    """`run` pivots up to an iteration. Return its outcome, or PAUSED if it is given up.

    It may spend the budget, but not at a rate at which the usual pivots would overspend it.
    """
    first_work, first_iteration, usual = counters.work, counters.iterations, USUAL_PIVOTS * num_rows
    outcome = PAUSED
    while outcome == PAUSED:
        outcome = run(counters.iterations + usual // TRIALS + 1)
        pivots = max(counters.iterations - first_iteration, 1)
        if (counters.work - first_work) * max(usual / pivots, 1.0) > budget:
            break
    return outcome
