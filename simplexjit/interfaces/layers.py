"""What the adapters of modelling layers share."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from .. import analysis
from ..formats.files import FilePath, open_log
from ..params import override
from ..problem import Problem, is_relaxed
from ..whatif import elastic

Namer = Callable[[int], str]


class Named(NamedTuple):
    """A layer may take long over a name, so a line is named only when that is needed."""

    problem: Problem
    row_name: Namer
    col_name: Namer

    def conflict(self, changes: dict[str, Any]) -> Any:
        return self._ask(analysis.conflict, "members", changes)

    def relax(self, changes: dict[str, Any]) -> Any:
        return self._ask(elastic.relax, "moves", changes)

    def _ask(self, question: Any, field: str, changes: dict[str, Any]) -> Any:
        problem, namers = self.problem, {"row": self.row_name, "column": self.col_name}
        if changes.keys() & {"trusted", "row_weights", "col_weights"}:
            rows, cols = map(map, namers.values(), map(range, problem.A.shape))
            problem = problem.replace(row_names=rows, col_names=cols)
        asked = {key: changes[key] for key in changes.keys() & {"relax_integers"}}
        is_relaxed(problem, override(changes.get("params"), asked), name_of=self.col_name)
        found = question(problem, **changes)
        lines = (own._replace(name=namers[own.kind](own.position)) for own in getattr(found, field))
        return dataclasses.replace(found, **{field: tuple(lines)})


@contextlib.contextmanager
def logging_to(path: FilePath | None) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if path:
            stack.enter_context(contextlib.redirect_stdout(stack.enter_context(open_log(path))))
        yield
