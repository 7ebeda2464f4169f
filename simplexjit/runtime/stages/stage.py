"""What a stage is, and what it may ask of the solve that it is part of."""

import abc
import enum
from collections.abc import Callable
from typing import Any, ClassVar, Protocol

from ...core.lp import Model, Solution
from ...jit import OwnedArena
from ...pipeline.job import Job
from ..gauges import Gauge, Lens

Wishes = dict[str, bool]  # the stages that may run, and for each whether it must


class Start(enum.Enum):
    PRESOLVED = enum.auto()  # cold, after presolve if the user allows it
    COLD = enum.auto()
    WARM = enum.auto()  # from the solution's statuses


class Host(Protocol):
    job: Job  # the user's

    def link(self, kernels: list[Any]) -> None:
        """Load or compile kernels, at no cost to the time limit."""

    def say(self, text: str) -> None: ...

    def solve_part(
        self, model: Model, solution: Solution, lens: Lens, wishes: Wishes, start: Start
    ) -> int:
        """Solve an LP into `solution`, without verifying it, and return the outcome."""

    def run_loop(self, gauge: Gauge, advance: Callable[[], int]) -> int:
        """Run a loop that pauses as the counters say."""


class Stage(abc.ABC):
    """It takes an LP and gives back a basis of it."""

    name: ClassVar[str]

    def __init__(self, host: Host, model: Model, wishes: Wishes) -> None:
        self.host, self.model, self.arena = host, model, OwnedArena()
        self.wishes = {name: must for name, must in wishes.items() if name != self.name}

    @abc.abstractmethod
    def solve(self, solution: Solution, start: Start) -> int:
        """Go from the solution's statuses, and leave a basis in them whatever the outcome.

        The outcome is only a hint. With OPTIMAL, the values and reduced costs are set too.
        """
