"""A whole solve, pivot by pivot."""

import functools
import html
from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from ..analysis.tableau import Tableau
from ..course.runner import Runner
from ..formats.files import FilePath
from ..params import Params, asks_for_stage, override
from ..problem import Problem, require_problem
from ..result import Basis, Result, Status, joined_statuses
from .recorder import Pivot, Recorder
from .region import draw_region
from .step import Step, point_of

LONGEST = 1000  # pivots, unless a limit is given


class Steps(Sequence[Step]):
    """The pivots of a solve. `result` is its outcome, and `tableau` the last one."""

    def __init__(
        self, problem: Problem, pivots: list[Pivot], result: Result, fractions: bool
    ) -> None:
        self.result, self._problem, self._pivots, self._fractions = (
            result,
            problem,
            pivots,
            fractions,
        )
        self._steps = [
            Step(problem, k, pivot, result.params, fractions) for k, pivot in enumerate(pivots, 1)
        ]

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        return self._steps[index]

    def __len__(self) -> int:
        return len(self._steps)

    @functools.cached_property
    def tableau(self) -> Tableau | None:
        if (basis := self.result.basis) is None:
            return None
        return point_of(self._problem, np.append(basis.cols, basis.rows), self._fractions)

    @property
    def path(self) -> np.ndarray:
        """The point at the start, and after each pivot."""
        start = self[0].tableau if self else self.tableau
        points = [start.values[: self._problem.num_cols]] if start else []
        return np.array([*points, *(step.x for step in self)])

    def plot(self, path: FilePath | None = None) -> Any:
        """Draw the region and the path of a problem with two columns, and return the figure."""
        return draw_region(self._problem, self.path.astype(float), self.result, path)

    def _parts(self) -> list[Any]:
        """What to show, in order. A cycle is shown once."""
        seen: dict[tuple[bytes, str, int], int] = {}
        for count, pivot in enumerate(self._pivots):
            key = pivot.before.status.tobytes(), pivot.before.method, pivot.before.phase
            first = seen.setdefault(key, count)
            if first < count and self.result.status is Status.ITERATION_LIMIT:
                cycle = f"This is the basis before pivot {first + 1} again: the method cycles."
                return [*self[:count], f"{cycle} {self.result.message}"]
        return [*self, self.result.message, *([self.tableau] if self.tableau else [])]

    def __repr__(self) -> str:
        return "\n\n".join(map(str, self._parts()))

    def _repr_html_(self) -> str:
        return "".join(
            f"<p>{html.escape(part)}</p>" if isinstance(part, str) else part._repr_html_()
            for part in self._parts()
        )


def steps(
    problem: Problem,
    params: Params | None = None,
    *,
    basis: Basis | None = None,
    fractions: bool = False,
    **changes: Any,
) -> Steps:
    """Solve, by default with `Params.textbook()`, and keep each pivot with its reasons.

    >>> walk = steps(Problem([3, 2], [[1, 1], [1, 3]], None, [4, 6], maximize=True))
    >>> walk[0].entering, walk[0].leaving, walk[0].objective
    ('x0', 'r0', 12.0)
    """
    require_problem(problem)
    params = override(
        Params.textbook(iteration_limit=LONGEST) if params is None else params, changes
    )
    if (
        params.presolve is True
        or params.scaling is True
        or params.method == "race"
        or asks_for_stage(params)
    ):
        raise ValueError(
            "steps shows the problem as you wrote it, so without presolve, scaling, "
            "a race or a stage"
        )
    statuses = None if basis is None else joined_statuses(basis, problem.num_rows, problem.num_cols)
    runner, pivots = Runner(), list[Pivot]()
    runner.open(problem._model, statuses, problem)
    params = override(params, {"presolve": False, "scaling": False, "trace": True})
    runner.may_use_stages = False
    result = runner.solve(params, None, functools.partial(Recorder, pivots))
    return Steps(problem, pivots, result, bool(fractions))
