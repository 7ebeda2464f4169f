"""What the adapters of modelling layers share."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

from .. import analysis
from ..analysis import Conflict
from ..formats.files import FilePath, open_log
from ..params import override
from ..problem import Problem, is_relaxed
from ..whatif import elastic
from ..whatif.elastic import Relaxation

Namer = Callable[[int], str]
Reader = Callable[[Any], tuple[Problem, Namer, Namer]]  # with the names of its rows and columns


def _ask(question: Any, field: str, read: Reader, model: Any, changes: dict[str, Any]) -> Any:
    """A layer may take long over a name. So unless an argument uses names, only the answer's
    lines get theirs."""
    problem, row_name, col_name = read(model)
    if changes.keys() & {"trusted", "row_weights", "col_weights"}:
        rows, cols = map(row_name, range(problem.num_rows)), map(col_name, range(problem.num_cols))
        problem = problem.replace(row_names=rows, col_names=cols)
    params = override(
        changes.get("params"), {k: changes[k] for k in changes.keys() & {"relax_integers"}}
    )
    is_relaxed(problem, params, name_of=col_name)
    found, namers = question(problem, **changes), {"row": row_name, "column": col_name}
    lines = (own._replace(name=namers[own.kind](own.position)) for own in getattr(found, field))
    return dataclasses.replace(found, **{field: tuple(lines)})


def questions(read: Reader) -> tuple[Callable[..., Conflict], Callable[..., Relaxation]]:
    def conflict(model: Any, **changes: Any) -> Any:
        """`simplexjit.conflict` for a model of this layer, in the layer's own names."""
        return _ask(analysis.conflict, "members", read, model, changes)

    def relax(model: Any, **changes: Any) -> Any:
        """`simplexjit.relax` for a model of this layer, in the layer's own names."""
        return _ask(elastic.relax, "moves", read, model, changes)

    return conflict, relax


@contextlib.contextmanager
def logging_to(path: FilePath | None) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if path:
            stack.enter_context(contextlib.redirect_stdout(stack.enter_context(open_log(path))))
        yield
