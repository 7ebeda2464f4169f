"""A solver for linopy, and so for PyPSA. Import it, then give `solver_name="simplexjit"`.

linopy has no hook for other solvers, so the import wraps two methods of `linopy.Model`, and two of
PyPSA. With any other solver they do what they did.
"""

import contextlib
import functools
import inspect
import sys
import weakref
from contextvars import ContextVar, copy_context
from typing import Any

import linopy
import numpy as np
from linopy import constants

from .. import formats, solving
from ..params import Params, override
from ..problem import Problem, is_relaxed
from ..result import Basis, Result, Status
from .layers import Named, logging_to

__all__ = ["conflict", "relax", "result_of", "solve"]

NAME = "simplexjit"
NEEDED = "assign_result", "reset_solution", "matrices"  # of a model
# Of the keywords of `Model.solve`, these say how a model is passed on, which here is as arrays.
WITHOUT_EFFECT = (
    "io_api", "explicit_coordinate_names", "set_names", "slice_size", "progress", "reformulate_sos",
)  # fmt: skip
OBEYED = "basis_fn", "warmstart_fn", "sanitize_zeros", "sanitize_infinities"
CONDITIONS = {status: status.value for status in Status} | {
    Status.OBJECTIVE_LIMIT: "terminated_by_limit",
    Status.INTERRUPTED: "user_interrupt",
    Status.FAILED: "internal_solver_error",
}


def _by_label(values: np.ndarray, labels: np.ndarray, parts: Any) -> np.ndarray:
    """What is masked gets NaN."""
    spread = np.full(max((part.range[1] for _, part in parts.items()), default=0), np.nan)
    spread[labels] = values
    return spread


def _problem_of(model: Any, changes: dict[str, Any]) -> tuple[Problem, Any]:
    """Return the LP, and linopy's arrays. All that is not linear is refused."""
    variables = model.variables
    refused = {
        "semi-continuous variables": list(variables.semi_continuous),
        "SOS sets": list(variables.sos),
        "indicator constraints": [k for k, row in model.constraints.items() if row.is_indicator],
        f"the type {model.type}": ["objective"] * model.is_quadratic,
    }
    for what, names in refused.items():
        if names:
            listed = ", ".join(map(str, names))
            raise ValueError(f"simplexjit solves only LPs, and this model has {what}: {listed}")
    for step in "sanitize_zeros", "sanitize_infinities":
        if changes.pop(step, True):
            getattr(model.constraints, step)()
    arrays = model.matrices
    lower = np.where(arrays.sense == "<", -np.inf, arrays.b)
    upper = np.where(arrays.sense == ">", np.inf, arrays.b)
    numbers = arrays.c, arrays.A, lower, upper, arrays.lb, arrays.ub
    is_max, is_integer = model.objective.sense == "max", arrays.vtypes != "C"
    return Problem(*numbers, maximize=is_max, integrality=is_integer), arrays


def _name_of(parts: Any, labels: np.ndarray, k: int) -> str:
    name, place = parts.get_label_position(int(labels[k]))
    return f"{name}[{', '.join(map(str, place.values()))}]" if place else str(name)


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


Shaped = tuple[Any, Any]  # a model's shape, and its last result
_results: weakref.WeakKeyDictionary[Any, Shaped] = weakref.WeakKeyDictionary()
_horizon: ContextVar[Shaped | None] = ContextVar("horizon", default=None)  # while one is rolling


def solve(
    model: Any,
    params: Params | None = None,
    *,
    warm_start: bool = True,
    basis: Basis | None = None,
    **changes: Any,
) -> tuple[str, str]:
    """Fill in the solution, the duals and the status. Return the last, as `model.solve` does.

    With `warm_start` and no `basis`, it starts from this model's last basis, if that still fits.
    """
    basis_path, start_path = changes.pop("basis_fn", None), changes.pop("warmstart_fn", None)
    (problem, arrays), params = _problem_of(model, changes), override(params, changes)
    is_relaxed(problem, params, None, functools.partial(_name_of, model.variables, arrays.vlabels))
    shape = problem.num_rows, problem.num_cols, tuple(model.variables), tuple(model.constraints)
    last_shape, last = _horizon.get() or _results.get(model, (None, None))
    if start_path:
        basis = formats.read_basis(problem, start_path)
    elif basis is None and warm_start and params.presolve is not True and shape == last_shape:
        basis = last.basis if last and last.status is Status.OPTIMAL else None
    model.reset_solution()
    result = solving.solve(problem, params, basis=basis)
    _results[model] = shape, result
    _horizon.set(_horizon.get() and (shape, result))
    if basis_path and result.basis is not None and result.status is Status.OPTIMAL:
        formats.write_basis(problem, result.basis, basis_path)
    return _assign(model, arrays, result)


def result_of(model: Any) -> Result:
    """Return that of the model's last solve. With `basis=`, its basis starts another model."""
    return _results[model][1]


def _named(model: Any) -> Named:
    problem, arrays = _problem_of(model, {"sanitize_zeros": False})
    rows = functools.partial(_name_of, model.constraints, arrays.clabels)
    cols = functools.partial(_name_of, model.variables, arrays.vlabels)
    return Named(problem, rows, cols)


def conflict(model: Any, **changes: Any) -> Any:
    """`simplexjit.conflict`, in the model's own names."""
    return _named(model).conflict(changes)


def relax(model: Any, **changes: Any) -> Any:
    """`simplexjit.relax`, in the model's own names."""
    return _named(model).relax(changes)


def _solve_with_any(original: Any, *arguments: Any, **keywords: Any) -> Any:
    given = dict(inspect.signature(original).bind(*arguments, **keywords).arguments)
    if given.pop("solver_name", None) != NAME or given.get("mock_solve"):
        return original(*arguments, **keywords)
    model, options = given.pop("self"), given.pop("solver_options", {})
    log_path, is_shown = given.pop("log_fn", None), options.pop("log_to_console", False)
    options |= {key: given.pop(key) for key in OBEYED if key in given}
    problem_path, are_kept = given.pop("problem_fn", None), given.pop("keep_files", False)
    for key, value in given.items():
        if value and key not in WITHOUT_EFFECT and (are_kept or key != "solution_fn"):
            raise ValueError(f"simplexjit does not support the keyword {key}")
    if problem_path and are_kept:
        model.to_file(problem_path)
    with logging_to(log_path):
        return solve(model, **({"verbosity": 3} if log_path or is_shown else {}) | options)


def _infeasibilities(original: Any, model: Any) -> Any:
    if model.solver is not None or model not in _results:
        return original(model)
    members = conflict(model, relax_integers=True).members
    rows = {member.position for member in members if member.kind == "row"}
    return model.matrices.clabels[sorted(rows)].tolist()


def _roll(original: Any, *arguments: Any, **keywords: Any) -> Any:
    (context := copy_context()).run(_horizon.set, (None, None))
    return context.run(original, *arguments, **keywords)


class _Name(str):
    """A process that unpickles it imports this module."""


def _with_workers(original: Any, *arguments: Any, **keywords: Any) -> Any:
    name = keywords.get("solver_name") or sys.modules["pypsa"].options.params.optimize.solver_name
    keywords |= {"solver_name": _Name(name)} if name == NAME else {}
    return original(*arguments, **keywords)


def _wrap(owner: type, name: str, wrapper: Any) -> None:
    original = getattr(method := getattr(owner, name), "_original", method)

    @functools.wraps(original)
    def wrapped(*arguments: Any, **keywords: Any) -> Any:
        return wrapper(original, *arguments, **keywords)

    wrapped._original = original  # type: ignore[attr-defined]
    setattr(owner, name, wrapped)


def _register() -> None:
    signature = inspect.signature(linopy.Model.solve)
    missing = [name for name in NEEDED if not hasattr(linopy.Model, name)]
    missing += sorted({"solver_name", "solver_options"} - signature.parameters.keys())
    if missing:
        raise ImportError(
            f"simplexjit does not fit linopy {linopy.__version__}, whose Model lacks "
            f"{', '.join(missing)}; install 'linopy>=0.10.1,<0.11'"
        )
    _wrap(linopy.Model, "solve", _solve_with_any)
    _wrap(linopy.Model, "compute_infeasibilities", _infeasibilities)
    with contextlib.suppress(ImportError, AttributeError):  # PyPSA is optional
        from pypsa.optimization.optimize import OptimizationAccessor

        _wrap(OptimizationAccessor, "optimize_with_rolling_horizon", _roll)
        _wrap(OptimizationAccessor, "optimize_mga_in_multiple_directions", _with_workers)


_register()
