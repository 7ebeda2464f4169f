"""A solver for linopy, and so for PyPSA. Import it, then give `solver_name="simplexjit"`.

linopy has no hook for other solvers, so the import wraps `linopy.Model.solve`. Every other solver's
name goes through to that unchanged.
"""

import contextlib
import functools
import inspect
from typing import Any

import linopy
import numpy as np
from linopy import constants

from .. import formats, solver
from ..analysis import Conflict
from ..params import Params, override
from ..problem import Problem
from ..result import Basis, Result, Status
from .conflicts import named_conflict

__all__ = ["conflict", "solve"]

NAME = "simplexjit"
NEEDED = "assign_result", "reset_solution", "matrices"  # of a model
# Of the keywords of `Model.solve`, these say how a model is passed on, which here is as arrays.
WITHOUT_EFFECT = (
    "io_api", "explicit_coordinate_names", "set_names", "keep_files", "sanitize_zeros",
    "sanitize_infinities", "slice_size", "progress",
)  # fmt: skip
CONDITIONS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
    Status.ITERATION_LIMIT: "iteration_limit",
    Status.TIME_LIMIT: "time_limit",
    Status.OBJECTIVE_LIMIT: "terminated_by_limit",
    Status.INTERRUPTED: "user_interrupt",
    Status.FAILED: "internal_solver_error",
}


def _by_label(values: np.ndarray, labels: np.ndarray, parts: Any) -> np.ndarray:
    """What is masked gets NaN."""
    spread = np.full(max((part.range[1] for _, part in parts.items()), default=0), np.nan)
    spread[labels] = values
    return spread


def _problem_of(model: Any) -> tuple[Problem, Any]:
    """Return the LP, and linopy's arrays. All that is not linear and continuous is refused."""
    variables = model.variables
    refused = {
        "integer variables": [*variables.integers, *variables.binaries],
        "semi-continuous variables": list(variables.semi_continuous),
        "SOS sets": list(variables.sos),
        "indicator constraints": [k for k, row in model.constraints.items() if row.is_indicator],
        f"the type {model.type}": ["objective"] * (model.type != "LP"),
    }
    for what, names in refused.items():
        if names:
            raise ValueError(
                "simplexjit solves only linear models with continuous variables, "
                f"and this one has {what}: {', '.join(map(str, names))}"
            )
    model.constraints.sanitize_zeros()
    model.constraints.sanitize_infinities()
    arrays = model.matrices
    sides = (
        np.where(arrays.sense == s, end, arrays.b) for s, end in (("<", -np.inf), (">", np.inf))
    )
    is_max = model.objective.sense == "max"
    return Problem(
        arrays.c, arrays.A, next(sides), next(sides), arrays.lb, arrays.ub, maximize=is_max
    ), arrays


def _assign(model: Any, arrays: Any, result: Result) -> tuple[str, str]:
    status = constants.Status.from_termination_condition(CONDITIONS[result.status])
    solution = constants.Solution(np.empty(0), np.empty(0), np.nan)
    if result.status is Status.OPTIMAL:
        primal = _by_label(result.x, arrays.vlabels, model.variables)
        dual = _by_label(result.row_duals, arrays.clabels, model.constraints)
        solution = constants.Solution(primal, dual, result.objective)
    elif status.is_ok:  # linopy counts a limit as success, for the sake of integer programs
        status.status = constants.SolverStatus.warning
    model.solver = None  # an earlier one's model is no longer this model's solution
    return model.assign_result(constants.Result(status, solution))


_last_basis: dict[tuple[Any, ...], Basis] = {}  # by the shape of its model; it holds one


def solve(
    model: Any, params: Params | None = None, *, warm_start: bool = True, **changes: Any
) -> tuple[str, str]:
    """Fill in the solution, the duals and the status. Return the last, as `model.solve` does.

    With `warm_start`, a model of the same shape as the last one starts from that one's basis.
    """
    basis_path, start_path = changes.pop("basis_fn", None), changes.pop("warmstart_fn", None)
    params, (problem, arrays) = override(params, changes), _problem_of(model)
    shape = problem.num_rows, problem.num_cols, tuple(model.variables), tuple(model.constraints)
    basis = _last_basis.get(shape) if warm_start and params.presolve is not True else None
    model.reset_solution()
    result = solver.solve(
        problem, params, basis=formats.read_basis(problem, start_path) if start_path else basis
    )
    if result.basis is not None and result.status is Status.OPTIMAL:
        _last_basis.clear()
        _last_basis[shape] = result.basis
        if basis_path:
            formats.write_basis(problem, result.basis, basis_path)
    return _assign(model, arrays, result)


def conflict(model: Any) -> Conflict:
    """Find constraints and bounds of an infeasible model that contradict each other."""
    problem, arrays = _problem_of(model)

    def name_of(parts: Any, labels: np.ndarray, k: int) -> str:
        name, place = parts.get_label_position(int(labels[k]))
        return f"{name}[{', '.join(map(str, place.values()))}]" if place else str(name)

    rows = functools.partial(name_of, model.constraints, arrays.clabels)
    return named_conflict(
        problem, rows, functools.partial(name_of, model.variables, arrays.vlabels)
    )


def _solve_by_name(
    model: Any, keywords: dict[str, Any], options: dict[str, Any]
) -> tuple[str, str]:
    log_path, is_shown = keywords.pop("log_fn", None), options.pop("log_to_console", False)
    options |= {key: keywords.pop(key, None) for key in ("basis_fn", "warmstart_fn")}
    for key, value in keywords.items():
        if value and key not in WITHOUT_EFFECT:
            raise ValueError(f"simplexjit does not support the keyword {key}")
    with contextlib.ExitStack() as stack:
        if log_path:
            stack.enter_context(
                contextlib.redirect_stdout(
                    stack.enter_context(open(log_path, "w", encoding="utf-8"))
                )
            )
        defaults: dict[str, Any] = {"verbosity": 3} if log_path or is_shown else {}
        return solve(model, **defaults | options)


def _register() -> None:
    original = getattr(linopy.Model.solve, "_original", linopy.Model.solve)
    signature = inspect.signature(original)
    missing = [name for name in NEEDED if not hasattr(linopy.Model, name)]
    missing += [
        name for name in ("solver_name", "solver_options") if name not in signature.parameters
    ]
    if missing:
        raise ImportError(
            f"simplexjit does not fit linopy {linopy.__version__}, whose Model lacks "
            f"{', '.join(missing)}; install 'linopy>=0.10.1,<0.11'"
        )

    @functools.wraps(original)
    def solve_with_any(*arguments: Any, **keywords: Any) -> Any:
        given = dict(signature.bind(*arguments, **keywords).arguments)
        if given.pop("solver_name", None) != NAME:
            return original(*arguments, **keywords)
        model, options = given.pop("self"), given.pop("solver_options", {})
        return _solve_by_name(model, given, options)

    solve_with_any._original = original  # type: ignore[attr-defined]
    linopy.Model.solve = solve_with_any


_register()
