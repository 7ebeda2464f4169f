"""A whole solve, pivot by pivot."""

import functools
import html
import textwrap
from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from ..analysis.tableau import Tableau
from ..display.sheets import latex_text, stacked
from ..display.tables import printable, terminal_width
from ..formats.files import FilePath, write_lines
from ..result import Result, Status
from .endings import reason_for
from .page import document, slides
from .pictures import draw, pictures
from .standing import Lesson, Standing
from .step import Pending, Step


class Steps(Sequence[Step]):
    """The pivots of a solve. `result` is its outcome, and `tableau` the last one."""

    def __init__(
        self, lesson: Lesson, steps: list[Step], result: Result | None, standing: Standing | None
    ) -> None:
        self.result, self._lesson, self._steps, self._standing = result, lesson, steps, standing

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
        if self._standing is not None:
            return self._standing.tableau
        basis = self.result and self.result.basis
        return self._lesson.tableau(basis._joined()) if basis else None

    @functools.cached_property
    def reason(self) -> str:
        """What the ending rests on: the open edge, the rows that contradict, or other optima."""
        return reason_for(self._lesson, self.result, self.tableau) if self.result else ""

    def _points(self, steps: Sequence[Step]) -> np.ndarray:
        start = self[0].tableau if self else self.tableau
        points = [start.values[: self._lesson.problem.num_cols]] if start else []
        return np.array([*points, *(step.x for step in steps)])

    @property
    def path(self) -> np.ndarray:
        """The point at the start, and after each pivot."""
        return self._points(self)

    def plot(self, path: FilePath | None = None) -> Any:
        """Draw the region and the path of an LP with two or three columns. Return the figure."""
        figure = draw(self._lesson.problem, self.path.astype(float), self.result)
        if path is not None:
            figure.savefig(path)
        return figure

    def _last_parts(self) -> list[Any]:
        if self.result is None:
            assert self._standing is not None
            return [Pending(self._standing, len(self) + 1)]
        ending = f"{self.result.message} {self.reason}".rstrip()
        return [ending, *([self.tableau] if self.tableau else [])]

    def _shown(self) -> tuple[list[Step], list[Any]]:
        """Return the steps to show, and what follows them. A cycle is shown once."""
        seen: dict[tuple[bytes, str, int], int] = {}
        is_cut = self.result is not None and self.result.status is Status.ITERATION_LIMIT
        for count, step in enumerate(self if is_cut else ()):
            key = step._standing.vertex.status.tobytes(), step.method, step.phase
            if self.result and (first := seen.setdefault(key, count)) < count:
                cycle = f"This is the basis before pivot {first + 1} again: the method cycles."
                return self[:count], [f"{cycle} {self.result.message}"]
        return self[:], self._last_parts()

    def _parts(self) -> list[Any]:
        steps, last = self._shown()
        return [*steps, *last]

    def __repr__(self) -> str:
        return "\n\n".join(map(as_text, self._parts()))

    def latex(self) -> str:
        """Return LaTeX for math mode. It needs the package amsmath."""
        return stacked(self._latex_parts())

    def _latex_parts(self) -> list[str]:
        return [latex_text(own) if isinstance(own, str) else own.latex() for own in self._parts()]

    def _last_html(self) -> str:
        return _as_html(self._last_parts())

    def _repr_html_(self) -> str:
        steps, last = self._shown()
        frames = [*(step._repr_html_() for step in steps), _as_html(last)]
        problem = self._lesson.problem
        drawn = pictures(problem, lambda: self._points(steps).astype(float), self.result)
        return slides(frames, drawn)

    def to_html(self, path: FilePath) -> None:
        """Write a page that needs nothing else, in which a slider moves through the pivots."""
        problem = self._lesson.problem
        write_lines(path, [document(problem.name, problem._repr_html_() + self._repr_html_())])


def as_text(part: Any) -> str:
    return textwrap.fill(printable(part), terminal_width()) if isinstance(part, str) else str(part)


def _as_html(parts: list[Any]) -> str:
    return "".join(
        f"<p>{html.escape(p)}</p>" if isinstance(p, str) else p._repr_html_() for p in parts
    )
