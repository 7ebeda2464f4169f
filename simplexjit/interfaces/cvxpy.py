"""A solver for CVXPY: `problem.solve(solver=SimplexJIT(), pricing="devex")`."""

import functools
import inspect
from typing import Any

import numpy as np
from cvxpy import Maximize, settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from ..analysis import Conflict
from ..params import Params, override
from ..problem import Problem
from ..result import Result, Status
from ..solver import solve
from .conflicts import named_conflict

__all__ = ["SimplexJIT", "conflict"]

STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.FAILED: settings.SOLVER_ERROR,
}


def _is_negated() -> bool:
    """CVXPY negates a maximum before a solver sees it, and only its own frames still know."""
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_code.co_name == "solve_via_data":
            objective = getattr(frame.f_locals.get("problem"), "objective", None)
            if objective is not None:
                return isinstance(objective, Maximize)
        frame = frame.f_back
    return False


def _problem_of(data: dict[str, Any]) -> Problem:
    """The rows are A x = b for the zero cone, and then A x <= b."""
    rhs = data[settings.B]
    row_lower = np.where(np.arange(len(rhs)) < data[ConicSolver.DIMS].zero, rhs, -np.inf)
    bounds = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
    offset = float(data.get(settings.OFFSET, 0.0))
    return Problem(data[settings.C], data[settings.A], row_lower, rhs, *bounds, offset)


def conflict(problem: Any) -> Conflict:
    """Find constraints of an infeasible problem that contradict each other.

    Each row is named after its constraint and its entry there, and has CVXPY's own form.
    """
    data = problem.get_problem_data(SimplexJIT())[0]
    program, own = data[settings.PARAM_PROB], {row.id: row for row in problem.constraints}

    def name_in(parts: list[Any], text: Any, k: int) -> str:
        ends = np.cumsum([part.size for part in parts])
        part = parts[place := int(np.searchsorted(ends, k, "right"))]
        shape = own.get(part.id, part).shape
        entry = np.unravel_index(k - ends[place] + part.size, shape, "F") if part.size > 1 else ()
        return text(part) + f" [{', '.join(map(str, entry))}]" * bool(entry)

    def row_text(row: Any) -> str:
        return str(own[row.id]) if row.id in own else "an auxiliary constraint"

    columns = sorted(program.variables, key=lambda variable: program.var_id_to_col[variable.id])
    rows = functools.partial(name_in, program.constraints, row_text)
    return named_conflict(_problem_of(data), rows, functools.partial(name_in, columns, str))


class SimplexJIT(ConicSolver):
    """Keywords, here and in `problem.solve`, override the fields of `params`.

    Give `method` here: in `problem.solve` that keyword is CVXPY's own.
    """

    MIP_CAPABLE = False  # so CVXPY itself refuses integer variables
    BOUNDED_VARIABLES = True

    def __init__(self, params: Params | None = None, **changes: Any) -> None:
        super().__init__()
        self.params = override(params, changes)

    def name(self) -> str:
        return "SIMPLEXJIT"

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: Any) -> str:
        return "@misc{simplexjit, title = {simplexjit: a simplex solver compiled by Numba}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        options = {k: v for k, v in solver_opts.items() if k != "use_quad_obj"}
        params = override(
            options.pop("params", self.params), ({"verbosity": 3} if verbose else {}) | options
        )
        problem = _problem_of(data)
        if (params.objective_lower, params.objective_upper) != (None, None) and _is_negated():
            limit = None if params.objective_lower is None else -params.objective_lower
            params = override(params, {"objective_lower": None, "objective_upper": limit})
        cache = {} if solver_cache is None else solver_cache
        basis = cache.get(self.name()) if warm_start else None
        if basis and (len(basis.rows), len(basis.cols)) != (problem.num_rows, problem.num_cols):
            basis = None
        result = solve(problem, params, basis=basis)
        cache[self.name()] = result.basis
        return result

    def invert(self, solution: Result, inverse_data: dict[str, Any]) -> Solution:
        """CVXPY's duals are the negated marginals, or the negated Farkas vector."""
        status = STATUSES.get(solution.status, settings.USER_LIMIT)
        attributes = {
            settings.SOLVE_TIME: solution.stats.time,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        has_point = status in settings.SOLUTION_PRESENT
        multipliers = solution.row_duals if has_point else solution.farkas
        duals = {}
        if multipliers is not None:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = utilities.get_dual_values(
                0.0 - multipliers, utilities.extract_dual_value, constraints
            )
        if not has_point:
            failure = failure_solution(status, attributes)
            failure.dual_vars = duals
            return failure
        objective = solution.objective
        return Solution(
            status, objective, {inverse_data[self.VAR_ID]: solution.x}, duals, attributes
        )
