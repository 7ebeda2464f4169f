"""A solver for PuLP 3 and 4: `problem.solve(SimplexJIT(msg=False, pricing="devex"))`."""

import ast
import contextlib
import weakref
from typing import Any

import numpy as np
import pulp

from ..inputs.arrays import from_triplets
from ..params import Params, override
from ..problem import Problem, is_relaxed
from ..result import Basis, Result, Status
from ..solving import solve
from .layers import Named, logging_to
from .warm import carried_basis

__all__ = ["SimplexJIT", "conflict", "relax"]

IS_VERSION_4 = hasattr(pulp, "LpSolveStatus")
USUAL_KEYWORDS = ("warmStart", "threads", "logPath")
IDLE_KEYWORDS = ("gapRel", "gapAbs", "maxNodes", "keepFiles", "path")  # for branching, or programs
STATUS_NAMES = {
    Status.OPTIMAL: "Optimal",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.ITERATION_LIMIT: "IterationLimit",
    Status.TIME_LIMIT: "TimeLimit",
    Status.OBJECTIVE_LIMIT: "Stopped",
    Status.INTERRUPTED: "Interrupted",
    Status.FAILED: "NumericalError",
}


_last_bases: dict[int, tuple[Basis, list[str], list[str]]] = {}  # by model, with its names


def _fields_in(options: Any) -> dict[str, Any]:
    if isinstance(options, dict):
        return dict(options)
    fields = {}
    for option in options or ():
        words = option.replace("=", " ").split() if isinstance(option, str) else option
        if len(words) != 2:
            raise ValueError(f"an option needs a field of Params and a value, not {option!r}")
        name, value = words[0].lstrip("-").replace("-", "_"), words[1]
        fields[name] = value
        with contextlib.suppress(ValueError, SyntaxError):
            fields[name] = ast.literal_eval(value)
    return fields


def _problem_of(lp: Any, variables: list[Any], constraints: list[Any]) -> Problem:
    def key(variable: Any) -> int:
        return int(variable.id) if IS_VERSION_4 else id(variable)

    column = {key(variable): j for j, variable in enumerate(variables)}
    costs = np.zeros(len(variables))
    for variable, cost in () if lp.objective is None else lp.objective.items():
        costs[column[key(variable)]] = cost
    entries = [(i, column[key(v)], a) for i, row in enumerate(constraints) for v, a in row.items()]
    rows, cols, values = zip(*entries, strict=True) if entries else ((), (), ())
    return Problem(
        costs,
        from_triplets("A", (len(constraints), len(variables)), rows, cols, np.array(values, float)),
        [None if row.sense == pulp.LpConstraintLE else -row.constant for row in constraints],
        [None if row.sense == pulp.LpConstraintGE else -row.constant for row in constraints],
        [variable.lowBound for variable in variables],
        [variable.upBound for variable in variables],
        0 if lp.objective is None else lp.objective.constant,
        lp.sense == pulp.LpMaximize,
        integrality=[variable.cat != pulp.LpContinuous for variable in variables],
    )


def _parts_of(lp: Any) -> tuple[Problem, list[Any], list[Any]]:
    """Return the LP, and its variables and constraints. Only linear rows are accepted."""
    if lp.has_sos() if hasattr(lp, "has_sos") else lp.sos1 or lp.sos2:
        raise pulp.PulpSolverError("simplexjit solves only LPs, and the model has SOS sets")
    if IS_VERSION_4:  # version 3 leaves repeated names to solvers that do not go by name
        lp.checkDuplicateVars()
    variables = list(lp.variables())
    for variable in variables:
        if variable.cat not in (pulp.LpContinuous, pulp.LpInteger, pulp.LpBinary):
            raise pulp.PulpSolverError(f"simplexjit cannot solve {variable.name}: {variable.cat}")
    constraints = list(lp.constraints() if callable(lp.constraints) else lp.constraints.values())
    try:
        return _problem_of(lp, variables, constraints), variables, constraints
    except ValueError as error:
        raise pulp.PulpSolverError(str(error)) from None


def _named(lp: Any) -> Named:
    problem, variables, constraints = _parts_of(lp)
    by_name = None if IS_VERSION_4 else vars(lp).get("_constraints") or lp.constraints
    names = [row.name for row in constraints] if by_name is None else list(by_name)
    return Named(problem, names.__getitem__, lambda j: variables[j].name)


def conflict(lp: Any, **changes: Any) -> Any:
    """`simplexjit.conflict`, in the model's own names."""
    return _named(lp).conflict(changes)


def relax(lp: Any, **changes: Any) -> Any:
    """`simplexjit.relax`, in the model's own names."""
    return _named(lp).relax(changes)


class SimplexJIT(pulp.LpSolver):
    """Further keywords override the fields of `params`. `mip=False` solves a relaxation.

    `warmStart=True` starts from the model's last basis. `options` holds fields too, as a dict or as
    texts such as "pricing devex". `threads` and `logPath` are obeyed.
    """

    name = "SimplexJIT"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        params: Params | None = None,
        **changes: Any,
    ) -> None:
        changes = _fields_in(changes.pop("options", None)) | changes
        fields = changes.keys() - {*USUAL_KEYWORDS, *IDLE_KEYWORDS}
        override(params, {name: changes[name] for name in fields})  # refuses a misspelt one at once
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, params=params, **changes)
        self.result: Result | None = None  # of the last solve

    def available(self) -> bool:
        return True

    def copy(self) -> "SimplexJIT":
        return SimplexJIT(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def _params(self) -> Params:
        changes = {k: v for k, v in self.optionsDict.items() if k in Params.__dataclass_fields__}
        if not changes.get("threads"):
            changes.pop("threads", None)
        if self.timeLimit is not None:
            changes["time_limit"] = self.timeLimit
        if not self.mip:
            changes["relax_integers"] = True
        params = override(self.optionsDict.get("params"), changes)
        is_logged = self.msg or "logPath" in self.optionsDict
        return override(params, {"verbosity": (params.verbosity or 3) if is_logged else 0})

    def _solve(self, lp: Any) -> Status:
        problem, variables, constraints = _parts_of(lp)
        names = [row.name for row in constraints], [variable.name for variable in variables]
        last = _last_bases.get(id(lp)) if self.optionsDict.get("warmStart") else None
        basis = None if last is None else carried_basis(*last, *names)
        params = self._params()
        is_relaxed(problem, params, None, names[1].__getitem__, pulp.PulpSolverError)
        with logging_to(self.optionsDict.get("logPath")):
            result = self.result = solve(problem, params, basis=basis)
        if result.basis is not None:
            if id(lp) not in _last_bases:
                weakref.finalize(lp, _last_bases.pop, id(lp), None)
            _last_bases[id(lp)] = result.basis, *names
        if result.status is Status.OPTIMAL:
            values, reduced_costs = result.x.tolist(), result.reduced_costs.tolist()
            for variable, x, dj in zip(variables, values, reduced_costs, strict=True):
                variable.varValue, variable.dj = x, dj
            activities, duals = result.row_activity.tolist(), result.row_duals.tolist()
            for constraint, activity, dual in zip(constraints, activities, duals, strict=True):
                constraint.pi, constraint.slack = dual, -constraint.constant - activity
        else:  # so that no earlier answer is taken for this one
            for variable in variables:
                variable.varValue = variable.dj = None
            for constraint in constraints:
                constraint.pi = constraint.slack = None
        return result.status

    def actualSolve(self, lp: Any, **_: Any) -> Any:
        if IS_VERSION_4:
            start, status = pulp.apis.core.clocks(), self._solve(lp)
            code = pulp.LpSolveStatus[STATUS_NAMES[status]]
            return self.buildStats(lp, code, status is Status.OPTIMAL, start=start)
        code = getattr(pulp, f"LpStatus{STATUS_NAMES[self._solve(lp)]}", pulp.LpStatusNotSolved)
        lp.assignStatus(code)
        return code


pulp.apis._all_solvers.append(SimplexJIT)  # for getSolver; PuLP 3 has no public way
