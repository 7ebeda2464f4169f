"""Solving a model of linopy, and so of PyPSA. linopy has no hook for other solvers."""

from typing import Any

import numpy as np
from linopy import constants

from .. import solver
from ..params import Params
from ..problem import Problem
from ..result import Status

__all__ = ["solve"]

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


def solve(model: Any, params: Params | None = None, **changes: Any) -> tuple[str, str]:
    """Fill in the solution, the duals and the status. Return the last, as `model.solve` does."""
    has_indicators = any(row.is_indicator for _, row in model.constraints.items())
    if model.type != "LP" or has_indicators or len(model.variables.sos):
        raise ValueError("simplexjit solves only linear models with continuous variables")
    model.reset_solution()
    model.constraints.sanitize_zeros()
    model.constraints.sanitize_infinities()
    arrays = model.matrices
    problem = Problem(
        arrays.c,
        arrays.A,
        np.where(arrays.sense == "<", -np.inf, arrays.b),
        np.where(arrays.sense == ">", np.inf, arrays.b),
        arrays.lb,
        arrays.ub,
        maximize=model.objective.sense == "max",
    )
    result, solution = solver.solve(problem, params, **changes), None
    status = constants.Status.from_termination_condition(CONDITIONS[result.status])
    if result.status is Status.OPTIMAL:
        primal = _by_label(result.x, arrays.vlabels, model.variables)
        dual = _by_label(result.row_duals, arrays.clabels, model.constraints)
        solution = constants.Solution(primal, dual, result.objective)
    elif status.is_ok:  # linopy counts a limit as success, for the sake of integer programs
        status.status = constants.SolverStatus.warning
    return model.assign_result(constants.Result(status, solution))
