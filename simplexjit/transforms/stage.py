"""What a stage is, and what it may ask of the solve that it is part of."""

import abc
import enum
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from ..core.lp import Model, Solution
from ..core.settings import AUTO
from ..core.statuses import set_standard_basis, settle_statuses
from ..jit import OwnedArena, kernel
from ..simplex.job import Job, keep_only_basis
from ..simplex.loop import Steps

Options = dict[str, bool]  # the stages that may run, and for each whether it must


class Start(enum.Enum):
    PRESOLVED = enum.auto()  # cold, after presolve if the user allows it
    COLD = enum.auto()
    WARM = enum.auto()  # from the solution's statuses


class IndexMap(NamedTuple):
    """How the LP of a stage relates to the one that it was made from."""

    variable: Any = None  # the outer number of each variable; None if it is the same
    offset: float = 0.0
    is_dual: bool = False  # so the objective is negated, and entering means leaving

    def outer(self, inner: Any) -> Any:
        return inner if self.variable is None else self.variable[inner]


class Host(Protocol):
    threads: int

    def say(self, text: str) -> None: ...

    def new_job(self, model: Model, solution: Solution, start: Start) -> Job: ...

    def solve_lp(self, job: Job, options: Options, start: Start) -> Steps: ...


@kernel
def lend_basis(job: Job) -> None:
    """Leave the job's basis, or else the standard one, in its solution for a stage to work on."""
    if job.has_state:
        job.solution.status[:] = job.state.status
    elif not job.has_basis:
        set_standard_basis(job.model, job.solution)
    settle_statuses(job.solution.status, job.model.lower, job.model.upper)
    keep_only_basis(job)
    job.suited_method = AUTO


class Stage(abc.ABC):
    """It solves a job's LP by other means. The outcome is a claim, as that of the loops is.

    One that was not asked for may find that it does not pay. Its outcome is then HANDED_OVER, and
    the loops solve the LP from the start.
    """

    name: ClassVar[str]

    def __init__(self, host: Host, job: Job, options: Options) -> None:
        self.host, self.job, self.model, self.arena = host, job, job.model, OwnedArena()
        self.options = {name: must for name, must in options.items() if name != self.name}
        self.is_optional = not options.get(self.name)
        self.inner: Job | None = None  # set only while its LP and its solution are alive
        self.index_map = IndexMap()

    def begin(self) -> None:
        lend_basis(self.job)

    @abc.abstractmethod
    def solve(self, start: Start) -> Steps:
        """Go from the basis in the job's solution."""

    def take(self, inner: Job) -> None:  # noqa: B027
        """Turn the inner job's basic solution into one of the job, unless they share it."""

    def map_back(self) -> None:
        """It may be called at any moment, and does not disturb the solve."""
        if self.inner is not None and self.inner.has_basis:
            self.take(self.inner)
            self.job.has_basis = True
        self.job.has_state = False

    def pass_on_ray(self, variables: Any, entries: Any) -> None:
        ray, self.job.has_ray = np.asarray(self.job.solution.certificate), True
        ray[:] = 0.0
        ray[variables] = entries

    def solve_inner(self, model: Model, own: Solution, options: Options, start: Start) -> Steps:
        self.inner = self.host.new_job(model, own, start)
        outcome = yield from self.host.solve_lp(self.inner, options, start)
        if self.inner.has_ray and not self.index_map.is_dual:
            support = np.flatnonzero(ray := np.asarray(own.certificate))
            self.pass_on_ray(self.index_map.outer(support), ray[support])
        return outcome
