"""What the adapters of modelling layers share."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

from .. import analysis
from ..formats.files import FilePath, open_log
from ..params import override
from ..problem import Problem, is_relaxed

Namer = Callable[[int], str]


def named_conflict(
    problem: Problem, row_name: Namer, col_name: Namer, changes: dict[str, Any]
) -> analysis.Conflict:
    """Only the members are named, since a layer may take long over a name."""
    is_relaxed(problem, params := override(None, changes), name_of=col_name)
    found, namers = analysis.conflict(problem, params), {"row": row_name, "column": col_name}
    members = (own._replace(name=namers[own.kind](own.position)) for own in found.members)
    return dataclasses.replace(found, members=tuple(members))


@contextlib.contextmanager
def logging_to(path: FilePath | None) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if path:
            stack.enter_context(contextlib.redirect_stdout(stack.enter_context(open_log(path))))
        yield
