"""How much exact arithmetic may be spent."""

import dataclasses
import math
import threading
import time

from ..core.lp import Model
from ..core.outcomes import INACCURATE, INTERRUPTED, TIME_LIMIT

WORK = 3e7  # some seconds
WORK_PER_ENTRY = 2e3  # some hundred pivots


def fallback_work(model: Model) -> float:
    """Return the work that a solve spends unasked, to settle a doubt."""
    return WORK + WORK_PER_ENTRY * int(model.columns.start[model.num_cols])


class OutOfBudget(Exception):
    def __init__(self, outcome: int) -> None:
        self.outcome = outcome


@dataclasses.dataclass
class Budget:
    iterations: float = math.inf
    deadline: float = math.inf  # on the clock of `time.perf_counter`
    work: float = math.inf  # in operations on small numbers; counted, so that solves repeat
    cancelled: threading.Event | None = None

    def spend(self, operations: int, bits: int = 0) -> None:
        self.work -= operations * (1 + bits / 256)
        if self.work < 0:
            raise OutOfBudget(INACCURATE)
        if time.perf_counter() >= self.deadline:
            raise OutOfBudget(TIME_LIMIT)
        if self.cancelled is not None and self.cancelled.is_set():
            raise OutOfBudget(INTERRUPTED)
