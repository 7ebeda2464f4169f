"""Where a solve stands, as a callback sees it."""

import dataclasses
from collections.abc import Callable

from ._stored import Stored


@dataclasses.dataclass(frozen=True)
class Progress(Stored):
    """Where a solve stands. As a string it is GLPK's progress line."""

    iteration: int
    objective: float  # unscaled, in the user's sense
    infeasibility: float  # the scaled sum: dual in the dual's phase 1, else primal
    fixed_basic: int  # the number of fixed variables that are basic
    method: str
    phase: int
    time: float
    detail: str = ""  # how far PDHG, the barrier method or a crossover has come

    def __str__(self) -> str:
        mark = " " if self.phase == 1 else "|" if self.method == "dual" else "*"
        return (
            f"{mark}{self.iteration:6d}: obj = {self.objective:17.9e} "
            f"infeas = {self.infeasibility:10.3e} ({self.fixed_basic})"
        ) + (f"  {self.detail}, {self.time:.1f} s" if self.detail else "")


Callback = Callable[[Progress], object]


def require_callback(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, not {callback!r}")
