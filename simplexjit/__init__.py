"""A sparse primal and dual simplex solver, compiled by Numba, with pluggable strategies."""

import importlib
from typing import TYPE_CHECKING, Any

from . import basis, pricing, ratio
from .formats import (
    FormatWarning,
    read,
    read_basis,
    read_solution,
    write,
    write_basis,
    write_solution,
)
from .params import Params
from .problem import Problem
from .progress import Progress
from .result import Basis, Result, ReturnCode, Status
from .rules import RuleError
from .solver import Solver
from .solving import solve, solve_exact
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .analysis import Tableau, check, conflict, ranging
    from .batch.many import solve_many
    from .batch.stacked import solve_batch
    from .comparison import compare, plot_trace
    from .interfaces.linprog import linprog
    from .teaching import Stepper, steps
    from .whatif import parametric, relax, solve_lexicographic

__all__ = [
    "Basis", "FormatWarning", "Params", "Problem", "Progress", "Result", "ReturnCode", "RuleError",
    "Solver", "Status", "Stepper", "Tableau", "basis", "check", "compare", "conflict", "linprog",
    "parametric", "plot_trace", "pricing", "ranging", "ratio", "read", "read_basis",
    "read_solution", "relax", "solve", "solve_batch", "solve_exact", "solve_lexicographic",
    "solve_many", "steps", "write", "write_basis", "write_solution",
]  # fmt: skip

_IMPORTED_ON_USE = {
    **dict.fromkeys(("Tableau", "check", "conflict", "ranging"), ".analysis"),
    **dict.fromkeys(("compare", "plot_trace"), ".comparison"),
    "linprog": ".interfaces.linprog",
    "solve_batch": ".batch.stacked",
    "solve_many": ".batch.many",
    **dict.fromkeys(("Stepper", "steps"), ".teaching"),
    **dict.fromkeys(("parametric", "relax", "solve_lexicographic"), ".whatif"),
}


def __getattr__(name: str) -> Any:
    if name in ("compiled", "glpk", "testing"):
        return importlib.import_module(f".{name}", __name__)
    if name not in _IMPORTED_ON_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(_IMPORTED_ON_USE[name], __name__)
    value = globals()[name] = getattr(module, name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
