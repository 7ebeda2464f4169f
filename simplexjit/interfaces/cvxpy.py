"""A solver for CVXPY: `problem.solve(solver=SimplexJIT(), pricing="devex")`."""

import functools
import inspect
from typing import Any

import numpy as np
from cvxpy import Maximize, SolverError, settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from ..params import Params, override
from ..problem import Problem, is_relaxed
from ..result import Result, Status
from ..solving import solve
from .layers import Named

__all__ = ["SimplexJIT", "conflict", "relax"]

STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.FAILED: settings.SOLVER_ERROR,
}


def _users_problem() -> Any:
    """CVXPY rewrites a problem before a solver sees it, and only its own frames still have it."""
    frame = inspect.currentframe()
    while frame is not None:
        problem = frame.f_code.co_name == "solve_via_data" and frame.f_locals.get("problem")
        if hasattr(problem, "objective"):
            return problem
        frame = frame.f_back
    return None


def _refuse_rounding() -> None:
    for variable in getattr(_users_problem(), "variables", list)():
        kinds = variable.attributes["integer"], variable.attributes["boolean"]
        if any(kinds) and variable.num_attributes > sum(map(bool, kinds)):
            raise SolverError(
                f"CVXPY would round the relaxed {variable}: give its sign or bounds as constraints"
            )


def _problem_of(data: dict[str, Any]) -> Problem:
    """The rows are A x = b for the zero cone, and then A x <= b."""
    rhs = data[settings.B]
    row_lower = np.where(np.arange(len(rhs)) < data[ConicSolver.DIMS].zero, rhs, -np.inf)
    lower, upper = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
    x, integrality = data[settings.PARAM_PROB].x, np.zeros(len(data[settings.C]), bool)
    if x.boolean_idx:
        integrality[np.ravel(x.boolean_idx)] = True
        lower = np.fmax(np.where(integrality, 0, -np.inf), np.nan if lower is None else lower)
        upper = np.fmin(np.where(integrality, 1, np.inf), np.nan if upper is None else upper)
    integrality[np.ravel(x.integer_idx).astype(int)] = True
    c, A, offset = data[settings.C], data[settings.A], float(data.get(settings.OFFSET, 0.0))
    return Problem(c, A, row_lower, rhs, lower, upper, offset, integrality=integrality)


def _name_in(parts: list[Any], own: dict[int, Any], k: int) -> str:
    ends = np.cumsum([part.size for part in parts])
    part = parts[place := int(np.searchsorted(ends, k, "right"))]
    shape = own.get(part.id, part).shape
    entry = np.unravel_index(k - ends[place] + part.size, shape, "F") if part.size > 1 else ()
    text = str(own[part.id]) if part.id in own else "an auxiliary constraint"
    return text + f" [{', '.join(map(str, entry))}]" * bool(entry)


def _column_name(program: Any, k: int) -> str:
    columns = sorted(program.variables, key=lambda variable: program.var_id_to_col[variable.id])
    return _name_in(columns, {variable.id: variable for variable in columns}, k)


def _named(problem: Any) -> Named:
    data = problem.get_problem_data(SimplexJIT())[0]
    program, own = data[settings.PARAM_PROB], {row.id: row for row in problem.constraints}
    rows = functools.partial(_name_in, program.constraints, own)
    cols = functools.partial(_column_name, program)
    return Named(_problem_of(data), rows, cols)


def conflict(problem: Any, **changes: Any) -> Any:
    """`simplexjit.conflict`, in the model's own names."""
    return _named(problem).conflict(changes)


def relax(problem: Any, **changes: Any) -> Any:
    """`simplexjit.relax`, in the model's own names."""
    return _named(problem).relax(changes)


class SimplexJIT(ConicSolver):
    """Keywords, here and in `problem.solve`, override the fields of `params`.

    Give `method` here: in `problem.solve` that keyword is CVXPY's own.
    """

    MIP_CAPABLE = True  # for those that are fixed, or relaxed
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS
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
        options = {"verbosity": 3} | options if verbose else options
        params = override(options.pop("params", self.params), options)
        problem = _problem_of(data)
        name_of = functools.partial(_column_name, data[settings.PARAM_PROB])
        if is_relaxed(problem, params, None, name_of, SolverError):
            _refuse_rounding()
        has_limit = (params.objective_lower, params.objective_upper) != (None, None)
        if has_limit and isinstance(getattr(_users_problem(), "objective", None), Maximize):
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
            extract = utilities.extract_dual_value
            duals = utilities.get_dual_values(0.0 - multipliers, extract, constraints)
        if not has_point:
            failure = failure_solution(status, attributes)
            failure.dual_vars = duals
            return failure
        values = {inverse_data[self.VAR_ID]: solution.x}
        return Solution(status, solution.objective, values, duals, attributes)
