"""A solver for CVXPY: `problem.solve(solver=SimplexJIT(), pricing="devex")`."""

from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from ..params import Params, override
from ..problem import Problem
from ..result import Result, Status
from ..solver import solve

__all__ = ["SimplexJIT"]

STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.FAILED: settings.SOLVER_ERROR,
}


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

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        """The rows are A x = b for the zero cone, and then A x <= b."""
        options = {k: v for k, v in solver_opts.items() if k != "use_quad_obj"}
        params = override(
            options.pop("params", self.params), ({"verbosity": 3} if verbose else {}) | options
        )
        rhs = data[settings.B]
        row_lower = np.where(np.arange(len(rhs)) < data[self.DIMS].zero, rhs, -np.inf)
        bounds = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
        problem = Problem(data[settings.C], data[settings.A], row_lower, rhs, *bounds)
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
        objective = solution.objective + inverse_data[settings.OFFSET]
        return Solution(
            status, objective, {inverse_data[self.VAR_ID]: solution.x}, duals, attributes
        )
